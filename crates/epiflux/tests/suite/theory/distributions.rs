//! Each form of each distribution: its mean, its spread and one point of its distribution function.

use std::f64::consts::{E, PI};

use crate::support::*;

const BELOW_ONE_SD: f64 = 0.841_344_746;

/// `below` is the chance of a draw of at most `point`.
#[track_caller]
fn check(formula: &str, mean: f64, sd: f64, (point, below): (f64, f64)) {
    let simulation = begin(&Draft::new("S", 0).size(200_000).with_trait("drawn", formula).compile());
    let draws = || simulation.world().trait_values("drawn").unwrap().iter().copied();
    Estimate::mean(draws()).is(mean, &format!("{formula}, mean")).is_not(mean + 0.02 * sd);
    Estimate::mean(draws().map(|draw| (draw - mean).powi(2)))
        .is(sd * sd, &format!("{formula}, variance"))
        .is_not((1.05 * sd).powi(2));
    Estimate::mean(draws().map(|draw| draw <= point))
        .is(below, &format!("{formula}, up to {point}"))
        .is_not(below + 0.01);
}

fn poisson_up_to(count: u32, mean: f64) -> f64 {
    (0..=count).map(|exactly| (1..=exactly).fold((-mean).exp(), |term, next| term * mean / f64::from(next))).sum()
}

#[test]
fn uniform_normal_and_exponential_draws_follow_their_laws() {
    check("uniform(2, 6)", 4.0, 4.0 / 12_f64.sqrt(), (3.0, 0.25));
    check("normal(1, 3)", 1.0, 3.0, (4.0, BELOW_ONE_SD));
    check("exponential(mean = 2)", 2.0, 2.0, (2.0, 1.0 - 1.0 / E));
}

#[test]
fn uniform_whole_draws_include_both_ends() {
    for (low, high, point) in [(0, 5, 0), (-2, 2, 1), (1, 1000, 250)] {
        let count = f64::from(high - low + 1);
        let mean = f64::from(low + high) / 2.0;
        let sd = ((count * count - 1.0) / 12.0).sqrt();
        check(&format!("uniform_whole({low}, {high})"), mean, sd, (point.into(), f64::from(point - low + 1) / count));
    }
    for faulty in ["uniform_whole(0, 2.5)", "uniform_whole(3, 2)"] {
        assert_says(Draft::new("S", 0).size(1).with_trait("drawn", faulty).refusal(), "whole numbers, with a low");
    }
}

#[test]
fn poisson_draws_follow_their_law_on_both_sides_of_the_change_of_method() {
    for (mean, count) in [(0.3, 0), (5.0, 3), (64.0, 56), (64.5, 56), (400.0, 420)] {
        check(&format!("poisson({mean})"), mean, f64::sqrt(mean), (count.into(), poisson_up_to(count, mean)));
    }
}

#[test]
fn bernoulli_and_table_draws_follow_their_weights() {
    check("bernoulli(0.3)", 0.3, 0.21_f64.sqrt(), (0.0, 0.7));
    check("table(1: 1, 7: 0, 2: 2, 5: 1)", 2.5, 1.5, (2.0, 0.75));
}

#[test]
fn lognormal_draws_follow_their_law_in_both_forms() {
    check("lognormal(mean = 5, sd = 2)", 5.0, 2.0, (5.0 / 1.16_f64.sqrt(), 0.5));
    let mean = 3.0 * 0.125_f64.exp();
    check("lognormal(median = 3, sigma = 0.5)", mean, mean * 0.25_f64.exp_m1().sqrt(), (3.0 * E.sqrt(), BELOW_ONE_SD));
}

#[test]
fn gamma_draws_follow_their_law_in_both_forms() {
    check("gamma(mean = 8, sd = 4)", 8.0, 4.0, (8.0, 1.0 - poisson_up_to(3, 4.0)));
    // The square of a standard normal.
    check("gamma(shape = 0.5, scale = 2)", 1.0, 2_f64.sqrt(), (1.0, 2.0 * BELOW_ONE_SD - 1.0));
}

#[test]
fn weibull_draws_follow_their_law_in_both_forms() {
    let mean = 1.5 * PI.sqrt();
    let sd = 3.0 * (1.0 - PI / 4.0).sqrt();
    check("weibull(shape = 2, scale = 3)", mean, sd, (1.5, 1.0 - (-0.25_f64).exp()));
    check(&format!("weibull(mean = {mean}, sd = {sd})"), mean, sd, (1.5, 1.0 - (-0.25_f64).exp()));
}

#[test]
fn negative_binomial_draws_follow_their_law_in_both_forms() {
    check("negative_binomial(mean = 6, sd = sqrt(24))", 6.0, 24_f64.sqrt(), (0.0, 1.0 / 16.0));
    check("negative_binomial(mean = 3, dispersion = 0.5)", 3.0, 21_f64.sqrt(), (0.0, 7_f64.powf(-0.5)));
}

#[test]
fn beta_draws_follow_their_law_in_both_forms() {
    check("beta(mean = 0.25, sd = sqrt(3 / 80))", 0.25, 0.0375_f64.sqrt(), (0.5, 0.875));
    check("beta(alpha = 0.5, beta = 1)", 1.0 / 3.0, (4.0_f64 / 45.0).sqrt(), (0.25, 0.5));
}

#[test]
fn two_draws_in_one_formula_are_independent() {
    check("normal(0, 3) - normal(0, 4)", 0.0, 5.0, (5.0, BELOW_ONE_SD));
}
