//! Compiles a scenario part by part, and puts the parts together.

use std::sync::Arc;

use epiflux_data::Ids;

use super::{Model, counters, ending, idle, lint, phases, roles, stretches, tracing};
use crate::clock::{Order, Timeline};
use crate::compiler::{Compiler, FormulaTable, Labels, Need};
use crate::disease::{self, DiseaseModel, StateInfo, Transitions};
use crate::error::{Error, Result};
use crate::layers::{self, LayerModel, OpenLayer};
use crate::limits;
use crate::policies::{Policy, PolicySet};
use crate::population::{self, Demography, Given, PopulationModel, PopulationSpec};
use crate::scenario::{ClockSpec, PartsSpec, Scenario};

impl Model {
    /// Checks a scenario in full, reads the files that it names, and compiles it.
    pub fn compile(scenario: &Scenario) -> Result<Arc<Self>> {
        let (clock, spec) = scenario.specs()?;
        disease::check_state_names(&spec.disease.states)?;
        let mut compiler = scenario.compiler(spec.disease.states.list())?;
        let traits = spec.population.iter().flat_map(|population| population.traits.iter());
        compiler.trait_names = traits.map(|entry| entry.key.clone()).collect();
        let dt = compiler.defining_constant(&clock.dt, "the length of a step", Need::Positive)?;
        compiler.dt = Some(dt);
        compiler.start_date = scenario.start_date.or(clock.start_date);
        compiler.introduce_tables(&spec.tables)?;
        PolicySet::introduce(&spec.policies, &mut compiler);
        let steps = read_steps(scenario, &clock, &mut compiler)?;
        let order = compiler.choice(&clock.order)?;
        let stop_when_clear = compiler.truth(&clock.stop_when_clear, "`stop_when_clear`")?;

        let Parts { population, disease, layers, policies, ids } = Parts::read(&spec, order, &mut compiler)?;
        population::check_gaps(&population.traits, &compiler)?;
        compiler.check_compared_words()?;
        lint::check_file(&spec.section.place, &mut compiler, &disease, &layers, &policies)?;

        let formulas = FormulaTable::new(compiler.formulas, scenario.parameters(), &compiler.values)?;
        let trait_names = population.traits.iter().map(|each| each.name.clone()).collect();
        // A pool's list of sources keeps the order of infection, and an infection may set what the next one reads.
        let infects_in_order = layers.iter().any(|layer| layer.pooled)
            || disease.infections.iter().any(|infection| infection.outcome.reads_source(&formulas).is_some());
        // Several layers each count their own infections.
        let infector_matters =
            infects_in_order || layers.len() > 1 || disease.rules.iter().any(|rules| rules.infections.len() > 1);
        let model = Self {
            title: scenario.title().to_owned(),
            later: scenario.later.clone(),
            stop_when_clear: scenario.stop_when_clear.unwrap_or(stop_when_clear),
            phases: phases::phases(order, &layers, &policies, &population.demography),
            counters: counters::counters(&layers, &policies),
            start_date: compiler.start_date,
            tables: compiler.tables.in_words(),
            settled: compiler.settled,
            inputs: compiler.inputs,
            warnings: compiler.warnings,
            labels: Arc::new(Labels::new(compiler.states, trait_names, compiler.words, ids)),
            formulas: Arc::new(formulas),
            population: Arc::new(population),
            disease: Arc::new(disease),
            timeline: Timeline { steps, dt, order },
            drops_dead: layers.iter().any(|layer| layer.drops_dead),
            layers: layers.into(),
            policies: Arc::new(policies),
            infector_matters,
            infects_in_order,
        };
        model.checked(&spec, &compiler.used)
    }

    /// Makes the checks that need the whole model, and adds their warnings.
    fn checked(mut self, spec: &PartsSpec, used_outside_policies: &[bool]) -> Result<Arc<Self>> {
        let findings = lint::check_model(&self, spec.disease.states.list())?;
        self.warnings.extend(findings.into_iter().chain(roles::finding(&self, &spec.disease)).map(Error::into_warning));
        self.warnings.extend(idle::warnings(&self).collect::<Vec<_>>());
        self.warnings.extend(tracing::warnings(&self).into_iter().chain(ending::warning(&self)));
        self.warnings.extend(stretches::warnings(&self));
        self.warnings.extend(idle::settings_in_vain(&self, used_outside_policies));
        self.warnings.extend(lint::check_population(&self)?.into_iter().map(Error::into_warning));
        self.check_later_settings(spec.disease.states.list())?;
        Ok(Arc::new(self))
    }
}

struct Parts {
    population: PopulationModel,
    disease: DiseaseModel,
    layers: Vec<LayerModel>,
    policies: PolicySet,
    /// Those of the agents, if files name them.
    ids: Option<Ids>,
}

impl Parts {
    /// Words are numbered as they are met, and traits hold those numbers: another order here changes results.
    fn read(spec: &PartsSpec, order: Order, compiler: &mut Compiler<'_>) -> Result<Self> {
        let top = &spec.section;
        let people = spec.population.clone().map_or_else(|| PopulationSpec::empty(&top.place), Ok)?;

        let open = spec.contacts.iter().map(|layer| OpenLayer::new(layer, order, top, compiler));
        let open: Vec<OpenLayer<'_>> = open.collect::<Result<_>>()?;
        let networks: Vec<_> = open.iter().filter_map(OpenLayer::named_agents).collect();
        let Given { size, ids, columns } = Given::read(&people, &networks, compiler)?;
        let size = population::read_size(&people, size, &top.place, compiler)?;
        let traits = population::read_traits(&people, columns, compiler)?;
        let layers = open.into_iter().map(|layer| layer.complete(size, ids.as_ref(), compiler));
        let mut layers: Vec<LayerModel> = layers.collect::<Result<_>>()?;

        let transitions = spec.transitions.as_ref().map_or(&[][..], |listed| &listed.values);
        let transitions = Transitions::read(transitions, compiler)?;
        let states = disease::read_roles(&spec.disease, &transitions, compiler)?;
        let policies = PolicySet::read(&spec.policies, &layers, &states, compiler)?;
        // A cap on a pool acts through the size of each of its groups.
        layers
            .iter_mut()
            .enumerate()
            .for_each(|(index, layer)| layer.reads_group_size |= layer.pooled && policies.cap(index));
        let start = disease::read_first_cases(&spec.disease, size, ids.as_ref(), compiler)?;
        layers::admit_births(&mut layers, &people, compiler)?;
        let is_dead: Vec<bool> = states.iter().map(|state| state.dead).collect();
        let demography = Demography::read(&people, &is_dead, compiler)?;

        let other_moves = other_moves(&states, &policies, &demography);
        let assignments = transitions.outcomes().flat_map(|(_, outcome)| &outcome.assignments);
        let population = PopulationModel::new(size, traits, demography, assignments);
        let disease = DiseaseModel::new(states, transitions, start, &other_moves, order);
        Ok(Self { population, disease, layers, policies, ids })
    }
}

/// The changes of state, as `(from, to)`, that policies and natural deaths can make.
fn other_moves(states: &[StateInfo], policies: &[Policy], demography: &Demography) -> Vec<(u8, u8)> {
    let mut moves = Vec::new();
    for (from, _) in (0..).zip(states).filter(|(_, state)| !state.dead) {
        let by_policy = policies.iter().filter(|policy| policy.target.reaches(from)).flat_map(Policy::destinations);
        let targets = by_policy.chain(demography.deaths.map(|(_, to)| to));
        moves.extend(targets.filter(|&to| to != from).map(|to| (from, to)));
    }
    moves
}

fn read_steps(scenario: &Scenario, clock: &ClockSpec, compiler: &mut Compiler<'_>) -> Result<u32> {
    let need = Need::Whole { min: 0.0, max: limits::STEPS };
    let in_file =
        clock.steps.as_ref().map(|steps| compiler.constant(steps, "the number of steps", need)).transpose()?;
    match (scenario.steps, in_file) {
        (Some(steps), _) if !need.allows(steps.into()) => {
            Err(Error::bad_input(format!("{steps} steps are too many")).help(format!("the limit is {}", limits::STEPS)))
        }
        (Some(steps), _) => Ok(steps),
        (None, Some(steps)) => Ok(steps as u32),
        (None, None) => {
            Err(clock.section.place.error("a scenario needs `steps`").help("add steps = 100 above the first [section]"))
        }
    }
}
