//! Every experiment gives the same bits on any threads, whether its runs go side by side or split their steps.

use std::fmt::Debug;
use std::num::NonZero;

use epiflux::compare::Comparison;
use epiflux::epidemiology::R0;
use epiflux::fit::{Fit, Match, Options};
use epiflux::sweep::Plan;
use epiflux::{Control, Ensemble, Model, Models, Scenario};
use epiflux_experiment::fit::Generation;

use super::{prepare, rows};

/// Small runs only go side by side. A few large ones, with this many cases, also split their steps.
const SIZES: [(u32, u32); 2] = [(500, 10), (60_000, 20_000)];

fn sir((agents, cases): (u32, u32)) -> Scenario {
    let mut scenario = Scenario::open("sir").unwrap();
    scenario.set("num_agents", agents).unwrap().set("initial_infected", cases).unwrap().set_steps(6);
    scenario
}

/// `Debug` shows every bit of a number, and takes NaN as equal to itself.
fn assert_same_on_any_threads<T: Debug>(experiment: impl Fn(Option<NonZero<usize>>) -> T) {
    let on = |threads| format!("{:?}", experiment(NonZero::new(threads)));
    let alone = on(1);
    for threads in [2, 3, 40] {
        assert!(on(threads) == alone, "{threads} threads");
    }
}

fn fit(scenario: &Scenario, threads: Option<NonZero<usize>>) -> Fit {
    let mut options = Options::new(vec![Match::new("I", "ill")], vec![("transmission_prob".into(), "0:0.3".into())]);
    options.particles = 50;
    options.simulations = 700;
    options.threads = threads;
    Fit::new(scenario, "ill.csv", b"day,ill\n2,20\n4,38\n6,60\n", options).unwrap()
}

#[test]
fn sweeps() {
    for scenario in SIZES.map(sir) {
        assert_same_on_any_threads(|threads| {
            let mut plan = Plan::new(1);
            plan.vary("transmission_prob", "0.05,0.1").threads = threads;
            rows(&prepare(&scenario, &plan))
        });
    }
}

#[test]
fn comparisons() {
    for mut scenario in SIZES.map(sir) {
        let [base, alternative] =
            [0.1, 0.05].map(|chance| Model::compile(scenario.set("transmission_prob", chance).unwrap()).unwrap());
        let comparison = Comparison::new(Models::fixed(&base), Models::fixed(&alternative));
        assert_same_on_any_threads(|threads| {
            let mut ensemble = Ensemble::new(2);
            ensemble.threads = threads;
            let mut pairs = Vec::new();
            let keep = |pair| {
                pairs.push(pair);
                Ok(())
            };
            comparison.stream(&ensemble, &Control::default(), keep).unwrap();
            pairs
        });
    }
}

#[test]
fn r0_and_its_search() {
    for scenario in SIZES.map(sir) {
        assert_same_on_any_threads(|threads| {
            let mut how = R0::default();
            how.precision = 0.03;
            how.threads = threads;
            let measured = how.measure(&scenario, &Control::default()).unwrap();
            (measured, how.solve(&scenario, "transmission_prob", 2.0, &Control::default()).unwrap())
        });
    }
}

/// With 40 threads, batches are longer than a generation needs.
#[test]
fn whole_fits() {
    assert_same_on_any_threads(|threads| fit(&sir(SIZES[0]), threads).run(&Control::default()).unwrap());
}

#[test]
fn a_fit_s_large_runs() {
    let first = Generation { number: 0, tolerance: f64::INFINITY, parents: Vec::new(), weights: Vec::new() };
    assert_same_on_any_threads(|threads| {
        let batch = first.simulate(&fit(&sir(SIZES[1]), threads), 0..2, &Control::default()).unwrap();
        assert_eq!(batch.accepted.len(), 2);
        batch
    });
}
