//! Dictionary encoding: a column of text holds each distinct word once.

use std::collections::HashMap;
use std::sync::Arc;

use epiflux::Result;
use epiflux_core::internal::memory::{self, Purpose};

const WORD_BYTES: f64 = 100.0;

/// Cells of text, as indices into a list of distinct words.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    /// In the order of their first use.
    pub words: Vec<Arc<str>>,
    /// For each cell an index into `words`, or [`Texts::EMPTY`].
    pub codes: Vec<i32>,
    code_of: HashMap<Arc<str>, i32>,
}

impl Texts {
    /// The code of an empty cell.
    pub const EMPTY: i32 = -1;

    /// The code of a word, which is added to the list if it is new.
    pub(super) fn code(&mut self, word: &str) -> i32 {
        if word.is_empty() {
            return Self::EMPTY;
        }
        if let Some(&code) = self.code_of.get(word) {
            return code;
        }
        let code = self.words.len() as i32;
        let word = Arc::from(word);
        self.words.push(Arc::clone(&word));
        self.code_of.insert(word, code);
        code
    }

    pub(super) fn push(&mut self, word: &str) {
        let code = self.code(word);
        self.codes.push(code);
    }

    pub(super) fn append(&mut self, other: &Self, purpose: Purpose) -> Result<()> {
        // A word takes a block of its own, and a place in the list and in the table, which both double when full.
        let will_grow = self.words.len() + other.words.len() > self.words.capacity().min(self.code_of.capacity());
        let words = other.words.len() + if will_grow { self.words.len() } else { 0 };
        let _room = memory::claim(words as f64 * WORD_BYTES, purpose)?;
        let recoded: Vec<i32> = other.words.iter().map(|word| self.code(word)).collect();
        let recode = |&code: &i32| if code == Self::EMPTY { code } else { recoded[code as usize] };
        self.codes.extend(other.codes.iter().map(recode));
        Ok(())
    }
}
