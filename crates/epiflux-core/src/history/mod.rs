//! Who met whom in recent steps, for contact tracing. Keeping it changes no result.

mod crowds;
mod index;
mod past;
mod recall;
mod turns;

use std::collections::VecDeque;
use std::sync::Arc;

pub(crate) use crowds::Recollection;
pub(crate) use past::Circle;
use past::{Gathering, PastInfection, PastLayer, PastStep};
pub(crate) use recall::{Meeting, Query, Recall};
pub(crate) use turns::{Living, PastFormula, PastTurn, Replay, Turns};

use crate::context::Context;
use crate::disease::Disease;
use crate::error::{Error, Result};
use crate::memory::{self, Claim, Purpose};

#[derive(Clone, Debug, Default)]
pub(crate) struct ContactHistory {
    /// How many steps the caller has asked for, and how many are kept: the policies may need more.
    asked: usize,
    kept: usize,
    /// The oldest first.
    steps: VecDeque<PastStep>,
}

impl ContactHistory {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.kept > 0
    }

    pub fn steps_asked(&self) -> usize {
        self.asked
    }

    pub fn ask_for(&mut self, steps: usize) {
        self.asked = steps;
    }

    /// Keeps the steps that were asked for, and at least this many.
    #[inline]
    pub fn keep(&mut self, steps: usize) {
        self.kept = self.asked.max(steps);
        while self.steps.len() > self.kept {
            self.steps.pop_front();
        }
    }

    /// The number of steps that it holds.
    pub fn steps_held(&self) -> usize {
        self.steps.len()
    }

    /// All that must be known later of a step whose contacts are about to begin. `circles` are each layer's.
    pub fn snapshot(context: &Context<'_>, circles: impl Iterator<Item = Circle>) -> Result<PastStep> {
        let layer = |(index, circle)| PastLayer::new(context.restrictions.on_layer(index), circle);
        let _room = make_room(context.disease.states().len())?;
        Ok(PastStep {
            step: context.clock.step(),
            key: context.clock.step_key(),
            states: context.disease.states().to_vec(),
            living: context.population.living(),
            revivals: context.population.revivals(),
            layers: circles.enumerate().map(layer).collect(),
            place_types: context.restrictions.place_types().to_vec(),
        })
    }

    pub fn begin_step(&mut self, snapshot: PastStep) -> Result<()> {
        // Links and mixings that the layers have replaced live on here, and the next step may replace as many.
        let before = self.steps.back().into_iter().flat_map(|before| &before.layers);
        let replaced = before.zip(&snapshot.layers).map(|(old, new)| old.circle.bytes_beside(&new.circle)).sum();
        self.steps.push_back(snapshot);
        self.keep(self.kept);
        make_room(replaced).map(drop)
    }

    /// Those of the step under way in a layer.
    #[inline]
    pub fn turns_mut(&mut self, layer: usize) -> Option<&mut Turns> {
        self.steps.back_mut().map(|now| &mut now.layers[layer].turns)
    }

    /// Makes room for all the turns that a layer will list in this step.
    pub fn expect_turns(&mut self, layer: usize, count: usize) -> Result<()> {
        self.turns_mut(layer).map_or(Ok(()), |turns| turns.reserve(count))
    }

    /// Later turns of the step find other partners.
    #[inline]
    pub fn note_deaths(&mut self, agents: &[u32]) {
        if let Some(now) = self.steps.back_mut() {
            now.layers.iter_mut().for_each(|layer| layer.turns.note_deaths(agents));
        }
    }

    /// Notes an infection in a crowd, by a contact that had this probability.
    pub fn note_infection(&mut self, layer: usize, pair: [u32; 2], probability: f64) -> Result<()> {
        if let Some(now) = self.steps.back_mut() {
            let layer = &mut now.layers[layer];
            memory::reserve(&mut layer.infections, 1, Purpose::History)?;
            layer.infections.push(PastInfection { pair, probability, gatherings: layer.gatherings.len() });
        }
        Ok(())
    }

    /// Notes who is together now: each agent's group, or [`NEVER`](crate::columns::NEVER) if it is in none.
    pub fn note_gathering(&mut self, layer: usize, groups: Vec<u32>) -> Result<()> {
        let mut steps = self.steps.iter_mut().rev().map(|step| &mut step.layers[layer].gatherings);
        let Some(now) = steps.next() else { return Ok(()) };
        match steps.next().and_then(|before| before.get(now.len())).filter(|before| before.groups == groups) {
            Some(alike) => now.push(Arc::clone(alike)),
            None => {
                drop(make_room(size_of_val(&*groups))?);
                now.push(Arc::new(Gathering::new(groups)));
            }
        }
        Ok(())
    }

    /// Appends an agent's meetings in one layer, some perhaps twice. `recall_step` lists those of one step.
    pub fn recall(
        &self,
        disease: &Disease,
        query: Query<'_>,
        met: &mut Vec<Meeting>,
        mut recall_step: impl FnMut(&mut Recall<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut listed = None;
        for then in self.steps.range(self.steps.len().saturating_sub(query.steps)..) {
            let mut recall = Recall { query, then, rules: &disease.model().rules, listed: &mut listed, met };
            if recall.was_alive(query.agent) && !recall.restriction().is_closed {
                recall_step(&mut recall)?;
            }
        }
        Ok(())
    }
}

/// Holds room for what the history is about to take.
fn make_room(bytes: usize) -> Result<Claim> {
    memory::claim(bytes as f64, Purpose::History)
}

/// An index numbers its entries in 32 bits.
fn refuse_over(meetings: usize) -> Result<()> {
    if u32::try_from(meetings).is_ok() {
        return Ok(());
    }
    let message = format!("tracing would keep {meetings} meetings of one step, and the limit is {}", u32::MAX);
    Err(Error::bad_input(message).help("use fewer agents or meetings"))
}
