//! Where the engine and the literal stepper draw alike, they agree on every agent at every step.

use super::{LARGE, SMALL, View, spots, traits};
use crate::literal::cases::{Case, Family, Pools};
use crate::literal::stepper::Literal;
use crate::{Cause, Simulation};

fn view_of(literal: &mut Literal<'_>) -> View {
    View {
        events: std::mem::take(&mut literal.events),
        states: literal.states(),
        counts: literal.counts(),
        traits: traits(&literal.world),
        spots: spots(&literal.world),
        infections: literal.infections,
        attack_rate: literal.attack_rate(),
        policies_fired: literal.policies_fired.clone(),
        counters: literal.counters(),
    }
}

fn forget_infectors(view: &mut View) {
    for event in view.events.iter_mut().filter(|event| matches!(event.cause, Cause::Contact { .. })) {
        event.cause = Cause::Contact { source: 0, layer: 0 };
    }
}

fn agrees(case: &Case) -> bool {
    let model = case.model();
    let (mut engine, mut literal) =
        (Simulation::new(&model, case.seed, 0).unwrap(), Literal::new(&model, case.seed, 0));
    engine.log_events();
    engine.use_workers(std::sync::Arc::new(crate::workers::ThreadEach));
    engine.watch_outings();
    let mut contagion = false;
    for step in 1..=model.steps() {
        for edit in case.edits_before(step) {
            edit.apply(&mut engine);
            literal.edit(edit);
        }
        assert!(engine.step().unwrap());
        literal.step(Some(engine.whereabouts()));
        let mut views = [View::of(&mut engine), view_of(&mut literal)];
        if model.layers.iter().any(|layer| layer.pooled) {
            views.iter_mut().for_each(forget_infectors);
        }
        let [fast, plain] = views;
        // The first event that differs says more than the whole view.
        fast.events.iter().zip(&plain.events).for_each(|(fast, plain)| assert_eq!(fast, plain));
        assert_eq!(fast, plain, "in step {step}");
        assert_eq!(engine.whereabouts(), literal.whereabouts, "in step {step}");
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
