//! The layout around a grid. What never changes is drawn once, and each frame starts from a copy.

use super::tiles::Tiles;
use super::tiling::Tiling;
use super::{Frame, Grid};
use crate::palette::{Colour, FAINT_INK, INK};
use crate::raster::canvas::{Canvas, colour_table};
use crate::raster::lettering::{self, Digits, line_height};
use crate::svg::TextStyle;
use crate::{Error, State, numbers};

type Position = (usize, usize);

const MARGIN: usize = 20;
const MIN_WIDTH: usize = 520;

pub struct Page {
    pub colours: Vec<Colour>,
    pub background: Canvas,
    tiles: Tiles,
    digits: Digits,
    step_at: Position,
    counts_at: Vec<Position>,
}

impl Page {
    pub fn new(grid: &Grid, agents: usize, scale: usize) -> Result<Self, Error> {
        let style = |size: usize, colour| TextStyle { size: (size * scale) as f64, colour };
        let (colours, inks) = colour_table(&grid.states);
        let tiling = Tiling::new(grid, agents, scale);
        let margin = MARGIN * scale;
        let width = tiling.across.pixels().max(MIN_WIDTH * scale);
        let mut column = Column { left: margin, width, y: margin - 4 * scale, scale, pieces: Vec::new() };

        column.paragraph(&grid.title, style(19, INK))?;
        let number = style(14, FAINT_INK);
        let step_at = (margin + number.width("Step ").round() as usize, column.y);
        column.paragraph("Step", number)?;
        let origin = (margin + (width - tiling.across.pixels()) / 2, column.y + 6 * scale);
        column.y = origin.1 + tiling.down.pixels() + 12 * scale;
        let counts_at = column.legend(&grid.states, &inks, agents, style(14, INK))?;
        column.y += 3 * scale;
        column.paragraph(&tiling.note(grid), style(12, FAINT_INK))?;

        let mut background = Canvas::new(width + 2 * margin, column.y + margin - 4 * scale);
        column.pieces.iter().for_each(|(position, piece)| background.stamp(*position, piece));
        let tiles = Tiles { tiling, origin, grid_width: grid.width, inks };
        tiles.paint_empty(&mut background);
        Ok(Self { colours, background, tiles, digits: Digits::new(number)?, step_at, counts_at })
    }

    /// The frame must have been checked against the grid.
    pub fn draw(&self, frame: &Frame) -> Canvas {
        let mut canvas = self.background.clone();
        self.tiles.paint(&mut canvas, frame);
        self.digits.write(&mut canvas, self.step_at, frame.step as usize);
        let mut counts = vec![0; self.counts_at.len()];
        frame.states.iter().for_each(|&state| counts[usize::from(state)] += 1);
        for (&position, count) in self.counts_at.iter().zip(counts) {
            self.digits.write(&mut canvas, position, count);
        }
        canvas
    }
}

/// Collects pieces from top to bottom, since the page's height is known only at the end.
struct Column {
    left: usize,
    width: usize,
    y: usize,
    scale: usize,
    pieces: Vec<(Position, Canvas)>,
}

impl Column {
    fn paragraph(&mut self, text: &str, style: TextStyle) -> Result<(), Error> {
        for line in style.wrap(text, self.width as f64, 2) {
            self.pieces.push(((self.left, self.y), lettering::render(&line, style)?));
            self.y += line_height(style);
        }
        Ok(())
    }

    /// Returns where each state's count goes.
    fn legend(
        &mut self,
        states: &[State],
        inks: &[u8],
        agents: usize,
        style: TextStyle,
    ) -> Result<Vec<Position>, Error> {
        let swatch = 14 * self.scale;
        let space = 7 * self.scale;
        // One more digit than the first frame needs leaves room for births, and parts the columns.
        let count_room = style.width(&numbers::count(agents.max(1).saturating_mul(10))).ceil() as usize + space;
        let beside_name = swatch + 2 * space + count_room;
        let longest_name = (self.width / 2).saturating_sub(beside_name + 1) as f64;
        let label = |state: &State| style.shorten(&state.name, longest_name - style.width(":")) + ":";
        let names: Vec<String> = states.iter().map(label).collect();
        let name_room = names.iter().map(|name| style.width(name).ceil() as usize).max().unwrap_or(0);
        let rows = states.len().div_ceil((self.width / (beside_name + name_room)).max(1));
        let columns = states.len().div_ceil(rows);
        let row_height = line_height(style) + 2 * self.scale;

        let mut counts_at = Vec::new();
        for (index, (name, &ink)) in names.iter().zip(inks).enumerate() {
            let x = self.left + index % columns * (beside_name + name_room);
            let y = self.y + index / columns * row_height;
            let sample = Canvas { width: swatch, height: swatch, pixels: vec![ink; swatch * swatch] };
            self.pieces.push(((x, y + 2 * self.scale), sample));
            self.pieces.push(((x + swatch + space, y), lettering::render(name, style)?));
            counts_at.push((x + swatch + 2 * space + style.width(name).ceil() as usize, y));
        }
        self.y += rows * row_height;
        Ok(counts_at)
    }
}
