//! Contacts in which anyone can meet anyone: evenly, by popularity, or by a contact matrix.

mod matrix;
mod mixing;
mod spec;

use std::sync::Arc;

pub(super) use matrix::LISTING as MATRIX;
pub(crate) use mixing::Mixing;
pub(super) use spec::LISTING;

use super::{Kind, Space};
use crate::compiler::{FormulaId, Wording};
use crate::error::Result;
use crate::random::Key;
use crate::world::World;

#[derive(Debug)]
struct WellMixed {
    /// An agent is called on in proportion to it.
    popularity: Option<FormulaId>,
}

impl Kind for WellMixed {
    fn bytes(&self, agents: u32) -> f64 {
        if self.popularity.is_some() { 8.0 * f64::from(agents) } else { 0.0 }
    }

    fn build(&self, world: &World, _key: Key) -> Result<Space> {
        let mixing = self.popularity.map(|formula| Mixing::by_popularity(world, formula));
        Ok(Space { mixing: mixing.transpose()?.map(Arc::new), ..Space::default() })
    }

    fn renew(&self, world: &World, space: &Space, _step: u32, key: Key) -> Result<Option<Space>> {
        Mixing::is_outdated(world, space).then(|| self.build(world, key)).transpose()
    }

    fn add_agent(&self, _space: &mut Space, _agent: u32, _key: Key) -> Result<()> {
        Ok(())
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        vec![format!("well mixed{}", wording.written(", with partners drawn in proportion to", self.popularity))]
    }
}
