//! Posterior draws as the parameters of replicates, which runs and comparisons share.

mod fitted;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use epiflux::fit::Draws;
use epiflux::{Ensemble, Error, Input, Model, Models, Result, Scenario};
use epiflux_core::internal;
use epiflux_data::spelling::option;
use epiflux_experiment::fit::draw_of;

use crate::files::{DataFile, json_beside};
use crate::scenario::Setting;
use fitted::Fitted;

/// The column that says which row of the draws a replicate took, from 0.
pub const DRAW: &str = "draw";

/// A table of draws, as a user gives it.
#[derive(Clone, Debug)]
pub struct DrawsFile {
    /// The table.
    pub table: DataFile,
    /// The JSON that came with it, which is a fit's provenance if a fit made it.
    pub record: Option<Vec<u8>>,
}

impl DrawsFile {
    /// Reads the table, and the JSON beside it if there is one.
    pub fn read(path: &Path) -> Result<Self> {
        let record = record_of(path).map(|json| DataFile::read(&json)).transpose()?;
        Ok(Self { table: DataFile::read(path)?, record: record.map(|record| record.bytes) })
    }
}

pub(crate) fn record_of(table: &Path) -> Option<PathBuf> {
    Some(json_beside(table)).filter(|json| json.is_file())
}

/// The draws that a request names, if it names any, and what a user should hear of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct ParameterDraws {
    draws: Option<Arc<Draws>>,
    fitted: Option<Fitted>,
    /// The fit's settings that the scenario was given.
    pub adopted: Vec<Setting>,
    pub note: Option<String>,
    pub warnings: Vec<String>,
}

impl ParameterDraws {
    /// Gives the scenario the settings of the fit that made the draws. `set` names the parameters that the user gave
    /// a value, which therefore keep it and cannot be drawn.
    pub fn read(file: Option<&DrawsFile>, scenario: &mut Scenario, set: &[String]) -> Result<Self> {
        let Some(DrawsFile { table, record }) = file else { return Ok(Self::default()) };
        let (draws, warnings) = Draws::read(&table.name, &table.bytes, scenario)?;
        if let Some(both) = set.iter().find(|name| draws.names().contains(name)) {
            let help = format!(
                "it is given both by {} and by {}: leave out its value, or remove its column",
                option("set"),
                option("draws")
            );
            return Err(Error::bad_input(format!("`{both}` would be both set and drawn")).help(help));
        }
        let fitted = record.as_ref().and_then(|json| Fitted::read(json, draws.names()));
        let mut adopted = Vec::new();
        let note = match &fitted {
            Some(fitted) => {
                adopted = fitted::adopt(fitted.settings_for(scenario, &[set, draws.names()].concat()), scenario);
                let date = fitted.set_start_date(scenario).map(|date| format!("step 0 on {date}"));
                let all: Vec<String> = adopted.iter().map(Setting::to_string).chain(date).collect();
                (!all.is_empty()).then(|| format!("as in the fit that made {}: {}", table.name, all.join(", ")))
            }
            None => Some(format!("{} has no record of a fit; if one made it, repeat its settings", table.name)),
        };
        let warnings = warnings.iter().map(ToString::to_string).collect();
        Ok(Self { draws: Some(draws.into()), fitted, adopted, note, warnings })
    }

    /// Gives a second scenario what the first took from the fit, except for the parameters in `changed`.
    pub fn adopt_in(&self, other: &mut Scenario, changed: &[String]) {
        let Some(fitted) = &self.fitted else { return };
        fitted.set_start_date(other);
        fitted::adopt(self.adopted.iter().filter(|each| !changed.contains(&each.name)).cloned().collect(), other);
    }

    /// Warns if this is not the model that was fitted.
    pub fn check(&mut self, model: &Model, set: &[String]) {
        let Some((fitted, file)) = self.fitted.as_ref().zip(file_of(model)) else { return };
        let differences = fitted.differences(model, set);
        if !differences.is_empty() {
            let (name, all) = (&file.name, differences.join("; "));
            self.warnings.push(format!("the draws in {name} may not hold here, since their fit had {all}"));
        }
    }

    /// The model of each replicate. The parameters in `fixed` keep their values, whatever the draws say.
    pub fn models(&self, scenario: &Scenario, ensemble: &Ensemble, fixed: &[String]) -> Result<Models> {
        match self.draws.as_deref() {
            Some(draws) => {
                fixed.iter().fold(draws.clone(), |draws, name| draws.without(name)).models(scenario, ensemble)
            }
            None => Ok(Models::fixed(&Model::compile(scenario)?)),
        }
    }

    /// The [`DRAW`] of a replicate, if there are draws.
    pub fn draw(&self, ensemble: &Ensemble, replicate: u64) -> Option<u32> {
        self.draws.as_ref().map(|draws| draw_of(draws, ensemble.seed, replicate) as u32)
    }
}

/// Lines of CSV with one more cell at the end of each, if there is one to add.
pub fn with_last_cell(csv: Vec<u8>, cell: Option<impl Display>) -> Vec<u8> {
    let Some(cell) = cell else { return csv };
    csv.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(format!(",{cell}\n").as_bytes())
}

/// The table that a model's parameters were drawn from.
pub(crate) fn file_of(model: &Model) -> Option<&Input> {
    model.parameters().iter().find_map(internal::drawn_from)
}
