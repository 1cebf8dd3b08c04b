//! A table that holds nothing but named columns of numbers, such as the draws of a fit.

use crate::DataError;
use crate::table::Frame;

/// Columns of numbers with no gaps, in the file's order.
#[derive(Clone, Debug)]
pub struct Numbers {
    /// Each by its name as written. Empty ones are left out, and one in which pandas or R numbers the rows.
    pub columns: Vec<(String, Vec<f64>)>,
    /// The line of the file on which each row stands.
    pub lines: Vec<usize>,
    /// What the user should hear on every run.
    pub warnings: Vec<String>,
}

/// Reads a table of numbers. `name` is used in messages only.
///
/// # Errors
/// If the columns have no names or two have the same, or a cell is not a number.
pub fn read_numbers(name: &str, bytes: &[u8]) -> Result<Numbers, DataError> {
    let frame = Frame::read(name, bytes, true)?;
    if frame.header_line.is_none() {
        return Err(frame.fault("the columns have no names").help("add a first line that names them"));
    }
    frame.check_distinct_names(str::to_owned)?;
    let mut columns = Vec::new();
    let mut warnings = frame.warnings.clone();
    for field in (usize::from(frame.has_row_numbers())..frame.width()).map(|column| frame.field(column)) {
        if field.cells.iter().any(|cell| !cell.is_empty()) {
            columns.push((field.name.to_owned(), field.filled_numbers(&mut warnings)?));
        }
    }
    Ok(Numbers { columns, lines: frame.lines, warnings })
}
