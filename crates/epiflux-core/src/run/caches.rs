//! What a run works out from its state, and keeps until that changes.

use super::RunState;
use crate::blocks::Machine;
use crate::context::Formulas;
use crate::layers::LayerBounds;
use crate::progression::ProgressionBounds;

/// The version of each part that the bounds rest on. A part counts its own changes, so no caller can forget one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Versions {
    formulas: u64,
    population: u64,
    layers: u64,
    restrictions: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Caches {
    pub formulas: Formulas,
    pub progression: ProgressionBounds,
    pub layers: LayerBounds,
    /// `None` until the bounds are first worked out.
    versions: Option<Versions>,
}

impl Caches {
    pub fn new(state: &RunState) -> Self {
        let model = state.world.model();
        Self {
            formulas: Formulas::new(state.world.formulas(), &model.labels, &state.census),
            progression: ProgressionBounds::default(),
            layers: LayerBounds::none(model.layers.len()),
            versions: None,
        }
    }

    #[inline]
    pub fn refresh(&mut self, state: &RunState, machine: &Machine) {
        let now = Versions {
            formulas: self.formulas.version(),
            population: state.world.population.bounds_version(),
            layers: state.world.layers.version(),
            restrictions: state.policies.restrictions().version(),
        };
        if self.versions.replace(now) != Some(now) {
            let context = state.context(&self.formulas, machine);
            self.progression = ProgressionBounds::new(&context);
            self.layers = state.world.layers.transmission_bounds(&context);
        }
    }
}
