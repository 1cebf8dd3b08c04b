//! Weighted values of some parameters: what a fit gives, and what a projection takes.

use epiflux_core::internal::{self, Key, Rows, Salt, find_parameter};
use epiflux_core::{Error, Input, Result, Scenario, Warning};

use super::unknowns::OF_REPORTING;
use super::weighted::{normalised, pick, running_totals};
use crate::{Ensemble, Models};

const WEIGHT: &str = "weight";

/// A table with a column for each unknown and a weight for each row.
#[derive(Clone, Debug, PartialEq)]
pub struct Draws {
    names: Vec<String>,
    rows: Vec<Vec<f64>>,
    weights: Vec<f64>,
    totals: Vec<f64>,
    /// The file, if they were read from one.
    input: Option<Input>,
}

impl Draws {
    pub(super) fn new(names: Vec<String>, rows: Vec<Vec<f64>>, weights: Vec<f64>) -> Self {
        Self { names, rows, totals: running_totals(&weights), weights, input: None }
    }

    /// Reads a table such as [`Draws::csv`] gives, and checks each value against the scenario. With no column `weight`
    /// all rows weigh the same. The columns about reporting are dropped with a warning, since a run reports every case.
    pub fn read(name: &str, bytes: &[u8], scenario: &Scenario) -> Result<(Self, Vec<Warning>)> {
        let table = epiflux_data::read_numbers(name, bytes)?;
        let in_file = |line: Option<usize>, error: Error| {
            internal::prefixed(
                error,
                &format!("{name}{}: ", line.map(|line| format!(", line {line}")).unwrap_or_default()),
            )
        };
        let mut names = Vec::new();
        let mut columns = Vec::new();
        let mut dropped = Vec::new();
        let mut weights = vec![1.0; table.lines.len()];
        for (column, values) in table.columns {
            if column.eq_ignore_ascii_case(WEIGHT) {
                weights = values;
            } else if is_of_reporting(&column) {
                dropped.push(format!("`{column}`"));
            } else {
                let index = find_parameter(scenario.parameters(), &column).map_err(|error| in_file(None, error))?;
                let parameter = &scenario.parameters()[index];
                for (value, &line) in values.iter().zip(&table.lines) {
                    internal::parse_value(parameter, &value.to_string()).map_err(|error| in_file(Some(line), error))?;
                }
                names.push(column);
                columns.push(values);
            }
        }
        if let Some(row) = weights.iter().position(|&weight| weight < 0.0) {
            return Err(in_file(Some(table.lines[row]), Error::bad_input("a weight cannot be below 0")));
        }
        if !weights.iter().sum::<f64>().is_normal() {
            return Err(in_file(None, Error::bad_input("the weights must add up to a number above 0")));
        }
        if names.is_empty() {
            return Err(in_file(None, Error::bad_input("no column is a parameter of the scenario")));
        }
        let rows = (0..weights.len()).map(|row| columns.iter().map(|values| values[row]).collect());
        let draws =
            Self { input: Some(Input::new(name, bytes)), ..Self::new(names, rows.collect(), normalised(&weights)) };
        let dropped = (!dropped.is_empty()).then(|| {
            let columns = dropped.join(" and ");
            format!("a run counts every case when it happens, unlike the data, so it makes no use of {columns}")
        });
        let warnings = table.warnings.into_iter().chain(dropped);
        let warnings = warnings.map(|warning| internal::warning(in_file(None, Error::bad_input(warning))));
        Ok((draws, warnings.collect()))
    }

    /// Sets the parameters of [`Draws::row_of`] a replicate.
    pub fn apply(&self, scenario: &mut Scenario, seed: u64, replicate: u64) -> Result<()> {
        let mut settings =
            self.names.iter().zip(self.row_of(seed, replicate)).filter(|(name, _)| !is_of_reporting(name));
        settings.try_for_each(|(name, &value)| internal::set_drawn(scenario, name, value, self.input.as_ref()))
    }

    /// A model for each of an ensemble's replicates, so that its results carry the uncertainty of the draws.
    pub fn models(&self, scenario: &Scenario, ensemble: &Ensemble) -> Result<Models> {
        let draws = self.clone();
        let seed = ensemble.seed;
        Models::varying(scenario, ensemble.first_replicate, move |replicate, own| draws.apply(own, seed, replicate))
    }

    /// With one column less, if it has it. Each replicate still takes the same row.
    #[must_use]
    pub fn without(mut self, name: &str) -> Self {
        if let Some(column) = self.names.iter().position(|other| other == name) {
            self.names.remove(column);
            self.rows.iter_mut().for_each(|row| _ = row.remove(column));
        }
        self
    }

    /// The names of the columns.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each has a value for each column.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    /// One for each row. They add up to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The row that a replicate runs with: one picked by weight, and the same in any scenario with this seed.
    pub fn row_of(&self, seed: u64, replicate: u64) -> &[f64] {
        &self.rows[draw_of(self, seed, replicate)]
    }

    /// With its header. Every number reads back as the very same.
    pub fn csv(&self) -> Vec<u8> {
        let mut out = Rows::default();
        self.names.iter().fold(&mut out, |out, name| out.text(name)).plain(WEIGHT).end();
        for (row, &weight) in self.rows.iter().zip(&self.weights) {
            row.iter().fold(&mut out, |out, &value| out.real(value)).real(weight).end();
        }
        out.0
    }
}

/// The number of [`Draws::row_of`] a replicate, from 0.
pub fn draw_of(draws: &Draws, seed: u64, replicate: u64) -> usize {
    pick(&draws.totals, Key::of_run(seed, replicate).salted(const { Salt::of("draws") }).unit(0))
}

fn is_of_reporting(column: &str) -> bool {
    column.rsplit_once('.').is_some_and(|(_, word)| OF_REPORTING.contains(&word))
}
