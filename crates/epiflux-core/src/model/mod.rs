//! A scenario compiled once into rules that the engine can run.

mod arrows;
mod counters;
mod describe;
mod idle;
mod later;
mod layers;
mod lint;
mod memory;
mod people;
mod phases;
mod policies;
mod population;
mod start;
mod states;
mod transitions;
mod turnover;

use std::sync::Arc;

use epiflux_data::Date;
use epiflux_data::town::Town;

pub use arrows::{Arrow, Trigger};
pub use counters::{Counted, Counter};
pub use idle::never_fired;
pub(crate) use layers::{Layer, Strength};
pub use memory::Needs;
pub(crate) use phases::Phase;
pub(crate) use policies::{Hold, Leads, Policy, Site, Test, Time, Tracing, Vaccine};
pub(crate) use population::{Assignment, Trait, TraitOrigin};
pub(crate) use start::{Amount, Selection, StartGroup, rank_of};
pub use states::StateInfo;
pub(crate) use states::{Rules, Way};
pub(crate) use transitions::{Exit, Outcome, Route, branch_fault};
pub(crate) use turnover::Turnover;

use crate::clock::Order;
use crate::compiler::{Compiler, Formula, FormulaId, FormulaTable, Labels, Need, Wording};
use crate::contacts::{Day, Grid};
use crate::error::{Error, Result, Warning, find};
use crate::formula::{Expr, Field, Party, Variable};
use crate::inputs::Input;
use crate::limits;
use crate::parameter::Parameter;
use crate::scenario::{LaterSetting, Scenario};
use crate::spec::{ByName, Readable};

const ORDERS: [(&str, Order); 3] =
    [("synchronous", Order::Synchronous), ("shuffled", Order::Shuffled), ("sampled", Order::Sampled)];

/// A checked, compiled and immutable scenario.
#[derive(Debug)]
pub struct Model {
    title: String,
    pub(crate) steps: u32,
    agents: u32,
    states: Vec<StateInfo>,
    later: Vec<LaterSetting>,
    warnings: Vec<Warning>,
    inputs: Vec<Input>,
    start_date: Option<Date>,
    counters: Vec<Counter>,
    /// How each table was read, in words.
    tables: Vec<String>,
    pub(crate) dt: f64,
    pub(crate) order: Order,
    pub(crate) stop_when_clear: bool,
    pub(crate) phases: Vec<Phase>,
    pub(crate) formulas: Arc<FormulaTable>,
    pub(crate) labels: Arc<Labels>,
    pub(crate) traits: Vec<Trait>,
    pub(crate) start: Vec<StartGroup>,
    /// For each state.
    pub(crate) rules: Vec<Rules>,
    pub(crate) routes: Vec<Route>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) policies: Vec<Policy>,
    pub(crate) turnover: Turnover,
    /// Whether any formula reads which outing is under way, or the energy left at it.
    pub(crate) reads_outing: bool,
    /// Whether the outcome of a step can depend on which of several contacts infects an agent.
    pub(crate) infector_matters: bool,
    /// Whether it can depend on the order in which agents are infected.
    pub(crate) infects_in_order: bool,
}

impl Model {
    /// Checks a scenario in full, reads the files that it names, and compiles it.
    pub fn compile(scenario: &Scenario) -> Result<Arc<Self>> {
        let top = &scenario.top()?;
        let disease = top.require("disease", "[disease] with states = [\"S\", \"I\", \"R\"]")?;
        let disease = &disease.section("[disease]", &["states", "start", "infected", "infectious", "dead"])?;
        let mut compiler = scenario.compiler(states::names(disease)?)?;
        let dt = top.get("dt").map_or(Ok(1.0), |dt| compiler.constant(dt, "the length of a step", Need::Positive))?;
        compiler.dt = Some(dt);
        compiler.start_date = scenario.start_date.or(top.get("start_date").map(|date| date.date()).transpose()?);
        compiler.introduce_tables(&top.get("tables").map_or(Ok(ByName::default()), ByName::read)?)?;
        policies::introduce(top, &mut compiler)?;
        let steps = read_steps(scenario, &mut compiler)?;
        let order =
            top.get("order").map_or(Ok(Order::Synchronous), |order| compiler.option(order, "order", &ORDERS))?;
        let stop_when_clear =
            top.get("stop_when_clear").map_or(Ok(false), |stop| compiler.truth(stop, "`stop_when_clear`"))?;

        let kinds = layers::read_kinds(top, &mut compiler)?;
        layers::check_town(top, order, &compiler)?;
        layers::check_order(&kinds, order)?;
        let people = people::read(top, &kinds, &mut compiler)?;
        let agents = population::read_size(top, people.size, &mut compiler)?;
        let (mut traits, ids) = (population::read_traits(top, people.columns, &mut compiler)?, people.ids);
        let mut layers = layers::complete(kinds, agents, ids.as_ref(), &mut compiler)?;
        let transitions = transitions::read(top, &mut compiler)?;
        let states = states::roles(disease, &transitions, &mut compiler)?;
        let policies = policies::read(top, &layers, &states, &mut compiler)?;
        let start = start::read(disease, agents, ids.as_ref(), &mut compiler)?;
        let turnover = turnover::read(top, &states, &layers, &mut compiler)?;
        policies::note_caps(&policies, &mut layers);
        people::check_gaps(&traits, &compiler)?;
        compiler.check_compared_words()?;
        population::note_changes(&mut traits, &transitions);
        lint::check_file(top, &mut compiler, &transitions, &layers, &policies)?;
        let used_outside_policies = compiler.used.clone();

        let trait_names = traits.iter().map(|each| each.name.clone()).collect();
        let mut model = Self {
            title: scenario.title().to_owned(),
            later: scenario.later.clone(),
            stop_when_clear: scenario.stop_when_clear.unwrap_or(stop_when_clear),
            phases: phases::phases(order, &layers, &policies, &turnover),
            reads_outing: false,
            infector_matters: false,
            infects_in_order: false,
            start_date: compiler.start_date,
            counters: counters::counters(&layers, &policies),
            tables: compiler.tables.in_words(),
            rules: states::rules(&states, &transitions, &policies, &turnover, order),
            routes: transitions.routes,
            formulas: Arc::new(FormulaTable::new(compiler.formulas, scenario.parameters(), &compiler.values)?),
            labels: Arc::new(Labels::new(compiler.states, trait_names, compiler.words, ids)),
            inputs: compiler.inputs,
            warnings: compiler.warnings,
            steps,
            agents,
            states,
            dt,
            order,
            traits,
            start,
            layers,
            policies,
            turnover,
        };
        model.check_later_settings()?;
        model.reads_outing = model.reads_field(Field::Outing) || model.reads_field(Field::Energy);
        // A pool's list of sources keeps the order of infection, and an infection may set what the next one reads.
        model.infects_in_order = model.layers.iter().any(|layer| layer.pooled)
            || model.routes.iter().any(|route| model.reads_source(&route.outcome).is_some());
        // Several layers each count their own infections.
        model.infector_matters =
            model.infects_in_order || model.layers.len() > 1 || model.rules.iter().any(|rules| rules.routes.len() > 1);
        let findings = lint::check_model(&model, states::names(disease)?)?;
        model.warnings.extend(findings.into_iter().map(Error::into_warning));
        model.warnings.extend(idle::warnings(&model).collect::<Vec<_>>());
        model.warnings.extend(idle::settings_in_vain(&model, &used_outside_policies));
        let mut model = Arc::new(model);
        let findings = lint::check_population(&model)?;
        if let Some(model) = Arc::get_mut(&mut model) {
            model.warnings.extend(findings.into_iter().map(Error::into_warning));
        }
        Ok(model)
    }

    /// The scenario's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The number of steps in a run.
    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// The length of a step, in days.
    pub fn dt(&self) -> f64 {
        self.dt
    }

    /// The date of row 0, if the scenario has one.
    pub fn start_date(&self) -> Option<Date> {
        self.start_date
    }

    /// The date on which this step ends: `step × dt` days after the start date, if there is one.
    pub fn date_of(&self, step: u32) -> Option<Date> {
        crate::compiler::date_of_step(self.start_date?, step, self.dt)
    }

    /// What a run counts in each step beside the states: infections by layer, and what each policy did.
    pub fn counters(&self) -> &[Counter] {
        &self.counters
    }

    /// Whether a run ends as soon as no one is infected.
    pub fn stops_when_clear(&self) -> bool {
        self.stop_when_clear
    }

    /// The number of agents at the start.
    pub fn agents(&self) -> u32 {
        self.agents
    }

    /// The states, in the order of the columns of counts.
    pub fn states(&self) -> &[StateInfo] {
        &self.states
    }

    /// The index of the state of this name.
    pub fn state(&self, name: &str) -> Result<u8> {
        Ok(find("state", name, self.states.iter().map(|state| state.name.as_str()))? as u8)
    }

    /// The parameters, with the values in force.
    pub fn parameters(&self) -> &[Parameter] {
        self.formulas.parameters()
    }

    /// The names of the traits, in the file's order.
    pub fn trait_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.traits.iter().map(|each| each.name.as_str())
    }

    /// Whether there is such a trait, and it holds words.
    pub fn trait_is_word(&self, name: &str) -> bool {
        self.traits.iter().any(|each| each.name == name && each.is_word)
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
        self.layers.iter().any(|layer| layer.shape == crate::contacts::Shape::Links)
    }

    /// The width and height of the first layer that is a lattice or has walkers.
    pub fn grid_size(&self) -> Option<(u32, u32)> {
        self.grid().map(|(_, grid)| (grid.width, grid.height))
    }

    /// Whether the layer of [`Model::grid_size`] has walkers, who can share a cell.
    pub(crate) fn has_walkers(&self) -> bool {
        self.grid().is_some_and(|(layer, _)| self.layers[layer].walk.is_some())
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

    /// The layer that `x` and `y` refer to, and its grid.
    pub(crate) fn grid(&self) -> Option<(usize, Grid)> {
        self.layers.iter().enumerate().find_map(|(index, layer)| Some((index, layer.kind.grid()?)))
    }

    /// The layer that is a town, and its day.
    pub(crate) fn day(&self) -> Option<(usize, &Day)> {
        self.layers.iter().enumerate().find_map(|(index, layer)| Some((index, layer.kind.day()?)))
    }

    pub(crate) fn formula(&self, id: FormulaId) -> &Formula {
        self.formulas.stated(id)
    }

    pub(crate) fn bound(&self, id: FormulaId) -> &Expr {
        self.formulas.bound(id)
    }

    pub(crate) fn reads_field(&self, field: Field) -> bool {
        self.formulas.reads_field(field)
    }

    pub(crate) fn wording(&self) -> Wording<'_> {
        Wording { formulas: &self.formulas, labels: &self.labels }
    }

    pub(crate) fn is_enabled(&self, policy: &Policy) -> bool {
        policy.enabled.is_none_or(|enabled| self.bound(enabled).constant() != Some(0.0))
    }

    /// The first formula of an infection's branches and `set` that reads the infector.
    fn reads_source(&self, outcome: &Outcome) -> Option<&Formula> {
        let mut formulas = outcome.formulas().map(|id| self.formula(id));
        formulas.find(|formula| formula.expr.reads(|read| matches!(read, Variable::Agent(Party::Source, _))))
    }

    pub(crate) fn agent_in_words(&self, agent: u32) -> String {
        self.labels.agent(agent)
    }
}

fn read_steps(scenario: &Scenario, compiler: &mut Compiler<'_>) -> Result<u32> {
    let top = &scenario.top()?;
    let need = Need::Whole { min: 0.0, max: limits::STEPS };
    let in_file = top.get("steps").map(|steps| compiler.constant(steps, "the number of steps", need)).transpose()?;
    match (scenario.steps, in_file) {
        (Some(steps), _) if !need.allows(steps.into()) => {
            Err(Error::bad_input(format!("{steps} steps are too many")).help(format!("the limit is {}", limits::STEPS)))
        }
        (Some(steps), _) => Ok(steps),
        (None, Some(steps)) => Ok(steps as u32),
        (None, None) => {
            Err(top.place.error("a scenario needs `steps`").help("add steps = 100 above the first [section]"))
        }
    }
}
