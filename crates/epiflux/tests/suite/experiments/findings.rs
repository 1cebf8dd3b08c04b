//! Thresholds and Sobol indices, on functions for which they are known.

use std::f64::consts::PI;

use epiflux::Estimate;
use epiflux::sweep::{Design, Findings, Plan};
use epiflux_experiment::sweep::Breakdown;

use super::{functions, prepare, rows};

pub fn findings(plan: &Plan, level: Option<f64>) -> Findings {
    let sweep = prepare(&functions(), plan);
    let mut findings = Findings::new(sweep.layout(), None, level).unwrap();
    rows(&sweep).iter().for_each(|row| findings.add(row).unwrap());
    findings
}

/// Within four standard errors, which the interval gives, and sharp enough to exclude an error of `wrong_by`.
#[track_caller]
fn assert_near(found: Estimate, truth: f64, wrong_by: f64) {
    let tolerance = (found.high - found.value).max(found.value - found.low) * 4.0 / 1.645;
    println!("{found:?}, expected {truth:.4}");
    assert!((found.value - truth).abs() <= tolerance && tolerance < wrong_by, "{found:?} and {truth}");
}

#[test]
fn sobol_indices_match_those_of_ishigami_s_function() {
    let mut plan = Plan::new(1);
    plan.design = Design::Sensitivity(4096);
    ["a", "b", "c"].iter().for_each(|name| _ = plan.vary(name, &format!("{}:{PI}", -PI)));
    plan.measure("y", "sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)");
    let found = findings(&plan, None).sensitivity().unwrap();
    let of_a = (1.0 + 0.1 * PI.powi(4) / 5.0).powi(2) / 2.0;
    let of_b = 49.0 / 8.0;
    let of_a_and_c = 0.01 * PI.powi(8) * 8.0 / 225.0;
    let variance = of_a + of_b + of_a_and_c;
    for (index, (alone, total)) in
        found.parameters.iter().zip([(of_a, of_a + of_a_and_c), (of_b, of_b), (0.0, of_a_and_c)])
    {
        assert_near(index.alone, alone / variance, 0.1);
        assert_near(index.total, total / variance, 0.1);
    }
    assert_eq!((found.chance.total.value, found.samples), (0.0, 4096));
}

#[test]
fn chance_is_not_put_down_to_a_parameter() {
    // The tosses have a variance of 25, and 30 a one of 75. Three replicates divide the first by three.
    for (replicates, of_chance) in [(1, 0.25), (3, 0.1)] {
        let mut plan = Plan::new(replicates);
        plan.design = Design::Sensitivity(1024);
        plan.vary("a", "0:1").vary("b", "0:1").measure("y", "R + 30 * a");
        let found = findings(&plan, None).sensitivity().unwrap();
        assert_near(found.parameters[0].total, 1.0 - of_chance, 0.15);
        assert_near(found.chance.alone, of_chance, 0.1);
        assert_eq!(found.parameters[1].total.value, 0.0);
    }
}

#[test]
fn a_threshold_s_interval_holds_the_truth() {
    let cases = [
        ("0:1:21", "R + 100 / (1 + exp(-20 * (a - 0.37)))", 100.0, 0.37, true),
        ("1:0:21", "R - 100 * a", 20.0, 0.3, false),
        ("0.001:10:17:log", "R + 20 * log10(a)", 20.0, 0.0316, true),
        // With no noise, only the bend between two points makes the interval.
        ("0:1:6", "a^2", 0.25, 0.5, true),
    ];
    for (range, formula, level, truth, rises) in cases {
        let found = findings(Plan::new(50).vary("a", range).measure("y", formula), Some(level)).threshold().unwrap();
        assert_near(found.at, truth, truth / 2.0);
        assert_eq!((found.rises, found.is_coarse, found.passes_again), (rises, false, false));
    }
}

#[test]
fn a_jump_a_hump_and_a_flat_line_are_each_told_as_they_are() {
    let threshold = |formula| findings(Plan::new(10).vary("a", "0:1:101").measure("y", formula), None).threshold();
    let jump = threshold("R + 100 * (a > 0.421)").unwrap();
    assert_eq!((jump.at.low, jump.at.high, jump.is_coarse), (0.42, 0.43, true));
    assert!(threshold("R + 100 * sin(pi * a)").unwrap().passes_again);
    assert_eq!(threshold("R"), None);
    assert_eq!(threshold("sin(R^3 * (1 + 7919 * a))"), None);
}

#[test]
fn a_surface_has_a_threshold_for_each_value_of_its_other_parameter() {
    for numeric_first in [true, false] {
        let mut plan = Plan::new(2);
        let mut factors = [("a", "1,0.75,0,0.25,0.5"), ("on", "true,false")];
        factors.rotate_left(usize::from(!numeric_first));
        factors.iter().for_each(|(name, values)| _ = plan.vary(name, values));
        let found = findings(plan.measure("y", "if(on, 2 * a, a)"), Some(0.75));
        assert_eq!(
            Breakdown::of(&found).thresholds().iter().map(|found| found.unwrap().at.value).collect::<Vec<_>>(),
            [0.375, 0.75]
        );
        let expected = if numeric_first { [0.0, 0.5, 1.0, 1.5] } else { [0.0, 0.0, 0.5, 0.25] };
        assert_eq!(Breakdown::of(&found).surface().unwrap().means[..4], expected);
    }
}

#[test]
fn more_values_than_a_chart_can_show_are_pooled() {
    let found = findings(Plan::new(1).vary("a", "1:3000:3000").measure("y", "a"), None);
    let profile = Breakdown::of(&found).profiles().remove(0);
    assert_eq!((profile.slices.len(), profile.scale.is_pooled), (250, true));
    assert!(profile.slices.iter().zip(&profile.scale.places).all(|(slice, place)| slice.mean.value == *place));
}
