//! The users' tables as formulas use them: to look a value up, and to draw from.

use super::Bounds;
use crate::random::Key;

/// A value for each of some ranges or words. Anything else has none.
#[derive(Debug, PartialEq)]
pub(crate) struct Lookup {
    /// Rising. Each row holds from its key up to the next.
    pub keys: Vec<f64>,
    pub values: Vec<f64>,
    /// Where the last row ends. `None` if the keys are words, which must match exactly.
    pub end: Option<f64>,
}

impl Lookup {
    #[inline]
    fn row(&self, key: f64) -> Option<usize> {
        // Counting has no branch to mispredict.
        let reached = match self.keys.len() {
            ..=16 => self.keys.iter().filter(|&&start| start <= key).count(),
            _ => self.keys.partition_point(|&start| start <= key),
        };
        let row = reached.checked_sub(1)?;
        self.end.map_or(self.keys[row] == key, |end| key < end || end == f64::INFINITY).then_some(row)
    }

    #[inline]
    pub fn at(&self, key: f64) -> f64 {
        self.row(key).map_or(f64::NAN, |row| self.values[row])
    }

    pub fn bounds(&self, keys: Bounds) -> Bounds {
        match (self.row(keys.low), self.row(keys.high)) {
            (Some(first), Some(last)) => Bounds::around(self.values[first..=last].iter().copied()),
            // A word's bounds can be wider than the words that it takes, and those were checked against the table.
            _ if self.end.is_none() && keys.low < keys.high => Bounds::around(self.values.iter().copied()),
            _ => Bounds::UNKNOWN,
        }
    }
}

/// Ranges with their shares.
#[derive(Debug, PartialEq)]
pub(crate) struct Lottery {
    /// Each one's start and width. A single value has a width of 0.
    ranges: Vec<(f64, f64)>,
    running_totals: Vec<f64>,
    /// Whether all ranges start and end on whole numbers. The draws are then whole too.
    is_whole: bool,
}

impl Lottery {
    /// The weights must be 0 or more, and not all 0.
    pub fn new(rows: impl Iterator<Item = ((f64, f64), f64)>) -> Self {
        let mut total = 0.0;
        let running = |(range, weight)| {
            total += weight;
            (range, total)
        };
        let (ranges, running_totals): (Vec<(f64, f64)>, _) = rows.filter(|row| row.1 > 0.0).map(running).unzip();
        let is_whole = ranges.iter().all(|(start, width)| start.fract() == 0.0 && width.fract() == 0.0);
        Self { ranges, running_totals, is_whole }
    }

    pub fn draw(&self, key: Key) -> f64 {
        let last = self.ranges.len() - 1;
        let luck = key.unit(0) * self.running_totals[last];
        let (start, width) = self.ranges[self.running_totals.partition_point(|&total| total <= luck).min(last)];
        let within = width * key.unit(1);
        start + if self.is_whole { within.floor() } else { within }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.ranges.iter().flat_map(|&(start, width)| [start, start + width]))
    }
}
