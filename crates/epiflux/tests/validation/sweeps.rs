//! These intervals are meant to err on the wide side.

use std::f64::consts::PI;

use epiflux::sweep::{Design, Findings, Plan, Sweep};
use epiflux::{Control, Scenario};

use crate::Coverage;

fn findings(scenario: &Scenario, plan: &Plan, level: Option<f64>) -> Findings {
    let sweep = Sweep::new(scenario, plan).unwrap();
    let mut findings = Findings::new(sweep.layout(), None, level).unwrap();
    sweep.run(0..sweep.layout().runs(), &Control::default(), |row| findings.add(&row)).unwrap();
    findings
}

#[test]
fn a_threshold_s_interval_covers() {
    let mut scenario = Scenario::open("small-world-sir").unwrap();
    scenario.set("num_agents", 200).unwrap();
    let threshold = |values: &str, replicates, seed| {
        let mut plan = Plan::new(replicates);
        plan.vary("avg_meetings", values).seed = seed;
        findings(&scenario, &plan, Some(0.5)).threshold().unwrap().at
    };
    let truth = threshold("0.2:0.24:5", 5000, 0);
    println!("the threshold, from 5,000 replicates: {truth:?}");
    for values in ["0.05:0.5:19", "0.05:0.5:7"] {
        let mut coverage = Coverage::default();
        (1..=200).map(|seed| threshold(values, 20, seed)).for_each(|at| coverage.add(at.low, at.high, truth.value));
        coverage.check(&format!("threshold, avg_meetings={values}"), 0.9, 1.0);
    }
}

#[test]
fn the_intervals_of_sobol_indices_cover() {
    let text = "steps = 0\nparameters = { a = 0, b = 0, c = 0 }\npopulation.size = 1\ndisease.states = ['S']";
    let scenario = Scenario::from_text("ishigami", text).unwrap();
    let mut plan = Plan::new(1);
    plan.design = Design::Sensitivity(256);
    ["a", "b", "c"].iter().for_each(|name| _ = plan.vary(name, &format!("{}:{PI}", -PI)));
    plan.measure("y", "sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)");
    let mut alone = Coverage::default();
    let mut total = Coverage::default();
    for seed in 1..=100 {
        plan.seed = seed;
        let found = findings(&scenario, &plan, None).sensitivity().unwrap().parameters;
        for (index, truth) in found.iter().zip([(0.3139, 0.5576), (0.4424, 0.4424), (0.0, 0.2437)]) {
            alone.add(index.alone.low, index.alone.high, truth.0);
            total.add(index.total.low, index.total.high, truth.1);
        }
    }
    alone.check("first-order indices", 0.9, 1.0);
    total.check("total indices", 0.9, 1.0);
}
