//! Posterior draws as the parameters of replicates, which runs and comparisons share.

use epiflux::fit::Draws;
use epiflux::{Ensemble, Error, Input, Model, Models, Result, Scenario};
use epiflux_core::internal;
use epiflux_data::spelling::option;

use crate::files::DataFile;

/// The draws that a request names, if it names any, with the warnings of reading them.
#[derive(Default)]
pub(crate) struct ParameterDraws {
    draws: Option<Draws>,
    pub warnings: Vec<String>,
}

impl ParameterDraws {
    /// `set` names the parameters that the user gave a value, which therefore cannot be drawn.
    pub fn read(file: Option<&DataFile>, scenario: &Scenario, set: &[String]) -> Result<Self> {
        let Some(file) = file else { return Ok(Self::default()) };
        let (draws, warnings) = Draws::read(&file.name, &file.bytes, scenario)?;
        if let Some(both) = set.iter().find(|name| draws.names().contains(name)) {
            let help = format!(
                "it is given both by {} and by {}: leave out its value, or remove its column",
                option("set"),
                option("draws")
            );
            return Err(Error::bad_input(format!("`{both}` would be both set and drawn")).help(help));
        }
        Ok(Self { draws: Some(draws), warnings: warnings.iter().map(ToString::to_string).collect() })
    }

    /// The model of each replicate. The parameters in `fixed` keep their values, whatever the draws say.
    pub fn models(&self, scenario: &Scenario, ensemble: &Ensemble, fixed: &[String]) -> Result<Models> {
        match &self.draws {
            Some(draws) => {
                fixed.iter().fold(draws.clone(), |draws, name| draws.without(name)).models(scenario, ensemble)
            }
            None => Ok(Models::fixed(&Model::compile(scenario)?)),
        }
    }
}

/// The table that a model's parameters were drawn from.
pub(crate) fn file_of(model: &Model) -> Option<&Input> {
    model.parameters().iter().find_map(internal::drawn_from)
}
