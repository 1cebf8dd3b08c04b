//! Comparisons, and replicates with parameters of their own.

use epiflux::compare::{Comparison, Findings, Pair};
use epiflux::{Control, Ensemble, Models, Scenario};

use crate::support::{assert_says, open, runs, variance};

pub fn compared(comparison: &Comparison, replicates: u64) -> (Vec<Pair>, Findings) {
    let mut pairs = Vec::new();
    let mut findings = Findings::new(comparison);
    let keep = |pair| {
        findings.add(&pair);
        pairs.push(pair);
        Ok(())
    };
    comparison.stream(&Ensemble::new(replicates), &Control::default(), keep).unwrap();
    (pairs, findings)
}

fn sir(settings: [&str; 2]) -> Comparison {
    let [base, alternative] = settings.map(|own| Models::fixed(&open("sir", &format!("num_agents=500;{own}"))));
    Comparison::new(base, alternative)
}

#[test]
fn the_effects_are_the_paired_t_interval_of_two_plain_ensembles() {
    let comparison = sir(["", "transmission_prob=0.045"]);
    let (pairs, findings) = compared(&comparison, 31);
    let [base, alternative] = [&comparison.base, &comparison.alternative].map(|models| runs(models.first(), 31));
    assert!(pairs.iter().map(|pair| (&pair.base, &pair.alternative)).eq(base.iter().zip(&alternative)));
    let [base, alternative] =
        [base, alternative].map(|all| all.iter().map(|run| run.figures.infections as f64).collect::<Vec<_>>());
    let differences: Vec<f64> = base.iter().zip(&alternative).map(|(base, other)| base - other).collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / 31.0;
    let ratio = mean(&alternative) / mean(&base);
    let residuals: Vec<f64> = base.iter().zip(&alternative).map(|(base, other)| other - ratio * base).collect();
    let margin = |values: &[f64]| 1.69726 * (variance(values) / 31.0).sqrt();
    let effects = findings.effects();
    for (found, expected) in [
        (effects[0].averted.value, mean(&differences)),
        (effects[0].averted.low, mean(&differences) - margin(&differences)),
        (effects[0].share_averted.high, 1.0 - ratio + margin(&residuals) / mean(&base)),
        (effects[0].unpaired_runs, 31.0 * (variance(&base) + variance(&alternative)) / variance(&differences)),
    ] {
        assert!((found / expected - 1.0).abs() < 1e-4, "{found} is not {expected}");
    }
    assert_eq!(effects.iter().map(|effect| effect.figure).collect::<Vec<_>>(), ["infections", "peak"]);
}

#[test]
fn doubtful_comparisons_are_warned_of() {
    let warnings = |settings| compared(&sir(settings), 20).1.warnings().join("\n");
    assert_says(warnings(["", ""]), "changed nothing");
    assert_says(warnings(["", "num_agents=400"]), "500 agents and the alternative 400");
    assert_says(warnings(["", "transmission_prob=0.04998"]), "a few pairs decide");
    assert!(compared(&sir(["transmission_prob=0.1", "transmission_prob=0.07"]), 100).1.warnings().is_empty());
}

#[test]
fn each_pair_can_have_parameter_values_of_its_own() {
    let chance = |replicate: u64| 0.03 + replicate as f64 / 100.0;
    let arm = |recovery: f64| {
        let mut scenario = Scenario::open("sir").unwrap();
        scenario.set("num_agents", 500).unwrap().set("recovery_prob", recovery).unwrap();
        Models::varying(&scenario, 0, move |replicate, own| own.set("transmission_prob", chance(replicate)).map(drop))
            .unwrap()
    };
    let (pairs, _) = compared(&Comparison::new(arm(0.1), arm(0.2)), 3);
    let plain = |recovery: f64| {
        runs(&open("sir", &format!("num_agents=500; recovery_prob={recovery}; transmission_prob={}", chance(2))), 3)
            .remove(2)
    };
    assert!(pairs[2].base == plain(0.1) && pairs[2].alternative == plain(0.2));
}
