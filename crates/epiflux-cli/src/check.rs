//! `epiflux check`.

use epiflux::{Parameter, Result};
use epiflux_app::scenario;
use epiflux_app::text::{counted, printable};
use epiflux_core::internal;

use crate::options::ScenarioOptions;
use crate::terminal;

pub fn check(options: &ScenarioOptions) -> Result<()> {
    let model = scenario::check(&options.open()?)?;
    let heading = if model.parameters().is_empty() { "" } else { "\nParameters (change one with --set NAME=VALUE)\n" };
    let parameters: String = model.parameters().iter().map(describe).collect();
    terminal::print(&format!("{}\n{heading}{parameters}\n", model.describe()))?;
    model.warnings().iter().for_each(terminal::warn);
    terminal::note(&match model.warnings().len() {
        0 => "No mistakes found.".to_owned(),
        warnings => format!("No errors, and {}.", counted(warnings as u64, "warning")),
    });
    Ok(())
}

fn describe(parameter: &Parameter) -> String {
    let Parameter { name, value, default, about, .. } = parameter;
    let default = if value == default { String::new() } else { format!("; default {default}") };
    let line = printable(&format!("  {name} = {value}  ({}{default})", internal::allowed(parameter)));
    if about.is_empty() { format!("{line}\n") } else { format!("{line}\n      {}\n", printable(about)) }
}
