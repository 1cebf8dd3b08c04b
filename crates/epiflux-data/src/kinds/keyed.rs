//! Finds the key and the value in a table that gives one number for each age, date or word.

use crate::error::{listed, quoted};
use crate::table::{Band, Field, Frame, is_number, plain_name};
use crate::traits::{as_typed, trait_name};
use crate::{Column, DataError};

/// The words that name the two ends of a band.
const BOUNDS: [[&str; 2]; 9] = [
    ["from", "to"],
    ["min", "max"],
    ["minimum", "maximum"],
    ["lower", "upper"],
    ["low", "high"],
    ["lo", "hi"],
    ["start", "end"],
    ["begin", "end"],
    ["first", "last"],
];
const VALUE_WORDS: [&str; 11] = [
    "value",
    "count",
    "n",
    "share",
    "percent",
    "fraction",
    "proportion",
    "weight",
    "population",
    "households",
    "frequency",
];
const KEY_WORDS: [&str; 9] = ["age", "size", "band", "group", "step", "day", "date", "time", "week"];

pub(super) struct Keyed<'f> {
    pub key: Field<'f>,
    /// Where the key is a band in two columns, the second.
    pub key_end: Option<Field<'f>>,
    pub value: Field<'f>,
}

impl<'f> Keyed<'f> {
    pub fn find(frame: &'f Frame, pick: Option<&Column>, warnings: &mut Vec<String>) -> Result<Self, DataError> {
        let picked = pick.map(|column| frame.locate(column)).transpose()?;
        if frame.width() < 2 {
            return Err(frame
                .fault("the table has one column, but needs a column of labels and one of numbers")
                .help("write rows such as `0-4,3500`"));
        }
        let key = key_column(frame, picked, warnings);
        let key_end =
            Some(key + 1).filter(|&end| end + 1 < frame.width() && are_bounds(&frame.names[key], &frame.names[end]));
        let first = usize::from(frame.has_row_numbers());
        let others = (first..frame.width()).filter(|&column| column != key && Some(column) != key_end);
        let numeric: Vec<_> = others.clone().filter(|&column| frame.field(column).holds_numbers()).collect();
        let value = match (picked, &numeric[..]) {
            (Some(column), _) if column == key || Some(column) == key_end => {
                return Err(frame
                    .fault(format!("{} holds the labels of the rows, not their values", quoted(&frame.names[column])))
                    .help("pick a column of numbers"));
            }
            (Some(column), _) | (None, &[column]) => column,
            (None, []) => others.clone().next_back().unwrap_or(0),
            (None, _) => {
                let names = listed(numeric.iter().map(|&column| &frame.names[column]));
                return Err(frame
                    .fault(format!("several columns hold numbers: {names}"))
                    .help("say which column to use"));
            }
        };
        Ok(Self { key: frame.field(key), key_end: key_end.map(|end| frame.field(end)), value: frame.field(value) })
    }

    /// The rows in the order of their bands, and those bands.
    pub fn bands(&self, warnings: &mut Vec<String>) -> Result<(Vec<usize>, Vec<Band>), DataError> {
        let bands = match &self.key_end {
            Some(ends) => self.key.bands_up_to(ends, warnings)?,
            None => self.key.bands(warnings)?,
        };
        Ok(bands.into_iter().unzip())
    }

    /// The rows in the order of their words, and those words.
    pub fn words(&self) -> Result<(Vec<usize>, Vec<String>), DataError> {
        if let Some(row) = self.key.cells.iter().position(str::is_empty) {
            return Err(self.key.is_not(row, "a word").help("fill the cell in, or remove the row"));
        }
        let word = |row| as_typed(self.key.cell(row));
        let rows = self.key.distinct_rows(|one, other| word(one).cmp(&word(other)))?;
        let words = rows.iter().map(|&row| word(row).into_owned()).collect();
        Ok((rows, words))
    }
}

/// The first column, unless it only numbers the rows, or plainly holds the values.
fn key_column(frame: &Frame, picked: Option<usize>, warnings: &mut Vec<String>) -> usize {
    let has_key_name =
        |column: usize| trait_name(&frame.names[column]).split('_').any(|word| KEY_WORDS.contains(&word));
    let holds_keys = |column: usize| frame.field(column).holds_bands() || frame.field(column).holds_dates();
    let has_value_name = VALUE_WORDS.contains(&&*plain_name(&frame.names[0]));
    if frame.field(0).holds_numbers() && !holds_keys(0) && !has_key_name(0) && !frame.has_row_numbers() {
        let is_key = |&column: &usize| {
            holds_keys(column)
                || (has_value_name && has_key_name(column))
                || (frame.width() == 2 && frame.field(column).mostly(|cell| !is_number(cell)))
        };
        return (1..frame.width()).find(is_key).unwrap_or(0);
    }
    if frame.width() == 2 || !frame.has_row_numbers() || picked == Some(1) {
        return 0;
    }
    let name = plain_name(&frame.names[1]);
    if frame.field(1).holds_numbers() && !KEY_WORDS.iter().any(|word| name.contains(word)) {
        let name = quoted(&frame.names[1]);
        warnings.push(format!(
            "the first column was skipped as row numbers, and {name} read as the labels; if not so, name it"
        ));
    }
    1
}

/// As in `age_from` and `age_to`, or `MinAge` and `MaxAge`.
fn are_bounds(one: &str, other: &str) -> bool {
    let one = trait_name(one);
    let other = trait_name(other);
    BOUNDS.iter().any(|[low, high]| one.contains(low) && one.replacen(low, high, 1) == other)
}
