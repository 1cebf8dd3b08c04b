//! Questions about a model.

use std::sync::Arc;

use epiflux_data::town::Town;

use crate::model::{Arrow, Counter, Model};
use crate::parameter::find_parameter;
use crate::scenario::LaterSetting;

/// The town, if the scenario has one.
pub fn town(model: &Model) -> Option<&Arc<Town>> {
    model.town()
}

/// Whether any layer is a network or a lattice with neighbours.
pub fn has_links(model: &Model) -> bool {
    model.has_links()
}

/// The names of the layers whose links can differ from step to step.
pub fn changing_links(model: &Model) -> Vec<&str> {
    model.layers.iter().filter(|layer| layer.drops_dead).map(|layer| layer.name.as_str()).collect()
}

/// Whether the layer of [`Model::grid_size`] has walkers, who can share a cell.
pub fn has_walkers(model: &Model) -> bool {
    model.has_walkers()
}

/// Every way from one state to another.
pub fn arrows(model: &Model) -> Vec<Arrow> {
    model.arrows()
}

/// The settings that take effect in the course of a run, the earliest first.
pub fn later_settings(model: &Model) -> &[LaterSetting] {
    model.later_settings()
}

/// Whether there is such a parameter, and it can change in the course of a run.
pub fn can_change(model: &Model, name: &str) -> bool {
    find_parameter(model.parameters(), name).and_then(|index| model.check_can_change(index)).is_ok()
}

/// For each policy, whether its `enabled` holds.
pub fn policies_enabled(model: &Model) -> impl Iterator<Item = bool> {
    model.policies_enabled()
}

/// For each policy, whether it would be news that it did not fire: it is enabled, and no warning says so already.
pub fn policies_expected(model: &Model) -> impl Iterator<Item = bool> {
    model.policies_expected()
}

/// A doubt for each policy that was expected to fire, given whether each did in any replicate.
pub fn idle_policies(model: &Model, fired: &[bool]) -> Vec<String> {
    model.idle_policies(fired)
}

/// Those of a run's warnings that the model's own do not already give.
pub fn new_warnings<'a>(model: &'a Model, of_run: &'a [String]) -> impl Iterator<Item = &'a String> {
    of_run.iter().filter(|text| !model.warnings().iter().any(|known| text.starts_with(known.message())))
}

/// About how many bytes one run needs.
pub fn memory_needed(model: &Model) -> f64 {
    model.memory_needed()
}

/// Whether all of a step's contacts come before its changes of state, wherever the log of events lists them.
pub fn contacts_come_first(model: &Model) -> bool {
    model.contacts_come_first()
}

/// For each state, whether it is infected and a case in it transmits, or may yet.
pub fn spreading_states(model: &Model) -> Vec<bool> {
    let may_transmit =
        |leads_to: &[bool]| leads_to.iter().zip(&model.disease.rules).any(|(&leads, to)| leads && to.transmits);
    model
        .disease
        .rules
        .iter()
        .map(|rules| rules.transmits || (rules.infected && may_transmit(&rules.leads_to)))
        .collect()
}

/// What follows a counter's total in a summary, such as "agent-days under it".
pub fn unit_of(counter: &Counter) -> &'static str {
    counter.kind.unit
}
