//! Finds where an edge list's rows begin, below any title and header.

use super::count_row::{self, CountRow};
use super::names::{self, find_ends};
use super::spell_options;
use crate::DataError;
use crate::error::quoted;
use crate::table::{Row, Rows, Table, is_missing, is_number, usual_width, whole_number};

const MAX_TITLE_ROWS: usize = 30;

/// What stands above the rows of data.
pub(super) struct Head {
    pub title_rows: usize,
    /// The index of the first row of data in the table's sample.
    pub first_row: usize,
    /// One name for each column, or none if there is no header.
    pub names: Vec<String>,
    /// The number of columns, without empty ones at the end.
    pub width: usize,
    /// A first row of counts, which is skipped like a title.
    pub count_row: Option<CountRow>,
}

impl Head {
    pub fn find(table: &Table, has_header: Option<bool>) -> Self {
        let sample = &table.sample[..];
        let count_row = has_header.is_none().then(|| count_row::find(table)).flatten();
        let header = match has_header {
            _ if count_row.is_some() => None,
            Some(false) => None,
            Some(true) => find_header(sample).or(Some(lone_cell_titles(sample))),
            None => find_header(sample),
        };
        let title_rows = header.unwrap_or_else(|| if count_row.is_some() { 1 } else { lone_cell_titles(sample) });
        let first_row = title_rows + usize::from(header.is_some());
        let body = &sample[first_row..];
        let mut names = header.map_or_else(Vec::new, |header| names_in(&sample[header]));
        if header.is_some() && has_r_row_names(&sample[title_rows], body) {
            names.insert(0, String::new());
        }
        let filled = body.iter().map(Row::filled_width).max().unwrap_or(0);
        let width = match header {
            Some(header) => names.len().max(filled.min(sample[header].cells.len())),
            None => filled.max(2).min(body[0].cells.len()),
        };
        if header.is_some() {
            names.resize(width, String::new());
        } else if has_header != Some(false) {
            names = names_in_comment(table, width).unwrap_or_default();
        }
        Self { title_rows, first_row, names, width, count_row }
    }

    pub fn has_header_row(&self) -> bool {
        self.first_row > self.title_rows
    }

    /// "column 2", with its name if it has one.
    pub fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", column + 1, quoted(name)),
            None => format!("column {}", column + 1),
        }
    }

    #[inline]
    pub fn check_width(&self, table: &Table, row: &Row) -> Result<(), DataError> {
        if row.cells.len() >= self.width && row.filled_width() <= self.width {
            Ok(())
        } else {
            Err(self.ragged(table, row))
        }
    }

    #[cold]
    fn ragged(&self, table: &Table, row: &Row) -> DataError {
        let model = &table.sample[self.title_rows];
        let cells = crate::error::counted(row.cells.len(), "cell");
        let message = format!("the row {} has {cells}, but line {} has {}", quoted(row.text), model.line, self.width);
        let title_help = format!("if line {} is a title, begin it with #", model.line);
        DataError::at(table.name, row.line, message).help(format!(
            "write one link on each line, with the same columns, and put quotes round a cell that holds the separator ({}); {title_help}",
            table.separator.name()
        ))
    }

    /// Warns of a first row that was taken for a link but might be a header, or the other way round.
    pub fn doubt(&self, table: &Table, ends: [usize; 2], links_of: impl Fn(&str) -> usize) -> Option<String> {
        let row = &table.sample[self.title_rows];
        let [from, to] = ends.map(|column| row.cell(column));
        let (read_as, other, header) = if self.has_header_row() {
            (!row.cell(0).is_empty() && links_of(from) + links_of(to) > 0).then_some(("a header", "a link", false))?
        } else {
            let stands_alone =
                |id| !is_number(id) && links_of(id) == 1 && !resembles_an_id(id, &table.sample[self.first_row + 1..]);
            let has_a_number = row.cells.iter().any(|cell| is_number(cell));
            let is_named =
                find_ends(&row.cells).is_some() && links_of(from) + links_of(to) == 2 && table.sample.len() > 1;
            (!has_a_number && (is_named || (stands_alone(from) && stands_alone(to))))
                .then_some(("a link", "a header", true))?
        };
        Some(format!(
            "line {}, {}, was read as {read_as} but may be {other}; if so, use {}, and if not, `header = {}`",
            row.line,
            quoted(row.text),
            spell_options(&[("header", &header)]),
            !header
        ))
    }
}

fn names_in(row: &Row) -> Vec<String> {
    row.cells[..row.filled_width()].iter().map(|cell| cell.to_string()).collect()
}

fn find_header(sample: &[Row]) -> Option<usize> {
    let (width, _) = usual_width(sample);
    let mut unnamed_header = None;
    for (index, row) in sample.iter().enumerate().take(MAX_TITLE_ROWS) {
        let below = &sample[index + 1..];
        let fits = row.cells.len() + 1 >= width && row.filled_width() >= 2;
        if fits && is_named_header(row, below, width) {
            return Some(index);
        }
        if fits && (is_header_over_numbers(row, below) || is_pandas_default_header(row)) {
            unnamed_header = Some(index);
        } else if could_be_link(row, below, width) && !is_set_apart_from_header(&sample[index..]) {
            break;
        }
    }
    unnamed_header
}

/// Such a row is never passed over as a title.
fn could_be_link(row: &Row, below: &[Row], width: usize) -> bool {
    let has_numbers_only = row.cells[..row.filled_width()].iter().all(|cell| is_number(cell));
    let has_two_ids = !row.cell(0).is_empty() && !row.cell(1).is_empty();
    has_numbers_only || (row.cells.len() == width && has_two_ids && !has_words_over_numbers(row, below))
}

/// Whether the first gap in `rows` comes soon, and has an unmistakable header below it.
fn is_set_apart_from_header(rows: &[Row]) -> bool {
    let gap = rows.windows(2).take(MAX_TITLE_ROWS).find(|pair| pair[1].line > pair[0].line + 1);
    gap.and_then(|pair| find_ends(&pair[1].cells)).is_some_and(|ends| !ends.may_be_ids)
}

fn is_named_header(row: &Row, below: &[Row], width: usize) -> bool {
    // A title such as "Contacts from May to June" holds the words, but not in a header's number of cells.
    if row.filled_width() > width + 1 {
        return false;
    }
    find_ends(&row.cells).is_some_and(|ends| {
        let is_like_ids = match below {
            [] => row.cell(0).len() == 1 && !["i", "t"].contains(&row.cell(0)),
            _ => ends.columns.iter().any(|&column| resembles_an_id(row.cell(column), below)),
        };
        let has_a_number = row.cells.iter().any(|cell| is_number(cell));
        !ends.may_be_ids || !(is_like_ids || has_a_number) || is_header_over_numbers(row, below)
    })
}

/// Whether some cell below differs from `name` only in its digits, or both are single letters.
fn resembles_an_id(name: &str, below: &[Row]) -> bool {
    let stem = |id: &str| id.trim_end_matches(|character: char| character.is_ascii_digit()).len();
    let is_letter = |id: &str| id.len() == 1 && stem(id) == 1;
    let mut cells = below.iter().flat_map(|row| &row.cells);
    cells.any(|cell| cell[..stem(cell)] == name[..stem(name)] || (is_letter(cell) && is_letter(name)))
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell) && !is_missing(cell) && cell.parse::<f64>().is_err()
}

/// Nearly all, so that one bad cell gets its own error instead of hiding the header.
fn holds_numbers(rows: &[Row], column: usize) -> bool {
    let numbers = rows.iter().filter(|row| is_number(row.cell(column))).count();
    numbers > 3 * rows.iter().filter(|row| is_word(row.cell(column))).count()
}

fn has_words_over_numbers(row: &Row, below: &[Row]) -> bool {
    let lower = &below[below.len() / 2..];
    is_word(row.cell(0)) && holds_numbers(lower, 0) && holds_numbers(lower, 1) && !is_number(row.cell(1))
}

fn is_header_over_numbers(row: &Row, below: &[Row]) -> bool {
    let recurs =
        |cell: &str| below.iter().any(|other| other.cells != row.cells && other.cells.iter().any(|id| id == cell));
    row.cells.iter().all(|cell| cell.is_empty() || is_word(cell))
        && (0..row.cells.len()).any(|column| is_word(row.cell(column)) && holds_numbers(below, column))
        && !row.cells.iter().take(2).any(|cell| !cell.is_empty() && recurs(cell))
}

/// `,0,1`: an index column, then columns that were never named.
fn is_pandas_default_header(row: &Row) -> bool {
    row.cell(0).is_empty() && row.cells[1..].iter().zip(0..).all(|(cell, number)| whole_number(cell) == Some(number))
}

/// With no header to show where the table starts, a title is a phrase alone on its line, or a word above numbers.
fn lone_cell_titles(sample: &[Row]) -> usize {
    let is_title = |row: &&Row| {
        let text = row.cell(0);
        row.filled_width() == 1
            && text.contains(char::is_alphabetic)
            && (text.contains(' ') || holds_numbers(&sample[1..], 0))
    };
    sample[..sample.len() - 1].iter().take(MAX_TITLE_ROWS).take_while(is_title).count()
}

/// R's `write.table` starts each row with its quoted number, and gives that column no name.
fn has_r_row_names(header: &Row, body: &[Row]) -> bool {
    let numbers: std::collections::BTreeSet<_> = body.iter().filter_map(|row| whole_number(row.cell(0))).collect();
    !body.is_empty()
        && numbers.len() == body.len()
        && body.iter().all(|row| row.cells.len() == header.cells.len() + 1 && row.text.starts_with('"'))
}

/// SNAP and NumPy write the header as the last comment.
fn names_in_comment(table: &Table, width: usize) -> Option<Vec<String>> {
    let mut row = Row::default();
    Rows::new(table.name, table.comments.last()?, table.separator).read(&mut row).ok()?;
    let names = names_in(&row);
    let names_a_column = find_ends(&names).is_some() || names.iter().any(|name| names::is_weight(name));
    (names.len() == width && names_a_column).then_some(names)
}
