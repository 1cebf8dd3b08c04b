//! What is known of each person or node, column by column.

use std::borrow::Cow;
use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;
use crate::ids::write_plain_form;
use crate::table::{Field, is_gap, is_number};

/// One trait, with a value for each person or node.
#[derive(Clone, Debug)]
pub struct TraitColumn {
    /// The name in lower case, with `_` for spaces and punctuation: `Age (years)` is `age_years`.
    pub name: String,
    /// The values, in the order of the ids if there are any.
    pub values: TraitValues,
    /// The first line of the file on which the value is missing.
    pub first_missing: Option<usize>,
}

/// The values of a trait.
#[derive(Clone, Debug, PartialEq)]
pub enum TraitValues {
    /// NaN where missing. `true` and `false` are 1 and 0.
    Numbers(Vec<f64>),
    /// The empty word where missing.
    Words {
        /// The distinct words, sorted.
        words: Vec<String>,
        /// For each person, an index into `words`.
        of_row: Vec<u32>,
    },
}

/// A name as a formula can use it.
pub(crate) fn trait_name(name: &str) -> String {
    let name = as_typed(name);
    let parts = name.split(|character: char| !character.is_alphanumeric()).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("_").to_lowercase()
}

impl TraitColumn {
    /// The values in `rows` of a column. Numbers with one word among them are words, with a warning.
    pub(crate) fn read(field: &Field, rows: &[usize], warnings: &mut Vec<String>) -> Self {
        let truth = |cell: &str| ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word));
        // As in the postcode 01234.
        let is_code =
            |cell: &str| cell.len() > 2 && cell.starts_with('0') && cell.bytes().all(|byte| byte.is_ascii_digit());
        let numbers = if field.cells.iter().all(|cell| truth(cell).is_some() || is_missing_word(cell)) {
            Some(field.cells.iter().map(|cell| truth(cell).map_or(f64::NAN, |truth| truth as f64)).collect())
        } else if field.mostly(is_number) && !field.cells.iter().any(is_code) {
            let as_words = |error: crate::DataError| {
                let name = quoted(field.name);
                let line = error.line.unwrap_or(0);
                format!("{name} was read as words, not numbers, because on line {line} {}", error.message)
            };
            field.numbers(warnings).map_err(|error| warnings.push(as_words(error))).ok()
        } else {
            None
        };
        let is_missing = |&row: &usize| {
            numbers
                .as_ref()
                .map_or_else(|| is_missing_word(field.cell(row)), |numbers: &Vec<f64>| numbers[row].is_nan())
        };
        let first_missing = rows.iter().copied().filter(is_missing).map(|row| field.lines[row]).min();
        let values = match numbers {
            Some(numbers) => TraitValues::Numbers(rows.iter().map(|&row| numbers[row]).collect()),
            None => words(field, rows, warnings),
        };
        Self { name: trait_name(field.name), values, first_missing }
    }
}

/// `none` is a fair answer to many questions.
fn is_missing_word(cell: &str) -> bool {
    is_gap(cell) && !cell.eq_ignore_ascii_case("none")
}

/// A word as it would be typed in a formula: accents joined to their letters, and plain spaces.
pub(crate) fn as_typed(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        return word.into();
    }
    word.nfc().map(|character| if character.is_whitespace() { ' ' } else { character }).collect()
}

fn words(field: &Field, rows: &[usize], warnings: &mut Vec<String>) -> TraitValues {
    const MOST_CATEGORIES: usize = 1000;
    let word = |&row: &usize| as_typed(Some(field.cell(row)).filter(|cell| !is_missing_word(cell)).unwrap_or(""));
    let mut indices: BTreeMap<Cow<str>, u32> = BTreeMap::new();
    indices.extend(rows.iter().map(|row| (word(row), 0)));
    indices.values_mut().zip(0..).for_each(|(index, position)| *index = position);
    let mut forms = BTreeMap::new();
    let mut form = String::new();
    let lookalikes = indices.keys().filter(|_| indices.len() <= MOST_CATEGORIES).find_map(|word| {
        write_plain_form(word, &mut form);
        Some([forms.insert(form.clone(), &**word)?, word])
    });
    if let Some(pair) = lookalikes {
        let [one, other] = pair.map(quoted);
        let name = quoted(field.name);
        warnings.push(format!(
            "in {name}, {one} and {other} look alike but are written differently, so they are two words"
        ));
    }
    TraitValues::Words {
        of_row: rows.iter().map(|row| indices[&word(row)]).collect(),
        words: indices.into_keys().map(Cow::into_owned).collect(),
    }
}
