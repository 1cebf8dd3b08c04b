//! Walkers: agents that move from cell to cell, and meet all who share their cell.

use epiflux_data::Ids;

use super::{Grid, Kind, Listing, Shape, Space, Spot};
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::Result;
use crate::random::Key;
use crate::spec::Section;
use crate::world::World;

pub(super) const LISTING: Listing =
    Listing { name: "walkers", keys: &["width", "height", "wrap", "moves", "stay"], read };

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

fn read(layer: &Section, compiler: &mut Compiler<'_>) -> Result<Box<dyn Kind>> {
    let mut directions = 8.0;
    if let Some(moves) = layer.get("moves") {
        directions = compiler.constant(moves, "`moves`", Need::Finite)?;
        if directions != 4.0 && directions != 8.0 {
            let error = moves.place.error(format!("`moves` is {directions}"));
            return Err(error.help("write 4 for the sides of a cell, or 8 for its corners too"));
        }
    }
    Ok(Box::new(Walk { grid: Grid::read(layer, compiler)?, directions: directions as u32, stay: None }))
}

impl Kind for Walk {
    fn shape(&self) -> Shape {
        Shape::Cells
    }

    fn settle(&mut self, compiler: &mut Compiler<'_>, layer: &Section, _agents: u32, _ids: Option<&Ids>) -> Result<()> {
        self.stay = compiler.optional(layer.get("stay"), "the chance to stay", Need::Chance, Scope::AGENT)?;
        Ok(())
    }

    fn bytes(&self, agents: u32) -> f64 {
        16.0 * f64::from(agents) + 28.0 * f64::from(self.grid.cells())
    }

    fn build(&self, world: &World, key: Key) -> Result<Space> {
        Ok(Space { spots: (0..world.agents()).map(|agent| self.start(agent, key)).collect(), ..Space::default() })
    }

    fn add_agent(&self, space: &mut Space, agent: u32, key: Key) -> Result<()> {
        space.spots.push(self.start(agent, key));
        Ok(())
    }

    fn describe(&self) -> String {
        format!("walkers on {}, moving to one of the {} cells around them", self.grid.describe(), self.directions)
    }

    fn grid(&self) -> Option<Grid> {
        Some(self.grid)
    }

    fn walk(&self) -> Option<Walk> {
        Some(*self)
    }
}
