//! The agents' traits and contacts: all of a run that does not depend on the disease.

use std::sync::Arc;

use crate::compiler::FormulaId;
use crate::error::Result;
use crate::formula::{Bounds, Expr, Field, Variable};
use crate::layers::{Properties, Shape, Space};
use crate::model::Model;
use crate::population::{Assignment, TraitSource};
use crate::prefetch::prefetch;
use crate::random::Key;

/// A population and its contacts. Several runs can share one: a run that changes a part of it copies that part.
#[derive(Clone, Debug)]
pub struct World {
    pub(crate) model: Arc<Model>,
    key: Key,
    agents: u32,
    pub(crate) spaces: Vec<Space>,
    /// The layer that `x` and `y` refer to.
    grid_layer: usize,
    traits: Vec<Arc<Vec<f64>>>,
    /// They hold every value of their trait, and never shrink.
    trait_bounds: Vec<Bounds>,
    /// How often each trait has changed.
    trait_versions: Vec<u64>,
}

impl World {
    /// Generates the world of one replicate, unless a run in it could not fit in memory.
    pub(crate) fn generate(model: &Arc<Model>, seed: u64, replicate: u64) -> Result<Self> {
        model.check_memory()?;
        Self::generate_unchecked(model, seed, replicate)
    }

    pub(crate) fn generate_unchecked(model: &Arc<Model>, seed: u64, replicate: u64) -> Result<Self> {
        let mut world = Self::with_traits(model, Key::of_run(seed, replicate), model.agents())?;
        world.build_layers(|properties| properties.grid.is_none())?;
        Ok(world)
    }

    /// The first agents with their cells, which traits can read, and their traits, which the other layers can read.
    pub(crate) fn with_traits(model: &Arc<Model>, key: Key, agents: u32) -> Result<Self> {
        let mut world = Self {
            model: Arc::clone(model),
            spaces: vec![Space::default(); model.layers.len()],
            grid_layer: model.grid().map_or(0, |(layer, _)| layer),
            traits: Vec::new(),
            trait_bounds: Vec::new(),
            trait_versions: vec![0; model.population.traits.len()],
            key,
            agents,
        };
        world.build_layers(|properties| properties.grid.is_some())?;
        for each in &model.population.traits {
            let values = match &each.source {
                TraitSource::Formula(formula) => Arc::new(world.column(*formula, key.salted(each.salt))?),
                TraitSource::Given { values, .. } => Arc::clone(values),
            };
            world.trait_bounds.push(Bounds::around(values.iter().copied()));
            world.traits.push(values);
        }
        Ok(world)
    }

    fn build_layers(&mut self, wanted: impl Fn(Properties) -> bool) -> Result<()> {
        let model = Arc::clone(&self.model);
        for (index, layer) in model.layers.iter().enumerate().filter(|(_, layer)| wanted(layer.properties)) {
            self.spaces[index] = layer.kind.build(self, self.key.salted(layer.salts.world))?;
        }
        Ok(())
    }

    /// Brings a layer that changes up to the start of this step, and gives whether anything in it is new.
    pub(crate) fn renew_layer(&mut self, index: usize, step: u32) -> Result<bool> {
        let layer = &self.model.layers[index];
        let key = self.key.salted(layer.salts.change).child(step.into());
        let renewed = match layer.redraw_every {
            Some(steps) if step > 1 && (step - 1).is_multiple_of(steps) => Some(layer.kind.build(self, key)?),
            _ => layer.kind.renew(self, &self.spaces[index], step, key)?,
        };
        Ok(renewed.map(|space| self.spaces[index] = space).is_some())
    }

    /// Each agent's value of a formula that reads nothing of a run.
    pub(crate) fn column(&self, id: FormulaId, key: Key) -> Result<Vec<f64>> {
        match self.model.bound(id) {
            Expr::Constant(value) => Ok(vec![*value; self.agents as usize]),
            formula => (0..self.agents).map(|agent| self.evaluate(id, formula, agent, key)).collect(),
        }
    }

    /// A number that grows whenever a trait that these formulas read changes.
    pub(crate) fn version_of<'a>(&self, formulas: impl IntoIterator<Item = &'a Expr> + Clone) -> u64 {
        let is_read = |index: u16| {
            let is_it = |read| matches!(read, Variable::Agent(_, field) if field == Field::Trait(index));
            formulas.clone().into_iter().any(|formula| formula.reads(is_it))
        };
        (0..).zip(&self.trait_versions).filter(|&(index, _)| is_read(index)).map(|(_, version)| version).sum()
    }

    /// The value for one agent of a formula that reads nothing of a run. `formula` is that of `id`, bound.
    pub(crate) fn evaluate(&self, id: FormulaId, formula: &Expr, agent: u32, key: Key) -> Result<f64> {
        let read =
            |variable| if let Variable::Agent(_, field) = variable { self.value(agent, field) } else { f64::NAN };
        let (value, stated) = (formula.evaluate(&read, key.child(agent.into())), self.model.formula(id));
        if stated.need.allows(value) {
            return Ok(value);
        }
        Err(stated.reject(value, &format!(" for {}", self.model.agent_in_words(agent)), self.model.parameters()))
    }

    #[inline(always)]
    pub(crate) fn value(&self, agent: u32, field: Field) -> f64 {
        match field {
            Field::Trait(index) => self.traits[usize::from(index)][agent as usize],
            Field::X => self.spaces[self.grid_layer].spots[agent as usize].x.into(),
            Field::Y => self.spaces[self.grid_layer].spots[agent as usize].y.into(),
            Field::Degree(layer) => self.degree(agent, layer).into(),
            _ => f64::NAN,
        }
    }

    fn degree(&self, agent: u32, only: Option<u16>) -> u32 {
        self.linked_spaces(only).map(|space| space.links.span(agent).len() as u32).sum()
    }

    pub(crate) fn degree_bounds(&self, only: Option<u16>) -> Bounds {
        Bounds::new(0.0, self.linked_spaces(only).map(|space| f64::from(space.links.greatest_degree())).sum())
    }

    fn linked_spaces(&self, only: Option<u16>) -> impl Iterator<Item = &Space> {
        let counts = move |index: u16, shape| shape == Shape::Links && only.is_none_or(|only| only == index);
        let layers = (0..).zip(&self.model.layers).zip(&self.spaces);
        layers.filter(move |((index, layer), _)| counts(*index, layer.shape)).map(|(_, space)| space)
    }

    pub(crate) fn trait_column(&self, index: usize) -> &[f64] {
        &self.traits[index]
    }

    #[inline(always)]
    pub(crate) fn prefetch_traits(&self, agent: u32) {
        self.traits.iter().for_each(|values| prefetch(values, agent));
    }

    pub(crate) fn trait_bounds(&self, index: usize) -> Bounds {
        self.trait_bounds[index]
    }

    /// Whether the trait's bounds have grown.
    pub(crate) fn set_trait(&mut self, index: usize, agent: u32, value: f64) -> bool {
        Arc::make_mut(&mut self.traits[index])[agent as usize] = value;
        self.trait_versions[index] += 1;
        let bounds = &mut self.trait_bounds[index];
        let grown = !Bounds::point(value).within(bounds.low, bounds.high);
        *bounds = bounds.join(Bounds::point(value));
        grown
    }

    /// Adds this many years to a trait of the agents who are marked.
    pub(crate) fn age(&mut self, index: usize, years: f64, marked: &[bool]) {
        let ages = Arc::make_mut(&mut self.traits[index]);
        ages.iter_mut().zip(marked).for_each(|(age, &marked)| *age += if marked { years } else { 0.0 });
        self.trait_bounds[index].high += years;
        self.trait_versions[index] += 1;
    }

    /// Refuses more agents if there is no room for them.
    pub(crate) fn check_room(&self, more: u32) -> Result<()> {
        let agents = f64::from(self.agents) + f64::from(more);
        if agents > crate::limits::AGENTS {
            return Err(crate::Error::bad_input(format!("there can be at most {} agents", crate::limits::AGENTS)));
        }
        // Asking the system takes a moment, so it is asked each time that the population has doubled.
        if (agents as u32).ilog2() > self.agents.ilog2() {
            crate::model::Needs::of(&self.model, (agents * 2.0) as u32, false).runs_at_once(1, false)?;
        }
        self.model.layers.iter().try_for_each(|layer| layer.kind.check_room(agents as u32))
    }

    pub(crate) fn key(&self) -> Key {
        self.key
    }

    /// Adds an agent with the traits that it would have had from the start, but for those in `own`. What a file gives
    /// it takes from a random row. `formulas` are the model's, bound.
    pub(crate) fn add_agent(&mut self, formulas: &[Expr], own: &[Assignment]) -> Result<u32> {
        let (model, agent) = (Arc::clone(&self.model), self.agents);
        for (layer, space) in model.layers.iter().zip(&mut self.spaces) {
            layer.kind.add_agent(space, agent, self.key.salted(layer.salts.world))?;
        }
        for (index, each) in model.population.traits.iter().enumerate() {
            let draw = |id: FormulaId, salt| self.evaluate(id, &formulas[id.0 as usize], agent, self.key.salted(salt));
            let value = match (own.iter().find(|own| own.index == index), &each.source) {
                (Some(own), _) => draw(own.formula, own.salt)?,
                (None, TraitSource::Formula(formula)) => draw(*formula, each.salt)?,
                (None, TraitSource::Given { values, .. }) => {
                    values[self.key.salted(each.salt).below(agent.into(), values.len() as u64) as usize]
                }
            };
            Arc::make_mut(&mut self.traits[index]).push(value);
            self.set_trait(index, agent, value);
        }
        self.agents += 1;
        Ok(agent)
    }

    /// The model that it was made for.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The number of agents, living or dead. They are numbered from 0.
    pub fn agents(&self) -> u32 {
        self.agents
    }

    /// Each agent's value of a trait. A word is given by its index in [`Model::words`].
    pub fn trait_values(&self, name: &str) -> Result<&[f64]> {
        Ok(&self.traits[crate::error::find("trait", name, self.model.trait_names())?])
    }

    /// Each agent's cell as `y * width + x`, on the grid of [`Model::grid_size`].
    pub fn cells(&self) -> Option<Vec<u32>> {
        self.model.grid().map(|(layer, grid)| self.spaces[layer].spots.iter().map(|&spot| grid.cell(spot)).collect())
    }

    /// Each agent's home, as an index into the town's places.
    pub fn homes(&self) -> Option<&[u32]> {
        self.model.day().map(|(layer, _)| self.spaces[layer].homes.as_slice())
    }

    /// Each agent's group in a layer of groups or households, or `u32::MAX` if it is in none. Other layers give no list.
    pub fn groups(&self, layer: &str) -> Result<Option<&[u32]>> {
        let groups = &self.spaces[crate::error::find("layer", layer, self.model.layer_names())?].groups;
        Ok(Some(groups.as_slice()).filter(|groups| !groups.is_empty()))
    }

    /// An agent's neighbours in a layer: in rising order, or in a group from the agent on round. A layer without links gives none.
    pub fn neighbours(&self, layer: &str, agent: u32) -> Result<&[u32]> {
        let index = crate::error::find("layer", layer, self.model.layer_names())?;
        self.check_agent(agent)?;
        let has_links = self.model.layers[index].shape == Shape::Links;
        Ok(if has_links { self.spaces[index].links.neighbours_of(agent) } else { &[] })
    }

    pub(crate) fn check_agent(&self, agent: u32) -> Result<()> {
        if agent < self.agents {
            return Ok(());
        }
        Err(crate::Error::bad_input(format!("there is no agent {agent}"))
            .help(format!("they are numbered from 0 to {}", self.agents - 1)))
    }
}
