//! Random networks, each made in time linear in its links.

use rustc_hash::FxHashSet;

use super::ring::Ring;
use crate::error::{Error, Result};
use crate::limits;
use crate::links::{Network, Pairs};
use crate::prefetch::prefetch;
use crate::random::{Key, Salt, Sampler, Vectors};
use crate::rows::LANES;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Generator {
    ErdosRenyi { chance: f64 },
    WattsStrogatz { degree: u32, rewiring: f64 },
    BarabasiAlbert { links_each: u32 },
}

impl Generator {
    pub fn mean_links(self, agents: u32) -> f64 {
        let agents = f64::from(agents);
        match self {
            Self::ErdosRenyi { chance } => chance * agents * (agents - 1.0) / 2.0,
            Self::WattsStrogatz { degree, .. } => agents * f64::from(degree / 2),
            Self::BarabasiAlbert { links_each } => (agents - f64::from(links_each)) * f64::from(links_each),
        }
    }

    /// The memory that generating takes, beside the network itself.
    pub fn working_bytes(self, agents: u32) -> f64 {
        self.mean_links(agents)
            * match self {
                Self::ErdosRenyi { .. } => 0.0,
                Self::WattsStrogatz { rewiring, .. } => 1.0 + 24.0 * rewiring,
                Self::BarabasiAlbert { .. } => 4.0,
            }
    }

    /// The fewest agents that it can link, and what to do about fewer.
    pub fn fewest_agents(self) -> (u32, &'static str) {
        match self {
            Self::ErdosRenyi { .. } => (1, ""),
            Self::WattsStrogatz { degree, rewiring: 0.0 } => (degree + 1, "lower k"),
            Self::WattsStrogatz { degree, .. } => (degree + 2, "lower k: a link needs a free agent to move to"),
            Self::BarabasiAlbert { links_each } => (links_each + 1, "lower m"),
        }
    }

    pub fn check(self, agents: u32) -> Result<()> {
        let (fewest, advice) = self.fewest_agents();
        if agents < fewest {
            let message = format!("this network needs at least {fewest} agents, and there are {agents}");
            return Err(Error::bad_input(message).help(format!("add agents, or {advice}")));
        }
        Network::refuse_over(self.mean_links(agents), limits::LINKS)
    }

    pub fn generate(self, agents: u32, key: Key, vectors: Vectors) -> Result<Network> {
        match self {
            Self::ErdosRenyi { chance } => Network::from_pairs(agents, &ErdosRenyi { agents, chance, key, vectors }),
            Self::WattsStrogatz { degree, rewiring } => {
                Ok(Ring::rewired(agents, degree / 2, rewiring, key, vectors).network())
            }
            Self::BarabasiAlbert { links_each } => {
                Network::from_pairs(agents, &Attachment::grow(agents, links_each, key))
            }
        }
    }

    pub fn describe(self) -> String {
        match self {
            Self::ErdosRenyi { chance } => format!("a random network, each pair linked with chance {chance}"),
            Self::WattsStrogatz { degree, rewiring } => {
                format!("a small world of {degree} links for each agent, rewired with chance {rewiring}")
            }
            Self::BarabasiAlbert { links_each } => {
                format!("a scale-free network, each newcomer making {links_each} links")
            }
        }
    }
}

struct ErdosRenyi {
    agents: u32,
    chance: f64,
    key: Key,
    vectors: Vectors,
}

impl Pairs for ErdosRenyi {
    /// Skips from link to link by geometric gaps (Batagelj and Brandes, 2005).
    fn batches(&self, mut visit: impl FnMut(&[[u32; 2]])) {
        if self.chance == 0.0 {
            return;
        }
        let gap = Sampler::Weibull { shape: 1.0, scale: -1.0 / libm::log1p(-self.chance) };
        let mut keys = [Key::default(); LANES];
        let mut gaps = [0.0; LANES];
        let mut pairs = [[0; 2]; LANES];
        // All pairs in one row: agent 1 with agent 0, agent 2 with agents 0 and 1, and so on.
        let mut agent = 1;
        let mut other = 0_u64;
        for batch in 0.. {
            let key = self.key.child(batch);
            (0..).zip(&mut keys).for_each(|(index, place)| *place = key.aged(index));
            gap.sample_all(self.vectors, &keys, const { Salt::of("gap") }, &mut gaps);
            let mut found = 0;
            for gap in gaps {
                other = other.saturating_add(gap as u64);
                while other >= u64::from(agent) && agent < self.agents {
                    other -= u64::from(agent);
                    agent += 1;
                }
                pairs[found] = [other as u32, agent];
                found += usize::from(agent < self.agents);
                other = other.saturating_add(1);
            }
            visit(&pairs[..found]);
            if found < LANES {
                return;
            }
        }
    }
}

/// Preferential attachment. A uniform end of a uniform link is an agent drawn in proportion to its degree.
struct Attachment {
    links_each: u32,
    /// The older end of each link. The newer follows from the link's number.
    older: Vec<u32>,
}

impl Attachment {
    fn grow(agents: u32, links_each: u32, key: Key) -> Self {
        /// How many agents ahead memory is asked for.
        const AHEAD: u32 = 4;
        /// So few links are looked through faster than they are hashed.
        const FEW: u32 = 32;
        let mut grown =
            Self { links_each, older: Vec::with_capacity((agents - links_each) as usize * links_each as usize) };
        grown.older.resize(links_each as usize, 0);
        let end_of = |agent: u32, attempt: u64| {
            key.child(agent.into()).below(attempt, 2 * u64::from(agent - links_each) * u64::from(links_each)) as u32
        };
        let mut chosen = FxHashSet::default();
        for agent in links_each + 1..agents {
            let start = grown.older.len();
            let coming = (agent + AHEAD).min(agents - 1);
            (0..links_each).for_each(|attempt| prefetch(&grown.older, end_of(coming, attempt.into()) / 2));
            chosen.clear();
            for end in (0..).map(|attempt| end_of(agent, attempt)) {
                let ends = [grown.older[end as usize / 2], grown.newer(end / 2)];
                let other = ends[end as usize % 2];
                let is_new =
                    if links_each <= FEW { !grown.older[start..].contains(&other) } else { chosen.insert(other) };
                grown.older.extend(is_new.then_some(other));
                if grown.older.len() - start == links_each as usize {
                    break;
                }
            }
        }
        grown
    }

    fn newer(&self, link: u32) -> u32 {
        if link < self.links_each { link + 1 } else { self.links_each + link / self.links_each }
    }
}

impl Pairs for Attachment {
    fn batches(&self, mut visit: impl FnMut(&[[u32; 2]])) {
        let mut pairs = [[0; 2]; LANES];
        for (batch, older) in self.older.chunks(LANES).enumerate() {
            for ((pair, &older), link) in pairs.iter_mut().zip(older).zip(batch * LANES..) {
                *pair = [older, self.newer(link as u32)];
            }
            visit(&pairs[..older.len()]);
        }
    }
}
