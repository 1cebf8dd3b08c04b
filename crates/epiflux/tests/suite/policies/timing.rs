//! When a policy is on, and for how long an agent is under it.

use crate::support::*;

/// A mark for each of twelve steps.
fn on(top: &str, when: &str) -> String {
    let draft = Draft::si(12).size(2).line(top).layer("all", "kind = 'well-mixed', chance = 0");
    let steps = draft.policy("it", &format!("scale = 0, {when}")).counted("it_on");
    steps.iter().map(|&on| if on == 1 { '#' } else { '.' }).collect()
}

#[test]
fn at_least_holds_off_the_stop() {
    assert_eq!(on("", "start = 'step == 2', stop = 3"), ".#..........");
    assert_eq!(on("", "start = 'step == 2', stop = 3, at_least = 4"), ".####.......");
    assert_eq!(on("", "start = 'step == 2', stop = 9, at_least = 4"), ".#######....");
    assert_eq!(on("dt = 0.5", "start = 'step == 2', stop = 3, at_least = 4"), ".########...");
}

#[test]
fn at_most_ends_a_policy_until_its_start_comes_anew() {
    assert_eq!(on("", "start = 3, at_most = 2"), "..##........");
    assert_eq!(on("dt = 0.1", "at_most = 0.3"), "###.........");
    assert_eq!(on("", "start = 'step != 6', at_most = 2"), "##....##....");
    assert_eq!(on("", "start = 'step % 4 == 1', at_most = 3"), "###.###.###.");
}

#[test]
fn from_28_february_to_1_march_2020_are_three_days() {
    let top = "start_date = 2020-02-26";
    assert_eq!(on(top, "start = 2020-02-28, stop = '2020-03-02'"), ".###........");
    assert_eq!(on("start_date = 2021-02-26", "start = 2021-02-28, stop = 2021-03-02"), ".##.........");
    assert_eq!(on(&format!("{top}\ndt = 0.5"), "start = 2020-02-28, stop = 2020-03-02"), "...######...");
    // 29 February was a Saturday.
    assert_eq!(on(top, "start = 'weekday >= 6', stop = 'weekday < 6'"), "..##.....##.");
    let model = Draft::new("S", 4).size(1).line(top).compile();
    assert_eq!([3, 4].map(|step| model.date_of(step).unwrap().to_string()), ["2020-02-29", "2020-03-01"]);
}

#[test]
fn a_table_by_date_holds_from_each_date_to_the_next() {
    let top = "start_date = 2020-03-01\ntables.rules = { 2020-03-01 = 0, 2020-03-04 = 1, 2020-03-09 = 0 }";
    assert_eq!(on(top, "start = 'rules(date) == 1', stop = 'rules(date) == 0'"), "..#####.....");
}

#[test]
fn a_quarantine_of_3_days_and_one_of_14_are_each_honoured() {
    for (days, dt) in [(3, 1.0), (14, 1.0), (3, 0.5)] {
        for order in ["synchronous", "shuffled"] {
            let keys = format!("time = 'morning', at_most = {dt}, whom.state = 'S', days = {days}, susceptibility = 0");
            let draft = Draft::star(5, 20, "chance = 1").order(order).line(&format!("dt = {dt}")).policy("home", &keys);
            let steps = (f64::from(days) / dt) as u32;
            let found = infections(&logged(&draft.compile()));
            assert!(found.len() == 5 && found.iter().all(|&(step, ..)| step == steps + 1), "{days} days: {found:?}");
            assert_eq!(draft.counted("home_under").iter().sum::<u32>(), 5 * steps);
        }
    }
}

#[test]
fn keys_that_would_do_nothing_are_refused_by_name() {
    let draft = Draft::star(2, 9, "chance = 1").line("start_date = 2020-03-01");
    for (keys, gist) in [
        ("scale = { stars = 0 }", "there is no layer `stars`"),
        ("close = 'school'", "there is no layer `school`"),
        ("cap = { school = 3 }", "there is no layer `school`"),
        ("transmission = { school = 0 }", "there is no layer `school`"),
        ("whom = { contacts_of = 'I', traced = { school = 1 } }, become = 'E'", "there is no layer `school`"),
        ("whom.after = 'tests', become = 'E'", "there is no policy or state `tests`"),
        ("start = 2020-02-29, scale = 0", "2020-02-29 is before the start of the run, 2020-03-01"),
        ("stop = '2020-02-30', scale = 0", "`2020-02-30` is not a date"),
        ("at_least = 5, scale = 0", "`at_least` has no meaning without `stop`"),
        ("days = 5, scale = 0", "give `at_most`"),
        ("days = 5, transmission = 0", "give `at_most`"),
        ("movement = 0", "where nobody moves"),
        ("test = {}, transmission = 0", "days = 14"),
    ] {
        assert_says(draft.clone().policy("it", keys).refusal(), gist);
    }
    assert_says(
        Draft::star(2, 9, "chance = 1").policy("it", "start = 2020-03-05, scale = 0").refusal(),
        "`start_date`",
    );
}

#[test]
fn a_policy_that_never_fired_is_reported() {
    let draft = Draft::star(9, 3, "chance = 1").policy("never", "start = 'I > 1', scale = 0");
    let draft =
        draft.policy("nobody", "whom.after = 'S', start = 2, test = {}").policy("some", "whom.after = 'E', test = {}");
    assert_eq!(logged(&draft.compile()).policies_fired, [false, false, true]);
}
