//! What a kind of contact provides.
//!
//! A kind is read in two steps, because a network file can set the population and a layer's formulas can read the
//! population's traits. It is first opened, which tells its [`Properties`], and completed once the agents are known.

use std::fmt::Debug;
use std::sync::Arc;

use epiflux_data::Ids;

use super::{Day, Grid, Mixing, Network, Spot, Walk};
use crate::clock::Order;
use crate::compiler::{Compiler, FormulaId, Wording};
use crate::error::{Error, Result};
use crate::population::NamedAgents;
use crate::random::Key;
use crate::spec::{Section, TableShape};
use crate::world::World;

/// A kind's entry in `KINDS`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Listing {
    /// The value of `kind` that picks it. A key of its own with this name picks it too.
    pub name: &'static str,
    /// Its keys, beside those that every layer has.
    pub keys: fn() -> TableShape,
    pub open: fn(&Section, Setting<'_>, &mut Compiler<'_>) -> Result<OpenKind>,
}

/// What a kind is told of the scenario around its layer.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// The layer's index.
    pub layer: u16,
    pub order: Order,
    /// The scenario's own keys, for a kind that must refuse one.
    pub scenario: &'a Section,
}

/// The population that a kind is completed for.
#[derive(Clone, Copy)]
pub(super) struct Agents<'a> {
    pub size: u32,
    /// If files name them.
    pub ids: Option<&'a Ids>,
}

type Complete = Box<dyn FnOnce(Agents<'_>, &mut Compiler<'_>) -> Result<Box<dyn Kind>>>;

/// A kind that waits for the population.
pub(super) struct OpenKind {
    pub properties: Properties,
    pub named: Option<NamedAgents>,
    /// It refuses a population that the layer cannot hold.
    pub complete: Complete,
}

impl OpenKind {
    /// One whose file, if it has any, names no agents.
    pub fn new<K: Kind + 'static>(
        properties: Properties,
        complete: impl FnOnce(Agents<'_>, &mut Compiler<'_>) -> Result<K> + 'static,
    ) -> Self {
        let complete: Complete = Box::new(|agents, compiler| Ok(Box::new(complete(agents, compiler)?)));
        Self { properties, named: None, complete }
    }
}

/// What the rest of a model needs to know of a layer's kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Properties {
    pub shape: Shape,
    /// If its agents have positions.
    pub grid: Option<Grid>,
    /// Whether its links have weights.
    pub has_weights: bool,
    /// Whether each agent is linked to all of its group.
    pub has_whole_groups: bool,
    /// Whether building it with another key gives another layer, with nobody moving.
    pub can_be_redrawn: bool,
    /// Whether agents who are added later come to have links.
    pub takes_newcomers: bool,
    /// Whether [`Kind::renew`] can ever give anything.
    pub changes: bool,
    /// Whether [`Kind::doubt`] has anything to look at.
    pub reads_traits: bool,
    /// Whether its agents move from cell to cell.
    pub moves: bool,
    /// How many rounds of contacts it holds in a step by itself, such as a town's outings. Else 0.
    pub rounds: usize,
}

impl Properties {
    /// This shape, and nothing else.
    pub(super) const fn of(shape: Shape) -> Self {
        Self {
            shape,
            grid: None,
            has_weights: false,
            has_whole_groups: false,
            can_be_redrawn: false,
            takes_newcomers: false,
            changes: false,
            reads_traits: false,
            moves: false,
            rounds: 0,
        }
    }
}

/// Who can meet whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Each agent has its own neighbours.
    Links,
    /// Any two agents.
    Everyone,
    /// Those in the same cell.
    Cells,
    /// Those at the same place, at each outing of a day.
    Places,
}

/// One layer of one world.
#[derive(Clone, Debug, Default)]
pub(crate) struct Space {
    /// Empty unless the shape is [`Shape::Links`].
    pub links: Arc<Network>,
    /// Each agent's position, or empty if the kind has no grid.
    pub spots: Vec<Spot>,
    /// Each agent's home, or empty if the kind is not a town.
    pub homes: Vec<u32>,
    /// Each agent's group or `u32::MAX`, or empty if the kind has no groups.
    pub groups: Arc<Vec<u32>>,
    /// Whom an agent calls on, where the shape is [`Shape::Everyone`] and not all are equally likely.
    pub mixing: Option<Arc<Mixing>>,
}

pub(crate) trait Kind: Debug + Send + Sync {
    /// The memory that building and holding one world takes.
    fn bytes(&self, agents: u32) -> f64;

    /// The world has its traits by now, unless this kind has a grid.
    fn build(&self, world: &World, key: Key) -> Result<Space>;

    /// The layer as it is in this step, if that differs from `space`.
    fn renew(&self, _world: &World, _space: &Space, _step: u32, _key: Key) -> Result<Option<Space>> {
        Ok(None)
    }

    /// A warning, if it does not suit the traits of these agents.
    fn doubt(&self, _sample: &World) -> Result<Option<Error>> {
        Ok(None)
    }

    /// How many others an agent calls on, if the kind sets that itself.
    fn meetings(&self) -> Option<FormulaId> {
        None
    }

    /// Refuses a population that is too large for it.
    fn check_room(&self, _agents: u32) -> Result<()> {
        Ok(())
    }

    /// Makes room for one more agent, whose number is `agent`.
    fn add_agent(&self, space: &mut Space, agent: u32, key: Key) -> Result<()>;

    /// In words, for `check`: a line that says what it is, and any more for its details.
    fn describe(&self, wording: Wording<'_>) -> Vec<String>;

    fn day(&self) -> Option<&Day> {
        None
    }

    fn walk(&self) -> Option<Walk> {
        None
    }
}
