//! A table whose keys have been checked, and the errors about which of them it has.

use std::sync::Arc;

use super::{Entry, Item, Keys, Literal, Readable, Value};
use crate::error::{Error, Place, Result};

/// It holds only what the user wrote, and no defaults.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    /// Its name in messages: "a transition".
    what: &'static str,
    entries: Arc<[Entry]>,
    pub place: Place,
}

impl Item {
    /// A table that may hold only these keys. `what` names it in messages.
    pub fn section(&self, what: &'static str, keys: &[&str]) -> Result<Section> {
        let entries = self.entries()?;
        match entries.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            Some(Entry { key, key_place, .. }) => {
                Err(key_place.error(format!("{what} has no key `{key}`")).suggest(key, keys))
            }
            None => Ok(Section { what, entries: Arc::clone(entries), place: self.place.clone() }),
        }
    }
}

impl Section {
    pub fn get(&self, key: &str) -> Option<&Item> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| &entry.item)
    }

    /// Whether it has any key of this struct.
    pub fn has_any<K: Keys>(&self) -> bool {
        self.among(K::NAMES).next().is_some()
    }

    /// `example` is the line to add.
    pub fn require(&self, key: &str, example: &str) -> Result<&Item> {
        self.get(key).ok_or_else(|| self.missing(key, example))
    }

    /// The error of [`Section::require`].
    pub fn missing(&self, key: &str, example: &str) -> Error {
        self.place.error(format!("{} needs `{key}`", self.what)).help(format!("add {example}"))
    }

    /// Whichever of these keys is given. Two are an error.
    pub fn one_key(&self, keys: &[&str]) -> Result<Option<(&str, &Item)>> {
        let mut given = self.among(keys);
        let Some(first) = given.next() else { return Ok(None) };
        if let Some(second) = given.next() {
            let error = second.key_place.error(format!("{} has both `{}` and `{}`", self.what, first.key, second.key));
            return Err(error.help(format!("keep one of: {}", keys.join(", "))));
        }
        Ok(Some((&first.key, &first.item)))
    }

    /// Refuses keys that would have no effect here.
    pub fn forbid(&self, keys: &[&str], reason: &str) -> Result<()> {
        match self.among(keys).next() {
            Some(entry) => {
                Err(entry.key_place.error(format!("`{}` has no meaning {reason}", entry.key)).help("remove it"))
            }
            None => Ok(()),
        }
    }

    fn among<'a>(&'a self, keys: &[&str]) -> impl Iterator<Item = &'a Entry> {
        self.entries.iter().filter(|entry| keys.contains(&entry.key.as_str()))
    }
}

/// The three ways in which `keys!` reads a key.
impl Section {
    pub fn required<T: Readable>(&self, key: &str, example: &str) -> Result<T> {
        T::read(self.require(key, example)?)
    }

    pub fn optional<T: Readable + Default>(&self, key: &str) -> Result<T> {
        self.get(key).map_or_else(|| Ok(T::default()), T::read)
    }

    pub fn defaults_to<T: Readable>(&self, key: &str, default: impl Into<Literal>) -> Result<T> {
        if let Some(item) = self.get(key) {
            return T::read(item);
        }
        let (value, text) = match default.into() {
            Literal::Number(number) => (Value::Number(number), number.to_string()),
            Literal::Truth(truth) => (Value::Truth(truth), truth.to_string()),
            Literal::Word(word) => (Value::Text(word.to_owned()), word.to_owned()),
        };
        // A formula takes its text from its place, so the default needs a place that spells it.
        T::read_default(&Item { value, place: Place::setting(key, &text) })
    }
}
