//! Evaluates the formulas that read nothing of a run: those of traits, of layers and of first cases.

use super::Population;
use crate::compiler::{FormulaId, Wording};
use crate::error::Result;
use crate::formula::{Bounds, Expr, Field, Variable};
use crate::random::{Key, Salt};

/// What formulas and policies can ask of the layers of contacts.
pub(crate) trait LayerFields: Sync {
    /// An agent's cell, its degree, or a field that a layer offers.
    fn value(&self, agent: u32, field: Field) -> f64;

    /// The range of such a field over all agents, or over those at one place.
    fn bounds(&self, field: Field, place: Option<u32>) -> Bounds;

    /// Where everyone is, while a round is under way.
    fn venue(&self) -> Option<Venue<'_>>;
}

/// Where everyone is in one round of a day, such as an outing in a town.
#[derive(Clone, Copy)]
pub(crate) struct Venue<'a> {
    /// The round's name.
    pub salt: Salt,
    /// Those who take part, in rising order.
    pub present: &'a [u32],
    /// Each agent's place.
    pub places: &'a [u32],
    /// Each place's type.
    pub types: &'a [u16],
}

impl Venue<'_> {
    #[inline(always)]
    pub fn place_of(&self, agent: u32) -> u32 {
        self.places[agent as usize]
    }

    #[inline(always)]
    pub fn place_type_of(&self, agent: u32) -> usize {
        self.types[self.place_of(agent) as usize].into()
    }
}

/// The population, with the parameters in force and nothing of the disease.
#[derive(Clone, Copy)]
pub(crate) struct People<'a> {
    pub population: &'a Population,
    pub wording: Wording<'a>,
    pub layers: &'a dyn LayerFields,
}

impl People<'_> {
    #[inline(always)]
    pub fn size(&self) -> u32 {
        self.population.size()
    }

    /// Each agent's value of a formula.
    pub fn column(&self, id: FormulaId, key: Key) -> Result<Vec<f64>> {
        match self.wording.formulas.bound(id) {
            Expr::Constant(value) => Ok(vec![*value; self.size() as usize]),
            formula => (0..self.size()).map(|agent| self.evaluate_as(id, formula, agent, key)).collect(),
        }
    }

    /// One agent's value of a formula, or an error if it is not one that the formula may take.
    #[inline]
    pub fn evaluate(&self, id: FormulaId, agent: u32, key: Key) -> Result<f64> {
        self.evaluate_as(id, self.wording.formulas.bound(id), agent, key)
    }

    /// `formula` is that of `id`.
    fn evaluate_as(&self, id: FormulaId, formula: &Expr, agent: u32, key: Key) -> Result<f64> {
        let read = |variable| match variable {
            Variable::Agent(_, Field::Trait(index)) => self.population.trait_values(index.into())[agent as usize],
            Variable::Agent(_, field) => self.layers.value(agent, field),
            _ => f64::NAN,
        };
        let value = formula.evaluate(&read, key.child(agent.into()));
        let Wording { formulas, labels } = self.wording;
        let stated = formulas.stated(id);
        if stated.need.allows(value) {
            return Ok(value);
        }
        Err(stated.reject(value, &format!(" for {}", labels.agent(agent)), formulas.parameters()))
    }
}
