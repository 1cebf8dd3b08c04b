//! One long comparison is cut into many short ones, and its own means stand for the truth.

use epiflux::compare::{Comparison, Findings};
use epiflux::{Control, Ensemble, Model, Models, Scenario};

use crate::Coverage;

const PAIRS: u64 = 30_000;
const SIZES: [u64; 2] = [20, 100];

fn trial(preset: &str, settings: &[(&str, f64)], change: (&str, f64)) {
    let mut scenario = Scenario::open(preset).unwrap();
    settings.iter().for_each(|(name, value)| _ = scenario.set(name, value).unwrap());
    let base = Models::fixed(&Model::compile(&scenario).unwrap());
    let alternative = Models::fixed(&Model::compile(scenario.set(change.0, change.1).unwrap()).unwrap());
    let comparison = Comparison::new(base, alternative);
    let mut whole = Findings::new(&comparison);
    let mut parts = SIZES.map(|size| (size, whole.clone(), Vec::new()));
    let add = |pair| {
        whole.add(&pair);
        for (size, findings, effects) in &mut parts {
            findings.add(&pair);
            if findings.pairs() == *size {
                effects.push(std::mem::replace(findings, Findings::new(&comparison)).effects());
            }
        }
        Ok(())
    };
    comparison.stream(&Ensemble::new(PAIRS), &Control::default(), add).unwrap();
    for (size, _, trials) in parts {
        for (index, truth) in whole.effects().iter().enumerate() {
            let mut averted = Coverage::default();
            let mut share = Coverage::default();
            let mut warned = 0;
            for effect in trials.iter().map(|effects| &effects[index]) {
                averted.add(effect.averted.low, effect.averted.high, truth.averted.value);
                share.add(effect.share_averted.low, effect.share_averted.high, truth.share_averted.value);
                warned += usize::from(effect.is_fragile);
            }
            let what = format!("{preset}, {size} pairs, {}", truth.figure);
            // Student's interval is exact only for normal differences, and these are skewed.
            let least = if size < 100 { 0.84 } else { 0.88 };
            averted.check(&format!("{what} averted (warned in {}%)", 100 * warned / trials.len()), least, 0.9);
            share.check(&format!("{what}, as a share"), least, 0.9);
        }
    }
}

#[test]
fn compare_covers_a_large_outbreak() {
    trial("sir", &[("num_agents", 300.0)], ("transmission_prob", 0.04));
}

#[test]
fn compare_covers_an_outbreak_that_often_dies_out() {
    let settings = [("num_agents", 200.0), ("initial_num_infected", 1.0), ("avg_meetings", 0.3)];
    trial("small-world-sir", &settings, ("transmission_prob", 0.8));
}

#[test]
fn compare_covers_a_few_deaths() {
    let settings = [
        ("num_agents", 100.0),
        ("width", 1.0),
        ("height", 1.0),
        ("ptrans", 0.002),
        ("initial_infected_prob", 0.05),
        ("vaccination_rate", 0.0),
    ];
    trial("grid-sirdv", &settings, ("vaccination_rate", 0.04));
}
