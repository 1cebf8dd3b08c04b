//! Contacts in which anyone can meet anyone: evenly, by popularity, or by a contact matrix.

mod layer;
mod matrix;
mod spec;

use std::sync::Arc;

use layer::{MixedLayer, Preference};
pub(super) use matrix::LISTING as MATRIX;
pub(super) use spec::LISTING;

use super::crowd::crowd_unless_named;
use super::partners::Mixing;
use super::{Draft, Kind, Layer};
use crate::compiler::{FormulaId, Wording};
use crate::error::Result;
use crate::population::People;
use crate::random::Key;

#[derive(Debug)]
struct WellMixed {
    /// An agent is met in proportion to it.
    popularity: Option<FormulaId>,
}

impl Kind for WellMixed {
    fn bytes(&self, agents: u32) -> f64 {
        if self.popularity.is_some() { 8.0 * f64::from(agents) } else { 0.0 }
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        let preference = self.popularity.map(|formula| Arc::new(Popularity(formula)) as Arc<dyn Preference>);
        Ok(crowd_unless_named(MixedLayer::new(preference, draft.people)?, draft.model))
    }

    fn popularity(&self) -> Option<FormulaId> {
        self.popularity
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        vec![format!("well mixed{}", wording.written(", with partners drawn in proportion to", self.popularity))]
    }
}

#[derive(Debug)]
struct Popularity(FormulaId);

impl Preference for Popularity {
    fn formulas(&self) -> &[FormulaId] {
        std::slice::from_ref(&self.0)
    }

    fn mixing(&self, people: People<'_>) -> Result<Mixing> {
        Ok(Mixing::by_popularity(people.column(self.0, Key::default())?, people.population))
    }
}
