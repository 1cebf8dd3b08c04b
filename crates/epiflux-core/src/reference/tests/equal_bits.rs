//! Where the engine and the reference stepper draw alike, they agree on every agent at every step.

use super::{LARGE, SMALL, View, traits};
use crate::clock::Order;
use crate::layers::LayerModel;
use crate::reference::cases::{Case, Family, Pools};
use crate::reference::stepper::Reference;
use crate::{Cause, Simulation};

const REMEMBERED: usize = 4;

fn view_of(reference: &mut Reference<'_>) -> View {
    View {
        events: std::mem::take(&mut reference.events),
        states: reference.states(),
        counts: reference.counts(),
        traits: traits(&reference.world),
        spots: reference.spots.clone(),
        infections: reference.infections,
        attack_rate: reference.attack_rate(),
        policies_fired: reference.policies_fired.clone(),
        counters: reference.counters(),
    }
}

fn forget_infectors(view: &mut View) {
    for event in view.events.iter_mut().filter(|event| matches!(event.cause, Cause::Contact { .. })) {
        event.cause = Cause::Contact { source: 0, layer: 0 };
    }
}

fn assert_recall_alike(engine: &Simulation, reference: &Reference<'_>) {
    let model = engine.model();
    // Those who walk in during a step are recalled only as infectors, which the two draw differently.
    let is_alike = |layer: &LayerModel| !layer.properties.moves || model.timeline.order != Order::Shuffled;
    for (index, layer) in model.layers.iter().enumerate().filter(|(_, layer)| is_alike(layer)) {
        for agent in 0..engine.world().agents() {
            let plain = reference.contacts_of(agent, index, REMEMBERED);
            assert_eq!(engine.contacts_of(agent, &layer.name).unwrap(), plain, "of agent {agent} in {}", layer.name);
        }
    }
}

fn agrees(case: &Case) -> bool {
    let model = case.model();
    let mut engine = Simulation::new(&model, case.seed, 0).unwrap();
    let mut reference = Reference::new(&model, case.seed, 0);
    engine.log_events();
    engine.use_workers(std::sync::Arc::new(crate::workers::ThreadEach));
    engine.watch_outings();
    reference.remembers = model.agents() < 200 && case.seed.is_multiple_of(3);
    engine.remember_contacts(if reference.remembers { REMEMBERED } else { 0 });
    let mut contagion = false;
    for step in 1..=model.steps() {
        for edit in case.edits_before(step) {
            edit.apply(&mut engine);
            reference.edit(edit);
        }
        assert!(engine.step().unwrap());
        reference.step(Some(engine.whereabouts()));
        let mut views = [View::of(&mut engine), view_of(&mut reference)];
        if model.layers.iter().any(|layer| layer.pooled) {
            views.iter_mut().for_each(forget_infectors);
        }
        let [fast, plain] = views;
        // The first event that differs says more than the whole view.
        fast.events.iter().zip(&plain.events).for_each(|(fast, plain)| assert_eq!(fast, plain));
        assert_eq!(fast, plain, "in step {step}");
        assert_eq!(engine.whereabouts(), reference.whereabouts, "in step {step}");
        if reference.remembers && step.is_multiple_of(4) {
            assert_recall_alike(&engine, &reference);
        }
        contagion |= fast.has_contagion();
    }
    contagion
}

#[test]
fn with_named_partners() {
    Family { sizes: SMALL, steps: 12, pools: Pools::None, edited: false, town: false }.check(1800, agrees);
}

#[test]
fn with_pools_whose_contacts_are_certain() {
    Family { sizes: SMALL, steps: 12, pools: Pools::Certain, edited: false, town: false }.check(500, agrees);
}

#[test]
fn with_edits_between_steps() {
    Family { sizes: SMALL, steps: 12, pools: Pools::None, edited: true, town: false }.check(1800, agrees);
    Family { sizes: SMALL, steps: 12, pools: Pools::Certain, edited: true, town: false }.check(400, agrees);
}

#[test]
fn in_towns_whose_contacts_are_certain() {
    for edited in [false, true] {
        Family { sizes: SMALL, steps: 8, pools: Pools::Certain, edited, town: true }.check(500, agrees);
    }
    Family { sizes: LARGE, steps: 2, pools: Pools::Certain, edited: false, town: true }.check(8, agrees);
}

#[test]
fn with_more_agents_than_a_block_holds() {
    Family { sizes: LARGE, steps: 5, pools: Pools::None, edited: true, town: false }.check(30, agrees);
    Family { sizes: LARGE, steps: 3, pools: Pools::Certain, edited: false, town: false }.check(12, agrees);
}

#[test]
fn with_enough_agents_to_share_among_threads() {
    Family { sizes: &[40_000], steps: 2, pools: Pools::None, edited: false, town: false }.check(12, agrees);
}
