//! In pooled layers the engine tries no pairs, yet must infect as often, and by the same infectors, as if it did.

use std::collections::BTreeMap;

use crate::reference::cases::{Case, Family, Pools};
use crate::reference::stepper::Reference;
use crate::{Cause, Event, Simulation, World};

/// About one comparison in two million strays this many standard errors by chance.
const TOLERANCE: f64 = 5.0;
const RECALLED_RUNS: u64 = 60;

/// Counts the infections by contact, in all and by each of their features.
fn tally(events: &[Event], world: &World, sign: f64, totals: &mut BTreeMap<(&'static str, u32), f64>) {
    let bands = world.trait_values("band").unwrap();
    for event in events {
        let Cause::Contact { source, layer } = event.cause else { continue };
        assert_ne!(source, event.agent);
        let features = [
            ("all", 0),
            ("step", event.step),
            ("layer", layer.into()),
            ("place", event.place.unwrap_or(u32::MAX)),
            ("from", event.from.into()),
            ("to", event.to.into()),
            ("band of the infected", bands[event.agent as usize] as u32),
            ("band of the infector", bands[source as usize] as u32),
            ("parity of the infector", source % 2),
        ];
        features.into_iter().for_each(|feature| *totals.entry(feature).or_default() += sign);
    }
}

/// The two share each replicate's world and its other draws, so they are compared in pairs.
fn agrees_on_average(case: &Case, replicates: u32) -> bool {
    let model = case.model();
    let mut moments = BTreeMap::<_, (f64, f64)>::new();
    let mut contagion = false;
    for replicate in 0..replicates.into() {
        let mut engine = Simulation::new(&model, case.seed, replicate).unwrap();
        let mut reference = Reference::new(&model, case.seed, replicate);
        engine.log_events();
        // Few runs are enough for this, which takes long.
        reference.remembers = replicate < RECALLED_RUNS;
        engine.remember_contacts(if reference.remembers { model.steps() as usize } else { 0 });
        while engine.step().unwrap() {
            reference.step(None);
        }
        let mut differences = BTreeMap::new();
        tally(&engine.take_events(), engine.world(), 1.0, &mut differences);
        tally(&reference.events, &reference.world, -1.0, &mut differences);
        contagion |= !differences.is_empty();
        for (index, layer) in model.layers.iter().enumerate().filter(|_| reference.remembers) {
            let fast = (0..engine.world().agents()).map(|agent| engine.contacts_of(agent, &layer.name).unwrap().len());
            let plain =
                (0..reference.world.agents()).map(|agent| reference.contacts_of(agent, index, usize::MAX).len());
            differences.insert(("recalled", index as u32), fast.sum::<usize>() as f64 - plain.sum::<usize>() as f64);
        }
        for (feature, difference) in differences {
            let (sum, squares) = moments.entry(feature).or_default();
            *sum += difference;
            *squares += difference * difference;
        }
    }
    for (feature, (sum, squares)) in moments {
        // If the mean difference is 0, the sum of the squares estimates the variance of the sum.
        let error = squares.sqrt();
        assert!(sum.abs() <= TOLERANCE * error, "{feature:?}: the engine has {sum} more, give or take {error:.1}");
    }
    contagion
}

#[test]
fn in_random_scenarios() {
    let family = Family { sizes: &[12, 24, 4], steps: 4, pools: Pools::Random, edited: false, town: false };
    family.check(90, |case| agrees_on_average(case, 250));
}

#[test]
fn in_random_towns() {
    let family = Family { sizes: &[12, 24], steps: 3, pools: Pools::Random, edited: false, town: true };
    family.check(70, |case| agrees_on_average(case, 250));
}

/// Few agents and large chances, where an approximation would show.
#[test]
fn with_unequal_sources_and_two_variants() {
    let layers = [
        "kind = 'well-mixed', chance = 0.12",
        "kind = 'well-mixed', rate = '(1 + target.band) / group_size'",
        "kind = 'walkers', width = 2, height = 2, chance = '1 / group_size'",
        "kind = 'walkers', width = 3, height = 1, wrap = false, rate = 0.2",
    ];
    for order in ["synchronous", "shuffled", "sampled"] {
        for layer in layers {
            let layer = if order == "sampled" { layer.replace("rate", "chance") } else { layer.into() };
            let text = format!(
                r#"
                steps = 2
                order = "{order}"
                population = {{ size = 14, traits.band = "table(0: 2, 1: 1, 2: 1)" }}
                disease = {{ states = ["S", "I", "J", "D"], dead = ["D"], start = {{ I = 3, J = 2, D = 2 }} }}
                transitions = [
                    {{ from = "S", to = "I", caught_from = "I", infectiousness = "0.2 + band^2" }},
                    {{ from = ["S", "I"], to = "J", caught_from = "J", susceptibility = "0.5 + band / 4" }},
                    {{ from = ["I", "J"], to = "D", chance = 0.2 }},
                ]
                contacts.pool = {{ {layer} }}
                contacts.friends = {{ network = "erdos_renyi(0.2)", chance = 0.3 }}
                "#
            );
            assert!(agrees_on_average(&Case::unedited(text, 1), 20_000));
        }
    }
}
