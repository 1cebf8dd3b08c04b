//! The part of a town that is shown, and how its metres become pixels.

use epiflux_data::town::{Place, Point};

/// Pixels right of and below the map's top left corner.
pub type Pixel = (f64, f64);

const MAX_SIDE: f64 = 800.0;
const MIN_WIDTH: f64 = 600.0;
const MIN_HEIGHT: f64 = 300.0;
const MIN_METRES: f64 = 100.0;
/// The room on each side of the places: pixels, and in a small town more, for the residents round an outermost home.
const PADDING: f64 = 16.0;
const PADDING_METRES: f64 = 25.0;
/// One place in this many, on each side, may be a stray.
const STRAY_ODDS: usize = 100;
/// It is one if it lies beyond the rest by this share of their extent.
const STRAY_GAP: f64 = 0.3;
/// But never if it lies this near.
const MIN_STRAY_METRES: f64 = 500.0;

#[derive(Clone, Debug)]
pub struct View {
    pub width: f64,
    pub height: f64,
    pub metres_per_pixel: f64,
    centre: Point,
}

impl View {
    /// There must be a place.
    pub fn around(places: &[Place]) -> Self {
        let sorted = [0, 1].map(|axis| {
            let mut values: Vec<f64> = places.iter().map(|place| place.at[axis]).collect();
            values.sort_unstable_by(f64::total_cmp);
            values
        });
        let trimmed = if places.len() < 10 { 0 } else { places.len().div_ceil(STRAY_ODDS) };
        let core = sorted.each_ref().map(|values| [values[trimmed], values[values.len() - 1 - trimmed]]);
        let gap = core.iter().map(|[low, high]| (high - low) * STRAY_GAP).fold(MIN_STRAY_METRES, f64::max);
        let is_near = |at: &Point| (0..2).all(|axis| (core[axis][0] - gap..=core[axis][1] + gap).contains(&at[axis]));
        let edges = [0, 1].map(|axis| {
            let near = places.iter().map(|place| place.at).filter(is_near);
            near.fold(core[axis], |[low, high], at| [low.min(at[axis]), high.max(at[axis])])
        });
        let [across, down] = edges.map(|[low, high]| (high - low + 2.0 * PADDING_METRES).max(MIN_METRES));
        let metres_per_pixel = across.max(down) / (MAX_SIDE - 2.0 * PADDING);
        let side = |metres: f64, least: f64| (metres / metres_per_pixel + 2.0 * PADDING).round().max(least);
        Self {
            width: side(across, MIN_WIDTH),
            height: side(down, MIN_HEIGHT),
            metres_per_pixel,
            centre: edges.map(|[low, high]| low.midpoint(high)),
        }
    }

    pub fn pixel(&self, [east, north]: Point) -> Pixel {
        let right = east - self.centre[0];
        let up = north - self.centre[1];
        (self.width / 2.0 + right / self.metres_per_pixel, self.height / 2.0 - up / self.metres_per_pixel)
    }

    /// Nothing if the point lies outside.
    pub fn shown(&self, at: Point) -> Option<Pixel> {
        Some(self.pixel(at)).filter(|(x, y)| (0.0..self.width).contains(x) && (0.0..self.height).contains(y))
    }

    /// The part of a line that lies inside.
    pub fn clip(&self, from: Pixel, to: Pixel) -> Option<[Pixel; 2]> {
        let mut enters = 0.0_f64;
        let mut leaves = 1.0_f64;
        for (start, end, side) in [(from.0, to.0, self.width), (from.1, to.1, self.height)] {
            if start.max(end) < 0.0 || start.min(end) > side {
                return None;
            }
            if start != end {
                let [one, other] = [0.0, side].map(|edge| (edge - start) / (end - start));
                enters = enters.max(one.min(other));
                leaves = leaves.min(one.max(other));
            }
        }
        let along = |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
        (enters <= leaves).then(|| [along(enters), along(leaves)])
    }
}

/// The map cut into squares, each of which is free or taken.
#[derive(Clone)]
pub struct Squares {
    pub side: usize,
    columns: usize,
    rows: usize,
    taken: Vec<bool>,
}

/// A column and a row, which may lie outside.
pub type Square = (i32, i32);

impl Squares {
    pub fn new(view: &View, side: usize) -> Self {
        let columns = view.width as usize / side;
        let rows = view.height as usize / side;
        Self { side, columns, rows, taken: vec![false; columns * rows] }
    }

    pub fn at(&self, (x, y): Pixel) -> Square {
        ((x / self.side as f64).floor() as i32, (y / self.side as f64).floor() as i32)
    }

    /// Whether it was free.
    pub fn take(&mut self, (column, row): Square) -> bool {
        let is_inside = (0..self.columns as i32).contains(&column) && (0..self.rows as i32).contains(&row);
        is_inside && !std::mem::replace(&mut self.taken[row as usize * self.columns + column as usize], true)
    }
}
