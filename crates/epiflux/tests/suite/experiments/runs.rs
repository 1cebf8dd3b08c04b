//! What a sweep's rows hold.

use std::num::NonZero;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use epiflux::sweep::{Plan, Row, Sweep};
use epiflux::{Control, ErrorKind, Model, Resolver, Result, Scenario};
use epiflux_core::internal;

use super::{column, prepare, rows, rows_of};
use crate::support::{Estimate, assert_says, curve, open, runs};

fn small_world() -> Scenario {
    Scenario::open("small-world-sir").unwrap()
}

#[test]
fn the_small_world_has_its_known_attack_rates() {
    let rates = column(&prepare(&small_world(), Plan::new(60).vary("avg_meetings", "0.1:0.5:3")), "attack_rate");
    for (rates, expected) in rates.chunks(60).zip([0.02, 0.82, 0.98]) {
        Estimate::mean(rates.iter().copied()).allowing(0.005).is(expected, "attack rate").is_not(expected - 0.15);
    }
}

#[test]
fn each_row_is_the_replicate_that_a_plain_run_gives_though_inputs_are_kept() {
    let cases = [
        ("small-world-sir", "avg_degree", [4, 10]),
        ("town-seir", "visit_range", [200, 5000]),
        ("town-seir", "num_agents", [400, 600]),
        ("city-covid", "initial_infected", [5, 20]),
    ];
    for (preset, name, values) in cases {
        let mut scenario = Scenario::open(preset).unwrap();
        scenario.set("num_agents", 500).unwrap().set_steps(20);
        let plain = values
            .iter()
            .flat_map(|value| runs(&open(preset, &format!("num_agents=500; steps=20; {name}={value}")), 2));
        let expected: Vec<f64> = plain.map(|run| run.figures.infections as f64).collect();
        assert_eq!(column(&prepare(&scenario, Plan::new(2).vary_over(name, values)), "infections"), expected);
        assert_ne!(expected[..2], expected[2..]);
    }
}

#[test]
fn any_batches_on_any_threads_give_the_same_rows() {
    let mut plan = Plan::new(3);
    plan.vary("avg_meetings", "0.1:0.5:5").threads = NonZero::new(1);
    let whole = rows(&prepare(&small_world(), &plan));
    plan.threads = NonZero::new(7);
    let batches = [0..1, 1..8, 8..8, 8..15].map(|batch| rows_of(&prepare(&small_world(), &plan), batch));
    assert_eq!(batches.concat(), whole);
}

#[test]
fn a_cancelled_sweep_delivers_an_unbroken_start() {
    let sweep = prepare(&small_world(), Plan::new(1000).vary("avg_meetings", "0.05:0.5:1000"));
    let control = Control::default();
    let mut next = 0;
    let outcome = sweep.run(0..1_000_000, &control, |row: Row| {
        assert_eq!(row.run, next);
        next += 1;
        if next == 20 {
            control.cancel();
        }
        Ok(())
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!((20..=internal::runs_done(&control)).contains(&next) && internal::runs_done(&control) < 1_000_000);
}

#[test]
fn a_point_that_fails_has_its_reason_and_the_rest_go_on() {
    let all = rows(&prepare(&small_world(), Plan::new(1).vary("avg_degree", "3,4,5,6")));
    let reasons: Vec<_> = all.iter().map(Row::failure).collect();
    assert_eq!(reasons, [Some("k is 3, which is odd"), None, Some("k is 5, which is odd"), None]);
    assert!(all[0].cells[2].number().is_none() && all[1].cells[2].number().is_some());
    assert_says(Sweep::new(&small_world(), Plan::new(1).vary("avg_degree", "3,5")).unwrap_err(), "odd");
}

#[test]
fn measures_read_the_counts_the_figures_and_the_parameters() {
    let model = open("small-world-sir", "");
    let run = runs(&model, 1).remove(0);
    let ill: Vec<f64> = curve(&model, &run, "I").into_iter().map(f64::from).collect();
    let figures = run.figures;
    let sum = ill.iter().sum::<f64>();
    let cases = [
        ("highest(I)", figures.peak.into()),
        ("first_step(I == highest(I))", figures.peak_step.into()),
        ("total(new_I)", figures.infections as f64),
        ("total(infections_network) - infections", 0.0),
        ("total(I * dt)", sum),
        ("mean(I)", sum / 101.0),
        ("lowest(N) + day + step", 1200.0),
        ("at_step(10, I) * avg_meetings", ill[10] * 0.5),
        ("(I + R) / N", figures.attack_rate),
        ("m0 - peak", 0.0),
        ("at_step(101, I)", f64::NAN),
        ("first_step(I > 5000)", f64::NAN),
        ("1 / deaths", f64::NAN),
    ];
    let mut plan = Plan::new(1);
    (0..).zip(cases).for_each(|(index, (formula, _))| _ = plan.measure(&format!("m{index}"), formula));
    let sweep = prepare(&small_world(), plan.vary("avg_meetings", "0.5"));
    for (index, (formula, expected)) in cases.into_iter().enumerate() {
        assert_eq!(column(&sweep, &format!("m{index}"))[0].to_string(), expected.to_string(), "{formula}");
    }
}

#[derive(Debug, Default)]
struct Counting(AtomicU32);

impl Resolver for Counting {
    fn read(&self, _: &Path) -> Result<Vec<u8>> {
        self.0.fetch_add(1, Relaxed);
        Ok(b"a,b\nb,c\nc,d\nd,e\n".into())
    }
}

#[test]
fn a_network_file_is_read_once_and_a_town_built_once() {
    let mut scenario = Scenario::open("sir").unwrap();
    let reads = Arc::new(Counting::default());
    scenario.set("network", "links.csv").unwrap().set("initial_infected", 1).unwrap().set_resolver(reads.clone());
    let all = rows(&prepare(&scenario, Plan::new(1).vary("transmission_prob", "0:1:50")));
    assert!(all.iter().all(|row| row.failure().is_none()));
    assert_eq!(reads.0.load(Relaxed), 1);

    let mut scenario = Scenario::open("town-seir").unwrap();
    scenario.keep_inputs().set("num_agents", 300).unwrap();
    let [one, other] = [0.1, 0.2].map(|beta| Model::compile(scenario.set("beta", beta).unwrap()).unwrap());
    assert!(Arc::ptr_eq(internal::town(&one).unwrap(), internal::town(&other).unwrap()));
}
