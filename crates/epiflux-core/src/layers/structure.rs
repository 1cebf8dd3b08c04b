//! One layer in one world: who can meet whom there, and how that changes.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::{LayerModel, Mechanism, Spot};
use crate::error::Result;
use crate::formula::Bounds;
use crate::links::Network;
use crate::mixing::Mixing;
use crate::population::{People, Venue};
use crate::random::{Key, Vectors};

/// What a layer is built from. It sees the population, and nothing of the disease. The dead get no links or places.
#[derive(Clone, Copy)]
pub(crate) struct Draft<'a> {
    /// They have their traits, unless the layer has a grid: traits can read an agent's cell.
    pub people: People<'a>,
    pub model: &'a LayerModel,
    pub key: Key,
    pub vectors: Vectors,
}

/// The links, cells, groups or places of a layer. All that has a default can be left out.
pub(crate) trait Structure: Debug + Send + Sync {
    /// Makes room for one more agent, who has no traits yet. `key` is the one that the layer was first built with.
    /// Unless the layer has a grid, the links of the others must stay as they are until [`Structure::renew`].
    fn add_agent(&mut self, agent: u32, key: Key) -> Result<()>;

    /// Brings it up to the start of this step, and gives whether anything in it is new. It is asked only if its
    /// [`Properties`](super::Properties) say that it `changes`.
    fn renew(&mut self, _draft: &Draft<'_>, _step: u32) -> Result<bool> {
        Ok(false)
    }

    /// It must have them if its shape is [`Shape::Links`](super::Shape::Links).
    fn links(&self) -> Option<&Arc<Network>> {
        None
    }

    /// Takes away the links of these agents, who have died.
    fn drop_dead(&mut self, dead: &[u32]) {
        if let Some(links) = self.links_mut() {
            Arc::make_mut(links).unlink(dead);
        }
    }

    /// For edits.
    fn links_mut(&mut self) -> Option<&mut Arc<Network>> {
        None
    }

    /// It must have one if some partners are likelier than others.
    fn mixing(&self) -> Option<&Arc<Mixing>> {
        None
    }

    /// Each agent's position. It must have them if it has a grid.
    fn spots(&self) -> Option<&[Spot]> {
        None
    }

    /// Each agent's group, or `u32::MAX` if it is in none.
    fn groups(&self) -> Option<&[u32]> {
        None
    }

    /// An agent's value of one of the fields that the layer has offered to formulas.
    fn field(&self, _field: u8, _agent: u32) -> f64 {
        f64::NAN
    }

    /// The range of such a field over all agents, or over those at one place.
    fn field_bounds(&self, _field: u8, _place: Option<u32>) -> Bounds {
        Bounds::UNKNOWN
    }

    /// It must grow whenever [`Structure::field_bounds`] changes.
    fn bounds_version(&self) -> u64 {
        0
    }

    /// Where everyone is, while one of its rounds is under way.
    fn venue(&self) -> Option<Venue<'_>> {
        None
    }
}

/// Whatever has a structure and a mechanism, and can be cloned.
pub(crate) trait Layer: Structure + Mechanism + Any {
    fn duplicate(&self) -> Box<dyn Layer>;
}

impl<T: Structure + Mechanism + Clone + 'static> Layer for T {
    fn duplicate(&self) -> Box<dyn Layer> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Layer> {
    fn clone(&self) -> Self {
        (**self).duplicate()
    }
}
