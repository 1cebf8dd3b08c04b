//! What a kind of contact provides.
//!
//! A kind is read in two steps, because a network file can set the population and a layer's formulas can read the
//! population's traits. It is first opened, which tells its [`Properties`], and completed once the agents are known.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use epiflux_data::Ids;

use super::{Draft, Grid, Layer};
use crate::clock::Order;
use crate::compiler::{Compiler, FormulaId, FormulaTable, Wording};
use crate::error::{Error, Result};
use crate::population::{NamedAgents, People};
use crate::spec::{KeySet, Section};

/// A kind's entry in `KINDS`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Listing {
    /// The value of `kind` that picks it. A key of its own with this name picks it too.
    pub name: &'static str,
    /// Its keys, beside those that every layer has.
    pub keys: &'static [KeySet],
    pub open: fn(&Section, Opening<'_>, &mut Compiler<'_>) -> Result<OpenKind>,
}

/// What a kind is told of the scenario around its layer.
#[derive(Clone, Copy)]
pub(super) struct Opening<'a> {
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

type Complete = Box<dyn FnOnce(Agents<'_>, &mut Compiler<'_>) -> Result<Arc<dyn Kind>>>;

/// A kind that waits for the population.
pub(super) struct OpenKind {
    pub properties: Properties,
    pub named: Option<NamedAgents>,
    /// It refuses a population that the layer cannot hold.
    pub complete: Complete,
}

impl OpenKind {
    /// One whose file, if it has any, names no agents.
    pub fn new<K: Kind>(
        properties: Properties,
        complete: impl FnOnce(Agents<'_>, &mut Compiler<'_>) -> Result<K> + 'static,
    ) -> Self {
        let complete: Complete = Box::new(|agents, compiler| Ok(Arc::new(complete(agents, compiler)?)));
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
    /// Whether its agents have [`Structure::groups`](super::Structure::groups).
    pub has_groups: bool,
    /// Whether each agent is linked to all of its group.
    pub has_whole_groups: bool,
    /// Whether building it with another key gives another layer, with nobody moving.
    pub can_be_redrawn: bool,
    /// Whether agents who are added later come to have links.
    pub takes_newcomers: bool,
    /// Whether [`Structure::renew`](super::Structure::renew) can ever change it.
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
            has_groups: false,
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

/// Who can meet whom. It decides which of the keys that all layers share have a meaning.
///
/// Unless agents have links or the kind chooses their partners, a layer with no `meetings` is a pool: all who are present
/// meet, at the susceptible agent's turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Each agent has its own neighbours. The mechanism must honour `meetings`.
    Links,
    /// Any two agents. The mechanism must honour `meetings`.
    Everyone,
    /// Particular partners, of whom the kind says how many and who. `meetings` is refused.
    Chosen,
    /// Those in the same cell. `meetings` is refused.
    Cells,
    /// Those at the same place, in each round of a day. `meetings` is refused.
    Places,
}

/// A layer's own part of a model. It is immutable, and all runs share it.
pub(crate) trait Kind: Any + Debug + Send + Sync {
    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>>;

    /// The memory that building and holding one world takes.
    fn bytes(&self, agents: u32) -> f64;

    /// In words, for `check`: a line that says what it is, and any more for its details.
    fn describe(&self, wording: Wording<'_>) -> Vec<String>;

    /// A warning, if it does not suit the traits of a sample of the population.
    fn doubt(&self, _sample: People<'_>) -> Result<Option<Error>> {
        Ok(None)
    }

    /// For `check`: whom an agent meets, where the shape does not say it.
    fn partners_in_words(&self, _wording: Wording<'_>) -> Option<String> {
        None
    }

    /// A formula for the number of an agent's named partners, in place of the key `meetings`.
    fn meetings(&self) -> Option<FormulaId> {
        None
    }

    /// Refuses values of the parameters with which it could not be drawn again for this many agents.
    fn check_parameters(&self, _formulas: &FormulaTable, _agents: u32) -> Result<()> {
        Ok(())
    }

    /// The formula that alone decides the sizes of its groups, if one does.
    fn group_size(&self) -> Option<FormulaId> {
        None
    }

    /// About how many links an agent has, where that is known before they are made.
    fn mean_degree(&self, _agents: u32) -> Option<f64> {
        None
    }

    /// A formula in proportion to which an agent is met.
    fn popularity(&self) -> Option<FormulaId> {
        None
    }

    /// After how many days its links repeat themselves, if they do.
    fn cycle(&self) -> Option<f64> {
        None
    }

    /// Refuses a population that is too large for it.
    fn check_room(&self, _agents: u32) -> Result<()> {
        Ok(())
    }
}
