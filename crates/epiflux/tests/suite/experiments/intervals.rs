//! The intervals of chances, and of counts that are mostly 0.

use epiflux::compare::Comparison;
use epiflux::sweep::Plan;
use epiflux::{Estimate, Model, Models, Scenario};
use epiflux_experiment::sweep::Breakdown;

use super::findings::findings;
use super::pairs::compared;

const SEEDS: u64 = 300;

/// The mean of a formula at each value of `a`. In it, `R` counts 100 coin tosses.
fn means(formula: &str, values: &str, replicates: u64, seed: u64) -> Vec<Estimate> {
    let mut plan = Plan::new(replicates);
    plan.vary("a", values).measure("y", formula).seed = seed;
    let found = findings(&plan, None);
    Breakdown::of(&found).profiles()[0].slices.iter().map(|slice| slice.mean).collect()
}

fn chance_of_more_heads_than(heads: u32) -> f64 {
    let ways = |count: u32| (0..count).map(|index| f64::from(100 - index) / f64::from(index + 1)).product::<f64>();
    (heads + 1..=100).map(ways).sum::<f64>() / 2_f64.powi(100)
}

#[test]
fn a_chance_that_was_never_or_always_seen_has_wilson_s_interval() {
    for (replicates, reach) in [(20, 0.119_158), (300, 0.008_938)] {
        let [always, never] = means("R > a", "0,100", replicates, 1)[..] else { panic!() };
        assert_eq!((never.low, always.high), (0.0, 1.0));
        assert!((never.high - reach).abs() < 1e-6 && (1.0 - always.low - reach).abs() < 1e-6, "{never:?} {always:?}");
    }
}

/// The counts come one or two at a time: no interval can allow for large clumps that no run had.
/// Within four standard errors of 90%, or above. Student's interval holds the rarest of these in 3 sweeps of 10.
#[test]
fn intervals_of_rare_events_cover_and_stay_among_the_possible_values() {
    let cuts = [40, 50, 55, 57, 60];
    let beyond = |cut| (cut..100).step_by(5).map(chance_of_more_heads_than).sum::<f64>();
    for (formula, truths, most) in [
        ("R > a", cuts.map(chance_of_more_heads_than), 1.0),
        ("max(0, ceil((R - a) / 5))", cuts.map(beyond), f64::INFINITY),
    ] {
        let sweeps: Vec<_> = (1..=SEEDS).map(|seed| means(formula, "40,50,55,57,60", 20, seed)).collect();
        for (point, truth) in truths.into_iter().enumerate() {
            let all = || sweeps.iter().map(|means| means[point]);
            assert!(all().all(|Estimate { low, high, .. }| 0.0 <= low && low < high && high <= most));
            let covered = all().filter(|mean| (mean.low..=mean.high).contains(&truth)).count() as f64 / SEEDS as f64;
            println!("{formula}, with a mean of {truth:.3}: covered {covered:.3}");
            assert!(covered > 0.9 - 4.0 * (0.9 * 0.1 / SEEDS as f64).sqrt(), "{formula} covers {truth} in {covered}");
        }
    }
}

#[test]
fn a_chance_s_threshold_lies_where_the_runs_cannot_rule_the_level_out() {
    let threshold = |replicates, level| {
        findings(Plan::new(replicates).vary("a", "20:80:31").measure("y", "R < a"), Some(level)).threshold()
    };
    let at = threshold(20, 0.5).unwrap().at;
    assert!(at.low < 50.5 && 50.5 < at.high && at.high - at.low < 8.0, "{at:?}");
    // None in 20 does not show that a chance is below 0.05.
    assert!(threshold(20, 0.05).is_none() && threshold(100, 0.05).is_some());
}

#[test]
fn pairs_that_never_differ_leave_room_for_a_rare_difference() {
    let arm = |chance: f64| {
        let text = format!(
            "steps = 1\npopulation.size = 10\ndisease = {{ states = ['S', 'D'], dead = ['D'] }}\n\
             transitions = [{{ from = 'S', to = 'D', chance = {chance} }}]"
        );
        Models::fixed(&Model::compile(&Scenario::from_text("deaths", &text).unwrap()).unwrap())
    };
    // A thousandth of a death is averted.
    let deaths = compared(&Comparison::new(arm(0.5), arm(0.4999)), 50).1.effects().remove(1);
    assert_eq!((deaths.figure, deaths.better + deaths.worse), ("deaths", 0));
    for (Estimate { low, high, .. }, truth) in [(deaths.averted, 0.001), (deaths.share_averted, 0.0002)] {
        assert!(low == -high && truth < high && high < 100.0 * truth, "{low} to {high}");
    }
    let all = compared(&Comparison::new(arm(0.5), arm(0.0)), 50).1.effects().remove(1).share_averted;
    assert!(all.high == 1.0 && (0.98..0.999).contains(&all.low), "{all:?}");
}
