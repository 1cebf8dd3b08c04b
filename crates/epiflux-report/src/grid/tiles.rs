//! Paints the agents of a frame into their tiles.

use super::Frame;
use super::tiling::{Marks, Tiling, ceiling_root};
use crate::raster::canvas::{Canvas, EMPTY_CELL};

type Pair = (usize, usize);

pub struct Tiles {
    pub tiling: Tiling,
    /// The top left pixel of the grid.
    pub origin: Pair,
    pub grid_width: u32,
    /// Each state's index in the table of colours.
    pub inks: Vec<u8>,
}

impl Tiles {
    pub fn paint_empty(&self, canvas: &mut Canvas) {
        (0..self.count()).for_each(|tile| canvas.fill(self.corner(tile), self.inside(), EMPTY_CELL));
    }

    pub fn paint(&self, canvas: &mut Canvas, frame: &Frame) {
        let (mut states, ends) = self.states_by_tile(frame);
        let mut start = 0;
        for (tile, end) in ends.into_iter().enumerate() {
            let crowd = &mut states[start..end];
            start = end;
            if !crowd.is_empty() {
                crowd.sort_unstable();
                self.paint_crowd(canvas, tile, crowd);
            }
        }
    }

    fn count(&self) -> usize {
        self.tiling.across.tiles * self.tiling.down.tiles
    }

    fn corner(&self, tile: usize) -> Pair {
        let Tiling { across, down, .. } = self.tiling;
        let column = tile % across.tiles;
        let row = tile / across.tiles;
        (self.origin.0 + column * across.pixels_per_tile, self.origin.1 + row * down.pixels_per_tile)
    }

    fn inside(&self) -> Pair {
        let Tiling { across, down, gap, .. } = self.tiling;
        (across.pixels_per_tile - gap, down.pixels_per_tile - gap)
    }

    /// A counting sort: the agents' states in order of tile, and where each tile's run ends.
    fn states_by_tile(&self, frame: &Frame) -> (Vec<u8>, Vec<usize>) {
        let Tiling { across, down, .. } = self.tiling;
        let tile_of = |cell: u32| {
            let x = (cell % self.grid_width) as usize;
            let y = (cell / self.grid_width) as usize;
            y / down.cells_per_tile * across.tiles + x / across.cells_per_tile
        };
        let mut next = vec![0; self.count()];
        frame.cells.iter().for_each(|&cell| next[tile_of(cell)] += 1);
        let mut total = 0;
        for slot in &mut next {
            total += std::mem::replace(slot, total);
        }
        let mut states = vec![0; total];
        for (&cell, &state) in frame.cells.iter().zip(frame.states) {
            let slot = &mut next[tile_of(cell)];
            states[*slot] = state;
            *slot += 1;
        }
        (states, next)
    }

    /// `crowd` is sorted by state, so that each state forms one stripe.
    fn paint_crowd(&self, canvas: &mut Canvas, tile: usize, crowd: &[u8]) {
        let corner = self.corner(tile);
        let inside = self.inside();
        let centred = |size: Pair| (corner.0 + (inside.0 - size.0) / 2, corner.1 + (inside.1 - size.1) / 2);
        let ink = |mark: usize, marks: usize| self.inks[usize::from(crowd[sample(tile, mark, marks, crowd.len())])];
        let share = match self.tiling.marks {
            Marks::Solid => 1.0,
            Marks::Patch { full } => (crowd.len() as f64 / full as f64).min(1.0).sqrt(),
            Marks::Dots { side, pitch } => {
                let dots = crowd.len().min(side * side);
                let columns = ceiling_root(dots);
                let (left, top) = centred((columns * pitch, dots.div_ceil(columns) * pitch));
                for dot in 0..dots {
                    let corner = (left + dot % columns * pitch, top + dot / columns * pitch);
                    canvas.dot(corner, pitch, ink(dot, dots));
                }
                return;
            }
        };
        let shrunk = |side: usize| ((side as f64 * share).round() as usize).max(1);
        let width = shrunk(inside.0);
        let height = shrunk(inside.1);
        let (left, top) = centred((width, height));
        if crowd.first() == crowd.last() {
            return canvas.fill((left, top), (width, height), ink(0, 1));
        }
        for pixel in 0..width * height {
            canvas.fill((left + pixel % width, top + pixel / width), (1, 1), ink(pixel, width * height));
        }
    }
}

/// Which of a tile's agents a mark stands for. Marks are spread evenly from an offset that differs from tile to tile,
/// so that a rare state is not always rounded away but gets its fair share of the whole picture.
fn sample(tile: usize, mark: usize, marks: usize, agents: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let spread = (tile as u64).wrapping_mul(GOLDEN_RATIO);
    let offset = ((spread ^ (spread >> 32)).wrapping_mul(GOLDEN_RATIO) >> 32) % agents as u64;
    ((mark as u64 * agents as u64 + offset) / marks as u64) as usize
}
