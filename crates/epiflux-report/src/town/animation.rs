//! A run in a town as a GIF.

use std::io::Write;

use super::dots::Dots;
use super::page::NUMBER;
use super::view::Pixel;
use super::{TownFrame, TownMap};
use crate::raster::Reel;
use crate::raster::canvas::{Canvas, colour_table, nearest_grey};
use crate::raster::lettering::Digits;
use crate::{Error, State, palette, svg};

/// It gives no numbers, since births change them.
const NOTE: &str = "One dot is one agent, beside its home. Where there is no room for all, they are a sample.";

/// A looping GIF whose frames look like a [`TownMap::snapshot`], played as an [`Animation`](crate::Animation) is.
///
/// Each frame stores only what has changed. Memory does not grow with their number.
pub struct TownAnimation<'a, W: Write> {
    map: TownMap<'a>,
    reel: Reel<W>,
    background: Canvas,
    /// What the frames so far add up to.
    shown: Option<Canvas>,
    dots: Dots,
    homes: Vec<u32>,
    /// Each state's index in the table of colours.
    inks: Vec<u8>,
    digits: Digits,
    origin: Pixel,
    /// The step, then each state's count.
    numbers_at: Vec<Pixel>,
}

impl<'a, W: Write> TownAnimation<'a, W> {
    /// Starts the file; `out` should be buffered. `homes`, those of the agents at the start, sets the size of the dots.
    ///
    /// # Errors
    /// If there are no states or over 256, a home is not in the town, or writing fails.
    pub fn new(out: W, map: &TownMap<'a>, states: &[State], homes: &[u32]) -> Result<Self, Error> {
        map.check_frame(1, &TownFrame { step: 0, homes, states: &vec![0; homes.len()] })?;
        let (page, dots) = map.stage(states, homes, |_| NOTE.to_owned())?;
        let origin = page.origin;
        let numbers_at = [&[page.step_at], &page.counts_at[..]].concat();
        let (mut colours, inks) = colour_table(states);
        // But for the legend's samples, the page is grey.
        let pixmap = svg::rasterise(&page.finish(), 1.0)?;
        let index = |rgba: &[u8]| {
            let ink = inks.iter().find(|&&ink| colours[usize::from(ink)].0 == rgba[..3]);
            ink.copied().unwrap_or(nearest_grey(rgba[1]))
        };
        let pixels = pixmap.data().chunks_exact(4).map(index).collect();
        let background = Canvas { width: pixmap.width() as usize, height: pixmap.height() as usize, pixels };
        colours.push(palette::INK);
        let mut reel = Reel::new(out, &background, &colours)?;
        reel.transparent = Some(colours.len() as u8 - 1);
        let map = map.clone();
        let homes = homes.to_vec();
        let digits = Digits::new(NUMBER)?;
        Ok(Self { map, reel, background, shown: None, dots, homes, inks, digits, origin, numbers_at })
    }

    /// Adds a frame.
    ///
    /// # Errors
    /// If the frame does not fit the states or the town, or writing fails.
    pub fn add(&mut self, frame: &TownFrame) -> Result<(), Error> {
        self.map.check_frame(self.inks.len(), frame)?;
        if self.homes != frame.homes {
            self.homes = frame.homes.to_vec();
            self.dots.settle(frame.homes);
        }
        let mut canvas = self.background.clone();
        self.dots.paint(&mut canvas, self.origin, frame.states, &self.inks);
        let numbers = [frame.step as usize].into_iter().chain(frame.counts(self.inks.len()));
        for (&(x, y), number) in self.numbers_at.iter().zip(numbers) {
            self.digits.write(&mut canvas, (x as usize, y as usize), number);
        }
        if let Some((before, transparent)) = self.shown.replace(canvas.clone()).zip(self.reel.transparent) {
            let unchanged = canvas.pixels.iter_mut().zip(before.pixels).filter(|(now, before)| **now == *before);
            unchanged.for_each(|(pixel, _)| *pixel = transparent);
        }
        self.reel.add(canvas)
    }

    /// Writes the last frame, flushes, and gives the writer back. Without this call the last frame is lost.
    ///
    /// # Errors
    /// If no frame was added, or writing fails.
    pub fn finish(self) -> Result<W, Error> {
        self.reel.finish()
    }
}
