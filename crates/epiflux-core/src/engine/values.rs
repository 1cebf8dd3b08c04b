//! Evaluates formulas for the agents of a run.

use super::Simulation;
use super::agents::NEVER;
use crate::compiler::FormulaId;
use crate::error::{Error, Result};
use crate::formula::{Expr, Field, Party, Variable};
use crate::layers::town::fields::{ENERGY, OUTING, PLACE_TYPE};
use crate::model::Model;
use crate::parameter::Parameter;
use crate::random::{Key, LANES};

/// What a formula is being asked about.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub own: u32,
    pub source: u32,
    /// The link's weight, the size of the group, or the distance: a formula has at most one of them.
    pub measure: f64,
}

impl Subject {
    pub const NOBODY: Self = Self::agent(NEVER);

    pub const fn agent(own: u32) -> Self {
        Self { own, source: NEVER, measure: f64::NAN }
    }
}

impl Simulation {
    #[inline(always)]
    pub(super) fn field(&self, agent: u32, field: Field) -> f64 {
        if let Field::Trait(_) = field { self.world.value(agent, field) } else { self.built_in_field(agent, field) }
    }

    fn built_in_field(&self, agent: u32, field: Field) -> f64 {
        let days_since =
            |step| if step == NEVER { f64::INFINITY } else { f64::from(self.step - step) * self.model().dt };
        match field {
            Field::State => self.agents.states[agent as usize].into(),
            Field::DaysInState => days_since(self.agents.entered.get(agent)),
            Field::DaysSinceInfection => days_since(self.agents.infected_in.get(agent)),
            Field::OfLayer(_, ENERGY) => self.energy(agent).into(),
            Field::OfLayer(_, PLACE_TYPE) => self
                .model()
                .day()
                .map_or(f64::NAN, |(_, day)| day.type_words[self.day.at[agent as usize] as usize].into()),
            Field::OfLayer(_, OUTING) => self.outing_word(self.model()),
            Field::Under(policy) => f64::from(self.is_under(policy.into(), agent)),
            Field::Times(policy) => self.policies[usize::from(policy)].roll.times.get(agent).into(),
            Field::DaysSince(policy) => match self.policies[usize::from(policy)].roll.last.get(agent) {
                0 => f64::INFINITY,
                step => days_since(step),
            },
            Field::Protection(policy) => self.protection(self.model(), policy.into(), agent),
            _ => self.world.value(agent, field),
        }
    }

    pub(super) fn outing_word(&self, model: &Model) -> f64 {
        model.day().zip(self.day.outing).map_or(f64::NAN, |((_, day), outing)| day.outings[outing].word.into())
    }

    /// A formula's value for each of many subjects, not checked against its need. It must have no draws.
    pub(super) fn fill_values(&self, formula: &Expr, subject: impl Fn(usize) -> Subject, values: &mut [f64]) {
        for (block, values) in values.chunks_mut(LANES).enumerate() {
            self.fill_column(formula, |lane| subject(block * LANES + lane), &[], values);
        }
    }

    fn fill_column(&self, formula: &Expr, subject: impl Fn(usize) -> Subject, keys: &[Key], values: &mut [f64]) {
        let read = |variable, out: &mut [f64]| {
            let lanes = out.iter_mut().enumerate().map(|(lane, value)| (subject(lane), value));
            match variable {
                Variable::Agent(Party::Own, field) => self.fill_field(field, lanes.map(|(of, value)| (of.own, value))),
                Variable::Agent(_, field) => self.fill_field(field, lanes.map(|(of, value)| (of.source, value))),
                _ => lanes.for_each(|(of, value)| *value = of.measure),
            }
        };
        formula.evaluate_all(self.vectors, &read, keys, values);
    }

    /// As [`Simulation::draw_value`] for at most [`LANES`] agents. `keys` may be empty if there is no draw.
    pub(super) fn draw_values(
        &self,
        model: &Model,
        id: FormulaId,
        agents: &[u32],
        keys: &[Key],
        values: &mut [f64],
    ) -> Result<()> {
        self.fill_column(self.outlook.formula(id), |row| Subject::agent(agents[row]), keys, values);
        // One by one come the draws that columns cannot make, and the errors.
        let need = model.formula(id).need;
        for (row, value) in values.iter_mut().enumerate().filter(|(_, value)| !need.allows(**value)) {
            *value =
                self.draw_value(model, id, Subject::agent(agents[row]), keys.get(row).copied().unwrap_or_default())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn fill_field<'a>(&self, field: Field, lanes: impl Iterator<Item = (u32, &'a mut f64)>) {
        match field {
            Field::Trait(index) => {
                let column = self.world.trait_column(index.into());
                lanes.for_each(|(agent, value)| *value = column[agent as usize]);
            }
            Field::DaysInState => {
                let (entered, dt) = (&self.agents.entered, self.model().dt);
                lanes.for_each(|(agent, value)| *value = f64::from(self.step - entered.get(agent)) * dt);
            }
            _ => lanes.for_each(|(agent, value)| *value = self.built_in_field(agent, field)),
        }
    }

    /// As [`Simulation::value`] for each of these agents.
    pub(super) fn values(&self, model: &Model, id: FormulaId, agents: &[u32]) -> Result<Vec<f64>> {
        let (mut values, need) = (vec![0.0; agents.len()], model.formula(id).need);
        self.fill_values(self.outlook.formula(id), |row| Subject::agent(agents[row]), &mut values);
        match values.iter().position(|&value| !need.allows(value)) {
            Some(row) => Err(self.reject(model, id, values[row], agents[row])),
            None => Ok(values),
        }
    }

    /// The formula's value, or an error if it is not one that the formula may take.
    #[inline]
    pub(super) fn draw_value(&self, model: &Model, id: FormulaId, subject: Subject, key: Key) -> Result<f64> {
        // The parameters, the step and the counts are already filled in.
        let read = |variable| match variable {
            Variable::Agent(party, field) => {
                self.field(if party == Party::Own { subject.own } else { subject.source }, field)
            }
            _ => subject.measure,
        };
        let value = self.outlook.formula(id).evaluate(&read, key);
        if model.formula(id).need.allows(value) { Ok(value) } else { Err(self.reject(model, id, value, subject.own)) }
    }

    /// For a formula that has no draws.
    #[inline(always)]
    pub(super) fn value(&self, model: &Model, id: FormulaId, subject: Subject) -> Result<f64> {
        self.draw_value(model, id, subject, Key::default())
    }

    /// For a factor, a chance or a condition that is 1 where the file leaves it out.
    #[inline(always)]
    pub(super) fn value_or_one(&self, model: &Model, id: Option<FormulaId>, subject: Subject) -> Result<f64> {
        id.map_or(Ok(1.0), |id| self.value(model, id, subject))
    }

    #[inline(always)]
    pub(super) fn holds(&self, model: &Model, condition: Option<FormulaId>, agent: u32) -> Result<bool> {
        Ok(self.value_or_one(model, condition, Subject::agent(agent))? != 0.0)
    }

    #[cold]
    pub(super) fn reject(&self, model: &Model, id: FormulaId, value: f64, agent: u32) -> Error {
        let whom = if agent == NEVER { String::new() } else { format!(" for {}", model.agent_in_words(agent)) };
        let occasion = format!("{whom} in step {} of replicate {}", self.step, self.replicate);
        model.formula(id).reject(value, &occasion, self.parameters())
    }

    /// The parameters, with the values now in force.
    pub fn parameters(&self) -> &[Parameter] {
        self.parameters.as_deref().unwrap_or(self.model().parameters())
    }
}
