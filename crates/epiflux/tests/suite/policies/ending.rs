//! A run that stops when clear first lets its policies finish what they have begun.

use crate::support::*;

/// The one case falls ill in step 2, is over it in step 4, and convalesces until step 14.
fn outbreak() -> Draft {
    Draft::new("S E I C R", 60)
        .line("disease.infected = ['E', 'I']")
        .size(101)
        .start("E", "count = 1")
        .transition("S", "E", "caught_from = 'I'")
        .transition("E", "I", "after = 2")
        .transition("I", "C", "after = 2")
        .transition("C", "R", "after = 10")
        .layer("all", "kind = 'groups', size = 101, chance = 0, recalled = 1000")
}

fn last_step(draft: &Draft) -> usize {
    draft.clone().line("stop_when_clear = true").counted("infections_all").len()
}

#[test]
fn the_totals_are_those_of_the_whole_run() {
    let quarantine = "days = 21, susceptibility = 0";
    for (keys, name, total, end) in [
        (format!("whom.contacts_of = 'I', {quarantine}"), "it_under", 2100, 23),
        (format!("whom = {{ contacts_of = 'I', delay = 9 }}, {quarantine}"), "it_under", 2100, 32),
        (format!("whom.contacts_of = 'C', time = 'morning', {quarantine}"), "it_under", 2100, 25),
        ("whom.after = 'I', test.delay = 7".into(), "it_diagnoses", 1, 9),
        ("whom.contacts_of = 'I', vaccinate = { efficacy = [0.5, 0.9], interval = 21 }".into(), "it_doses", 200, 23),
        ("start = 'I > 0', at_most = 30, scale = 0.5".into(), "it_on", 30, 33),
        ("start = 'I > 0', stop = 'I == 0', at_least = 14, close = 'all'".into(), "it_on", 14, 17),
        ("whom.where = \"state == 'C' and days_in_state < 6\", transmission = 0".into(), "it_under", 5, 10),
        ("whom = { state = 'C', count = 5 }, transmission = 0".into(), "it_under", 10, 14),
    ] {
        let whole = outbreak().policy("it", &keys);
        let stopped = whole.clone().line("stop_when_clear = true");
        let totals = [&whole, &stopped].map(|draft| draft.counted(name).iter().sum::<u32>());
        assert_eq!((totals, last_step(&whole)), ([total; 2], end), "{keys}");
    }
}

#[test]
fn a_policy_with_nothing_to_finish_keeps_no_run_going() {
    for keys in [
        "whom.state = 'I', transmission = 0",
        "whom.share = 0.5, transmission = 0.5",
        "scale = 0.5",
        "whom.chance = 0.1, test = {}",
    ] {
        assert_eq!(last_step(&outbreak().policy("it", keys)), 4, "{keys}");
    }
}

#[test]
fn infections_from_outside_are_warned_of() {
    let stopping = outbreak().line("stop_when_clear = true");
    let imports = "whom = { state = 'S', per_day = 0.1 }, become = 'E'";
    for draft in [stopping.clone().policy("imports", imports), stopping.clone().transition("S", "E", "rate = 0.001")] {
        assert_warns(&draft.compile(), "after a run is clear");
    }
    assert!(stopping.compile().warnings().is_empty());
    assert!(outbreak().policy("imports", imports).compile().warnings().is_empty());
}
