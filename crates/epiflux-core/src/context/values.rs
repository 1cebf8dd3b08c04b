//! Evaluates formulas for the agents of a run, one at a time or in columns.

use super::Context;
use crate::compiler::FormulaId;
use crate::error::{Error, Result};
use crate::formula::{Expr, Field, Party, Subject, Variable};
use crate::random::Key;
use crate::rows::LANES;

impl Context<'_> {
    #[inline(always)]
    pub fn field(&self, agent: u32, field: Field) -> f64 {
        match field {
            Field::Trait(index) => self.population.trait_values(index.into())[agent as usize],
            _ => self.built_in_field(agent, field),
        }
    }

    fn built_in_field(&self, agent: u32, field: Field) -> f64 {
        match field {
            Field::State => self.disease.state(agent) as f64,
            Field::DaysInState => self.clock.days_since(self.disease.entered_in().get(agent)),
            Field::DaysSinceInfection => {
                self.disease.infected_in(agent).map_or(f64::INFINITY, |step| self.clock.days_since(step))
            }
            Field::Under(_) | Field::Times(_) | Field::DaysSince(_) | Field::Protection(_) => {
                self.policies.value(self, agent, field)
            }
            _ => self.layers.value(agent, field),
        }
    }

    /// The formula's value, or an error if it is not one that the formula may take.
    #[inline]
    pub fn draw(&self, id: FormulaId, subject: Subject, key: Key) -> Result<f64> {
        // The parameters, the step and the counts are already filled in.
        let read = |variable| match variable {
            Variable::Agent(party, field) => self.field(subject.party(party), field),
            _ => subject.measure,
        };
        let value = self.formulas.get(id).evaluate(&read, key);
        if self.formulas.stated(id).need.allows(value) { Ok(value) } else { Err(self.reject(id, value, subject)) }
    }

    /// As [`Context::draw`], for a formula that has no draws.
    #[inline(always)]
    pub fn value(&self, id: FormulaId, subject: Subject) -> Result<f64> {
        self.draw(id, subject, Key::default())
    }

    /// For a factor or a chance that is 1 where the file leaves it out.
    #[inline(always)]
    pub fn value_or_one(&self, id: Option<FormulaId>, subject: Subject) -> Result<f64> {
        id.map_or(Ok(1.0), |id| self.value(id, subject))
    }

    /// A condition that the file leaves out holds.
    #[inline(always)]
    pub fn holds(&self, condition: Option<FormulaId>, subject: Subject) -> Result<bool> {
        Ok(self.value_or_one(condition, subject)? != 0.0)
    }

    /// A number of days for one agent, as whole steps. With no formula it is 0.
    #[inline]
    pub fn draw_steps(&self, days: Option<FormulaId>, agent: u32, key: Key) -> Result<u32> {
        let days = days.map_or(Ok(0.0), |days| self.draw(days, Subject::agent(agent), key))?;
        Ok(self.clock.fair_steps(days, key))
    }

    /// [`Context::value`] for each of these agents.
    pub fn values(&self, id: FormulaId, agents: &[u32]) -> Result<Vec<f64>> {
        let need = self.formulas.stated(id).need;
        let mut values = vec![0.0; agents.len()];
        self.fill_unchecked(self.formulas.get(id), |row| Subject::agent(agents[row]), &mut values);
        match values.iter().position(|&value| !need.allows(value)) {
            Some(row) => Err(self.reject(id, values[row], Subject::agent(agents[row]))),
            None => Ok(values),
        }
    }

    /// [`Context::draw`] for at most [`LANES`] agents. `keys` may be empty if the formula has no draws.
    pub fn draw_all(&self, id: FormulaId, agents: &[u32], keys: &[Key], values: &mut [f64]) -> Result<()> {
        self.fill_column(self.formulas.get(id), |row| Subject::agent(agents[row]), keys, values);
        // One by one come the draws that columns cannot make, and the errors.
        let need = self.formulas.stated(id).need;
        for (row, value) in values.iter_mut().enumerate().filter(|(_, value)| !need.allows(**value)) {
            *value = self.draw(id, Subject::agent(agents[row]), keys.get(row).copied().unwrap_or_default())?;
        }
        Ok(())
    }

    /// The value for each row's subject of a formula with no draws, even one that it may not take.
    pub fn fill_unchecked(&self, formula: &Expr, subject: impl Fn(usize) -> Subject, values: &mut [f64]) {
        for (block, values) in values.chunks_mut(LANES).enumerate() {
            self.fill_column(formula, |lane| subject(block * LANES + lane), &[], values);
        }
    }

    fn fill_column(&self, formula: &Expr, subject: impl Fn(usize) -> Subject, keys: &[Key], values: &mut [f64]) {
        let read = |variable, out: &mut [f64]| {
            let cells = out.iter_mut().enumerate().map(|(lane, cell)| (subject(lane), cell));
            match variable {
                Variable::Agent(Party::Own, field) => self.fill_field(field, cells.map(|(of, cell)| (of.agent, cell))),
                Variable::Agent(_, field) => self.fill_field(field, cells.map(|(of, cell)| (of.source, cell))),
                _ => cells.for_each(|(of, cell)| *cell = of.measure),
            }
        };
        formula.evaluate_all(self.machine.vectors, &read, keys, values);
    }

    /// The commonest fields get a loop of their own.
    #[inline(always)]
    fn fill_field<'c>(&self, field: Field, cells: impl Iterator<Item = (u32, &'c mut f64)>) {
        match field {
            Field::Trait(index) => {
                let column = self.population.trait_values(index.into());
                cells.for_each(|(agent, cell)| *cell = column[agent as usize]);
            }
            Field::DaysInState => {
                let entered_in = self.disease.entered_in();
                cells.for_each(|(agent, cell)| *cell = self.clock.days_since(entered_in.get(agent)));
            }
            _ => cells.for_each(|(agent, cell)| *cell = self.built_in_field(agent, field)),
        }
    }

    #[cold]
    fn reject(&self, id: FormulaId, value: f64, subject: Subject) -> Error {
        let labels = self.formulas.wording().labels;
        let whom = subject.known_agent().map_or(String::new(), |agent| format!(" for {}", labels.agent(agent)));
        let occasion = format!("{whom} in step {} of replicate {}", self.clock.step(), self.clock.replicate());
        self.formulas.stated(id).reject(value, &occasion, self.formulas.parameters())
    }
}
