//! What layers add to the language: fields of their own, and types of place.

use super::{Compiler, Type};
use crate::error::Result;
use crate::formula::Field;
use crate::spec::Item;

/// A value that each agent has during a layer's rounds of contacts.
pub(crate) struct LayerField {
    /// In formulas. It gives way to a name of the user's.
    pub name: &'static str,
    /// A [`Field::OfLayer`].
    pub field: Field,
    pub kind: Type,
    /// Whether both parties to a contact have the same value, so that it needs no `source.` or `target.`.
    pub is_shared: bool,
    /// What the layer calls a round, for messages.
    pub round: &'static str,
}

/// The types of place of the one layer that has places.
pub(crate) struct PlaceTypes {
    pub names: Vec<String>,
    /// For each, whether there is any place of it.
    pub has_places: Vec<bool>,
}

impl Compiler<'_> {
    /// A flag for each type of place, and the names in words. A type with no place gets a warning.
    pub fn place_types(&mut self, item: &Item) -> Result<(Vec<bool>, String)> {
        let no_town = || item.place.error("only a town has places").help("add a layer with `town`, or remove this");
        let types = self.places.as_ref().ok_or_else(no_town)?;
        let mut wanted = vec![false; types.names.len()];
        let mut names = Vec::new();
        for entry in item.list() {
            let name = entry.text()?;
            let index = types.names.iter().position(|known| known == name);
            if let Some(index) = index {
                wanted[index] = true;
            }
            if !index.is_some_and(|index| types.has_places[index]) {
                let finding = entry.place.error(format!("the town has no place of the type `{name}`"));
                let finding = match index {
                    Some(_) => finding.help("nobody goes to one; `epiflux inspect` lists a town's places by type"),
                    None => finding.suggest(name, &types.names),
                };
                self.warnings.push(finding.into_warning());
            }
            names.push(name);
        }
        if names.is_empty() {
            return Err(item.expected("at least one type of place"));
        }
        Ok((wanted, names.join(" or ")))
    }
}
