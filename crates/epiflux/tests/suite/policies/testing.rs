//! Tests and isolation.

use crate::support::*;

fn clinic(agents: u32, infected: u32, steps: u32) -> Draft {
    let draft = Draft::new("S I R", steps).size(agents).line("disease.infected = ['I']").with_trait("found", "0");
    draft.start("I", &format!("count = {infected}"))
}

#[test]
fn a_test_has_its_sensitivity_and_its_specificity() {
    let draft = clinic(20_000, 10_000, 1);
    let draft = draft.policy("lab", "test = { sensitivity = 0.7, specificity = 0.9 }, set.found = 1");
    let first = begin(&draft.compile());
    let found = draft.final_values("found");
    let positive =
        |state| Estimate::mean((0..20_000).filter(|&agent| first.states()[agent] == state).map(|agent| found[agent]));
    positive(1).is(0.7, "true positives").is_not(0.9);
    positive(0).is(0.1, "false positives").is_not(0.3);
    assert_eq!(draft.counted("lab_diagnoses"), [found.iter().sum::<f64>() as u32]);
}

#[test]
fn a_result_comes_after_its_delay_and_with_none_on_the_same_day() {
    for (delay, diagnoses) in [(0, [0, 4, 0, 0, 0]), (1, [0, 0, 4, 0, 0]), (3, [0, 0, 0, 0, 4])] {
        // The sample decides, though all have recovered and the policy has stopped by the time of the result.
        let draft = clinic(10, 4, 5).transition("I", "R", "after = 3");
        let draft = draft.policy("lab", &format!("start = 2, stop = 3, test.delay = {delay}"));
        assert_eq!(draft.counted("lab_tests"), [0, 10, 0, 0, 0]);
        assert_eq!(draft.counted("lab_diagnoses"), diagnoses);
    }
}

#[test]
fn nobody_is_tested_while_it_waits_or_soon_after_a_positive_result() {
    let draft = clinic(10, 4, 7).policy("lab", "test = { delay = 2, again_after = 4 }");
    assert_eq!(draft.counted("lab_tests"), [10, 0, 6, 0, 6, 0, 10]);
}

#[test]
fn the_capacity_limits_the_tests_of_a_day_and_priority_spends_it() {
    let keys = "whom = { per_day = 30, first = \"state == 'I'\" }, test = {}";
    let draft = clinic(1000, 70, 4).policy("lab", keys);
    assert_eq!((draft.counted("lab_tests"), draft.counted("lab_diagnoses")), (vec![30; 4], vec![30, 30, 10, 0]));
    assert_eq!(draft.line("dt = 0.5").counted("lab_tests"), [15; 4]);
}

#[test]
fn a_test_finds_only_the_states_that_it_names() {
    let draft = clinic(10, 4, 1).start("R", "count = 3").policy("antibodies", "test.finds = 'R'");
    assert_eq!(draft.counted("antibodies_diagnoses"), [3]);
}

#[test]
fn isolation_runs_from_the_step_after_the_result_for_its_days() {
    let draft = Draft::star(2000, 9, "chance = 0.05").policy("lab", "start = 2, whom.state = 'I', test.delay = 1");
    let draft = draft.policy("isolation", "whom.after = 'lab', days = 4, transmission = 0");
    let spreads: Vec<u32> = draft.counted("infections_star").iter().map(|&count| count.min(1)).collect();
    assert_eq!(spreads, [1, 1, 1, 0, 0, 0, 0, 1, 1]);
    assert_eq!(draft.counted("isolation_under"), [0, 0, 0, 1, 1, 1, 1, 0, 0]);
}
