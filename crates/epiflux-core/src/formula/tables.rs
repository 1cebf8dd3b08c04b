//! The users' tables as formulas use them: to look a value up, and to draw from.

use std::sync::Arc;

use super::{Bounds, Expr};
use crate::random::{Key, Salt};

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

/// The rows of a table whose values are formulas of the parameters.
#[derive(Debug, PartialEq)]
pub(crate) enum OpenTable {
    /// Each of its values is the number of a cell.
    Lookup(Lookup),
    /// A range for each cell, as in [`Lottery`].
    Lottery(Vec<(f64, f64)>, Salt),
}

impl OpenTable {
    /// `key` is what to look up. A lottery does not read it.
    pub fn with_cells(self, key: Expr, cells: Vec<Expr>) -> Expr {
        Expr::Open(Arc::new(self), [key].into_iter().chain(cells).collect())
    }

    /// The plain table, or `None` if it cannot have these values.
    pub(super) fn fill(&self, key: Expr, cells: &[f64]) -> Option<Expr> {
        let sum: f64 = cells.iter().sum();
        match self {
            Self::Lookup(Lookup { keys, values, end }) if cells.iter().all(|cell| cell.is_finite()) => {
                let values = values.iter().map(|&cell| cells[cell as usize]).collect();
                Some(Expr::Lookup(Arc::new(Lookup { keys: keys.clone(), values, end: *end }), Box::new(key)))
            }
            Self::Lottery(ranges, salt) if sum > 0.0 && sum.is_finite() && cells.iter().all(|&cell| cell >= 0.0) => {
                let shares = cells.iter().map(|cell| cell / sum);
                Some(Expr::Lottery(Arc::new(Lottery::new(ranges.iter().copied().zip(shares))), *salt))
            }
            _ => None,
        }
    }

    /// What its values must be.
    pub fn demands(&self) -> &'static str {
        match self {
            Self::Lookup(_) => "a table's values must be finite",
            Self::Lottery(..) => "a table's shares must be 0 or more, and not all 0",
        }
    }
}
