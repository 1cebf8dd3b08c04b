//! The settings of a scenario and of its parameters.

use std::num::NonZero;
use std::path::Path;

use epiflux_data::Date;

use crate::error::Result;
use crate::inputs::Input;
use crate::parameter::{Parameter, ParameterValue};
use crate::scenario::Scenario;

/// A scenario file that has been read already. The paths in it start at its folder.
pub fn scenario_from_bytes(path: &Path, bytes: &[u8]) -> Result<Scenario> {
    Scenario::from_bytes(path, bytes)
}

/// Its name and its checksum.
pub fn scenario_input(scenario: &Scenario) -> &Input {
    &scenario.input
}

/// What has been set in place of a scenario's own keys and defaults.
#[derive(Clone, Copy, Debug)]
pub struct Overrides {
    /// By [`Scenario::set_steps`].
    pub steps: Option<u32>,
    /// By [`Scenario::set_stop_when_clear`].
    pub stop_when_clear: Option<bool>,
    /// By [`Scenario::set_threads`].
    pub threads: Option<NonZero<usize>>,
}

/// Those of this scenario.
pub fn overrides(scenario: &Scenario) -> Overrides {
    Overrides { steps: scenario.steps, stop_when_clear: scenario.stop_when_clear, threads: scenario.files.threads }
}

/// Overrides the date of step 0, or with `None` leaves it to the file.
pub fn set_start_date(scenario: &mut Scenario, date: Option<Date>) {
    scenario.start_date = date;
}

/// Sets a parameter to a value from a table of draws, which is `file` if it was read from one.
pub fn set_drawn(scenario: &mut Scenario, name: &str, value: f64, file: Option<&Input>) -> Result<()> {
    scenario.set_drawn(name, value, file)
}

/// The table of draws that a parameter's value comes from, if each replicate has its own.
pub fn drawn_from(parameter: &Parameter) -> Option<&Input> {
    parameter.drawn_from.as_ref()
}

/// Whether the user set it.
pub fn is_set(parameter: &Parameter) -> bool {
    parameter.is_set
}

/// What it can hold, in words: "a number from 0 to 1".
pub fn allowed(parameter: &Parameter) -> String {
    parameter.allowed()
}

/// The value that it would take if it were set to this text.
pub fn parse_value(parameter: &Parameter, text: &str) -> Result<ParameterValue> {
    let mut changed = parameter.clone();
    changed.set(text).map(|()| changed.value)
}
