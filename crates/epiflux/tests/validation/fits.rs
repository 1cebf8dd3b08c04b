//! On data that the model itself made, a 90% interval should hold the true value 90% of the time.

use epiflux::fit::{Fit, Match, Options, Posterior};
use epiflux::{Control, Model, Scenario, Simulation};
use epiflux_experiment::fit::Sequence;

use crate::Coverage;

const TRIALS: u64 = 200;
const OUTBREAK: &str = r#"
    steps = 42
    parameters = { beta = 1, infectious_days = 3 }
    population.size = 500
    disease = { states = ["S", "I", "R"], start.I = 5 }
    transitions = [{ from = "S", to = "I", caught_from = "I" }, { from = "I", to = "R", rate = "1 / infectious_days" }]
    contacts.all = { kind = "well-mixed", meetings = "poisson(beta)", chance = 1 }
"#;

/// Uniform numbers that owe nothing to the library's: Knuth's linear congruential generator.
struct Uniform(u64);

impl Uniform {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// The number in I and the new cases, for each day.
fn made_up(beta: f64, infectious_days: f64, trial: u64) -> Vec<(u32, u32)> {
    let mut scenario = Scenario::from_text("truth", OUTBREAK).unwrap();
    let model =
        Model::compile(scenario.set("beta", beta).unwrap().set("infectious_days", infectious_days).unwrap()).unwrap();
    let mut simulation = Simulation::new(&model, 1, trial).unwrap();
    std::iter::from_fn(|| simulation.step().unwrap().then(|| (simulation.counts()[1], simulation.entries()[1])))
        .collect()
}

/// With and without the regression, from the same simulations.
fn posteriors(data: &str, matched: Match, free: &[(&str, &str)], trial: u64) -> [Posterior; 2] {
    let fits = [true, false].map(|adjust| {
        let mut options = Options::new(
            vec![matched.clone()],
            free.iter().map(|&(name, prior)| (name.into(), prior.into())).collect(),
        );
        options.particles = 250;
        options.simulations = 5000;
        options.adjust = adjust;
        options.seed = trial;
        Fit::new(&Scenario::from_text("outbreak", OUTBREAK).unwrap(), "made-up.csv", data.as_bytes(), options).unwrap()
    });
    let mut sequences = fits.each_ref().map(Sequence::new);
    while let Some((generation, numbers)) = sequences[0].wanted() {
        let batch = generation.simulate(&fits[0], numbers, &Control::default()).unwrap();
        sequences.iter_mut().for_each(|sequence| sequence.add(batch.clone()).unwrap());
    }
    sequences.map(|sequence| sequence.posterior().unwrap())
}

fn assert_covers(what: &str, trial: impl FnMut(u64) -> ([f64; 2], [Posterior; 2])) {
    let trials: Vec<_> = (0..TRIALS).map(trial).collect();
    for unknown in 0..2 {
        for (kind, how, most) in [(0, "", 0.9), (1, ", with no regression", 1.0)] {
            let mut coverage = Coverage::default();
            let mut width = 0.0;
            for (truth, fits) in &trials {
                let (low, high) = fits[kind].marginals[unknown].interval;
                coverage.add(low, high, truth[unknown]);
                width += (high - low) / TRIALS as f64;
            }
            let name = &trials[0].1[0].marginals[unknown].name;
            coverage.check(&format!("{what}, {name}{how}, mean width {width:.3}"), 0.9, most);
        }
    }
    println!(
        "{what}: {} of {TRIALS} were judged unlike their data",
        trials.iter().filter(|(_, fits)| !fits[0].is_adjusted).count()
    );
}

#[test]
fn fit_s_intervals_cover_the_truth_of_daily_prevalence() {
    let mut uniform = Uniform(1);
    assert_covers("daily prevalence", |trial| {
        let truth = [uniform.between(0.4, 2.0), uniform.between(1.0, 6.0)];
        let rows: String =
            (1..=25).zip(made_up(truth[0], truth[1], trial)).map(|(day, (ill, _))| format!("{day},{ill}\n")).collect();
        (
            truth,
            posteriors(
                &format!("day,ill\n{rows}"),
                Match::new("I", "ill"),
                &[("beta", "0.4:2"), ("infectious_days", "1:6")],
                trial,
            ),
        )
    });
}

#[test]
fn fit_s_intervals_cover_the_truth_of_weekly_reports() {
    let mut uniform = Uniform(2);
    assert_covers("weekly reports", |trial| {
        let truth = [uniform.between(0.35, 1.0), uniform.between(0.1, 0.9)];
        let mut weeks = [0; 7];
        for (day, (_, new)) in made_up(truth[0], 3.0, trial).into_iter().enumerate() {
            weeks[(day + 2) / 7] += (0..new).filter(|_| uniform.between(0.0, 1.0) < truth[1]).count();
        }
        let rows: String = (1..=6).zip(weeks).map(|(week, cases)| format!("{week},{cases}\n")).collect();
        let mut matched = Match::new("new_I", "cases");
        matched.reporting = Some("0.1:0.9".into());
        matched.delay = Some("2".into());
        (truth, posteriors(&format!("week,cases\n{rows}"), matched, &[("beta", "0.35:1")], trial))
    });
}
