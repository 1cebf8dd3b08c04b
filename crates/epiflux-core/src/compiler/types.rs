//! The types of a formula's values.

use crate::error::{Place, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Type {
    Number,
    /// 1 or 0, and usable as a number.
    Truth,
    /// Stored as an index into the model's words. A trait's words grow with each `set`.
    Word {
        words: Vec<usize>,
        of_trait: Option<usize>,
    },
}

impl Type {
    pub fn words(words: Vec<usize>) -> Self {
        Self::Word { words, of_trait: None }
    }

    pub(super) fn of_trait(&self, index: usize) -> Self {
        match self {
            Self::Word { words, .. } => Self::Word { words: words.clone(), of_trait: Some(index) },
            other => other.clone(),
        }
    }

    /// The type of a value that is either. `place` is that of `other`.
    pub fn join(&self, other: &Self, place: &Place) -> Result<Self> {
        match (self, other) {
            (Self::Word { words: ours, of_trait }, Self::Word { words: theirs, .. }) => {
                let new = theirs.iter().filter(|word| !ours.contains(word));
                Ok(Self::Word { words: ours.iter().chain(new).copied().collect(), of_trait: *of_trait })
            }
            (Self::Word { .. }, _) => {
                Err(place.error(format!("expected a word, but `{}` is a number", place.text())).help(
                    "write a word or a state in single quotes, as in state == 'I'; a state's bare name is its count",
                ))
            }
            (_, Self::Word { .. }) => Err(place
                .error(format!("expected a number, but {} is a word", place.text()))
                .help("words can only be compared, with == and !=")),
            (Self::Truth, Self::Truth) => Ok(Self::Truth),
            _ => Ok(Self::Number),
        }
    }
}
