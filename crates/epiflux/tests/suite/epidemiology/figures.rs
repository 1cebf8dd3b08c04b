//! The figures of early cases against those of a branching process.

use std::sync::Arc;

use epiflux::epidemiology::{Cohorts, Findings, Tree};
use epiflux::{Ensemble, Model};

use super::estimate;
use crate::support::*;

fn findings(model: &Arc<Model>, replicates: u64) -> Findings {
    let mut ensemble = Ensemble::new(replicates);
    let mut cohorts = Cohorts::new(model);
    ensemble.events = true;
    let add = |tree| {
        cohorts.add(&tree?);
        Ok(())
    };
    ensemble.stream(model, &Default::default(), |run| Tree::of(model, &run), add).unwrap();
    cohorts.findings()
}

/// Well mixed, and so large that no run of these tests uses up its susceptibles.
fn mixed(draft: Draft, meetings: &str, first_cases: u32) -> Arc<Model> {
    let layer = format!("kind = 'well-mixed', meetings = '{meetings}', chance = 1");
    draft.size(1_000_000).layer("all", &layer).start("I", &format!("count = {first_cases}")).compile()
}

#[test]
fn negative_binomial_offspring_give_back_their_mean_their_k_and_their_chance_to_die_out() {
    let model = mixed(Draft::sir(6, "after = 1"), "negative_binomial(mean = 2, dispersion = 0.5)", 20);
    let found = findings(&model, 60);
    estimate(found.early_r).is(2.0, "offspring").is_not(2.1);
    estimate(found.first_case_r).is(2.0, "offspring of first cases").is_not(1.3);
    estimate(found.dispersion).is(0.5, "k").is_not(0.55);
    // The root of q = (1 + 4 (1 - q))^-0.5.
    estimate(found.line_dies_out).is((1.0 + 17.0_f64.sqrt()) / 8.0, "a line dies out").is_not(0.67);
    estimate(found.doubling_time()).is(1.0, "doubling time").is_not(1.08);
    assert_eq!(found.generation_interval.unwrap().value, 1.0);
}

#[test]
fn the_generation_interval_and_the_growth_rate_are_in_days() {
    // A case infects in the 5th to the 10th half day after its own infection.
    let draft = Draft::new("S E I R", 44)
        .line("dt = 0.5")
        .transition("S", "E", "caught_from = 'I'")
        .transition("E", "I", "after = 2")
        .transition("I", "R", "after = 3");
    let found = findings(&mixed(draft, "bernoulli(0.3)", 100), 40);
    estimate(found.generation_interval).is(3.75, "generation interval").is_not(3.7);
    estimate(found.generation_interval_sd).is((35.0_f64 / 12.0).sqrt() / 2.0, "its sd").is_not(0.88);
    let discounted = |rate: &f64| (5..=10).map(|steps| 0.3 * (-rate * f64::from(steps) / 2.0).exp()).sum::<f64>();
    let rate = (0..).map(|index| f64::from(index) * 1e-5).find(|rate| discounted(rate) < 1.0).unwrap();
    estimate(found.growth_rate).is(rate, "growth rate").is_not(rate * 1.06);
    assert_eq!(found.dispersion, None);
    assert_eq!((found.periods[3].step, found.periods[3].day), (6, 3.0));
}

#[test]
fn r_over_time_follows_a_change_and_stops_before_the_end_of_the_run_would_lower_it() {
    let model = mixed(Draft::sir(40, "chance = 0.4"), "poisson(if(step <= 20, 0.44, 0.36))", 500);
    let found = findings(&model, 20);
    let on_day = |day: usize| estimate(found.periods[day].r);
    on_day(5).is(1.1, "R before").is_not(0.9);
    on_day(20).is(0.9, "R after").is_not(1.1);
    // 0.6^10 of the cases last beyond 10 steps, and 0.6^9 is just over 1%.
    let last = found.periods.iter().rposition(|period| period.r.is_some()).unwrap();
    assert!((30..=31).contains(&last) && found.is_cut_short, "{last}");
    on_day(last).allowing(0.009).is(0.9, "R on the last day that has one").is_not(0.8);
    assert_eq!(found.periods[40].unfinished, found.periods[40].cases);
    assert_eq!((found.undecided_runs, found.runs_died_out), (20, None));
}

#[test]
fn what_no_case_did_keeps_an_interval() {
    let found = |meetings| findings(&mixed(Draft::sir(30, "after = 1"), meetings, 20), 3);
    let (low, high) = found("poisson(0.001)").first_case_r.unwrap().interval.unwrap();
    assert!(low == 0.0 && (0.001..0.05).contains(&high), "{low} to {high}");
    // One case in a million infects nobody.
    let certain = findings(&mixed(Draft::sir(4, "after = 1"), "2 * bernoulli(0.999999)", 20), 3).line_dies_out.unwrap();
    let (low, high) = certain.interval.unwrap();
    assert!(certain.value < 1e-9 && low < 1e-6 && (1e-6..0.05).contains(&high), "{certain:?}");
    let doomed = found("poisson(0.8)").line_dies_out.unwrap();
    let (low, high) = doomed.interval.unwrap();
    assert!(doomed.value > 0.999 && low < 0.9999 && high > 0.999_999, "{doomed:?}");
}

#[test]
fn cases_that_never_end_give_no_r() {
    let found = findings(&mixed(Draft::si(5), "poisson(1)", 10), 2);
    assert!(found.periods.len() == 6 && found.periods.iter().all(|period| period.r.is_none()));
    assert_eq!((found.early_r, found.first_case_r, found.growth_rate), (None, None, None));
}

#[test]
fn the_share_of_runs_that_die_out_is_that_of_the_branching_process() {
    let model = Draft::sir(80, "after = 1")
        .size(1000)
        .layer("all", "kind = 'well-mixed', meetings = 'poisson(2)', chance = 1")
        .start("I", "count = 1")
        .compile();
    let found = findings(&model, 2000);
    estimate(found.runs_died_out).is(0.2032, "runs that die out").is_not(0.26);
    assert!(!found.is_cut_short && found.undecided_runs == 0);
}
