//! What the rows of a sweep say about one of their columns, gathered in bounded memory.

mod breakdown;
mod indices;
mod profile;
mod scale;
mod threshold;

pub use breakdown::{Breakdown, Surface};
pub use indices::{Index, Sensitivity};
pub use profile::{Profile, Slice};
pub use scale::Scale;
pub use threshold::Threshold;

use std::collections::BTreeMap;

use epiflux_core::internal::{find, never_fired};
use epiflux_core::{Error, Result};

use super::{Design, Layout, Row, point_in_words};
use crate::table::Kind;
use crate::tally::{Support, Tally};
use profile::Bin;

/// About as many as a chart can tell apart.
const MOST_BINS: u64 = 256;

/// Gathers rows, and can be asked at any time. Rows added in the order of their runs give the same bits every time.
#[derive(Clone, Debug)]
pub struct Findings {
    layout: Layout,
    /// Among [`Layout::results`].
    focus: usize,
    level: Option<f64>,
    runs: u64,
    failures: u64,
    first_failure: Option<String>,
    /// For each policy, the greatest of [`Row::fired`].
    fired: Vec<Option<bool>>,
    /// How many runs gave each warning.
    warned: BTreeMap<String, u64>,
    overall: Tally,
    support: Support,
    profiles: Vec<(Scale, Vec<Bin>)>,
    surface: Option<([Scale; 2], Vec<Tally>)>,
    /// For each point of a design for sensitivity.
    points: Vec<Tally>,
}

impl Findings {
    /// About the column `focus`: by default the first measure, or else the attack rate. A threshold is where its mean
    /// passes `level`: by default a round number halfway between the lowest mean and the highest.
    pub fn new(layout: &Layout, focus: Option<&str>, level: Option<f64>) -> Result<Self> {
        let name = focus.or(layout.measures.first().map(|measure| measure.name.as_str())).unwrap_or("attack_rate");
        let focus = find("result", name, layout.results().iter().map(|column| column.name.as_str()))?;
        let (along, across) = match layout.design.samples() {
            None => (MOST_BINS, MOST_BINS),
            Some(samples) => ((samples / 40).clamp(2, 20), (samples / 8).isqrt().clamp(2, 40)),
        };
        let profile = |factor| {
            let scale = Scale::new(factor, along);
            let bins = vec![Bin::new(layout.results().len()); scale.places.len()];
            (scale, bins)
        };
        let surface = <&[_; 2]>::try_from(&layout.factors[..]).ok().map(|pair| {
            let scales = pair.each_ref().map(|factor| Scale::new(factor, across));
            let cells = vec![Tally::default(); scales[0].places.len() * scales[1].places.len()];
            (scales, cells)
        });
        let points = if matches!(layout.design, Design::Sensitivity(_)) { layout.points() as usize } else { 0 };
        let this = Self {
            layout: layout.clone(),
            focus,
            level,
            runs: 0,
            failures: 0,
            first_failure: None,
            fired: vec![None; layout.policies.len()],
            warned: BTreeMap::new(),
            overall: Tally::default(),
            support: if layout.results()[focus].kind == Kind::Whole { Support::COUNTS } else { Support::default() },
            profiles: layout.factors.iter().map(profile).collect(),
            surface,
            points: vec![Tally::default(); points],
        };
        match level {
            Some(level) if !level.is_finite() => Err(Error::bad_input("the level of a threshold must be a number")),
            Some(_) if Breakdown::of(&this).threshold_factor().is_none() => Err(Error::bad_input(
                "this sweep has no threshold to set the level of",
            )
            .help(
                "a threshold needs a grid over one or two parameters, a number among them, and at least 2 replicates",
            )),
            _ => Ok(this),
        }
    }

    /// Takes one row into account.
    pub fn add(&mut self, row: &Row) -> Result<()> {
        self.layout.check(row)?;
        self.runs += 1;
        if let Some(reason) = row.failure() {
            self.failures += 1;
            self.first_failure
                .get_or_insert_with(|| format!("with {}, {reason}", point_in_words(&self.layout.factors, &row.cells)));
            return Ok(());
        }
        self.fired.iter_mut().zip(&row.fired).for_each(|(ever, &now)| *ever = now.max(*ever));
        row.warnings.iter().for_each(|warning| *self.warned.entry(warning.clone()).or_default() += 1);
        let results = &row.cells[self.layout.factors.len() + 1..];
        for ((scale, bins), value) in self.profiles.iter_mut().zip(&row.cells) {
            bins[scale.index_of(value)].add(row.run, results, self.focus);
        }
        let Some(value) = results[self.focus].number() else { return Ok(()) };
        self.overall.add(value);
        self.support.add(value);
        if let Some(([x, y], cells)) = &mut self.surface {
            cells[y.index_of(&row.cells[1]) * x.places.len() + x.index_of(&row.cells[0])].add(value);
        }
        if let Some(point) = self.points.get_mut((row.run / self.layout.replicates) as usize) {
            point.add(value);
        }
        Ok(())
    }

    /// The sweep that they are of.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The name of the column that they are about.
    pub fn focus(&self) -> &str {
        &self.layout.results()[self.focus].name
    }

    /// The rows added so far.
    pub fn runs(&self) -> u64 {
        self.runs
    }

    /// How many of them failed, and the first one's point and reason.
    pub fn failures(&self) -> Option<(u64, &str)> {
        self.first_failure.as_deref().map(|reason| (self.failures, reason))
    }

    /// A warning for each policy that fired in no run, though it was enabled in some.
    pub fn idle_policies(&self) -> Vec<String> {
        let policies = self.layout.policies.iter().zip(&self.fired);
        policies.filter(|(_, fired)| **fired == Some(false)).map(|(name, _)| never_fired(name)).collect()
    }

    /// Each of the runs' own [warnings](epiflux_core::Replicate::warnings), with the number of runs that gave it.
    pub fn warnings(&self) -> impl Iterator<Item = (&str, u64)> {
        self.warned.iter().map(|(warning, &runs)| (warning.as_str(), runs))
    }

    /// How many ran, yet gave the column no value.
    pub fn blanks(&self) -> u64 {
        self.runs - self.failures - self.overall.count
    }

    /// The mean of all runs.
    pub fn mean(&self) -> f64 {
        self.overall.mean()
    }

    /// For one parameter: where the mean first clearly passes the level, if it does.
    pub fn threshold(&self) -> Option<Threshold> {
        Breakdown::of(self).thresholds().pop().flatten().filter(|_| self.layout.factors.len() == 1)
    }

    /// Sobol indices, if the design is for them and the column varies at all.
    pub fn sensitivity(&self) -> Option<Sensitivity> {
        let mean = |point: &Tally| if point.count == self.layout.replicates { point.mean() } else { f64::NAN };
        indices::estimate(&self.points.iter().map(mean).collect::<Vec<_>>(), self.layout.factors.len())
    }
}
