//! A scenario compiled once into rules that a run can follow.

mod arrows;
mod compile;
mod counters;
mod describe;
mod ending;
mod go_betweens;
mod idle;
mod later;
mod lint;
mod long_steps;
mod lost_infections;
mod memory;
mod outing_weights;
mod phases;
mod probe;
mod roles;
mod spread;
mod still_met;
mod stretches;
mod tracing;

use std::sync::Arc;

use epiflux_data::Date;
use epiflux_data::town::Town;

pub use arrows::{Arrow, Trigger};
pub use counters::Counter;
pub use idle::never_fired;
pub use memory::Needs;
pub(crate) use phases::Phase;
pub(crate) use spread::Spread;

use crate::clock::{Order, Timeline};
use crate::compiler::{Formula, FormulaId, FormulaTable, Labels, Use, Wording};
use crate::disease::{DiseaseModel, StateInfo};
use crate::error::{Result, Warning, find};
use crate::formula::Expr;
use crate::inputs::Input;
use crate::layers::town::{Day, TownKind};
use crate::layers::{Grid, LayerModel};
use crate::parameter::Parameter;
use crate::policies::{Policy, PolicySet};
use crate::population::PopulationModel;
use crate::scenario::LaterSetting;

/// A checked, compiled and immutable scenario.
#[derive(Debug)]
pub struct Model {
    title: String,
    pub(crate) timeline: Timeline,
    later: Vec<LaterSetting>,
    /// The uses of parameters that are in none of the formulas.
    settled: Vec<Use>,
    warnings: Vec<Warning>,
    inputs: Vec<Input>,
    start_date: Option<Date>,
    counters: Vec<Counter>,
    /// How each table was read, in words.
    tables: Vec<String>,
    pub(crate) stop_when_clear: bool,
    pub(crate) phases: Vec<Phase>,
    pub(crate) formulas: Arc<FormulaTable>,
    pub(crate) labels: Arc<Labels>,
    pub(crate) population: Arc<PopulationModel>,
    pub(crate) disease: Arc<DiseaseModel>,
    pub(crate) layers: Arc<[LayerModel]>,
    pub(crate) policies: Arc<PolicySet>,
    /// Whether any layer takes the dead out of its links.
    pub(crate) drops_dead: bool,
    /// Whether the outcome of a step can depend on which of several contacts infects an agent.
    pub(crate) infector_matters: bool,
    /// Whether it can depend on the order in which agents are infected.
    pub(crate) infects_in_order: bool,
}

impl Model {
    /// The scenario's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The number of steps in a run.
    pub fn steps(&self) -> u32 {
        self.timeline.steps
    }

    /// The length of a step, in days.
    pub fn dt(&self) -> f64 {
        self.timeline.dt
    }

    /// The date of row 0, if the scenario has one.
    pub fn start_date(&self) -> Option<Date> {
        self.start_date
    }

    /// The date on which this step ends: `step × dt` days after the start date, if there is one.
    pub fn date_of(&self, step: u32) -> Option<Date> {
        crate::compiler::date_of_step(self.start_date?, step, self.dt())
    }

    /// What a run counts in each step beside the states: infections by layer, and what each policy did.
    pub fn counters(&self) -> &[Counter] {
        &self.counters
    }

    /// Whether a run ends as soon as no one is infected and the policies have finished what they began.
    pub fn stops_when_clear(&self) -> bool {
        self.stop_when_clear
    }

    /// The number of agents at the start.
    pub fn agents(&self) -> u32 {
        self.population.size
    }

    /// The states, in the order of the columns of counts.
    pub fn states(&self) -> &[StateInfo] {
        &self.disease.states
    }

    /// The index of the state of this name.
    pub fn state(&self, name: &str) -> Result<u8> {
        Ok(find("state", name, self.disease.states.iter().map(|state| state.name.as_str()))? as u8)
    }

    /// The parameters, with the values in force.
    pub fn parameters(&self) -> &[Parameter] {
        self.formulas.parameters()
    }

    /// The names of the traits, in the file's order.
    pub fn trait_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.population.traits.iter().map(|each| each.name.as_str())
    }

    /// Whether there is such a trait, and it holds words.
    pub fn trait_is_word(&self, name: &str) -> bool {
        self.population.traits.iter().any(|each| each.name == name && each.is_word)
    }

    /// Every word that a trait can hold, among others. A trait's value is an index into these.
    pub fn words(&self) -> &[String] {
        self.labels.words()
    }

    /// The names of the layers of contacts, in the file's order.
    pub fn layer_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.layers.iter().map(|layer| layer.name.as_str())
    }

    /// The names of the policies, in the file's order.
    pub fn policy_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.policies.iter().map(|policy| policy.name.as_str())
    }

    /// For each policy, whether its `enabled` holds. One that is switched off is not expected to fire.
    pub(crate) fn policies_enabled(&self) -> impl Iterator<Item = bool> {
        self.policies.iter().map(|policy| self.is_enabled(policy))
    }

    /// Whether any layer is a network or a lattice with neighbours.
    pub(crate) fn has_links(&self) -> bool {
        self.layers.iter().any(|layer| layer.properties.shape == crate::layers::Shape::Links)
    }

    /// The width and height of the first layer that is a lattice or has walkers.
    pub fn grid_size(&self) -> Option<(u32, u32)> {
        self.grid().map(|(_, grid)| (grid.width, grid.height))
    }

    /// Whether the layer of [`Model::grid_size`] has walkers, who can share a cell.
    pub(crate) fn has_walkers(&self) -> bool {
        self.grid().is_some_and(|(layer, _)| self.layers[layer].properties.moves)
    }

    /// The town, if the scenario has one.
    pub(crate) fn town(&self) -> Option<&Arc<Town>> {
        self.day().map(|(_, day)| &day.town)
    }

    /// What may not be as the user meant.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The scenario and each file that it names, with their checksums.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// An agent's id in the user's network or table of people. Where there is no file, agents are known by their numbers.
    pub fn agent_id(&self, agent: u32) -> Option<&str> {
        self.labels.agent_id(agent)
    }

    /// Whether all of a step's contacts come before its changes of state.
    pub(crate) fn contacts_come_first(&self) -> bool {
        self.timeline.order == Order::Synchronous && self.layers.iter().all(|layer| layer.properties.rounds == 0)
    }

    /// The layer that `x` and `y` refer to, and its grid.
    pub(crate) fn grid(&self) -> Option<(usize, Grid)> {
        self.layers.iter().enumerate().find_map(|(index, layer)| Some((index, layer.properties.grid?)))
    }

    /// The layer that is a town, and its day.
    pub(crate) fn day(&self) -> Option<(usize, &Day)> {
        self.layers.iter().enumerate().find_map(|(index, layer)| Some((index, &layer.kind_as::<TownKind>()?.day)))
    }

    pub(crate) fn formula(&self, id: FormulaId) -> &Formula {
        self.formulas.stated(id)
    }

    pub(crate) fn bound(&self, id: FormulaId) -> &Expr {
        self.formulas.bound(id)
    }

    pub(crate) fn wording(&self) -> Wording<'_> {
        Wording { formulas: &self.formulas, labels: &self.labels }
    }

    pub(crate) fn is_enabled(&self, policy: &Policy) -> bool {
        policy.trigger.is_enabled(&self.formulas)
    }
}
