//! What is hashed of a run. It is numbers alone, since wording and the forms of `Debug` and `serde` may change.

use std::sync::Arc;

use epiflux::{Cause, Ensemble, Event, Model, Replicate, Result, Simulation};

pub const COLUMNS: [&str; 4] = ["counts", "counters", "events", "world"];

/// FNV-1a. The standard library's hasher may change with Rust's version.
#[derive(Debug, PartialEq)]
pub struct Hash(u64);

impl Default for Hash {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Hash {
    pub fn add(&mut self, value: impl Into<u64>) {
        for byte in value.into().to_le_bytes() {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    /// The length is hashed too, so that a value cannot pass unseen from one list to the next.
    pub fn add_all<T: Copy + Into<u64>>(&mut self, values: &[T]) {
        self.add(values.len() as u64);
        values.iter().for_each(|&value| self.add(value));
    }

    /// The sign of a NaN depends on the processor.
    fn add_reals(&mut self, values: &[f64]) {
        values.iter().for_each(|value| self.add(if value.is_nan() { u64::MAX } else { value.to_bits() }));
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Hashes {
    /// With the entries, the counts by group and the figures.
    counts: Hash,
    counters: Hash,
    events: Hash,
    /// Traits, positions, links and recalled contacts, and what edits gave back.
    pub world: Hash,
    /// Those by contact.
    pub infections: usize,
}

impl Hashes {
    /// All replicates, and the world in which the first one ends.
    pub fn of_ensemble(ensemble: &Ensemble, model: &Arc<Model>) -> Result<Self> {
        let mut hashes = Self::default();
        let mut logged = ensemble.clone();
        logged.events = true;
        logged.run(model)?.iter().for_each(|record| hashes.add_record(record));

        // A run that logs nothing takes other paths.
        let mut simulation = ensemble.simulation(model, ensemble.first_replicate)?;
        hashes.add_record(&simulation.run(&Default::default())?);
        hashes.add_world(&simulation)?;
        Ok(hashes)
    }

    pub fn columns(&self) -> [String; COLUMNS.len()] {
        [&self.counts, &self.counters, &self.events, &self.world].map(|hash| format!("{:08x}", hash.0 >> 32))
    }

    pub fn add_record(&mut self, record: &Replicate) {
        self.counts.add_all(&record.counts);
        self.counts.add_all(&record.entries);
        for row in &record.by_group {
            self.counts.add(row.step);
            self.counts.add_all(&row.counts);
            self.counts.add_all(&row.entries);
        }
        let figures = record.figures;
        self.counts.add(figures.infections);
        self.counts.add_all(&[figures.peak, figures.peak_step, figures.deaths]);
        self.counts.add_reals(&[figures.attack_rate]);

        self.counters.add_all(&record.counters);
        self.counters.add_all(&record.policies_fired);

        for &(agent, state) in &record.first_cases {
            self.events.add_all(&[agent, state.into()]);
        }
        record.events.iter().for_each(|event| self.add_event(event));
    }

    fn add_event(&mut self, event: &Event) {
        let cause = match event.cause {
            Cause::Contact { source, layer } => [0, layer.into(), source],
            Cause::Transition => [1, 0, 0],
            Cause::Policy(policy) => [2, policy.into(), 0],
            Cause::Edit => [3, 0, 0],
            Cause::NaturalDeath => [4, 0, 0],
            other => panic!("give {other:?} a number"),
        };
        let place = event.place.unwrap_or(u32::MAX);
        self.events.add_all(&[event.step, event.agent, event.from.into(), event.to.into(), place]);
        self.events.add_all(&cause);
        self.infections += usize::from(matches!(event.cause, Cause::Contact { .. }));
    }

    pub fn add_world(&mut self, simulation: &Simulation) -> Result<()> {
        let world = simulation.world();
        self.world.add_all(simulation.states());
        for name in world.model().trait_names() {
            self.world.add_reals(world.trait_values(name)?);
        }
        self.world.add_all(&world.cells().unwrap_or_default());
        self.world.add_all(world.homes().unwrap_or_default());
        for layer in world.model().layer_names() {
            self.world.add_all(world.groups(layer)?.unwrap_or_default());
            if let Ok(links) = world.links(layer) {
                self.world.add_all(links.pairs.as_flattened());
                self.world.add_reals(&links.weights.unwrap_or_default());
            }
        }
        Ok(())
    }

    /// Where everyone went in the last step, and whom some of them met lately.
    pub fn add_meetings(&mut self, simulation: &Simulation) -> Result<()> {
        for outing in simulation.whereabouts() {
            self.world.add_all(&outing.places);
            self.world.add_all(&outing.states);
            self.world.add_all(&outing.in_group);
        }
        for layer in simulation.model().layer_names() {
            for agent in (0..simulation.world().agents()).rev().step_by(23) {
                for contact in simulation.contacts_of(agent, layer)? {
                    self.world.add_all(&[agent, contact.step, contact.agent]);
                }
            }
        }
        Ok(())
    }
}
