//! One run: its state, the caches that follow from that, and the changes that touch several of its parts.

mod caches;
mod changes;
mod infections;
mod state;
mod tracing;

use std::sync::Arc;

use caches::Caches;
pub(crate) use changes::{FEWEST_IN_COLUMNS, Intervention};
pub(crate) use state::RunState;

use crate::blocks::Machine;
use crate::context::Context;
use crate::error::Result;
use crate::layers::{Layer, LayerBounds, Layers, Occasion, Surroundings};
use crate::model::Model;
use crate::parameter::Parameter;
use crate::progression::Progression;
use crate::recorder::Recorder;
use crate::transmission::{Exposure, Infectors};
use crate::world::World;

/// Methods that take a `model` are given the run's own, so that they can hold on to its rules while the run changes.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    state: RunState,
    caches: Caches,
    pub machine: Machine,
    scratch: Scratch,
}

/// Room that is used again. It is empty between steps.
#[derive(Clone, Debug, Default)]
struct Scratch {
    exposures: Vec<Exposure>,
    infectors: Infectors,
    /// Those who have died in this step, if any layer drops the dead.
    deceased: Vec<u32>,
}

impl Run {
    /// Picks the first cases in a world that is already there.
    pub fn start(world: World, seed: u64, replicate: u64) -> Result<Self> {
        let model = Arc::clone(world.model());
        let (state, waiting) = RunState::seeded(world, seed, replicate)?;
        let mut run = Self::resume(state);
        waiting.into_iter().try_for_each(|agent| run.begin_first_stay(&model, agent))?;
        Ok(run)
    }

    /// Goes on from a state that was taken between two steps.
    pub fn resume(state: RunState) -> Self {
        Self { caches: Caches::new(&state), state, machine: Machine::default(), scratch: Scratch::default() }
    }

    #[inline(always)]
    pub fn state(&self) -> &RunState {
        &self.state
    }

    #[inline(always)]
    pub fn context(&self) -> Context<'_> {
        self.state.context(&self.caches.formulas, &self.machine)
    }

    /// Works the bounds out again if anything that they rest on has changed. It comes before any contact or progression.
    #[inline]
    pub fn refresh(&mut self) {
        self.caches.refresh(&self.state, &self.machine);
        self.state.disease.refresh_spans(&self.state.world.layers);
    }

    #[inline(always)]
    pub fn layer_bounds(&self) -> &LayerBounds {
        &self.caches.layers
    }

    #[inline(always)]
    pub fn progression<'a>(&'a self, context: &'a Context<'a>) -> Progression<'a> {
        Progression { context, bounds: &self.caches.progression }
    }

    /// One layer, and its view of the run.
    #[inline(always)]
    pub fn layer<'a>(
        &'a self,
        model: &'a Model,
        context: &'a Context<'a>,
        index: usize,
    ) -> (&'a dyn Layer, Occasion<'a>) {
        (self.state.world.layers.get(index), Occasion::new(context, &model.layers[index], index, &self.caches.layers))
    }

    /// Lets one layer change itself.
    #[inline(always)]
    pub fn change_layer<T>(&mut self, index: usize, work: impl FnOnce(&mut dyn Layer, &Surroundings<'_>) -> T) -> T {
        let (layers, parts) = self.state.split_layers(&self.caches.formulas, &self.machine);
        layers.change(index, parts, &self.caches.layers, work)
    }

    pub fn layers_mut(&mut self) -> &mut Layers {
        &mut self.state.world.layers
    }

    pub fn recorder_mut(&mut self) -> &mut Recorder {
        &mut self.state.recorder
    }

    /// Moves the clock on, and brings the formulas and the layers up to the new step.
    pub fn begin_step(&mut self) -> Result<()> {
        let RunState { clock, world, disease, census, recorder, .. } = &mut self.state;
        clock.begin_step();
        recorder.begin_step();
        census.take(clock.step(), &world.population, disease);
        self.caches.formulas.fill_in(census);
        world.renew_layers(clock.step(), self.machine.vectors, |layer, model| layer.start(model, disease))
    }

    /// The morning's policies have acted.
    pub fn begin_contacts(&mut self, model: &Model) -> Result<()> {
        let RunState { clock, world, policies, .. } = &mut self.state;
        policies.review_tenures(&world.population, clock);
        self.remember_step(model)
    }

    pub fn begin_transitions(&mut self) {
        self.state.clock.begin_transitions();
    }

    pub fn end_contacts(&mut self) {
        self.state.clock.end_contacts();
    }

    /// Takes those who have died out of the layers that change. It waits for the end of a step, whose contacts hold on
    /// to the positions of links.
    #[inline]
    pub fn drop_dead(&mut self) {
        if !self.scratch.deceased.is_empty() {
            self.state.world.layers.drop_dead(&self.scratch.deceased);
            self.scratch.deceased.clear();
        }
    }

    /// Puts other parameters in force between two steps, or fails and changes nothing.
    pub fn set_parameters(&mut self, parameters: &[Parameter]) -> Result<()> {
        self.state.world.set_parameters(parameters)?;
        self.caches = Caches::new(&self.state);
        Ok(())
    }

    /// Gives the run a future of its own between two steps. All that has been drawn, or is drawn for life, stays.
    pub fn fork(&mut self, branch: u64) {
        self.state.clock.fork(branch);
        self.state.disease.follow_fork(&self.state.clock);
    }
}
