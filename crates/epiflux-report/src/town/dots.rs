//! A spot for each agent, beside its home. No dot covers another, so each state gets its fair share of the colour.

use epiflux_data::town::{Plan, RoadClass};

use super::streets::segments;
use super::symbols::Symbols;
use super::view::{Pixel, Square, Squares, View};
use crate::numbers::count;
use crate::palette::Colour;
use crate::raster::canvas::Canvas;
use crate::svg::Svg;

/// The pixels from one dot to the next: the first that has room for all is taken.
const PITCHES: [usize; 6] = [10, 8, 6, 5, 4, 3];
/// How far a dot may lie from its home: this many metres, within the limits in pixels.
const REACH_METRES: f64 = 45.0;
const REACH_LIMITS: (f64, f64) = (8.0, 70.0);
/// Larger dots would fill more of the map than this, and hide its streets.
const MAX_COVER: f64 = 0.25;

pub struct Dots {
    /// The squares that symbols and through roads leave free.
    room: Squares,
    /// From a home to the squares within reach, the nearest first.
    steps: Vec<Square>,
    /// Each place's square, if it is in view.
    places: Vec<Option<Square>>,
    /// How many agents there are, with a spot or without.
    agents: usize,
    spots: Vec<(Square, u32)>,
}

impl Dots {
    pub fn new(plan: &Plan, view: &View, symbols: &Symbols, homes: &[u32]) -> Self {
        let in_view = homes.iter().filter(|&&home| view.shown(plan.places[home as usize].at).is_some()).count();
        let with_pitch = |pitch| {
            let mut dots = Self::empty(plan, view, symbols, pitch);
            dots.settle(homes);
            dots
        };
        let [larger @ .., least] = PITCHES;
        let is_sparse = |pitch: &usize| (in_view * pitch * pitch) as f64 <= MAX_COVER * view.width * view.height;
        let mut tried = larger.into_iter().filter(is_sparse).map(with_pitch);
        tried.find(|dots| dots.spots.len() == in_view).unwrap_or_else(|| with_pitch(least))
    }

    fn empty(plan: &Plan, view: &View, symbols: &Symbols, pitch: usize) -> Self {
        let mut room = Squares::new(view, pitch);
        for ((x, y), size) in symbols.spots() {
            let half = size as f64 / 2.0;
            let low = room.at((x - half, y - half));
            let high = room.at((x + half, y + half));
            square_range(low, high).for_each(|square| _ = room.take(square));
        }
        // In a crowded town these are all that is left to find one's way by.
        for class in [RoadClass::Main, RoadClass::Express] {
            for [from, to] in segments(&plan.streets, class, view) {
                let right = to.0 - from.0;
                let down = to.1 - from.1;
                let strides = (right.abs().max(down.abs()) / pitch as f64).ceil();
                for share in (0..strides as u32).map(|stride| f64::from(stride) / strides) {
                    room.take(room.at((from.0 + share * right, from.1 + share * down)));
                }
            }
        }
        let reach = (REACH_METRES / view.metres_per_pixel).clamp(REACH_LIMITS.0, REACH_LIMITS.1) / pitch as f64;
        let squared = |&(right, down): &Square| right * right + down * down;
        let all = square_range((-reach as i32, -reach as i32), (reach as i32, reach as i32));
        let mut steps: Vec<Square> = all.filter(|step| f64::from(squared(step)) <= reach * reach).collect();
        steps.sort_by_key(squared);
        let places = plan.places.iter().map(|place| view.shown(place.at).map(|at| room.at(at))).collect();
        Self { room, steps, places, agents: 0, spots: Vec::new() }
    }

    /// Agents take the nearest free square in a scrambled order, so that a sample does not follow their numbers.
    pub fn settle(&mut self, homes: &[u32]) {
        let mut order: Vec<u32> = (0..homes.len() as u32).collect();
        order.sort_by_cached_key(|&agent| scrambled(agent));
        let mut room = self.room.clone();
        let mut tried = vec![0; self.places.len()];
        let spot = |agent: u32| {
            let home = homes[agent as usize] as usize;
            let (column, row) = self.places[home]?;
            while let Some((right, down)) = self.steps.get(tried[home]) {
                tried[home] += 1;
                if room.take((column + right, row + down)) {
                    return Some(((column + right, row + down), agent));
                }
            }
            None
        };
        self.spots = order.into_iter().filter_map(spot).collect();
        self.spots.sort_unstable();
        self.agents = homes.len();
    }

    fn pitch(&self) -> usize {
        self.room.side
    }

    /// Each dot's top left corner on the page, and its agent.
    fn corners(&self, origin: Pixel) -> impl Iterator<Item = ((usize, usize), usize)> {
        let on_page = |origin: f64, square: i32| origin as usize + square as usize * self.pitch();
        self.spots
            .iter()
            .map(move |&((column, row), agent)| ((on_page(origin.0, column), on_page(origin.1, row)), agent as usize))
    }

    pub fn draw(&self, svg: &mut Svg, origin: Pixel, states: &[u8], fills: &[Colour]) {
        let half = self.pitch() as f64 / 2.0;
        let mut middles = vec![Vec::new(); fills.len()];
        for ((left, top), agent) in self.corners(origin) {
            middles[usize::from(states[agent])].push((left as f64 + half, top as f64 + half));
        }
        for (middles, &fill) in middles.into_iter().zip(fills) {
            svg.dots(middles.into_iter(), self.pitch() as f64 * 0.95, fill);
        }
    }

    /// `inks` are the states' indices in the canvas's table of colours.
    pub fn paint(&self, canvas: &mut Canvas, origin: Pixel, states: &[u8], inks: &[u8]) {
        for (corner, agent) in self.corners(origin) {
            match (self.pitch(), inks[usize::from(states[agent])]) {
                // With gaps between them, the smallest dots would be more paper than colour.
                (side @ ..=3, ink) => canvas.fill(corner, (side, side), ink),
                (pitch, ink) => canvas.dot(corner, pitch, ink),
            }
        }
    }

    pub fn note(&self) -> String {
        if self.spots.len() == self.agents {
            return "One dot is one agent, beside its home.".to_owned();
        }
        let shown = count(self.spots.len());
        let agents = count(self.agents);
        format!("One dot is one agent, beside its home; there is room for a sample of {shown} of the {agents}.")
    }
}

/// One round would leave patterns, which show where states follow the agents' numbers.
fn scrambled(agent: u32) -> u32 {
    (0..3).fold(agent, |bits, _| (bits ^ (bits >> 15)).wrapping_mul(0x9e37_79b9))
}

fn square_range(low: Square, high: Square) -> impl Iterator<Item = Square> {
    (low.1..=high.1).flat_map(move |row| (low.0..=high.0).map(move |column| (column, row)))
}
