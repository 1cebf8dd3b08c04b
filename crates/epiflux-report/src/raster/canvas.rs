//! Pixels as indices into a table of colours, which is what GIF stores, so no colour is ever approximated.

use crate::palette::{self, Colour};
use crate::{Error, State, svg};

/// The table starts with this many greys from white to black, for text.
const GREYS: u8 = 18;
const GREY_STEP: u8 = 15;
pub const PAPER: u8 = 0;
pub const EMPTY_CELL: u8 = 1;

fn greys() -> Vec<Colour> {
    (0..GREYS).map(|index| Colour::grey(255 - index * GREY_STEP)).collect()
}

pub fn nearest_grey(level: u8) -> u8 {
    (255 - level).saturating_add(GREY_STEP / 2) / GREY_STEP
}

/// The table of colours, and each state's index in it. The palette has few enough fills for an index to fit a byte.
pub fn colour_table(states: &[State]) -> (Vec<Colour>, Vec<u8>) {
    let mut colours = greys();
    let mut inks = Vec::new();
    for fill in palette::styles(states).into_iter().map(palette::Style::fill) {
        let index = colours.iter().position(|&colour| colour == fill).unwrap_or(colours.len());
        if index == colours.len() {
            colours.push(fill);
        }
        inks.push(index as u8);
    }
    (colours, inks)
}

#[derive(Clone)]
pub struct Canvas {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<u8>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![PAPER; width * height] }
    }

    /// The rectangle must lie inside the canvas.
    pub fn fill(&mut self, (left, top): (usize, usize), (width, height): (usize, usize), colour: u8) {
        for y in top..top + height {
            self.pixels[y * self.width + left..][..width].fill(colour);
        }
    }

    /// A disc, or a square where there are too few pixels for one.
    pub fn dot(&mut self, (left, top): (usize, usize), pitch: usize, ink: u8) {
        let size = pitch - pitch.div_ceil(10);
        let margin = (pitch - size) / 2;
        let radius = size as f64 / 2.0;
        for row in 0..size {
            let from_centre = row as f64 + 0.5 - radius;
            let inset = (radius - (radius * radius - from_centre * from_centre).sqrt()).round() as usize;
            self.fill((left + margin + inset, top + margin + row), (size - 2 * inset, 1), ink);
        }
    }

    /// Copies all of `other` that is not paper and that fits.
    pub fn stamp(&mut self, (left, top): (usize, usize), other: &Canvas) {
        for (row, source) in self.pixels.chunks_mut(self.width).skip(top).zip(other.pixels.chunks(other.width)) {
            for (pixel, &ink) in row.iter_mut().skip(left).zip(source).filter(|(_, ink)| **ink != PAPER) {
                *pixel = ink;
            }
        }
    }

    pub fn png(&self, colours: &[Colour]) -> Result<Vec<u8>, Error> {
        let mut pixmap = svg::blank(self.width as u32, self.height as u32)?;
        for (rgba, &index) in pixmap.data_mut().chunks_exact_mut(4).zip(&self.pixels) {
            let [red, green, blue] = colours[usize::from(index)].0;
            rgba.copy_from_slice(&[red, green, blue, 255]);
        }
        pixmap.encode_png().map_err(Error::drawing)
    }
}
