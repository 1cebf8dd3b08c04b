//! Settings that take effect in the course of a run, and the arrows of a diagram.

use epiflux::{Ensemble, Model, Scenario, Simulation};
use epiflux_core::internal::{self, Trigger};

use crate::support::{Draft, Estimate, advance, assert_says, begin};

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

/// 200 lasting cases among so many that nobody is met twice, and a parameter `x`.
fn with_sources(first_value: f64, infection: &str) -> Draft {
    Draft::new("S E I", 20)
        .line(&format!("parameters.x = {first_value}"))
        .size(200_000)
        .with_trait("old", "bernoulli(0.5)")
        .start("I", "count = 200")
        .transition("S", "E", &format!("caught_from = 'I'{infection}"))
}

/// The infections for each case in the steps after the change, which must be whole.
fn infections_after(draft: &Draft, value: f64) -> Estimate {
    let mut simulation = begin(&draft.compile());
    advance(&mut simulation, 2);
    simulation.set_parameter("x", value).unwrap();
    assert!(simulation.take_warnings().is_empty());
    Estimate::mean((0..10).map(|_| {
        advance(&mut simulation, 1);
        f64::from(simulation.entries()[1]) / 200.0
    }))
}

#[test]
fn a_change_reaches_tables_matrices_popularity_and_redrawn_layers() {
    let one_meeting = "kind = 'well-mixed', meetings = 1, chance = 1";
    let table = with_sources(0.1, ", susceptibility = 'risk(old)'").line("tables.risk = { 1 = '2 * x', 0 = 'x' }");
    let old_only = with_sources(1.0, ", when = 'old'");
    for (draft, layer, value, after, before) in [
        (table, one_meeting, 0.3, 0.45, 0.15),
        (with_sources(2.0, ""), "matrix = [['x', 0], [0, 'x']], by = 'old', bands = 1, chance = 1", 1.0, 1.0, 2.0),
        (
            old_only.clone(),
            "matrix = [['2 - x', 'x'], ['2 - x', 'x']], by = 'old', bands = 1, chance = 1",
            0.2,
            0.2,
            1.0,
        ),
        (old_only, &format!("{one_meeting}, popularity = 'if(old, x, 1)'"), 0.25, 0.2, 0.5),
        (with_sources(30.0, ""), "kind = 'groups', size = 'x', redraw_every = 2, chance = 0.03", 10.0, 0.27, 0.87),
        (with_sources(2.0, ""), "network = 'watts_strogatz(x, 1)', redraw_every = 1, chance = 0.1", 6.0, 0.6, 0.2),
        (
            with_sources(0.0, ""),
            "network = 'erdos_renyi(0)', breaking = 50, forming = '50 * x', chance = 0.5",
            1.0,
            0.5,
            0.0,
        ),
    ] {
        infections_after(&draft.layer("net", layer), value).allowing(0.02).is(after, layer).is_not(before);
    }
}

#[test]
fn a_change_reaches_newborns_and_says_whom_it_does_not() {
    for (keys, warning) in [
        ("traits.immune = 0\npopulation.newborn.immune = 'bernoulli(x)'", None),
        ("traits.immune = 'bernoulli(x)'", Some("only for newborns")),
    ] {
        let draft = Draft::new("S", 9).line(&format!("parameters.x = 0\npopulation.births = 0.1\npopulation.{keys}"));
        let mut simulation = begin(&draft.size(1000).compile());
        advance(&mut simulation, 3);
        let born_before = simulation.world().agents() as usize;
        simulation.set_parameter("x", 1).unwrap();
        advance(&mut simulation, 3);
        let (older, newer) = simulation.world().trait_values("immune").unwrap().split_at(born_before);
        assert!(
            older.iter().all(|&immune| immune == 0.0) && newer.len() > 300 && newer.iter().all(|&immune| immune == 1.0)
        );
        let warnings = simulation.take_warnings();
        assert_eq!(warnings.len(), usize::from(warning.is_some()));
        warning.inspect(|gist| assert_says(&warnings[0], gist));
    }
}

#[test]
fn what_a_change_cannot_reach_is_named() {
    for (layer, gist) in [
        ("kind = 'groups', size = 'x'", "does not reach the size of a group here"),
        ("kind = 'groups', size = 'x', redraw_every = 7", "drawn again, for step 8"),
        ("network = 'watts_strogatz(x, 0)'", "watts_strogatz(x, 0)"),
    ] {
        let mut simulation =
            begin(&with_sources(4.0, "").layer("net", &format!("{layer}, chance = '1 / x'")).compile());
        advance(&mut simulation, 3);
        simulation.set_parameter("x", 6).unwrap();
        simulation.set_parameter("x", 8).unwrap();
        let [warning] = &simulation.take_warnings()[..] else { panic!("{layer}") };
        assert_says(warning, gist);
    }
}

#[test]
fn later_values_get_the_checks_of_the_first() {
    let later = |settings: &[(&str, f64)]| {
        let text = r#"
            steps = 9
            dt = "h"
            parameters = { n = 100, h = 1, k = 4, low = 1, high = 2, days = 3, mild = 0.5 }
            population.size = "n"
            disease = { states = ["S", "I", "R", "V"], start.I = 1 }
            transitions = [
              { from = "S", to = "I", caught_from = "I" },
              { from = "I", to = { R = 0.4, S = "mild", V = "rest" }, after = "days" },
            ]
            contacts.a = { network = "watts_strogatz(k, 0)", redraw_every = 1, chance = "h / n", meetings = "uniform(low, high)" }
        "#;
        let mut scenario = Scenario::from_text("later", text).unwrap();
        settings.iter().for_each(|(name, value)| _ = scenario.set_after(4, name, value).unwrap());
        Model::compile(&scenario)
    };
    for (name, value, gist) in [
        ("n", 500.0, "`n` sets the number of agents"),
        ("h", 0.5, "`h` sets the length of a step"),
        ("k", 5.0, "odd"),
        ("k", 100.0, "needs at least 101 agents"),
        ("low", 3.0, "cannot be"),
        ("mild", 0.7, "add up to"),
    ] {
        assert_says(later(&[(name, value)]).unwrap_err(), gist);
    }
    assert!(Ensemble::new(1).run(&later(&[("low", 3.0), ("high", 4.0)]).unwrap()).is_ok());
    crate::support::assert_warns(&later(&[("days", 0.2)]).unwrap(), "a stay lasts at least one step");
}

#[test]
fn a_policy_is_called_idle_by_the_values_that_come_to_be_in_force() {
    let text = r#"
        steps = 9
        parameters = { begin = 100, on = false }
        population.size = 10
        disease.states = ["S", "V"]
        policies.brought_forward = { start = "begin", become = "V" }
        policies.too_late = { enabled = "on", start = 100, become = "V" }
    "#;
    let mut scenario = Scenario::from_text("later", text).unwrap();
    let model = Model::compile(scenario.set_after(2, "begin", 5).unwrap().set_after(2, "on", true).unwrap()).unwrap();
    assert!(model.warnings().is_empty(), "{}", model.warnings()[0]);
    let mut simulation = begin(&model);
    advance(&mut simulation, 9);
    let fired: Vec<bool> = simulation.policies_fired().collect();
    assert_eq!(internal::idle_policies(&model, &fired), ["the policy `too_late` fired in no replicate"]);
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
