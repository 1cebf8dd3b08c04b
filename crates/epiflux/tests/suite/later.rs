//! Settings that take effect in the course of a run, and the arrows of a diagram.

use epiflux::{Ensemble, Model, Scenario, Simulation};
use epiflux_core::internal::{self, Trigger};

#[test]
fn a_later_setting_is_the_same_as_changing_the_parameter_by_hand() {
    let mut scenario = Scenario::open("sir").unwrap();
    let plain = Model::compile(scenario.set("num_agents", 2000).unwrap()).unwrap();
    scenario.set_after(40, "transmission_prob", 0.3).unwrap().set_after(20, "transmission_prob", 0).unwrap();
    for run in Ensemble::new(3).run(&Model::compile(&scenario).unwrap()).unwrap() {
        let mut by_hand = Simulation::new(&plain, 1, run.number).unwrap();
        for (step, row) in run.counts.chunks(3).enumerate() {
            assert_eq!(by_hand.counts(), row);
            if step == 20 || step == 40 {
                by_hand.set_parameter("transmission_prob", if step == 20 { 0.0 } else { 0.3 }).unwrap();
            }
            by_hand.step().unwrap();
        }
        let infections =
            |steps: std::ops::RangeInclusive<usize>| steps.map(|step| run.entries[3 * step + 1]).sum::<u32>();
        assert!(infections(18..=20) > 0 && infections(21..=40) == 0);
    }
}

#[test]
fn a_later_setting_that_could_do_nothing_is_refused() {
    let refusal = |step, name, value| {
        let mut scenario = Scenario::open("sir").unwrap();
        scenario.set_after(7, "recovery_prob", 1).unwrap();
        scenario.set_after(step, name, value).and_then(|scenario| Model::compile(scenario)).unwrap_err().to_string()
    };
    assert!(refusal(5, "num_agents", 50.0).contains("read only when a run starts"));
    assert!(refusal(150, "recovery_prob", 0.5).contains("the run has 150 steps"));
    assert!(refusal(7, "recovery_prob", 0.5).contains("set twice after step 7"));
    assert!(refusal(5, "recovery_prob", 2.0).contains("a number from 0 to 1"));
}

#[test]
fn arrows_hold_infections_branches_policies_and_natural_deaths() {
    let text = r#"
        steps = 9
        population = { size = 50, deaths = { chance = 0.01, to = "D" } }
        disease = { states = ["S", "I", "V", "D"], dead = ["D"], start = { I = 1 } }
        transitions = [{ from = "S", to = "I", caught_from = "I" }, { from = "I", to = { D = 0.25, S = "rest" }, after = 3 }]
        contacts.all = { network = "erdos_renyi(0.1)", chance = 0.1 }
        policies.shots = { whom = { state = "S", count = 1 }, become = "V" }
    "#;
    let model = Model::compile(&Scenario::from_text("arrows", text).unwrap()).unwrap();
    let mut arrows: Vec<_> =
        internal::arrows(&model).into_iter().map(|each| (each.from, each.to, each.trigger, each.label)).collect();
    arrows.sort_by_key(|&(from, to, ..)| (from, to));
    let expected = [
        (0, 1, Trigger::Contact, "I"),
        (0, 2, Trigger::Policy, "shots"),
        (0, 3, Trigger::NaturalDeath, "0.01"),
        (1, 0, Trigger::Transition, "else"),
        (1, 3, Trigger::Transition, "0.25"),
        (1, 3, Trigger::NaturalDeath, "0.01"),
        (2, 3, Trigger::NaturalDeath, "0.01"),
    ];
    assert_eq!(arrows, expected.map(|(from, to, trigger, label)| (from, to, trigger, label.to_owned())));
}
