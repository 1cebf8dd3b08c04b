//! How cells map to pixels. A tile is one cell, or a block of cells where there are more cells than pixels.

use super::Grid;
use crate::numbers;

/// The side of a square grid at scale 1, in pixels. Other shapes get about the same area, within the limits below.
pub const SIDE: f64 = 560.0;
const MAX_WIDTH: f64 = 1000.0;
const MAX_HEIGHT: f64 = 800.0;
const MIN_THICKNESS: f64 = 40.0;
const MAX_CELL: f64 = 240.0;
const MIN_DOT_PITCH: usize = 4;
/// A dot that stands alone must be larger to be seen than one in a crowd.
const MIN_LONE_DOT_PITCH: usize = 12;

#[derive(Clone, Copy)]
pub struct Axis {
    pub tiles: usize,
    pub cells_per_tile: usize,
    pub pixels_per_tile: usize,
}

impl Axis {
    fn new(cells: u32, pixels_per_cell: f64) -> Self {
        let cells_per_tile = (pixels_per_cell.recip().round() as usize).max(1);
        let pixels_per_tile = (pixels_per_cell.round() as usize).max(1);
        Self { tiles: (cells as usize).div_ceil(cells_per_tile), cells_per_tile, pixels_per_tile }
    }

    pub fn pixels(self) -> usize {
        self.tiles * self.pixels_per_tile
    }
}

/// How the agents of a tile are drawn.
#[derive(Clone, Copy)]
pub enum Marks {
    /// They fill it, however many they are.
    Solid,
    /// One dot each, in up to `side` rows of `side`.
    Dots { side: usize, pitch: usize },
    /// A patch whose area follows their number, up to the `full` tile.
    Patch { full: usize },
}

pub struct Tiling {
    pub across: Axis,
    pub down: Axis,
    /// The line of paper at the right and the bottom of each tile.
    pub gap: usize,
    pub marks: Marks,
}

impl Tiling {
    pub fn new(grid: &Grid, agents: usize, scale: usize) -> Self {
        let width = f64::from(grid.width);
        let height = f64::from(grid.height);
        let fitting = (SIDE / (width * height).sqrt()).min(MAX_WIDTH / width).min(MAX_HEIGHT / height).min(MAX_CELL);
        let axis = |cells: u32| Axis::new(cells, fitting.max(MIN_THICKNESS / f64::from(cells)) * scale as f64);
        let mut across = axis(grid.width);
        let mut down = axis(grid.height);
        let tile = across.pixels_per_tile.min(down.pixels_per_tile);
        if !grid.crowds || tile < 3 {
            return Self { across, down, gap: if tile >= 16 * scale { scale } else { 0 }, marks: Marks::Solid };
        }

        // Four standard deviations above the mean: agents who walk at random seldom overfill a cell.
        let mean = agents as f64 / (width * height);
        let full = ((mean + 4.0 * mean.sqrt()).ceil() as usize).min(agents).max(2);
        let side = ceiling_root(full);
        let gap = if tile >= 24 * scale { 2 * scale } else { usize::from(tile >= 8) };
        let pitch = (tile - gap + side / 2) / side;
        let min_pitch = if mean < 1.0 { MIN_LONE_DOT_PITCH } else { MIN_DOT_PITCH };
        if pitch < min_pitch || across.pixels_per_tile != down.pixels_per_tile {
            return Self { across, down, gap, marks: Marks::Patch { full } };
        }
        across.pixels_per_tile = side * pitch + gap;
        down.pixels_per_tile = side * pitch + gap;
        Self { across, down, gap, marks: Marks::Dots { side, pitch } }
    }

    /// Tells the reader how to read the picture.
    pub fn note(&self, grid: &Grid) -> String {
        let across = self.across;
        let down = self.down;
        let size = |width: usize, height: usize| format!("{} × {}", numbers::count(width), numbers::count(height));
        let is_square = (across.pixels_per_tile, across.cells_per_tile) == (down.pixels_per_tile, down.cells_per_tile);
        let cells = if grid.cell_count() == 1 { "cell" } else { "cells" };
        let stretched = if is_square { "" } else { ", stretched" };
        let reading = match self.marks {
            Marks::Dots { side, .. } => {
                format!("One dot is one agent; a full cell holds {} or more.", numbers::count(side * side))
            }
            Marks::Patch { full } => {
                format!("Area shows the number of agents; a full cell holds {} or more.", numbers::count(full))
            }
            Marks::Solid if across.cells_per_tile > 1 || down.cells_per_tile > 1 => {
                format!("Each block of {} shows one of its agents.", size(across.cells_per_tile, down.cells_per_tile))
            }
            Marks::Solid if grid.crowds => "Each cell shows a sample of its agents, not their number.".into(),
            Marks::Solid => String::new(),
        };
        format!("{} {cells}{stretched}. {reading}", size(grid.width as usize, grid.height as usize))
    }
}

/// The side of the smallest square that holds `count` things, for a count above 0.
pub fn ceiling_root(count: usize) -> usize {
    (count - 1).isqrt() + 1
}
