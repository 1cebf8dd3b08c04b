//! Opens a town by itself, outside any model.

use std::sync::Arc;

use epiflux_data::town::Town;

use super::Scenario;
use crate::error::{Result, Warning};
use crate::inputs::Input;
use crate::layers::town::read_town;

/// The town that `name` stands for as the value of a parameter: a path, `map('FILE', ...)` or `generated(...)`.
/// With it come the files that were read, and what a user must hear.
pub fn open_town(name: &str) -> Result<(Arc<Town>, Vec<Input>, Vec<Warning>)> {
    // The title stands in for a layer's `town`, and names the parameter.
    let mut scenario =
        Scenario::from_text("town", "parameters.town = { type = 'town', value = 'none' }\ntitle = 'town'")?;
    scenario.set("town", name)?;
    let mut compiler = scenario.compiler(&[])?;
    let source = read_town(scenario.top.require("title", "")?, &mut compiler)?;
    Ok((source.town, compiler.inputs.split_off(1), compiler.warnings))
}
