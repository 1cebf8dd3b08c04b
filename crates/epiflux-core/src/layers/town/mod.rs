//! Towns: agents leave their homes on outings, and meet all who are at the same place.

mod choices;
mod chooser;
mod day;
mod destinations;
pub(crate) mod fields;
mod given;
mod layer;
mod meetings;
mod outings;
mod positions;
mod reach;
mod source;
mod spec;

use std::sync::Arc;

use epiflux_data::town::Town;

pub(crate) use day::{Day, Outing};
pub use given::OutingWeights;
pub(crate) use layer::TownLayer;
pub use layer::Whereabouts;
pub(crate) use source::read_town;
pub(super) use spec::LISTING;

use super::{Draft, Kind, Layer};
use crate::compiler::Wording;
use crate::error::Result;
use crate::random::Key;

#[derive(Debug)]
pub(crate) struct TownKind {
    name: String,
    homes: Vec<u32>,
    pub day: Day,
}

impl TownKind {
    fn home(&self, agent: u32, key: Key) -> u32 {
        self.homes[key.below(agent.into(), self.homes.len() as u64) as usize]
    }
}

impl Kind for TownKind {
    fn bytes(&self, agents: u32) -> f64 {
        let Town { plan, distances } = &*self.day.town;
        let tables = self.day.outings.len() * distances.zones * distances.zones * 16;
        f64::from(agents) * (24.0 + 4.0 * self.day.outings.len() as f64)
            + 48.0 * plan.places.len() as f64
            + tables as f64
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        Ok(Box::new(TownLayer::new(self, draft)))
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        let Town { plan, distances } = &*self.day.town;
        let through = if distances.zones < plan.places.len() {
            format!(", with distances through {} zones", distances.zones)
        } else {
            String::new()
        };
        let town =
            format!("{}, {} places of which {} are homes{through}", self.name, plan.places.len(), self.homes.len());
        [town].into_iter().chain(self.day.in_words(wording)).collect()
    }

    fn partners_in_words(&self, _wording: Wording<'_>) -> Option<String> {
        Some("everyone at its place who has energy, at each outing".into())
    }
}
