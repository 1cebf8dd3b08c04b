//! A sweep as plain data: all that decides its rows, and what they hold.

use epiflux_core::internal::Shown;
use epiflux_core::{Error, Result};
use epiflux_data::spelling::{Given, option_with};

use serde::{Deserialize, Serialize};

use super::{Design, Factor};
use crate::account::Account;
use crate::table::{Column, Value};

const MOST_RUNS: f64 = 1e12;
const MOST_FACTORS: usize = 50;

/// What a sweep is, without the means to run it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    pub(super) account: Account,
    pub(super) steps: Option<u32>,
    pub(super) stop_when_clear: Option<bool>,
    pub(super) factors: Vec<Factor>,
    /// How the points are chosen.
    pub design: Design,
    /// The runs at each point.
    pub replicates: u64,
    /// The seed of the runs and of the design.
    pub seed: u64,
    /// Whether the runs at a point share one world.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub same_world: bool,
    /// The names of the policies.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) policies: Vec<String>,
    pub(super) measures: Vec<Measure>,
    /// The varied parameters, `replicate`, the figures, the measures, and `error`.
    pub columns: Vec<Column>,
}

/// The parts of a [`Layout`] that are not stable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Definition<'a> {
    /// The model at the first point that has one, with the inputs of all points.
    pub account: &'a Account,
    /// The number of steps, if it overrides the scenario's.
    pub steps: Option<u32>,
    /// Whether runs end once no one is infected, if it overrides the scenario.
    pub stop_when_clear: Option<bool>,
    /// The varied parameters.
    pub factors: &'a [Factor],
    /// The user's formulas.
    pub measures: &'a [Measure],
}

impl<'a> Definition<'a> {
    /// Those of this sweep.
    pub fn of(layout: &'a Layout) -> Self {
        let Layout { account, steps, stop_when_clear, factors, measures, .. } = layout;
        Self { account, steps: *steps, stop_when_clear: *stop_when_clear, factors, measures }
    }
}

/// A column that the user defines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Measure {
    /// The column's name.
    pub name: String,
    /// What it holds.
    pub formula: String,
}

/// The result of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Its number, from 0: the point's number times the replicates, plus its place among them.
    pub run: u64,
    /// One for each of [`Layout::columns`].
    pub cells: Vec<Value>,
    /// For each policy, whether it fired, or `None` if it neither did nor was expected to. Empty if the run failed.
    #[serde(default)]
    pub(super) fired: Vec<Option<bool>>,
    /// Those that showed as it ran.
    #[serde(default)]
    pub(super) warnings: Vec<String>,
}

impl Row {
    /// Why it has no figures, if it failed.
    pub fn failure(&self) -> Option<&str> {
        if let Some(Value::Text(reason)) = self.cells.last() { Some(reason) } else { None }
    }
}

pub(super) fn check_size(design: Design, factors: &[Factor], replicates: u64) -> Result<()> {
    design.check()?;
    if !(1..=MOST_FACTORS).contains(&factors.len()) {
        return Err(Error::bad_input(format!(
            "a sweep varies from 1 to {MOST_FACTORS} parameters, not {}",
            factors.len()
        )));
    }
    let points = design.points(factors);
    match points * replicates as f64 {
        0.0 => Err(Error::bad_input("a sweep needs at least one replicate")),
        runs if runs > MOST_RUNS => Err(Error::bad_input(format!(
            "this sweep is too large: {} points with {replicates} replicates each are {runs:.1e} runs, and the limit is {MOST_RUNS:e}",
            Shown(points)
        ))
        .help(format!("take fewer values or replicates, or sample the ranges with {}", option_with("design", Given::Word("sobol"))))),
        _ => Ok(()),
    }
}

impl Layout {
    /// The number of points.
    pub fn points(&self) -> u64 {
        self.design.points(&self.factors) as u64
    }

    /// The number of runs.
    pub fn runs(&self) -> u64 {
        self.points() * self.replicates
    }

    /// The columns of the figures and the measures.
    pub fn results(&self) -> &[Column] {
        &self.columns[self.factors.len() + 1..self.columns.len() - 1]
    }

    /// The replicate whose draws a run takes.
    pub(super) fn replicate_of(&self, run: u64) -> u64 {
        self.design.draws(self.factors.len(), run / self.replicates) * self.replicates + run % self.replicates
    }

    /// Refuses a row that is not of this sweep.
    pub(super) fn check(&self, row: &Row) -> Result<()> {
        if row.run < self.runs() && row.cells.len() == self.columns.len() {
            return Ok(());
        }
        Err(Error::bad_input(format!("run {} with {} cells is not of this sweep", row.run, row.cells.len())))
    }
}

/// A point, or the row that begins with it, in words: "beta = 0.1, gamma = 2".
pub fn point_in_words(factors: &[Factor], values: &[Value]) -> String {
    factors
        .iter()
        .zip(values)
        .map(|(factor, value)| format!("{} = {value}", factor.name))
        .collect::<Vec<_>>()
        .join(", ")
}
