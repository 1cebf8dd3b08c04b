//! How the work is split, ordered and cut short changes no result.

use epiflux::{ErrorKind, Preset};
use epiflux_experiment::fit::{Sequence, rounds};

use super::*;

fn outbreak(threads: usize) -> Fit {
    let mut matches = vec![Match::new("I", "ill"), Match::new("new_R", "well")];
    matches[1].reporting = Some("0.2:1".into());
    matches[1].delay = Some("1.5".into());
    let mut options = options(matches, &[("transmission_prob", "log_uniform(0.005, 0.5)")], 60, 1000);
    options.threads = threads.try_into().ok();
    fit(Preset::named("network-sir").unwrap().text, "day,ill,well\n2,9,0\n4,15,1\n6,26,1\n8,40,2\n10,51,3\n", options)
}

#[test]
fn any_threads_and_any_batches_in_any_order_give_the_same_bits() {
    let control = Control::default();
    let alone = run(&outbreak(1));
    assert!(rounds(&alone).len() > 2 && alone.simulations <= 1000);
    assert_eq!(run(&outbreak(5)).draws, alone.draws);

    let leader = outbreak(1);
    let worker = outbreak(2);
    let mut sequence = Sequence::new(&leader);
    while let Some((generation, wanted)) = sequence.wanted() {
        // Backwards, overlapping, and past what is needed.
        let stretches = [70..150, 23..71, 23..30, 0..40].map(|part| wanted.start + part.start..wanted.start + part.end);
        let batches = stretches.map(|numbers| generation.simulate(&worker, numbers, &control).unwrap());
        batches.iter().chain(&batches).for_each(|batch| sequence.add(batch.clone()).unwrap());
    }
    let shared = sequence.posterior().unwrap();
    assert_eq!((&shared.draws, rounds(&shared), shared.simulations), (&alone.draws, rounds(&alone), alone.simulations));
}

#[test]
fn stopping_a_hopeless_simulation_early_accepts_the_very_same_ones() {
    let fit = outbreak(1);
    let control = Control::default();
    let mut whole = first_generation().simulate(&fit, 0..200, &control).unwrap().accepted;
    let tolerance = whole.iter().map(|run| run.distance).filter(|&distance| distance < 1.2).fold(0.0, f64::max);
    whole.retain(|run| run.distance <= tolerance);
    assert!((10..150).contains(&whole.len()), "{}", whole.len());
    assert_eq!(
        Generation { tolerance, ..first_generation() }.simulate(&fit, 0..200, &control).unwrap().accepted,
        whole
    );
}

#[test]
fn a_cancelled_fit_keeps_its_finished_generations_and_can_go_on() {
    let fit = outbreak(2);
    let cancelled = Control::default();
    let mut sequence = Sequence::new(&fit);
    sequence.add(first_generation().simulate(&fit, 0..60, &cancelled).unwrap()).unwrap();
    assert_eq!(cancelled.steps_done(), 60 * 10);
    cancelled.cancel();
    assert_eq!(sequence.run(&cancelled).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(rounds(&sequence.posterior().unwrap()).len(), 1);
    sequence.run(&Control::default()).unwrap();
    assert_eq!(sequence.posterior().unwrap().draws, run(&fit).draws);
}

#[test]
fn a_generation_of_another_fit_is_refused() {
    let foreign = Generation { parents: vec![vec![0.5]], weights: vec![1.0], ..first_generation() };
    assert!(foreign.simulate(&outbreak(1), 0..1, &Control::default()).is_err());
}
