//! The views of a world, and the agents who are drawn in each.

use epiflux::{Result, World};
use epiflux_core::internal;

/// Past these numbers, a sample is drawn.
const MOST_DOTS: u32 = 20_000;
const MOST_NODES: u32 = 12_000;
const MOST_CELLS: u64 = 1_500_000;
const MOST_LINK_ENDS: usize = 400_000;
/// A sample of a network is made of neighbourhoods of this size, so that it keeps links.
const NEIGHBOURHOOD: usize = 500;
const NO_DOT: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum View {
    Town,
    Lattice,
    Walkers,
    /// The links of this layer.
    Network(String),
    /// Everyone, in no order.
    Crowd,
}

impl View {
    /// The views that suit a world. There is at least one.
    pub fn all(world: &World) -> Vec<Self> {
        let model = world.model();
        let grid = model.grid_size().map(|_| if internal::has_walkers(model) { Self::Walkers } else { Self::Lattice });
        // A lattice has links too, which its own view shows better.
        let is_only_grid = grid.is_some() && model.layer_names().count() == 1;
        let has_links = |layer: &&str| {
            !is_only_grid
                && (0..world.agents()).any(|agent| world.neighbours(layer, agent).is_ok_and(|all| !all.is_empty()))
        };
        let networks = model.layer_names().filter(has_links).map(|layer| Self::Network(layer.into()));
        let all: Vec<Self> =
            internal::town(model).map(|_| Self::Town).into_iter().chain(grid).chain(networks).collect();
        if all.is_empty() { vec![Self::Crowd] } else { all }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Town => "town",
            Self::Lattice => "lattice",
            Self::Walkers => "walkers",
            Self::Network(_) => "network",
            Self::Crowd => "crowd",
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Network(layer) if layer != self.kind() => format!("network: {layer}"),
            _ => self.kind().into(),
        }
    }
}

/// The agents who are drawn as dots in one view.
pub struct Sample {
    pub view: View,
    /// Every agent whose number is a multiple of this is a dot, newborns too. On a lattice it counts rows and columns.
    pub stride: u32,
    /// The agents who are dots in a network or a crowd, where `stride` does not apply.
    pub chosen: Vec<u32>,
    dot_of: Vec<u32>,
    /// The links between dots at the start of the run.
    pub links: Links,
}

#[derive(Default, PartialEq, Eq)]
pub struct Links {
    pub pairs: Vec<[u32; 2]>,
    pub is_cut: bool,
}

impl Sample {
    pub fn new(world: &World, view: &str) -> Result<Self> {
        let mut views = View::all(world);
        let agents = world.agents();
        let view = views.swap_remove(views.iter().position(|other| other.name() == view).unwrap_or(0));
        let (width, height) = world.model().grid_size().unwrap_or_default();
        let cells = |stride: u32| u64::from(width.div_ceil(stride)) * u64::from(height.div_ceil(stride));
        let (stride, chosen) = match &view {
            View::Lattice => ((1..).find(|&stride| cells(stride) <= MOST_CELLS).unwrap_or(1), Vec::new()),
            View::Town | View::Walkers => (agents.div_ceil(MOST_DOTS).max(1), Vec::new()),
            View::Network(layer) if agents > MOST_NODES => (1, neighbourhoods(world, layer)?),
            _ => (1, (0..agents).step_by(agents.div_ceil(MOST_NODES).max(1) as usize).collect()),
        };
        let mut dot_of = vec![NO_DOT; if chosen.is_empty() { 0 } else { agents as usize }];
        chosen.iter().zip(0..).for_each(|(&agent, dot)| dot_of[agent as usize] = dot);
        let mut sample = Self { view, stride, chosen, dot_of, links: Links::default() };
        sample.links = sample.links_in(world)?;
        Ok(sample)
    }

    pub fn dot_of(&self, agent: u32) -> Option<u32> {
        self.dot_of.get(agent as usize).copied().filter(|&dot| dot != NO_DOT)
    }

    /// The values of the agents who are dots.
    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        if self.chosen.is_empty() {
            return values.iter().copied().step_by(self.stride as usize).collect();
        }
        self.chosen.iter().map(|&agent| values[agent as usize]).collect()
    }

    pub fn links_in(&self, world: &World) -> Result<Links> {
        let mut links = Links::default();
        let View::Network(layer) = &self.view else { return Ok(links) };
        let lists: Vec<&[u32]> =
            self.chosen.iter().map(|&agent| world.neighbours(layer, agent)).collect::<Result<_>>()?;
        links.is_cut = lists.iter().map(|list| list.len()).sum::<usize>() > MOST_LINK_ENDS;
        let most = if links.is_cut { MOST_LINK_ENDS / 2 / lists.len() } else { usize::MAX };
        for (dot, list) in (0_u32..).zip(lists) {
            let others = list.iter().take(most).filter_map(|&agent| self.dot_of(agent));
            let wanted = others.filter(|&other| other > dot || (links.is_cut && other < dot));
            links.pairs.extend(wanted.map(|other| [dot.min(other), dot.max(other)]));
        }
        links.pairs.sort_unstable();
        links.pairs.dedup();
        Ok(links)
    }
}

/// A sample of a network's agents: neighbourhoods that grow breadth first, from agents spread over all the numbers.
fn neighbourhoods(world: &World, layer: &str) -> Result<Vec<u32>> {
    const PRIME_ABOVE_ANY_SIZE: u64 = 2_654_435_761;
    let agents = u64::from(world.agents());
    let most = MOST_NODES as usize;
    let mut chosen = Vec::new();
    let mut is_chosen = vec![false; agents as usize];
    for seed in (0..agents).map(|index| (index * PRIME_ABOVE_ANY_SIZE % agents) as u32) {
        let mut next = chosen.len();
        let end = most.min(chosen.len() + NEIGHBOURHOOD);
        let mut found = &[seed][..];
        loop {
            for &agent in found {
                if chosen.len() < end && !std::mem::replace(&mut is_chosen[agent as usize], true) {
                    chosen.push(agent);
                }
            }
            let Some(&agent) = chosen.get(next).filter(|_| chosen.len() < end) else { break };
            found = world.neighbours(layer, agent)?;
            next += 1;
        }
        if chosen.len() == most {
            break;
        }
    }
    chosen.sort_unstable();
    Ok(chosen)
}
