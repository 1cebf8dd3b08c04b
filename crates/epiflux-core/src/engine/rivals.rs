//! Who the infector is, where several contacts of one agent succeed in one step.

use super::Simulation;
use super::infection::Hit;
use crate::model::Model;

/// Below this many hits, sorting them all is quicker than finding those that have rivals.
const FEW: usize = 32;

/// A bit for each agent. All are clear between uses.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks(Vec<u64>);

impl Marks {
    /// Whether it was already set.
    #[inline(always)]
    fn set(&mut self, agent: u32) -> bool {
        let was_set = self.is_set(agent);
        self.0[agent as usize / 64] |= 1 << (agent % 64);
        was_set
    }

    #[inline(always)]
    fn is_set(&self, agent: u32) -> bool {
        self.0[agent as usize / 64] >> (agent % 64) & 1 == 1
    }

    fn clear(&mut self, agents: impl Iterator<Item = u32>) {
        agents.for_each(|agent| self.0[agent as usize / 64] = 0);
    }
}

impl Simulation {
    /// Leaves one hit for each target.
    pub(super) fn keep_first_to_arrive(&mut self, model: &Model, hits: &mut Vec<Hit>) {
        if model.infects_in_order || hits.len() < FEW {
            return self.settle(model, hits);
        }
        let marks = &mut self.marks;
        marks.0.resize(self.agents.states.len().div_ceil(64), 0);
        let contested: Vec<u32> = hits.iter().map(|hit| hit.target).filter(|&target| marks.set(target)).collect();
        marks.clear(hits.iter().map(|hit| hit.target));
        contested.iter().for_each(|&target| _ = marks.set(target));
        let mut rivals: Vec<Hit> = hits.extract_if(.., |hit| marks.is_set(hit.target)).collect();
        marks.clear(contested.into_iter());
        self.settle(model, &mut rivals);
        hits.append(&mut rivals);
    }

    /// As [`Simulation::keep_first_to_arrive`], and in the order of their targets.
    fn settle(&self, model: &Model, hits: &mut Vec<Hit>) {
        let tie_break = |hit: &Hit| {
            self.step_key
                .salted(model.layers[usize::from(hit.layer)].salts.infection)
                .child(hit.target.into())
                .child(hit.source.into())
        };
        hits.sort_unstable_by_key(|hit| hit.target);
        hits.dedup_by(|rival, first| {
            let same = rival.target == first.target;
            if same && (rival.arrival.time(), tie_break(rival)) < (first.arrival.time(), tie_break(first)) {
                *first = *rival;
            }
            same
        });
    }
}
