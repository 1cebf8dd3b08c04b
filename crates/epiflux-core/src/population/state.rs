//! The agents of one world: their traits, and which of them are alive.

use std::sync::Arc;

use super::{Assignment, LayerFields, People, PopulationModel, TraitSource};
use crate::columns::Bits;
use crate::compiler::{FormulaId, Wording};
use crate::error::{Error, Result};
use crate::formula::{Bounds, Expr, Field};
use crate::prefetch::prefetch;
use crate::random::Key;

#[derive(Clone, Debug)]
struct TraitColumn {
    /// Runs in one world share it until one of them changes it.
    values: Arc<Vec<f64>>,
    /// They hold every value that it has had.
    bounds: Bounds,
    /// How often it has changed.
    version: u64,
}

/// Agents are numbered from 0. The dead keep their numbers.
#[derive(Clone, Debug)]
pub(crate) struct Population {
    model: Arc<PopulationModel>,
    key: Key,
    size: u32,
    traits: Vec<TraitColumn>,
    bounds_version: u64,
    living: u32,
    /// Empty until the first death.
    dead: Bits,
    revivals: u64,
}

impl Population {
    /// Agents who have no traits until [`Population::draw_traits`].
    pub fn new(model: &Arc<PopulationModel>, size: u32, key: Key) -> Self {
        Self {
            model: Arc::clone(model),
            key,
            size,
            traits: Vec::new(),
            bounds_version: 0,
            living: size,
            dead: Bits::default(),
            revivals: 0,
        }
    }

    /// Each trait can read those before it, and the agent's cell.
    pub fn draw_traits(&mut self, wording: Wording<'_>, layers: &dyn LayerFields) -> Result<()> {
        for index in 0..self.model.traits.len() {
            let each = &self.model.traits[index];
            let people = People { population: self, wording, layers };
            let values = match &each.source {
                TraitSource::Formula(formula) => Arc::new(people.column(*formula, self.key.salted(each.salt))?),
                TraitSource::Given { values, .. } => Arc::clone(values),
            };
            let bounds = Bounds::around(values.iter().copied());
            self.traits.push(TraitColumn { values, bounds, version: 0 });
        }
        Ok(())
    }

    /// Adds a living agent with the traits that it would have had from the start, but for those in `own`. What a file
    /// gives, it takes from a random row.
    pub fn add_agent(&mut self, own: &[Assignment], wording: Wording<'_>, layers: &dyn LayerFields) -> Result<u32> {
        let agent = self.size;
        for index in 0..self.traits.len() {
            let each = &self.model.traits[index];
            let people = People { population: self, wording, layers };
            let draw = |id: FormulaId, salt| people.evaluate(id, agent, self.key.salted(salt));
            let value = match (own.iter().find(|own| own.index == index), &each.source) {
                (Some(own), _) => draw(own.formula, own.salt)?,
                (None, TraitSource::Formula(formula)) => draw(*formula, each.salt)?,
                (None, TraitSource::Given { values, .. }) => {
                    values[self.key.salted(each.salt).below(agent.into(), values.len() as u64) as usize]
                }
            };
            Arc::make_mut(&mut self.traits[index].values).push(value);
            self.set_trait(index, agent, value);
        }
        self.size += 1;
        self.living += 1;
        self.bounds_version += 1;
        Ok(agent)
    }

    pub fn set_trait(&mut self, index: usize, agent: u32, value: f64) {
        let column = &mut self.traits[index];
        Arc::make_mut(&mut column.values)[agent as usize] = value;
        column.version += 1;
        self.bounds_version += u64::from(!Bounds::point(value).within(column.bounds.low, column.bounds.high));
        column.bounds = column.bounds.join(Bounds::point(value));
    }

    /// Adds this many years to a trait of the agents who are marked.
    pub fn age(&mut self, index: usize, years: f64, marked: &[bool]) {
        let column = &mut self.traits[index];
        let ages = Arc::make_mut(&mut column.values);
        ages.iter_mut().zip(marked).for_each(|(age, &is_marked)| *age += if is_marked { years } else { 0.0 });
        column.bounds.high += years;
        column.version += 1;
        self.bounds_version += 1;
    }

    /// They must be alive.
    pub fn note_deaths(&mut self, agents: &[u32]) {
        self.dead.grow_to(self.size);
        self.dead.insert_all(agents);
        self.living -= agents.len() as u32;
    }

    /// They must be dead. Only an edit brings anyone back.
    pub fn note_revivals(&mut self, agents: &[u32]) {
        agents.iter().for_each(|&agent| self.dead.remove(agent));
        self.living += agents.len() as u32;
        self.revivals += agents.len() as u64;
    }

    /// For a new run in a world that another has used.
    pub fn forget_deaths(&mut self) {
        self.living = self.size;
        self.dead = Bits::default();
        self.revivals = 0;
    }

    pub fn model(&self) -> &PopulationModel {
        &self.model
    }

    /// The key of the world's own draws, which all runs in it share.
    pub fn key(&self) -> Key {
        self.key
    }

    /// The number of agents, living or dead.
    #[inline(always)]
    pub fn size(&self) -> u32 {
        self.size
    }

    #[inline(always)]
    pub fn living(&self) -> u32 {
        self.living
    }

    #[inline(always)]
    pub fn has_dead(&self) -> bool {
        self.living < self.size
    }

    #[inline(always)]
    pub fn is_alive(&self, agent: u32) -> bool {
        !self.dead.get(agent)
    }

    /// In rising order.
    pub fn the_living(&self) -> Vec<u32> {
        (0..self.size).filter(|&agent| self.is_alive(agent)).collect()
    }

    /// In rising order.
    pub fn the_dead(&self) -> Vec<u32> {
        (0..self.size).filter(|&agent| !self.is_alive(agent)).collect()
    }

    pub fn revivals(&self) -> u64 {
        self.revivals
    }

    /// All the deaths so far, those that were undone among them.
    pub fn deaths(&self) -> u64 {
        u64::from(self.size - self.living) + self.revivals
    }

    pub fn check_agent(&self, agent: u32) -> Result<()> {
        if agent < self.size {
            return Ok(());
        }
        Err(Error::bad_input(format!("there is no agent {agent}"))
            .help(format!("they are numbered from 0 to {}", self.size - 1)))
    }

    #[inline(always)]
    pub fn trait_values(&self, index: usize) -> &[f64] {
        &self.traits[index].values
    }

    /// The values as they are now, which later changes leave alone.
    pub fn shared_trait(&self, index: usize) -> Arc<Vec<f64>> {
        Arc::clone(&self.traits[index].values)
    }

    #[inline(always)]
    pub fn prefetch_traits(&self, agent: u32) {
        self.traits.iter().for_each(|column| prefetch(&column.values, agent));
    }

    pub fn trait_bounds(&self, index: usize) -> Bounds {
        self.traits[index].bounds
    }

    /// It grows whenever the size or the bounds of a trait do.
    #[inline(always)]
    pub fn bounds_version(&self) -> u64 {
        self.bounds_version
    }

    /// It grows whenever a trait that these formulas read changes.
    pub fn version_of(&self, formulas: &[Expr]) -> u64 {
        let is_read = |index: u16| formulas.iter().any(|formula| formula.reads_field(Field::Trait(index)));
        (0..).zip(&self.traits).filter(|&(index, _)| is_read(index)).map(|(_, column)| column.version).sum()
    }
}
