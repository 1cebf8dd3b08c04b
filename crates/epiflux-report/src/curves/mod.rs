//! Counts over time, from any number of replicates.

mod braille;
mod chart;
mod legend;
mod panel;
mod periods;
mod summary;
mod terminal;

use epiflux::{Counted, Model, Replicate};
use epiflux_data::Date;

use crate::{Chart, Error, State, state};
use periods::Period;
use summary::Summary;

const MAX_REPLICATES: usize = 2_000;
const MAX_COUNTS: usize = 32_000_000;

/// The number of agents in each state over time, gathered from replicates and drawn as medians with bands.
///
/// Memory is bounded: only the first 2,000 replicates are kept, and fewer if so many of the longest would hold over
/// 32 million counts (128 MB). The first is always kept. The pictures say when they show fewer than were added.
#[derive(Clone, Debug)]
pub struct Curves {
    states: Vec<State>,
    dt: f64,
    kept: Vec<Vec<u32>>,
    added: usize,
    capacity: usize,
    periods: Vec<Period>,
    start_date: Option<Date>,
}

impl Curves {
    /// Curves with no replicates yet. `dt` is the days per step.
    ///
    /// # Errors
    /// If there are no states, or `dt` is not between 10⁻⁹ and 10⁹.
    pub fn new(states: &[State], dt: f64) -> Result<Self, Error> {
        state::require_some(states)?;
        if !(1e-9..=1e9).contains(&dt) {
            return Err(Error::Input(format!("cannot chart steps of {dt:?} days: use from 1e-9 to 1e9")));
        }
        Ok(Self {
            states: states.to_vec(),
            dt,
            kept: Vec::new(),
            added: 0,
            capacity: MAX_REPLICATES,
            periods: Vec::new(),
            start_date: None,
        })
    }

    /// Adds one replicate: a row for each step from 0, with a count for each state. A replicate that stopped earlier
    /// than others stays at its last row.
    ///
    /// # Errors
    /// If `counts` is not one or more whole rows.
    pub fn add(&mut self, counts: &[u32]) -> Result<(), Error> {
        if counts.is_empty() || !counts.len().is_multiple_of(self.states.len()) {
            let counts = counts.len();
            let states = self.states.len();
            return Err(Error::Input(format!("{counts} counts do not make one or more rows of {states} states")));
        }
        if self.added < self.capacity {
            // Dropping from the end, and not the long ones, keeps the sample from favouring short outbreaks.
            self.capacity = self.capacity.min(MAX_COUNTS / counts.len()).max(1);
            self.kept.push(counts.to_vec());
            self.kept.truncate(self.capacity);
        }
        self.added += 1;
        Ok(())
    }

    /// As [`Curves::add`], and notes the start date and when each policy was on, which the chart shows.
    ///
    /// # Errors
    /// If the replicate has other states than these curves.
    pub fn add_run(&mut self, model: &Model, replicate: &Replicate) -> Result<(), Error> {
        self.start_date = model.start_date();
        let switches = model.counters().iter().enumerate().filter(|(_, counter)| counter.counted == Counted::On);
        for ((index, _), policy) in switches.zip(model.policy_names()) {
            self.add_period(policy, replicate.counter(model, index).map(|on| on > 0));
        }
        self.add(&replicate.counts)
    }

    fn add_period(&mut self, policy: &str, on: impl Iterator<Item = bool>) {
        let index = self.periods.iter().position(|period| period.name == policy).unwrap_or_else(|| {
            self.periods.push(Period { name: policy.to_owned(), on: Vec::new() });
            self.periods.len() - 1
        });
        let counts = &mut self.periods[index].on;
        for (step, is_on) in on.enumerate() {
            counts.resize(counts.len().max(step + 1), 0);
            counts[step] += u32::from(is_on);
        }
    }

    /// For each step, the 5th, 25th, 50th, 75th and 95th percentile of the state at this index: what the chart draws.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn percentiles(&self, state: usize) -> Vec<[f64; 5]> {
        assert!(state < self.states.len(), "there is no state {state}");
        let longest = self.kept.iter().map(Vec::len).max().unwrap_or(0);
        summary::quantiles_by_step(self, state, longest / self.states.len())
    }

    /// The chart as an SVG document 800 units wide. States too small to read beside the largest get further panels
    /// with scales of their own. An empty title or subtitle takes no room.
    ///
    /// # Errors
    /// If no replicate was added.
    pub fn svg(&self, title: &str, subtitle: &str) -> Result<String, Error> {
        Ok(chart::draw(&Summary::of(self)?, title, subtitle))
    }

    /// The same chart, for a [`Report`](crate::Report).
    ///
    /// # Errors
    /// If no replicate was added.
    pub fn chart(&self, title: &str, subtitle: &str) -> Result<Chart, Error> {
        self.svg(title, subtitle).map(Chart)
    }

    /// The same chart as a PNG file 2,400 pixels wide.
    ///
    /// # Errors
    /// If no replicate was added, or drawing fails.
    pub fn png(&self, title: &str, subtitle: &str) -> Result<Vec<u8>, Error> {
        self.chart(title, subtitle)?.png()
    }

    /// The medians of the infected states (of all, if none is infected) as lines of text that each end in a newline.
    /// They fit in `width` columns, taken as from 30 to 400. With `colour`, the text holds ANSI codes.
    ///
    /// # Errors
    /// If no replicate was added.
    pub fn terminal(&self, width: usize, colour: bool) -> Result<String, Error> {
        Ok(terminal::draw(&Summary::of(self)?, width.clamp(30, 400), colour))
    }
}
