//! How many a policy picks, at any length of step.

use crate::support::*;

/// A hundred days in which about one agent a day falls ill.
fn trickle(steps_a_day: u32) -> Draft {
    Draft::new("S I", 100 * steps_a_day).line(&format!("dt = '1 / {steps_a_day}'")).size(20_000).transition(
        "S",
        "I",
        "rate = 0.00005",
    )
}

/// The number picked for each who fell ill.
fn share_picked(draft: &Draft) -> Estimate {
    let model = draft.compile();
    let share = |run: &epiflux::Replicate| {
        let picked: u32 = counter(&model, run, "it_picked").iter().sum();
        f64::from(picked) / f64::from(last(&model, run, "I"))
    };
    Estimate::mean(runs(&model, 40).iter().map(share))
}

fn daily(draft: &Draft, steps_a_day: usize) -> Vec<u32> {
    draft.counted("it_picked").chunks(steps_a_day).map(|day| day.iter().sum()).collect()
}

fn campaign(dt: f64, steps: u32, per_day: &str) -> Draft {
    let draft = Draft::new("S V", steps).line(&format!("dt = {dt}")).size(20_000);
    draft.policy("it", &format!("whom = {{ state = 'S', per_day = '{per_day}' }}, become = 'V'"))
}

#[test]
fn a_share_of_leads_is_kept_however_few_come_in_a_step() {
    for steps_a_day in [1, 4] {
        let draft = trickle(steps_a_day).layer("home", "kind = 'households', size = 2, chance = 0");
        for whom in ["after = 'I'", "contacts_of = 'I'", "contacts_of = 'I', whole = 'home'"] {
            let keys = format!("whom = {{ {whom}, share = 0.8 }}, days = 7, transmission = 0");
            share_picked(&draft.clone().policy("it", &keys)).is(0.8, "the share picked").is_not(0.37);
        }
    }
}

#[test]
fn any_stretch_as_long_as_a_day_has_just_the_days_number() {
    for (steps_a_day, per_day) in [(4, 2), (10, 3), (3, 7), (24, 1)] {
        let picked =
            campaign(1.0 / f64::from(steps_a_day), 50 * steps_a_day, &per_day.to_string()).counted("it_picked");
        assert!(picked.windows(steps_a_day as usize).all(|day| day.iter().sum::<u32>() == per_day), "{picked:?}");
        assert!(picked.iter().all(|&count| count <= per_day.div_ceil(steps_a_day)));
    }
}

#[test]
fn steps_that_do_not_divide_a_day_share_the_number_of_the_day_in_which_they_begin() {
    for tenths in [3, 4, 7] {
        let mut days = [0; 84];
        let picked = campaign(tenths as f64 / 10.0, 840 / tenths as u32, "5").counted("it_picked");
        picked.iter().enumerate().for_each(|(before, count)| days[before * tenths / 10] += count);
        assert_eq!(days, [5; 84]);
    }
}

#[test]
fn a_number_that_is_drawn_or_is_not_whole_is_settled_once_for_each_day() {
    let halves = daily(&campaign(0.25, 8000, "1.5"), 4);
    assert!(halves.iter().all(|count| (1..=2).contains(count)));
    Estimate::mean(halves).is(1.5, "a day's number");
    let none = |counts: Vec<u32>| Estimate::mean(counts.into_iter().map(|count| count == 0));
    none(daily(&campaign(0.25, 8000, "poisson(2)"), 4)).is((-2.0_f64).exp(), "days with none").is_not(0.08);
    none(daily(&campaign(7.0, 2000, "poisson(0.3)"), 1)).is((-2.1_f64).exp(), "weeks with none").is_not(0.74);
}

#[test]
fn leads_get_as_much_of_a_days_supply_at_any_length_of_step() {
    // Of a Poisson number with a mean of 1, at most 2 are served.
    let served = 2.0 - 3.0 * (-1.0_f64).exp();
    for steps_a_day in [1, 10] {
        let draft = trickle(steps_a_day).policy("it", "whom = { after = 'I', per_day = 2 }, become = 'I'");
        share_picked(&draft).is(served, "the share served").is_not(0.2);
        assert_eq!(daily(&draft, steps_a_day as usize).into_iter().max(), Some(2));
    }
}

#[test]
fn first_and_later_shots_share_a_days_supply() {
    let keys = "whom.per_day = 3, vaccinate = { efficacy = [0.5, 0.9], interval = 2.3 }";
    let doses = Draft::new("S", 200).line("dt = 0.25").size(1000).policy("it", keys).counted("it_doses");
    assert!(doses.windows(4).all(|day| day.iter().sum::<u32>() == 3));
}

#[test]
fn days_that_whole_steps_stretch_are_warned_of() {
    let weekly =
        Draft::si(9).line("dt = 7").size(9).start("I", "count = 1").layer("all", "kind = 'well-mixed', chance = 0");
    for (keys, gist) in [
        ("at_most = DAYS, scale = 0.5", "`at_most` is 10 days, which whole steps stretch to 14"),
        ("stop = 'I > 0 and step > 1', at_least = DAYS, scale = 0.5", "`at_least` is 10 days"),
        ("whom = { contacts_of = 'I', days_back = DAYS }, become = 'I'", "`days_back` is 10 days"),
    ] {
        let model = |days| weekly.clone().policy("it", &keys.replace("DAYS", days)).compile();
        assert_warns(&model("10"), gist);
        assert!(model("14").warnings().is_empty() && model("90").warnings().is_empty());
    }
}
