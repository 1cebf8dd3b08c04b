//! Dictionary encoding: a column of text holds each distinct word once.

use std::collections::HashMap;
use std::sync::Arc;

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

    pub(super) fn append(&mut self, other: &Self) {
        let recoded: Vec<i32> = other.words.iter().map(|word| self.code(word)).collect();
        let recode = |&code: &i32| if code == Self::EMPTY { code } else { recoded[code as usize] };
        self.codes.extend(other.codes.iter().map(recode));
    }
}
