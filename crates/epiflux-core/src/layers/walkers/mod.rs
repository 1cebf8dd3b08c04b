//! Walkers: agents that move from cell to cell, and meet all who share their cell.

mod layer;
mod spec;

use std::sync::Arc;

use layer::Walkers;
pub(super) use spec::LISTING;

use super::{Draft, Grid, Kind, Layer, Spot};
use crate::compiler::{FormulaId, Wording};
use crate::error::Result;
use crate::random::Key;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Walk {
    pub grid: Grid,
    /// 4 or 8.
    directions: u32,
    /// The chance not to move.
    pub stay: Option<FormulaId>,
}

impl Walk {
    /// Where a move with these random bits leads.
    #[inline(always)]
    pub fn from(self, spot: Spot, bits: u32) -> Spot {
        self.grid.beside(spot, (bits >> 29) & (self.directions - 1))
    }

    fn start(self, agent: u32, key: Key) -> Spot {
        self.grid.spot(key.below(agent.into(), self.grid.cells().into()) as u32)
    }
}

impl Kind for Walk {
    fn bytes(&self, agents: u32) -> f64 {
        16.0 * f64::from(agents) + 28.0 * f64::from(self.grid.cells())
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        Ok(Box::new(Walkers::new(*self, draft)))
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        let grid = self.grid.describe();
        let stay = wording.clause("; they stay with chance", self.stay);
        vec![format!("walkers on {grid}, moving to one of the {} cells around them{stay}", self.directions)]
    }
}
