//! `--draws`, which `run` and `compare` share.

use std::path::PathBuf;

use clap::Args;
use epiflux::fit::Draws;
use epiflux::{Disk, Error, Input, Model, Resolver, Result, Scenario};
use epiflux_core::internal;

use crate::options::ScenarioOptions;
use crate::terminal;

#[derive(Args)]
pub struct DrawsOptions {
    /// Give each replicate its parameters from a row of this table, picked by weight, as `fit --out` writes it
    #[arg(long, value_name = "FILE.csv", conflicts_with_all = ["same_world", "r0"])]
    draws: Option<PathBuf>,
}

impl DrawsOptions {
    pub fn read(&self, options: &ScenarioOptions, scenario: &Scenario) -> Result<Option<Draws>> {
        let Some(path) = &self.draws else { return Ok(None) };
        let (draws, warnings) = Draws::read(&path.display().to_string(), &Disk.read(path)?, scenario)?;
        if let Some(both) = options.settings.iter().find(|setting| draws.names().contains(&setting.name)) {
            return Err(Error::bad_input(format!("`{}` would be set both by --set and by --draws", both.name))
                .help("leave out its --set, or remove its column"));
        }
        warnings.iter().for_each(terminal::warn);
        Ok(Some(draws))
    }
}

/// The table that a model's parameters were drawn from.
pub fn file_of(model: &Model) -> Option<&Input> {
    model.parameters().iter().find_map(internal::drawn_from)
}
