//! The mechanism of a layer in which everyone meets everyone else: homogeneous mixing.

use super::partners::NamedPartners;
use super::pool::Pool;
use super::{Draft, Layer, LayerModel, Mechanism, Occasion, Spot, Structure, Turn};
use crate::context::Context;
use crate::disease::{Disease, StateRules};
use crate::error::Result;
use crate::history::Recall;
use crate::random::Key;
use crate::transmission::Exposure;

/// A structure with its own mechanism if the layer has named partners, and else as one crowd.
pub(super) fn crowd_unless_named<S>(structure: S, model: &LayerModel) -> Box<dyn Layer>
where
    S: Structure + NamedPartners + Clone + 'static,
{
    if model.pooled { Box::new(Crowd { structure, pool: Pool::default() }) } else { Box::new(structure) }
}

#[derive(Clone, Debug)]
struct Crowd<S> {
    structure: S,
    /// It has one group.
    pool: Pool,
}

impl<S: Structure> Structure for Crowd<S> {
    fn add_agent(&mut self, agent: u32, key: Key) -> Result<()> {
        self.pool.add_agent();
        self.structure.add_agent(agent, key)
    }

    fn renew(&mut self, draft: &Draft<'_>, step: u32) -> Result<bool> {
        self.structure.renew(draft, step)
    }

    fn spots(&self) -> Option<&[Spot]> {
        self.structure.spots()
    }
}

impl<S: Structure> Mechanism for Crowd<S> {
    #[inline]
    fn take_turn(&self, occasion: &Occasion<'_>, turn: Turn, exposures: &mut Vec<Exposure>) -> Result<()> {
        self.pool.take_turn(occasion, 0, turn, exposures)
    }

    fn recall(&self, occasion: &Occasion<'_>, recall: &mut Recall<'_>) -> Result<()> {
        recall.note_gatherings(occasion.model.recollection(), None)
    }

    fn prefetch(&self, _agents: &[u32], listed: &[u32]) {
        listed.iter().for_each(|&agent| self.pool.prefetch(agent));
    }

    fn gathering(&self, context: &Context<'_>) -> Option<Vec<u32>> {
        Some(Pool::gathering(context, |_| 0))
    }

    fn start(&mut self, model: &LayerModel, disease: &Disease) {
        self.pool = Pool::new(model, 1, disease, |_| 0);
    }

    fn note_change(&mut self, agents: &[u32], old: Option<&StateRules>, new: &StateRules) {
        agents.iter().for_each(|&agent| self.pool.note_change(0, agent, old, new));
    }
}
