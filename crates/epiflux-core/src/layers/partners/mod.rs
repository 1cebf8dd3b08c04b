//! The mechanism of the layers in which each contact has a named partner: a neighbour, or anyone drawn at random.
//!
//! Each of an agent's contacts has a number. Whether it could infect is drawn from the number alone, and only then is
//! the partner looked up, so the links of a miss are never read.

mod block;
mod contacts;
mod history;
mod look_ahead;

pub(crate) use look_ahead::{LookAhead, PlannedTurn};

use super::{Mechanism, Occasion, Sources, Turn};
use crate::blocks::Scratch;
use crate::columns::Bits;
use crate::disease::Disease;
use crate::error::Result;
use crate::history::Recall;
use crate::links::Network;
pub(super) use crate::mixing::Mixing;
use crate::transmission::Exposure;

/// Among whom an agent finds its partners.
#[derive(Clone, Copy)]
pub(crate) enum Partners<'a> {
    Neighbours(&'a Network),
    /// The living: evenly, or by this mixing.
    Anyone(Option<&'a Mixing>),
}

/// A structure that says this much has the whole mechanism.
pub(super) trait NamedPartners: Sync {
    fn partners(&self) -> Partners<'_>;
}

impl<T: NamedPartners> Mechanism for T {
    #[inline]
    fn take_turn(&self, occasion: &Occasion<'_>, turn: Turn, exposures: &mut Vec<Exposure>) -> Result<()> {
        contacts::take_turn(occasion, self.partners(), turn, exposures)
    }

    fn recall(&self, occasion: &Occasion<'_>, recall: &mut Recall<'_>) -> Result<()> {
        history::recall(occasion, recall)
    }

    fn transmit(
        &self,
        occasion: &Occasion<'_>,
        sources: &Sources<'_>,
        scratch: &mut Scratch,
        exposures: &mut Vec<Exposure>,
    ) -> Result<()> {
        block::transmit(occasion, self.partners(), sources, scratch, exposures)
    }

    fn within_reach(&self, disease: &Disease, susceptible: &[bool]) -> Vec<u32> {
        match self.partners() {
            Partners::Neighbours(links) => neighbours_of_sources(links, disease, susceptible),
            Partners::Anyone(_) => disease.agents_in(susceptible),
        }
    }

    fn named_partners(&self) -> Option<Partners<'_>> {
        Some(self.partners())
    }

    fn prefetch(&self, agents: &[u32], listed: &[u32]) {
        if let Partners::Neighbours(links) = self.partners() {
            agents.iter().for_each(|&agent| links.prefetch_span(agent));
            listed.iter().for_each(|&agent| links.prefetch_link(links.span(agent).start));
        }
    }

    fn ignores_changes(&self) -> bool {
        true
    }
}

fn neighbours_of_sources(links: &Network, disease: &Disease, susceptible: &[bool]) -> Vec<u32> {
    let sources = disease.sources().flat_map(|roster| roster.agents());
    let neighbours = sources.flat_map(|&source| links.neighbours_of(source)).copied();
    let mut seen = Bits::new(disease.states().len() as u32);
    neighbours.filter(|&agent| susceptible[disease.state(agent)] && seen.insert(agent)).collect()
}
