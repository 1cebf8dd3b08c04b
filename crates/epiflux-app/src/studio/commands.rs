//! The commands that repeat what the page shows.

use super::setup::{Branch, Prepared, Setup};
use super::sources::Kind;
use crate::command::Command;

/// The name under which the page saves a scenario. It never replaces the user's own file.
pub fn saved_name(prepared: &Prepared) -> String {
    let is_users = matches!(prepared.source.kind, Kind::Given | Kind::Own);
    format!("{}{}.toml", prepared.source.stem(), if is_users { "-edited" } else { "" })
}

/// The saved scenario that a command needs, where it cannot name the scenario as it is.
pub fn scenario_file(setup: &Setup, prepared: &Prepared) -> Option<String> {
    let is_edited = setup.text.as_ref().is_some_and(|text| *text != prepared.source.text);
    (is_edited || matches!(prepared.source.kind, Kind::Example | Kind::Own)).then(|| saved_name(prepared))
}

/// The start of a command: the scenario, its settings and the seed.
pub fn start(subcommand: &str, setup: &Setup, prepared: &Prepared) -> Command {
    let scenario = scenario_file(setup, prepared).unwrap_or_else(|| prepared.source.name.clone());
    // A saved scenario holds these already. They are here too, so that the command is right for an older copy.
    let settings = prepared.model.parameters().iter().filter(|each| setup.settings.contains_key(&each.name));
    let mut command = Command::on(subcommand, &scenario);
    command
        .flags("set", settings.map(|parameter| format!("{}={}", parameter.name, parameter.value)))
        .flags("set-after", setup.branches.iter().map(|Branch { step, name, value }| format!("{step}:{name}={value}")))
        .flags("steps", setup.has_steps().then(|| prepared.model.steps()))
        .flag("seed", prepared.ensemble.seed);
    command
}

/// The `run` that writes a file with this `extension` through the flag `output`.
pub fn run(setup: &Setup, prepared: &Prepared, output: &str, extension: &str) -> String {
    start("run", setup, prepared)
        .flag("replicates", prepared.ensemble.replicates)
        .flag(output, prepared.source.file_name(extension))
        .to_string()
}
