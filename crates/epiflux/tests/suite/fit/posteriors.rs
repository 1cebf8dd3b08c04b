//! Posteriors against those that Bayes' rule gives exactly.

use epiflux::fit::{Draws, Posterior};

use super::*;
use crate::support::*;

const TWELVE: &str = "step,ill\n1,12\n";

fn of_coins(free: &[(&str, &str)], simulations: u64) -> Posterior {
    run(&fit(COINS, TWELVE, options(vec![Match::new("I", "ill")], free, 400, simulations)))
}

/// The mean and the standard deviation of a density that is given at many points.
fn moments(points: impl Iterator<Item = f64> + Clone, density: impl Fn(f64) -> f64) -> (f64, f64) {
    let sum = |power| points.clone().map(|at| at.powi(power) * density(at)).sum::<f64>();
    (sum(1) / sum(0), (sum(2) / sum(0) - (sum(1) / sum(0)).powi(2)).sqrt())
}

fn assert_has_moments(posterior: &Posterior, (mean, sd): (f64, f64), what: &str) {
    let marginal = &posterior.marginals[0];
    let error = sd / posterior.effective_draws.sqrt();
    Estimate::new(marginal.mean, error).is(mean, what).is_not(mean + sd / 2.0);
    Estimate::new(marginal.sd, error / 2.0_f64.sqrt()).is(sd, what).is_not(1.35 * sd);
}

#[test]
fn every_kind_of_prior_gives_the_exact_posterior_of_a_binomial_count() {
    type Density = fn(f64) -> f64;
    let priors: [(&str, Density); 8] = [
        ("0:1", |_| 1.0),
        ("log_uniform(0.001, 1)", |p| 1.0 / p),
        ("beta(alpha = 12, beta = 12)", |p| (p * (1.0 - p)).powi(11)),
        ("normal(0.1, 0.1)", |p| (-50.0 * (p - 0.1).powi(2)).exp()),
        ("lognormal(median = 0.15, sigma = 0.4)", |p| (-(p / 0.15).ln().powi(2) / 0.32).exp() / p),
        ("gamma(shape = 5, scale = 0.03)", |p| p.powi(4) * (-p / 0.03).exp()),
        ("weibull(shape = 3, scale = 0.2)", |p| p * p * (-(p / 0.2).powi(3)).exp()),
        ("exponential(mean = 0.08)", |p| (-p / 0.08).exp()),
    ];
    for (prior, density) in priors {
        let exact =
            moments((1..1000).map(|at| f64::from(at) / 1000.0), |p| density(p) * p.powi(12) * (1.0 - p).powi(28));
        assert_has_moments(&of_coins(&[("chance", prior)], 7000), exact, prior);
    }
}

#[test]
fn a_whole_number_gets_whole_draws_and_its_exact_posterior() {
    let posterior = of_coins(&[("size", "12:60")], 8000);
    assert!(posterior.draws.rows().iter().all(|row| row[0].fract() == 0.0 && (12.0..=60.0).contains(&row[0])));
    let likelihood = |size: f64| (0..12).map(|below| size - f64::from(below)).product::<f64>() * 0.5_f64.powf(size);
    assert_has_moments(&posterior, moments((12..=60).map(f64::from), likelihood), "the number of agents");
    assert!(posterior.warnings.is_empty(), "{}", posterior.warnings[0]);
}

#[test]
fn the_regression_takes_out_the_width_that_a_loose_tolerance_adds() {
    let coins = COINS.replace("value = 40,", "value = 1000,");
    let loose = |adjust| {
        let mut options = options(vec![Match::new("I", "ill")], &[("chance", "0:1")], 400, 1600);
        options.adjust = adjust;
        run(&fit(&coins, "step,ill\n1,400\n", options))
    };
    let sd = (401.0 * 601.0 / 1003.0_f64).sqrt() / 1002.0;
    assert!(loose(false).marginals[0].sd > 3.0 * sd);
    let error = sd / 300.0_f64.sqrt();
    // The line is not exact over so wide a stretch.
    Estimate::new(loose(true).marginals[0].sd, error)
        .allowing(0.25 * sd)
        .is(sd, "sd after regression")
        .is_not(2.0 * sd);
}

#[test]
fn a_posterior_that_may_mislead_says_why() {
    let warnings =
        |posterior: Posterior| posterior.warnings.iter().map(|warning| format!("{warning}\n")).collect::<String>();
    assert_says(
        warnings(of_coins(&[("chance", "0.35:0.9")], 5000)),
        "`chance` is pressed against its lower bound, 0.35",
    );
    assert_says(warnings(of_coins(&[("size", "5:20")], 5000)), "`size` is pressed against its upper bound, 20\n");
    let said = warnings(of_coins(&[("chance", "0:1"), ("idle", "0:1.2")], 5000));
    assert_says(&said, "`idle` is no narrower than its prior");
    assert_says(&said, "simulations failed, the first because");
    assert!(!said.contains("`chance`") && !said.contains("unlike"), "{said}");
    let both = options(vec![Match::new("I", "ill"), Match::new("S", "well")], &[("chance", "0:1")], 200, 3000);
    let impossible = run(&fit(COINS, "step,ill,well\n1,35,35\n", both));
    assert!(!impossible.is_adjusted);
    assert_says(warnings(impossible), "the data are unlike even the closest runs");
}

#[test]
fn a_fit_in_which_nothing_can_run_ends_with_the_reason() {
    let fit = fit(COINS, TWELVE, options(vec![Match::new("I", "ill")], &[("idle", "2:3")], 100, 1 << 30));
    assert_says(fit.run(&Control::default()).unwrap_err(), "200 of 200 simulations failed, the first because");
}

#[test]
fn draws_read_back_the_same_and_are_picked_by_weight() {
    let scenario = Scenario::from_text("coins", COINS).unwrap();
    let draws = of_coins(&[("chance", "0:1"), ("size", "20:50")], 2000).draws;
    assert_eq!(Draws::read("draws.csv", &draws.csv(), &scenario).unwrap().0.rows(), draws.rows());
    let (draws, _) = Draws::read("draws.csv", b"chance,ill.delay,weight\n0,5,1\n0.5,5,0\n1,5,3\n", &scenario).unwrap();
    assert_eq!(draws.names(), ["chance"]);
    let picks: Vec<f64> = (0..4000).map(|replicate| draws.row_of(1, replicate)[0]).collect();
    assert!(!picks.contains(&0.5));
    Estimate::mean(picks).is(0.75, "share of the heavier row").is_not(0.5);
}
