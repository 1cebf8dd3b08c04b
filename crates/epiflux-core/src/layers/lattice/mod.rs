//! Lattices: each agent has a cell of its own, never moves, and meets those in the cells around it.

mod spec;

use std::sync::Arc;

pub(super) use spec::LISTING;

use super::crowd::crowd_unless_named;
use super::partners::{NamedPartners, Partners};
use super::{Draft, Grid, Kind, Layer, Spot, Structure};
use crate::compiler::Wording;
use crate::error::{Error, Result};
use crate::limits;
use crate::links::Network;
use crate::random::Key;

const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Lattice {
    grid: Grid,
    /// The number of cells around each. In the mean field there are none: positions have no bearing on who meets.
    directions: Option<u32>,
}

impl Lattice {
    /// The start of a shuffle of the cells, so that one more agent moves none of the others.
    fn place(&self, agents: u32, key: Key) -> Vec<Spot> {
        let mut cells: Vec<u32> = (0..self.grid.cells()).collect();
        let mut take = |agent: usize| {
            let chosen = agent + key.below(agent as u64, (cells.len() - agent) as u64) as usize;
            cells.swap(agent, chosen);
            self.grid.spot(cells[agent])
        };
        (0..agents as usize).map(&mut take).collect()
    }

    fn fill(self, agents: u32, key: Key) -> LatticeLayer {
        let spots = self.place(agents, key);
        let links = self.directions.map(|directions| Arc::new(self.link(&spots, directions)));
        LatticeLayer { lattice: self, spots, links }
    }

    fn link(&self, spots: &[Spot], directions: u32) -> Network {
        let mut occupants = vec![EMPTY; self.grid.cells() as usize];
        for (agent, &spot) in (0..).zip(spots) {
            occupants[self.grid.cell(spot) as usize] = agent;
        }
        // On a torus 1 or 2 cells wide, a direction can lead back to the agent, or to where another led.
        Network::from_rows(spots.len(), spots.len() * directions as usize, |agent, row| {
            let around =
                (0..directions).map(|direction| self.grid.cell(self.grid.beside(spots[agent as usize], direction)));
            row.extend(around.map(|cell| occupants[cell as usize]).filter(|&other| other != EMPTY && other != agent));
        })
    }
}

impl Kind for Lattice {
    fn check_room(&self, agents: u32) -> Result<()> {
        if agents > self.grid.cells() {
            let message = format!("{agents} agents do not fit on a lattice of {}", self.grid.describe());
            return Err(
                Error::bad_input(message).help("a cell holds one agent: make it larger, or use kind = \"walkers\"")
            );
        }
        Network::refuse_over(f64::from(agents) * f64::from(self.directions.unwrap_or(0)) / 2.0, limits::LINKS)
    }

    fn bytes(&self, agents: u32) -> f64 {
        4.0 * (f64::from(self.grid.cells()) + f64::from(agents) * f64::from(3 + self.directions.unwrap_or(0)))
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        Ok(crowd_unless_named(self.fill(draft.people.size(), draft.key), draft.model))
    }

    fn describe(&self, _wording: Wording<'_>) -> Vec<String> {
        vec![match self.directions {
            Some(directions) => format!("a lattice of {}, with {directions} cells around each", self.grid.describe()),
            None => format!("the mean field of a lattice of {} × {} cells", self.grid.width, self.grid.height),
        }]
    }
}

#[derive(Clone, Debug)]
struct LatticeLayer {
    lattice: Lattice,
    spots: Vec<Spot>,
    /// The mean field has none.
    links: Option<Arc<Network>>,
}

impl Structure for LatticeLayer {
    fn add_agent(&mut self, agent: u32, key: Key) -> Result<()> {
        *self = self.lattice.fill(agent + 1, key);
        Ok(())
    }

    fn links(&self) -> Option<&Arc<Network>> {
        self.links.as_ref()
    }

    fn links_mut(&mut self) -> Option<&mut Arc<Network>> {
        self.links.as_mut()
    }

    fn spots(&self) -> Option<&[Spot]> {
        Some(&self.spots)
    }
}

impl NamedPartners for LatticeLayer {
    #[inline(always)]
    fn partners(&self) -> Partners<'_> {
        self.links.as_ref().map_or(Partners::Anyone(None), |links| Partners::Neighbours(links))
    }
}
