//! Pictures of agents on a grid.

mod animation;
mod page;
mod tiles;
mod tiling;

pub use animation::Animation;

use crate::{Error, State, state};
use page::Page;

/// Snapshots are for print, so they have twice the pixels of an animation each way.
const SNAPSHOT_SCALE: usize = 2;

/// What all pictures of one grid have in common.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The heading; it may be empty.
    pub title: String,
    /// The number of columns.
    pub width: u32,
    /// The number of rows. Row 0 is drawn at the top.
    pub height: u32,
    /// Whether agents can share a cell, as walkers can. Then a cell shows how many it holds; on a lattice an agent fills
    /// its cell.
    pub crowds: bool,
    /// The states that a [`Frame`] refers to by index.
    pub states: Vec<State>,
}

/// Where the agents are, and in which states, at one step.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    /// The step to show in the heading.
    pub step: u32,
    /// Each agent's cell, as `y * width + x`.
    pub cells: &'a [u32],
    /// Each agent's state, as an index into [`Grid::states`].
    pub states: &'a [u8],
}

/// One frame as a PNG file, with the title, the step, and each state's count.
///
/// A crowd is drawn as one dot for each agent where there is room, and otherwise as a square whose area follows the
/// crowd and whose colours follow its make-up. Where cells outnumber pixels, a pixel shows one agent of its cells. The
/// picture says which applies. The scale depends on the number of agents and not on where they are, so that snapshots of
/// different steps can be compared.
///
/// # Errors
/// If the grid has no cells or no states, or the frame does not fit the grid.
pub fn snapshot(grid: &Grid, frame: &Frame) -> Result<Vec<u8>, Error> {
    grid.check()?;
    grid.check_frame(frame)?;
    let page = Page::new(grid, frame.cells.len(), SNAPSHOT_SCALE)?;
    page.draw(frame).png(&page.colours)
}

impl Grid {
    fn cell_count(&self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// The cells or agents that a frame shows apart: the size of a GIF follows it.
    pub(crate) fn detail(&self, agents: usize) -> u64 {
        self.cell_count().max(agents as u64).min((tiling::SIDE * tiling::SIDE) as u64)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let width = self.width;
        let height = self.height;
        if self.cell_count() == 0 {
            return Err(Error::Input(format!("a grid of {width} × {height} has no cells to draw")));
        }
        if self.states.len() > 256 {
            return Err(Error::Input(format!("a grid can show 256 states, not {}", self.states.len())));
        }
        state::require_some(&self.states)
    }

    fn check_frame(&self, frame: &Frame) -> Result<(), Error> {
        let problem = if frame.cells.len() != frame.states.len() {
            format!("{} agents have a cell but {} have a state", frame.cells.len(), frame.states.len())
        } else if let Some(cell) = frame.cells.iter().find(|&&cell| u64::from(cell) >= self.cell_count()) {
            format!("cell {cell} is outside the grid of {} × {}", self.width, self.height)
        } else if let Some(state) = frame.states.iter().find(|&&state| usize::from(state) >= self.states.len()) {
            format!("state {state} is not one of the grid's {} states", self.states.len())
        } else {
            return Ok(());
        };
        Err(Error::Input(format!("at step {}, {problem}", frame.step)))
    }
}
