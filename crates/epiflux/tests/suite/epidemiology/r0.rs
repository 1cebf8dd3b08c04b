//! The R0 that was asked for is the R0 that a case has.

use std::sync::Arc;

use epiflux::epidemiology::R0;
use epiflux::{Control, Ensemble, Model, Preset, Scenario};

use super::estimate;
use crate::support::*;

fn scenario(text: &str, settings: &str) -> Scenario {
    let mut scenario = Scenario::from_text("test.toml", text).unwrap();
    for (name, value) in settings.split_terminator(';').filter_map(|setting| setting.split_once('=')) {
        scenario.set(name.trim(), value).unwrap();
    }
    scenario
}

fn preset(name: &str) -> &'static str {
    Preset::named(name).unwrap().text
}

fn solve(scenario: &Scenario, parameter: &str, r0: f64) -> f64 {
    R0::default().solve(scenario, parameter, r0, &Control::default()).unwrap().value
}

/// A preset in which infections lead to X, where nothing more happens. So an ordinary run with one first case has R0
/// infections on average, and none of the code that measures R0 is used.
fn with_dead_end(name: &str, edits: &[(&str, &str)], settings: &str, steps: u32) -> Arc<Model> {
    let mut text = preset(name).replace("\"R\"]", "\"R\", \"X\"]");
    for (old, new) in edits {
        assert!(text.contains(old), "{old}");
        text = text.replacen(old, new, 1);
    }
    Model::compile(scenario(&text, settings).set_steps(steps)).unwrap()
}

fn assert_has_r0(model: &Arc<Model>, replicates: u64, r0: f64, what: &str) {
    let mut infections = Vec::new();
    let keep = |count| {
        infections.push(count);
        Ok(())
    };
    Ensemble::new(replicates).stream(model, &Control::default(), |run| run.figures.infections as f64, keep).unwrap();
    let measured = Estimate::mean(infections).allowing(0.01 * r0).is(r0, what).is_not(1.08 * r0);
    assert!((measured.value / r0 - 1.0).abs() < 0.03, "{what}: {measured:?}");
}

#[test]
fn the_r0_asked_for_is_the_r0_measured_on_a_network() {
    let settings = "num_agents=200; initial_infected=1; network=barabasi_albert(4)";
    let chance = solve(&scenario(preset("sir"), settings), "transmission_prob", 2.5);
    let model =
        with_dead_end("sir", &[("to = \"I\"", "to = \"X\"")], &format!("{settings}; transmission_prob={chance}"), 80);
    assert_has_r0(&model, 20_000, 2.5, "R0 on a network");
}

#[test]
fn the_r0_asked_for_is_the_r0_measured_on_a_grid() {
    let settings =
        "num_agents=150; width=6; height=6; vaccination_rate=0; recovery_days=6; recovery_sd=1; progression_period=3";
    let chance = solve(&scenario(preset("grid-sirdv"), settings), "ptrans", 2.5);
    let edits = [
        ("\"V\"]", "\"V\", \"X\"]"),
        ("{ E = \"exposed_time > 0\", I = \"rest\" }", "\"X\""),
        ("start.I = { chance = \"initial_infected_prob\" }", "start.E = 1\ninfected = ['E', 'I', 'X']"),
        ("infection_step = 1 ", "infection_step = 0 "),
    ];
    assert_has_r0(
        &with_dead_end("grid-sirdv", &edits, &format!("{settings}; ptrans={chance}"), 14),
        8000,
        2.5,
        "R0 on a grid",
    );
}

#[test]
fn the_r0_asked_for_is_the_r0_measured_in_a_town() {
    let settings = "num_agents=300; initial_infected=1; gamma=3; sigma=1";
    let beta = solve(&scenario(preset("town-seir"), settings), "beta", 2.5);
    let model = with_dead_end("town-seir", &[("to = \"E\"", "to = \"X\"")], &format!("{settings}; beta={beta}"), 4);
    assert_has_r0(&model, 8000, 2.5, "R0 in a town");
}

#[test]
fn r0_is_that_of_theory_where_there_is_one() {
    let measure =
        |name, settings| estimate(R0::default().measure(&scenario(preset(name), settings), &Control::default()).ok());
    let transmissibility = 0.05 / (1.0 - 0.95 * (1.0 - 0.142857));
    measure("sir", "").is(10.0 * transmissibility, "R0 of sir").is_not(10.4 * transmissibility);
    measure("mixing-seir", "beta=12; recovery_prob=1").is(12.0, "R0 when all is over in a step").is_not(11.5);
    // The shuffled order, and a population of which half would start immune.
    let transmissibility = 0.1 / (1.0 - 0.9 * 0.5);
    measure("network-sir", "recovery_prob=0.5; vaccination_rate=0.5")
        .is(9.9 * transmissibility, "R0 of network-sir")
        .is_not(1.7);
}

#[test]
fn a_parameter_that_lowers_r0_is_found_too_and_the_same_on_any_threads() {
    let scenario = scenario(preset("mixing-seir"), "num_agents=20000");
    let on = |threads: usize| {
        let mut how = R0::default();
        how.precision = 0.01;
        how.threads = threads.try_into().ok();
        how.solve(&scenario, "recovery_prob", 1.2, &Control::default()).unwrap()
    };
    let found = on(1);
    Estimate::new(found.value, 0.003).is(0.36 / 1.2, "the chance to recover").is_not(0.33);
    assert_eq!(found, on(3));
}

#[test]
fn an_r0_that_cannot_be_had_is_refused_with_the_reason() {
    let refusal = |name, settings, parameter, r0| {
        R0::default().solve(&scenario(preset(name), settings), parameter, r0, &Control::default()).unwrap_err()
    };
    assert_says(refusal("sir", "", "transmission_prob", 11.0), ", at 1\n");
    assert_says(refusal("sir", "", "transmision_prob", 2.0), "did you mean `transmission_prob`");
    assert_says(refusal("sir", "", "num_agents", 2.0), "it is a whole number");
    assert_says(refusal("sir", "", "transmission_prob", -1.0), "above 0");
    assert_says(refusal("sir", "num_agents=50; recovery_prob=0", "transmission_prob", 2.0), "needs a way out");
    assert_says(refusal("network-sir", "", "vaccination_rate", 2.0), "does not change R0");
}

#[test]
fn r0_leaves_out_policies_and_what_other_cases_leave_behind() {
    let text = r#"
        steps = 3
        population = { size = 1000, traits = { immune = 0, strain = 1 } }
        disease = { states = ["S", "I", "R"], start.I = 500 }
        contacts.all = { kind = "well-mixed", meetings = "poisson(1)", chance = 1 }
        policies.masks = { scale = { all = 0.1 } }
        [[transitions]]
        from = "S"
        to = "I"
        caught_from = "I"
        susceptibility = "1 - immune"
        set = { immune = 1, strain = "source.strain" }
        [[transitions]]
        from = "I"
        to = "R"
        after = 8
    "#;
    let measured = R0::default().measure(&scenario(text, ""), &Control::default()).ok();
    // Each of the 999 others is met a Poisson number of times.
    estimate(measured).is(999.0 * (1.0 - (-8.0 / 999.0_f64).exp()), "R0 with a policy left out").is_not(7.7);
}

#[test]
fn every_preset_has_an_r0() {
    let mut rough = R0::default();
    rough.precision = 0.5;
    for preset in Preset::ALL {
        let mut scenario = scenario(preset.text, "");
        if Model::compile(&scenario).unwrap().agents() > 5000 {
            scenario.set("num_agents", 2000).unwrap();
        }
        let r0 =
            rough.measure(&scenario, &Control::default()).unwrap_or_else(|error| panic!("{}: {error}", preset.name));
        assert!(r0.value > 0.3, "{}: {r0:?}", preset.name);
    }
}
