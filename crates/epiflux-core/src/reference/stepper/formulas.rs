//! Evaluates formulas as they were written, with nothing filled in beforehand.

use super::Reference;
use crate::compiler::FormulaId;
use crate::formula::{Field, Party, Variable};
use crate::layers::town::fields::{ENERGY, OUTING, PLACE_TYPE};
use crate::population::LayerFields;
use crate::random::Key;

/// What a formula is asked about. To read a part that is missing is a fault.
#[derive(Clone, Copy, Default)]
pub(super) struct About {
    pub own: Option<u32>,
    pub source: Option<u32>,
    pub weight: Option<f64>,
    pub group_size: Option<f64>,
    pub distance: Option<f64>,
}

impl About {
    pub fn agent(agent: u32) -> Self {
        Self { own: Some(agent), ..Self::default() }
    }
}

impl Reference<'_> {
    /// A factor, a chance or a condition that the file leaves out is 1.
    pub(super) fn evaluate(&self, id: Option<FormulaId>, about: About, key: Key) -> f64 {
        let Some(formula) = id.map(|id| self.model.formula(id)) else { return 1.0 };
        let value = formula.expr.evaluate(&|variable| self.read(variable, about), key);
        assert!(formula.need.allows(value), "`{}` is {value}", formula.text);
        value
    }

    pub(super) fn of_agent(&self, id: Option<FormulaId>, agent: u32) -> f64 {
        self.evaluate(id, About::agent(agent), Key::default())
    }

    pub(super) fn of_step(&self, id: Option<FormulaId>) -> f64 {
        self.evaluate(id, About::default(), Key::default())
    }

    pub(super) fn holds(&self, condition: Option<FormulaId>, agent: u32) -> bool {
        self.of_agent(condition, agent) != 0.0
    }

    fn read(&self, variable: Variable, about: About) -> f64 {
        match variable {
            Variable::Parameter(index) => self.parameters[usize::from(index)],
            Variable::Step => self.step.into(),
            Variable::Count(state) => self.opening_counts[usize::from(state)].into(),
            Variable::Living => {
                let states = self.model.disease.rules.iter().zip(&self.opening_counts);
                states.filter(|(rules, _)| !rules.dead).map(|(_, &count)| f64::from(count)).sum()
            }
            Variable::Agent(Party::Own, field) => self.read_field(about.own.unwrap(), field),
            Variable::Agent(Party::Source, field) => self.read_field(about.source.unwrap(), field),
            Variable::Weight => about.weight.unwrap(),
            Variable::Distance => about.distance.unwrap(),
            Variable::GroupSize => about.group_size.unwrap(),
        }
    }

    fn read_field(&self, agent: u32, field: Field) -> f64 {
        // The day under way counts as a whole one.
        let days = |nights: u32| f64::from(nights + u32::from(self.is_daytime)) * self.model.dt();
        let word = |name: &str| self.model.words().iter().position(|word| word == name).unwrap() as f64;
        match field {
            Field::State => self.agent(agent).state.into(),
            Field::DaysInState => days(self.agent(agent).streak),
            Field::DaysSinceInfection => self.agent(agent).since_infection.map_or(f64::INFINITY, days),
            Field::OfLayer(_, ENERGY) => self.agent(agent).energy.into(),
            Field::OfLayer(_, PLACE_TYPE) => word(self.type_of(self.agent(agent).place)),
            Field::OfLayer(_, OUTING) => word(&self.outing().unwrap().name),
            Field::Under(policy) => self.is_under(policy.into(), agent).into(),
            Field::Times(policy) => self.record(policy.into(), agent).times.into(),
            Field::DaysSince(policy) => {
                let last = self.record(policy.into(), agent).last;
                last.map_or(f64::INFINITY, |step| f64::from(self.step - step) * self.model.dt())
            }
            Field::Protection(policy) => self.protection(policy.into(), agent),
            Field::Trait(index) => self.world.population.trait_values(index.into())[agent as usize],
            Field::X => self.spots[self.model.grid().unwrap().0][agent as usize].x.into(),
            Field::Y => self.spots[self.model.grid().unwrap().0][agent as usize].y.into(),
            Field::Degree(_) | Field::OfLayer(..) => self.world.layers.value(agent, field),
        }
    }
}
