//! The groups or the households of one world.

use std::fmt::Debug;
use std::sync::Arc;

use crate::error::Result;
use crate::layers::partners::{NamedPartners, Partners};
use crate::layers::{Draft, Structure};
use crate::links::Network;
use crate::random::Key;

/// The group of an agent who is in none.
pub(super) const NONE: u32 = u32::MAX;

/// How whole groups take in the agents who were added after they were made.
pub(super) trait Admission: Debug + Send + Sync {
    /// Gives a group to each living agent from `first` on.
    fn admit(&self, draft: &Draft<'_>, groups: &mut [u32], first: usize) -> Result<()>;
}

#[derive(Clone, Debug)]
pub(super) struct GroupLayer {
    /// The dead keep the number of their group until it is redrawn.
    groups: Arc<Vec<u32>>,
    links: Arc<Network>,
    /// With none, a newcomer is in no group.
    admission: Option<Arc<dyn Admission>>,
    /// The agents from this one on are newcomers.
    settled: usize,
}

impl GroupLayer {
    pub fn new(groups: Vec<u32>, links: Network, admission: Option<Arc<dyn Admission>>) -> Self {
        Self { settled: groups.len(), groups: Arc::new(groups), links: Arc::new(links), admission }
    }
}

impl Structure for GroupLayer {
    fn add_agent(&mut self, _agent: u32, _key: Key) -> Result<()> {
        Arc::make_mut(&mut self.links).add_unlinked_agent();
        Arc::make_mut(&mut self.groups).push(NONE);
        Ok(())
    }

    fn renew(&mut self, draft: &Draft<'_>, _step: u32) -> Result<bool> {
        let Some(admission) = &self.admission else { return Ok(false) };
        let first = std::mem::replace(&mut self.settled, self.groups.len());
        if first == self.settled {
            return Ok(false);
        }
        admission.admit(draft, Arc::make_mut(&mut self.groups).as_mut_slice(), first)?;
        let is_linked = |agent| !draft.model.drops_dead || draft.people.population.is_alive(agent);
        let linked = (0..).zip(self.groups.iter()).map(|(agent, &group)| if is_linked(agent) { group } else { NONE });
        self.links = Arc::new(Network::of_groups(&linked.collect::<Vec<_>>(), NONE)?);
        Ok(true)
    }

    fn links(&self) -> Option<&Arc<Network>> {
        Some(&self.links)
    }

    fn links_mut(&mut self) -> Option<&mut Arc<Network>> {
        Some(&mut self.links)
    }

    fn groups(&self) -> Option<&[u32]> {
        Some(&self.groups)
    }
}

impl NamedPartners for GroupLayer {
    #[inline(always)]
    fn partners(&self) -> Partners<'_> {
        Partners::Neighbours(&self.links)
    }
}
