//! Quantiles over replicates, thinned to what a picture can show.

use epiflux_experiment::percentile;

use epiflux_data::Date;

use super::Curves;
use super::periods::Period;
use crate::palette::{self, Style};
use crate::{Error, State, numbers};

/// Long series are cut into this many stretches, about one for each unit of a chart's width.
const STRETCHES: usize = 700;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub day: f64,
    pub agents: f64,
}

/// The lower and upper edge of a band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub day: f64,
    pub low: f64,
    pub high: f64,
}

pub struct Series<'a> {
    pub state: &'a State,
    pub style: Style,
    pub median: Vec<Point>,
    pub middle_50: Vec<Span>,
    pub middle_90: Vec<Span>,
}

impl Series<'_> {
    /// The first highest point of the median.
    pub fn peak(&self) -> Point {
        let start = Point { day: 0.0, agents: 0.0 };
        self.median.iter().fold(start, |best, &point| if point.agents > best.agents { point } else { best })
    }

    /// The top of the wider band.
    pub fn ceiling(&self) -> f64 {
        self.middle_90.iter().map(|span| span.high).fold(0.0, f64::max)
    }
}

pub struct Summary<'a> {
    pub series: Vec<Series<'a>>,
    /// The length of the time axis: at least one step.
    pub days: f64,
    pub dt: f64,
    used: usize,
    pub added: usize,
    pub periods: &'a [Period],
    pub start_date: Option<Date>,
}

impl<'a> Summary<'a> {
    pub fn of(curves: &'a Curves) -> Result<Self, Error> {
        let Curves { states, kept, dt, added, .. } = curves;
        let longest = kept.iter().map(Vec::len).max();
        let rows = longest.ok_or_else(|| Error::Input("there is no replicate to chart".into()))? / states.len();
        let series = states.iter().zip(palette::styles(states)).enumerate().map(|(column, (state, style))| {
            let quantiles = quantiles_by_step(curves, column, rows);
            let band = |low, high| thin_band(quantiles.iter().map(|row| (row[low], row[high])).collect(), *dt);
            let median = thin_line(quantiles.iter().map(|row| row[2]).collect(), *dt);
            Series { state, style, median, middle_50: band(1, 3), middle_90: band(0, 4) }
        });
        let days = (rows - 1).max(1) as f64 * dt;
        Ok(Self {
            series: series.collect(),
            days,
            dt: *dt,
            used: kept.len(),
            added: *added,
            periods: &curves.periods,
            start_date: curves.start_date,
        })
    }

    pub fn has_bands(&self) -> bool {
        self.used > 1
    }

    /// What a line stands for, unless it is simply the one run.
    pub fn line_meaning(&self) -> Option<String> {
        let used = numbers::count(self.used);
        let added = numbers::count(self.added);
        match (self.has_bands(), self.used < self.added) {
            (false, false) => None,
            (false, true) => Some(format!("The first of {added} replicates")),
            (true, false) => Some(format!("Median of {used} replicates")),
            (true, true) => Some(format!("Median of the first {used} of {added} replicates")),
        }
    }

    /// Ticks on the time axis at least `share` of its length apart. Fractions of a day appear only with short steps.
    pub fn day_ticks(&self, share: f64) -> Vec<(f64, String)> {
        numbers::Ticks::spaced((self.days * share).max(self.dt.min(1.0))).up_to(self.days)
    }
}

/// The 5th, 25th, 50th, 75th and 95th percentiles of one state at each step.
pub fn quantiles_by_step(curves: &Curves, column: usize, rows: usize) -> Vec<[f64; 5]> {
    let states = curves.states.len();
    let mut sorted = Vec::new();
    let at_step = |step: usize| {
        sorted.clear();
        sorted.extend(curves.kept.iter().map(|counts| counts[(step * states).min(counts.len() - states) + column]));
        sorted.sort_unstable();
        [5, 25, 50, 75, 95].map(|percent| percentile(&sorted, percent))
    };
    (0..rows).map(at_step).collect()
}

/// Keeps both ends, and the lowest and highest point of each stretch.
fn thin_line(values: Vec<f64>, dt: f64) -> Vec<Point> {
    let length = values.len().div_ceil(STRETCHES);
    let mut steps = vec![0, values.len() - 1];
    for start in (0..values.len()).step_by(length) {
        let stretch = start..values.len().min(start + length);
        steps.extend(stretch.clone().min_by(|&a, &b| values[a].total_cmp(&values[b])));
        steps.extend(stretch.min_by(|&a, &b| values[b].total_cmp(&values[a])));
    }
    steps.sort_unstable();
    steps.dedup();
    steps.into_iter().map(|step| Point { day: step as f64 * dt, agents: values[step] }).collect()
}

/// Keeps both ends, and the envelope of each stretch.
fn thin_band(edges: Vec<(f64, f64)>, dt: f64) -> Vec<Span> {
    let length = edges.len().div_ceil(STRETCHES);
    let envelope = |start: usize, stretch: &[(f64, f64)]| Span {
        day: (start as f64 + (stretch.len() - 1) as f64 / 2.0) * dt,
        low: stretch.iter().map(|edge| edge.0).fold(f64::MAX, f64::min),
        high: stretch.iter().map(|edge| edge.1).fold(0.0, f64::max),
    };
    let last = edges.len() - 1;
    let mut spans = vec![envelope(0, &edges[..1])];
    spans.extend(edges.chunks(length).enumerate().map(|(index, stretch)| envelope(index * length, stretch)));
    spans.push(envelope(last, &edges[last..]));
    spans.dedup();
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Role;

    fn curves(dt: f64, replicates: &[&[u32]]) -> Curves {
        let mut curves = Curves::new(&[State::new("I", Role::Infectious)], dt).unwrap();
        replicates.iter().for_each(|counts| curves.add(counts).unwrap());
        curves
    }

    #[test]
    fn quantiles_interpolate_and_short_replicates_stay_at_their_last_row() {
        let curves = curves(0.5, &[&[1, 40], &[1, 5, 10], &[20], &[1, 7, 30], &[1, 0]]);
        let series = &Summary::of(&curves).unwrap().series[0];
        assert_eq!(series.median.iter().map(|point| point.agents).collect::<Vec<_>>(), [1.0, 7.0, 20.0]);
        assert_eq!(series.middle_50[2], Span { day: 1.0, low: 10.0, high: 30.0 });
        assert_eq!(series.middle_90[2], Span { day: 1.0, low: 2.0, high: 38.0 });
    }

    #[test]
    fn thinning_keeps_a_peak_and_a_trough_of_one_step() {
        let mut counts = vec![50; 100_001];
        counts[31_337] = 900;
        counts[77_001] = 3;
        let curves = curves(1.0, &[&counts, &counts]);
        let series = &Summary::of(&curves).unwrap().series[0];
        assert!(series.median.len() <= 2 * STRETCHES + 2 && series.middle_90.len() <= STRETCHES + 2);
        assert_eq!((series.peak(), series.ceiling()), (Point { day: 31_337.0, agents: 900.0 }, 900.0));
        assert!(series.median.contains(&Point { day: 77_001.0, agents: 3.0 }));
        assert_eq!(series.median.last().unwrap().day, 100_000.0);
    }

    #[test]
    fn a_long_replicate_lowers_the_number_kept() {
        let mut curves = curves(1.0, &[&[1_u32][..]; 100]);
        curves.add(&vec![1; 1_000_000]).unwrap();
        curves.add(&[1]).unwrap();
        assert_eq!(Summary::of(&curves).unwrap().line_meaning().unwrap(), "Median of the first 32 of 102 replicates");
    }
}
