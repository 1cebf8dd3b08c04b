//! Text to rows of cells: the one reader for every kind of table.

mod band;
mod band_column;
mod column;
mod date;
mod date_column;
mod field;
mod frame;
mod marks;
mod number;
mod other_formats;
mod rows;
mod separator;
mod top;

pub use band::Band;
pub use column::Column;
pub(crate) use column::{find_column, plain_name};
pub use date_column::{DateOptions, DateOrder};
pub(crate) use field::{Cells, Field};
pub(crate) use frame::Frame;
pub(crate) use marks::{NumberColumn, NumberStyle};
pub(crate) use number::{is_gap, is_missing, is_number, whole_number};
pub(crate) use other_formats::refuse_other_formats;
pub(crate) use rows::{Row, Rows, comment_text};
pub(crate) use separator::Separator;

use crate::DataError;
use crate::text::{Decoded, numbered_lines};

const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 20;

/// Delimited text whose separator has been found.
pub(crate) struct Table<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub separator: Separator,
    /// The first rows, including any title and header. Never empty.
    pub sample: Vec<Row<'a>>,
    /// The comments above the first row, without their markers.
    pub comments: Vec<&'a str>,
    is_workbook: bool,
}

impl<'a> Table<'a> {
    pub fn open(name: &'a str, text: &'a str) -> Result<Self, DataError> {
        Self::split(name, text, separator::detect(name, text))
    }

    pub fn of(name: &'a str, decoded: &'a Decoded) -> Result<Self, DataError> {
        if decoded.sheets.is_empty() {
            return Self::open(name, &decoded.text);
        }
        Ok(Self { is_workbook: true, ..Self::split(name, &decoded.text, Separator::Tab)? })
    }

    /// As `of`, for a table that may have one column, or `1 234` as a number between tabs.
    fn open_columns(name: &'a str, decoded: &'a Decoded) -> Result<Self, DataError> {
        let table = Self::of(name, decoded)?;
        match separator::for_columns(&table) {
            separator if separator == table.separator => Ok(table),
            separator => Self::split(name, table.text, separator),
        }
    }

    fn split(name: &'a str, text: &'a str, separator: Separator) -> Result<Self, DataError> {
        let (sample, error) = sample(Rows::new(name, text, separator));
        if let Some(error) = error {
            return Err(error);
        }
        if sample.is_empty() {
            let cause = if text.trim().is_empty() { "is empty" } else { "holds only comments and empty rows" };
            return Err(DataError::new(name, format!("the file {cause}")));
        }
        let comments = filled_lines(text).map_while(comment_text).take(SAMPLE_ROWS).collect();
        Ok(Self { name, text, separator, sample, comments, is_workbook: false })
    }

    /// What the rows from `first_row` on say about how numbers are written.
    pub fn number_style(&self, first_row: usize) -> NumberStyle {
        NumberStyle::of(&self.sample[first_row..], self.separator, self.is_workbook)
    }

    /// The rows after the first `skipped`.
    pub fn rows_after(&self, skipped: usize) -> Result<Rows<'a>, DataError> {
        let mut rows = Rows::new(self.name, self.text, self.separator);
        let mut row = Row::default();
        for _ in 0..skipped {
            rows.read(&mut row)?;
        }
        Ok(rows)
    }
}

/// The lines that are not blank, trimmed, whatever their line ends.
pub(crate) fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    numbered_lines(text).map(|(_, line)| line)
}

/// The first rows, and the error that cut them short, if one did.
fn sample(mut rows: Rows<'_>) -> (Vec<Row<'_>>, Option<DataError>) {
    let mut sample = Vec::new();
    let mut bytes = 0;
    while sample.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES {
        let mut row = Row::default();
        match rows.read(&mut row) {
            Ok(true) => bytes += row.text.len(),
            Ok(false) => break,
            Err(error) => return (sample, Some(error)),
        }
        sample.push(row);
    }
    (sample, None)
}

/// The commonest number of cells in a row, and how many rows have it. Later rows win a tie, as titles come first.
pub(crate) fn usual_width(rows: &[Row]) -> (usize, usize) {
    let mut counts = std::collections::BTreeMap::new();
    for row in rows {
        *counts.entry(row.cells.len()).or_insert(0) += 1;
    }
    rows.iter().map(|row| (row.cells.len(), counts[&row.cells.len()])).max_by_key(|&(_, count)| count).unwrap_or((0, 0))
}
