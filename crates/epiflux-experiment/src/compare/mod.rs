//! What a change averts, from paired runs.
//!
//! Replicate r of the base and replicate r of the alternative use common random numbers. So their difference is mostly
//! the change's doing, and shows in far fewer runs than it would between independent ones.

use epiflux_core::{Control, Error, Figures, Replicate, Result, Warning, internal};

mod findings;

pub use findings::{Effect, Findings, courses, differences};

use serde::{Deserialize, Serialize};

use super::table::{Column, Kind, Value};
use super::{Ensemble, Models};

type Cell = (&'static str, Kind, fn(&Figures) -> Value);

const CELLS: [Cell; 5] = [
    ("infections", Kind::Whole, |run| Value::Whole(run.infections as i64)),
    ("deaths", Kind::Whole, |run| Value::Whole(run.deaths.into())),
    ("peak", Kind::Whole, |run| Value::Whole(run.peak.into())),
    ("peak_step", Kind::Whole, |run| Value::Whole(run.peak_step.into())),
    ("attack_rate", Kind::Real, |run| Value::real(run.attack_rate)),
];

/// A base and an alternative.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// As things are.
    pub base: Models,
    /// With the change.
    pub alternative: Models,
}

/// One replicate of each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// The base's.
    pub base: Replicate,
    /// The alternative's, with the same number.
    pub alternative: Replicate,
}

impl Comparison {
    /// The two may come from different scenario files. Draws are paired by the names of states, layers and traits.
    pub fn new(base: Models, alternative: Models) -> Self {
        Self { base, alternative }
    }

    /// Runs each replicate of the ensemble in both, in level memory, and delivers the pairs in order. Cancelled, it
    /// delivers those that had finished and then gives an error of that kind.
    pub fn stream(
        &self,
        ensemble: &Ensemble,
        control: &Control,
        mut deliver: impl FnMut(Pair) -> Result<()> + Send,
    ) -> Result<()> {
        if i64::try_from(ensemble.first_replicate.saturating_add(ensemble.replicates)).is_err() {
            return Err(Error::bad_input(format!("pairs cannot be numbered past {}", i64::MAX - 1)));
        }
        let mut waiting: Option<Replicate> = None;
        let pair_up = |record: Replicate| match waiting.take() {
            Some(base) if base.number == record.number => deliver(Pair { base, alternative: record }),
            _ => {
                waiting = Some(record);
                Ok(())
            }
        };
        ensemble.stream_arms(&[&self.base, &self.alternative], control, |record| record, pair_up).map(drop)
    }

    /// What makes the two unlike beyond the change itself, and what is amiss in the base alone.
    fn warnings(&self) -> Vec<String> {
        let base = self.base.first();
        let alternative = self.alternative.first();
        let agents = base.agents();
        let other_agents = alternative.agents();
        let days = f64::from(base.steps()) * base.dt();
        let other_days = f64::from(alternative.steps()) * alternative.dt();
        let size = (agents != other_agents).then(|| {
            format!(
                "the base has {agents} agents and the alternative {other_agents}, so their counts differ for that alone"
            )
        });
        let length = ((days - other_days).abs() > 1e-9 * days).then(|| {
            format!(
                "the base runs for {days} days and the alternative for {other_days}, so their counts may differ for \
                 that alone"
            )
        });
        // The base is often the scenario with its policy switched off, which needs no warning.
        let is_news = |warning: &&Warning| {
            !internal::is_of_idle_policy(warning)
                && alternative.warnings().iter().all(|other| other.message() != warning.message())
        };
        let of_base = base.warnings().iter().filter(is_news).map(Warning::message);
        size.into_iter().chain(length).chain(of_base.map(|message| format!("in the base, {message}"))).collect()
    }
}

impl Pair {
    /// `replicate`, then each figure with `_base` and with `_alt`.
    pub fn columns() -> Vec<Column> {
        let both = |&(name, kind, _): &Cell| ["base", "alt"].map(|arm| Column { name: format!("{name}_{arm}"), kind });
        [Column { name: "replicate".into(), kind: Kind::Whole }]
            .into_iter()
            .chain(CELLS.iter().flat_map(both))
            .collect()
    }

    /// One for each of [`Pair::columns`].
    pub fn cells(&self) -> Vec<Value> {
        let both = |(.., read): &Cell| [read(&self.base.figures), read(&self.alternative.figures)];
        [Value::Whole(self.base.number as i64)].into_iter().chain(CELLS.iter().flat_map(both)).collect()
    }
}
