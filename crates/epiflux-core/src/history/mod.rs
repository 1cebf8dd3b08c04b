//! Who met whom in recent steps, for contact tracing. Keeping it changes no result.

mod past;
mod recall;

use std::collections::VecDeque;
use std::sync::Arc;

use past::{Gathering, PastLayer, PastStep};
pub(crate) use recall::{Meeting, Query, Recall};

use crate::context::Context;
use crate::disease::Disease;
use crate::error::Result;
use crate::links::Network;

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

    /// All that must be known later of a step whose contacts are about to begin. `links` are each layer's.
    pub fn snapshot(context: &Context<'_>, links: impl Iterator<Item = Option<Arc<Network>>>) -> PastStep {
        let layer = |(index, links)| PastLayer::new(context.restrictions.on_layer(index), links);
        PastStep {
            step: context.clock.step(),
            key: context.clock.step_key(),
            states: context.disease.states().to_vec(),
            revivals: context.population.revivals(),
            layers: links.enumerate().map(layer).collect(),
            place_types: context.restrictions.place_types().to_vec(),
        }
    }

    pub fn begin_step(&mut self, snapshot: PastStep) {
        self.steps.push_back(snapshot);
        self.keep(self.kept);
    }

    /// Notes named meetings or, in a crowd, infections.
    pub fn note_pairs(&mut self, layer: usize, pairs: &[[u32; 2]]) {
        if let Some(now) = self.steps.back_mut() {
            now.layers[layer].pairs.extend_from_slice(pairs);
        }
    }

    /// Notes who is together now: each agent's group, or [`NEVER`](crate::columns::NEVER) if it is in none.
    pub fn note_gathering(&mut self, layer: usize, groups: Vec<u32>) {
        if let Some(now) = self.steps.back_mut() {
            now.layers[layer].gatherings.push(Gathering::new(groups));
        }
    }

    /// Appends an agent's meetings in one layer, some perhaps twice. `recall_step` lists those of one step.
    pub fn recall(
        &self,
        disease: &Disease,
        query: Query,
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
