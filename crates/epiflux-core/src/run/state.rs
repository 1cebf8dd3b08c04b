//! All of a run, and nothing else: two runs with equal states have the same future.

use std::sync::Arc;

use crate::blocks::Machine;
use crate::clock::Clock;
use crate::context::{Census, Context, Formulas, Parts};
use crate::disease::{Disease, StateRules, seed};
use crate::error::Result;
use crate::history::ContactHistory;
use crate::layers::{Layers, Shape};
use crate::policies::Policies;
use crate::recorder::Recorder;
use crate::world::World;

/// Only a [`Run`](super::Run) can change one.
#[derive(Clone, Debug)]
pub(crate) struct RunState {
    pub clock: Clock,
    /// The population, the layers and the parameters in force.
    pub world: World,
    pub disease: Disease,
    pub policies: Policies,
    pub history: ContactHistory,
    pub recorder: Recorder,
    pub census: Census,
}

impl RunState {
    /// With everyone in its first state. It also gives those whose first stay must be begun.
    pub(super) fn seeded(mut world: World, seed_of_run: u64, replicate: u64) -> Result<(Self, Vec<u32>)> {
        let model = Arc::clone(world.model());
        let clock = Clock::new(model.timeline, seed_of_run, replicate);
        let has_rules = |(state, rules): (u8, &StateRules)| {
            rules.listed || rules.infected || rules.has_timers || model.policies.follow_state(state)
        };
        let has_rules: Vec<bool> = (0..).zip(&model.disease.rules).map(has_rules).collect();
        let (first, picked) = seed(&model.disease, world.people(), &has_rules, clock.lifelong_key())?;
        let waiting = if has_rules[0] { (0..world.agents()).collect() } else { picked };
        let linked: Vec<usize> =
            (0..model.layers.len()).filter(|&index| model.layers[index].properties.shape == Shape::Links).collect();
        let disease = Disease::new(&model.disease, first, &clock, &model.formulas, &linked);

        world.population.forget_deaths();
        if disease.count_where(|rules| rules.dead) > 0 {
            let dead = disease.agents_in(&disease.states_where(|rules| rules.dead));
            world.population.note_deaths(&dead);
            world.layers.drop_dead(&dead);
        }
        world.layers.start(&disease);
        let mut census = Census::default();
        census.take(0, &world.population, &disease);
        let state = Self {
            policies: Policies::new(&model.policies, &model.formulas, model.layers.len(), world.agents()),
            history: ContactHistory::default(),
            recorder: Recorder::new(model.states().len(), model.layers.len()),
            clock,
            world,
            disease,
            census,
        };
        Ok((state, waiting))
    }

    #[inline(always)]
    pub(super) fn context<'a>(&'a self, formulas: &'a Formulas, machine: &'a Machine) -> Context<'a> {
        let Self { clock, world, disease, policies, .. } = self;
        let restrictions = policies.restrictions();
        let parts = Parts { clock, population: &world.population, disease, formulas, restrictions, policies, machine };
        Context { parts, layers: &world.layers }
    }

    /// The layers to change, and the rest to read.
    #[inline(always)]
    pub(super) fn split_layers<'a>(
        &'a mut self,
        formulas: &'a Formulas,
        machine: &'a Machine,
    ) -> (&'a mut Layers, Parts<'a>) {
        let Self { clock, world, disease, policies, .. } = self;
        let restrictions = policies.restrictions();
        let parts = Parts { clock, population: &world.population, disease, formulas, restrictions, policies, machine };
        (&mut world.layers, parts)
    }
}
