//! A town's day: energy, outings, priority places and who is restricted.

use std::sync::Arc;

use epiflux_data::town::Town;

use super::choices::Cache;
use super::destinations::Destinations;
use crate::compiler::{FormulaId, Wording};
use crate::random::Salt;

#[derive(Debug)]
pub(crate) struct Day {
    pub town: Arc<Town>,
    /// For each place, its type as an index into the town's.
    pub place_types: Vec<u16>,
    /// For each place, its type as a formula sees it.
    pub type_words: Vec<u32>,
    /// How many outings an agent lasts. With none, it lasts them all.
    pub energy: Option<FormulaId>,
    pub restricted: Option<FormulaId>,
    /// The first whose condition holds is taken.
    pub priorities: Vec<Priority>,
    pub outings: Vec<Outing>,
}

#[derive(Debug)]
pub(crate) struct Priority {
    pub types: String,
    pub when: FormulaId,
    /// For each place, the nearest one of the types, which may be itself.
    pub nearest: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Outing {
    pub name: String,
    /// Its name as a formula sees it.
    pub word: u32,
    pub salt: Salt,
    pub types: String,
    pub range: Option<FormulaId>,
    pub who: Option<FormulaId>,
    pub weight: Option<FormulaId>,
    /// Whether each agent chooses once, from its home, and always goes there.
    pub fixed: bool,
    pub destinations: Arc<Destinations>,
    pub cache: Arc<Cache>,
}

impl Day {
    /// As an index into the town's types.
    #[inline]
    pub fn type_of(&self, place: u32) -> usize {
        self.place_types[place as usize].into()
    }

    pub(super) fn in_words(&self, wording: Wording<'_>) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(energy) = self.energy {
            lines.push(format!("Each day an agent has energy for {} outings.", wording.value(energy)));
        }
        lines.extend(self.outings.iter().map(|outing| outing.in_words(wording)));
        if let Some(restricted) = self.restricted {
            lines.push(format!("Those for whom {} stay where they are.", wording.value(restricted)));
        }
        for priority in &self.priorities {
            lines.push(format!(
                "Those for whom {} go to the nearest {}.",
                wording.value(priority.when),
                priority.types
            ));
        }
        lines
    }
}

impl Outing {
    fn in_words(&self, wording: Wording<'_>) -> String {
        let who = wording.clause(" for whom", self.who);
        let fixed = if self.fixed { ", chosen once from home" } else { "" };
        let range = self.range.map_or(String::new(), |range| format!(", within {} m", wording.value(range)));
        let weight = wording.clause(", weighted by", self.weight);
        format!("{}: agents{who} go to a place of the type {}{fixed}{range}{weight}.", self.name, self.types)
    }
}
