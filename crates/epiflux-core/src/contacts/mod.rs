//! The kinds of contact. Each reads its keys and builds a [`Space`]; the engine knows only the four [`Shape`]s.

mod grid;
mod groups;
mod lattice;
mod mixed;
mod network;
mod town;
mod walkers;
mod written;

use std::fmt::Debug;
use std::sync::Arc;

use epiflux_data::{Ids, TraitColumn};

pub(crate) use grid::{Grid, Spot};
pub(crate) use mixed::Mixing;
pub(crate) use network::Network;
pub(crate) use town::{Choices, Day, Origin, Outing, Pick, Reach, Terms};
pub use town::{OutingWeights, open_town};
pub(crate) use walkers::Walk;

use crate::compiler::{Compiler, FormulaId};
use crate::error::{Error, Place, Result};
use crate::random::Key;
use crate::spec::Section;
use crate::world::World;

pub(crate) const KINDS: [Listing; 8] = [
    network::LISTING,
    mixed::LISTING,
    mixed::MATRIX,
    groups::LISTING,
    groups::HOUSEHOLDS,
    lattice::LISTING,
    walkers::LISTING,
    town::LISTING,
];

#[derive(Clone, Copy)]
pub(crate) struct Listing {
    /// The value of `kind` that picks it.
    pub name: &'static str,
    /// Its keys, beside those that every layer has.
    pub keys: &'static [&'static str],
    pub read: fn(&Section, &mut Compiler<'_>) -> Result<Box<dyn Kind>>,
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

/// The agents that a layer's file names, and what it says of them.
pub(crate) struct Named<'a> {
    pub name: &'a str,
    pub place: &'a Place,
    pub ids: &'a Ids,
    pub traits: &'a [TraitColumn],
}

pub(crate) trait Kind: Debug + Send + Sync {
    fn shape(&self) -> Shape;

    /// Completes the layer once the population is known, and refuses one that it cannot hold.
    fn settle(
        &mut self,
        _compiler: &mut Compiler<'_>,
        _layer: &Section,
        _agents: u32,
        _ids: Option<&Ids>,
    ) -> Result<()> {
        Ok(())
    }

    /// The memory that building and holding one world takes.
    fn bytes(&self, agents: u32) -> f64;

    /// The world has its traits by now, unless this kind has a grid.
    fn build(&self, world: &World, key: Key) -> Result<Space>;

    /// Whether [`Kind::renew`] can ever give anything.
    fn changes(&self) -> bool {
        false
    }

    /// The layer as it is in this step, if that differs from `space`.
    fn renew(&self, _world: &World, _space: &Space, _step: u32, _key: Key) -> Result<Option<Space>> {
        Ok(None)
    }

    /// Whether building it with another key gives another layer, with nobody moving.
    fn can_be_redrawn(&self) -> bool {
        false
    }

    /// Whether agents who are added later come to have links.
    fn takes_newcomers(&self) -> bool {
        false
    }

    /// Whether [`Kind::doubt`] has anything to look at.
    fn reads_traits(&self) -> bool {
        false
    }

    /// A warning, if it does not suit the traits of these agents.
    fn doubt(&self, _sample: &World) -> Result<Option<Error>> {
        Ok(None)
    }

    /// How many others an agent calls on, if the kind sets that itself.
    fn meetings(&self) -> Option<FormulaId> {
        None
    }

    /// Whether each agent is linked to all of its group.
    fn has_whole_groups(&self) -> bool {
        false
    }

    /// Refuses a population that is too large for it.
    fn check_room(&self, _agents: u32) -> Result<()> {
        Ok(())
    }

    /// Makes room for one more agent, whose number is `agent`.
    fn add_agent(&self, space: &mut Space, agent: u32, key: Key) -> Result<()>;

    /// In words, for `check`.
    fn describe(&self) -> String;

    fn named(&self) -> Option<Named<'_>> {
        None
    }

    fn has_weights(&self) -> bool {
        false
    }

    fn grid(&self) -> Option<Grid> {
        None
    }

    fn day(&self) -> Option<&Day> {
        None
    }

    fn walk(&self) -> Option<Walk> {
        None
    }
}
