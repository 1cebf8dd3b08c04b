//! Tries formulas on made-up agents and moments, to learn what they do before there is any run.

use super::Model;
use crate::compiler::FormulaId;
use crate::formula::{Field, Party, Variable};
use crate::policies::Policy;
use crate::population::{Assignment, TraitSource};
use crate::random::{Key, Salt};

/// A made-up agent. Its traits are drawn as the population's are, and may since have been set.
pub(super) struct StandIn {
    traits: Vec<f64>,
    key: Key,
}

/// One or two stand-ins at one moment, with one agent in each state but the first one's, which has all.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    pub model: &'a Model,
    /// Each with its state.
    pub own: (&'a StandIn, u8),
    pub source: (&'a StandIn, u8),
    /// It decides the step, the draws and how long the agents have been in their states.
    pub moment: Key,
}

impl Model {
    /// All that transitions and enabled policies can set.
    pub(super) fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        let of_transitions = self.disease.outcomes().flat_map(|(_, outcome)| &outcome.assignments);
        of_transitions.chain(self.policies.iter().filter(|each| self.is_enabled(each)).flat_map(Policy::assignments))
    }
}

impl StandIn {
    /// Always the same ones.
    pub fn some(model: &Model, count: u64) -> Vec<Self> {
        let assignments: Vec<_> = model.assignments().collect();
        (0..count).map(|number| Self::draw(model, &assignments, Key::of_run(0, number))).collect()
    }

    fn draw(model: &Model, assignments: &[&Assignment], key: Key) -> Self {
        let mut agent = Self { traits: Vec::new(), key };
        let value = |agent: &Self, formula, salt| Probe::of(model, agent, 0, key.salted(salt)).value(Some(formula));
        for each in &model.population.traits {
            agent.traits.push(match &each.source {
                TraitSource::Formula(formula) => value(&agent, *formula, each.salt),
                TraitSource::Given { values, .. } => values[key.below(0, values.len() as u64) as usize],
            });
        }
        for assignment in assignments.iter().filter(|each| key.salted(each.salt).unit(1) < 0.5) {
            agent.traits[assignment.index] = value(&agent, assignment.formula, assignment.salt);
        }
        agent
    }
}

impl<'a> Probe<'a> {
    fn of(model: &'a Model, agent: &'a StandIn, state: u8, moment: Key) -> Self {
        Self { model, own: (agent, state), source: (agent, state), moment }
    }

    /// Each of the agents in `state`, with the next as its source, and at a moment of its own.
    pub fn pairs(model: &'a Model, agents: &'a [StandIn], state: u8, source: u8) -> impl Iterator<Item = Self> + Clone {
        agents.iter().zip(agents.iter().cycle().skip(1)).map(move |(own, other)| Self {
            model,
            own: (own, state),
            source: (other, source),
            moment: own.key.salted(const { Salt::of("moment") }),
        })
    }

    /// The same two, each in the other's part.
    pub fn reversed(self) -> Self {
        Self { own: self.source, source: self.own, ..self }
    }

    /// One that the file leaves out is 1.
    pub fn value(self, formula: Option<FormulaId>) -> f64 {
        self.value_with(formula, &|_| None)
    }

    /// With the values that `given` has, in place of the made-up ones.
    pub fn value_with(self, formula: Option<FormulaId>, given: &impl Fn(Variable) -> Option<f64>) -> f64 {
        let read = |variable| given(variable).unwrap_or_else(|| self.read(variable));
        formula.map_or(1.0, |id| self.model.bound(id).evaluate(&read, self.moment))
    }

    /// `amount` where the condition holds, and else 0.
    pub fn value_when(
        self,
        when: Option<FormulaId>,
        amount: Option<FormulaId>,
        given: &impl Fn(Variable) -> Option<f64>,
    ) -> f64 {
        if self.value_with(when, given) == 0.0 { 0.0 } else { self.value_with(amount, given) }
    }

    pub fn read(self, variable: Variable) -> f64 {
        let model = self.model;
        match variable {
            Variable::Step => 1.0 + self.moment.below(0, model.steps().max(1).into()) as f64,
            Variable::Count(state) if state == self.own.1 => model.agents().into(),
            Variable::Living | Variable::GroupSize => model.agents().into(),
            Variable::Agent(Party::Own, field) => self.field(self.own, field),
            Variable::Agent(Party::Source, field) => self.field(self.source, field),
            _ => 1.0,
        }
    }

    fn field(self, (agent, state): (&StandIn, u8), field: Field) -> f64 {
        const MOST: u64 = 20;
        let is_infected = |state: &u8| self.model.disease.states[usize::from(*state)].infected;
        match field {
            Field::Trait(index) => agent.traits[usize::from(index)],
            Field::State => state.into(),
            Field::Under(policy) | Field::Times(policy) | Field::Protection(policy) => {
                let picks = &self.model.policies[usize::from(policy)].target.states;
                let spares_it = !picks.is_empty() && picks.iter().all(is_infected) && !is_infected(&state);
                f64::from(!spares_it && agent.key.child(policy.into()).unit(0) < 0.5)
            }
            Field::DaysInState | Field::DaysSinceInfection | Field::DaysSince(_) => {
                1.0 + self.moment.below(1, MOST) as f64
            }
            _ => 1.0 + agent.key.below(1, MOST) as f64,
        }
    }
}
