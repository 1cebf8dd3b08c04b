//! A square table of numbers, such as contacts by age.

use crate::DataError;
use crate::error::{counted, quoted};
use crate::table::{Band, Cells, Field, Frame, is_gap, is_number, plain_name, whole_number};

/// A square matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    /// The number of rows, and of columns.
    pub size: usize,
    /// Finite numbers of 0 or more, row after row.
    pub values: Vec<f64>,
    /// The band of each row and column, rising, if the file labels them with bands.
    pub bands: Option<Vec<Band>>,
    /// What the user should hear on every run.
    pub warnings: Vec<String>,
}

/// Reads a square matrix, with or without labels. `name` is used in messages only.
///
/// # Errors
/// If it is not square, a cell is missing or negative, or the labels of its rows and columns disagree.
pub fn read_matrix(name: &str, bytes: &[u8]) -> Result<Matrix, DataError> {
    let frame = Frame::read(name, bytes, true)?;
    let mut warnings = frame.warnings.clone();
    let (top, left) = margins(&frame);
    let size = frame.lines.len() - top;
    let width = frame.width() - left;
    if size != width || size == 0 {
        let labels = match (top > 0 || frame.header_line.is_some(), left > 0) {
            (true, true) => "; the first row and the first column were read as labels",
            (true, false) => "; the first row was read as labels",
            (false, true) => "; the first column was read as labels",
            (false, false) => "",
        };
        let line = frame.lines[(top + width).min(frame.lines.len() - 1)];
        let message = format!(
            "the matrix has {} and {} of numbers, but must be square",
            counted(size, "row"),
            counted(width, "column")
        );
        return Err(
            DataError::at(name, line, message).help(format!("give it one row and one column for each group{labels}"))
        );
    }

    let side: Option<Cells> = (left > 0).then(|| frame.field(0).cells.iter().skip(top).collect());
    let above: Option<Cells> = match frame.header_line {
        Some(_) => Some(frame.names[left..].iter().map(|name| &**name).collect()),
        None => (top > 0).then(|| (left..frame.width()).map(|column| frame.field(column).cell(0)).collect()),
    };
    let top_lines = vec![frame.header_line.unwrap_or(frame.lines[0]); size];
    let labels = |cells, lines| Field { name: "label", cells, lines, ..frame.field(0) };
    let side = side.as_ref().map(|cells| labels(cells, &frame.lines[top..]));
    let above = above.as_ref().map(|cells| labels(cells, &top_lines));
    let Arrangement { rows, columns, bands } = Arrangement::of(side, above, size, &mut warnings)?;

    let mut values = vec![0.0; size * size];
    for (position, column) in columns.into_iter().enumerate() {
        let field = frame.field(left + column);
        let cells = field.cells.iter().skip(top).collect();
        let amounts = Field { cells: &cells, lines: &frame.lines[top..], ..field }.amounts(&mut warnings)?;
        rows.iter().enumerate().for_each(|(index, &row)| values[index * size + position] = amounts[row]);
    }
    Ok(Matrix { size, values, bands, warnings })
}

/// How many of the frame's rows, and of its columns, are labels: 0 or 1 of each.
fn margins(frame: &Frame) -> (usize, usize) {
    let height = frame.lines.len();
    let width = frame.width();
    let first = frame.field(0);
    let first_row = || (0..width).map(|column| frame.field(column).cell(0));
    let has_header = frame.header_line.is_some();
    let has_corner = !has_header && width > 1 && (is_gap(first.cell(0)) || !is_number(first.cell(0)));
    if has_corner && first_row().skip(1).eq(first.cells.iter().skip(1)) {
        return (1, 1);
    }
    let top = !has_header && height == width + 1 && steps_evenly(first_row());
    let has_side =
        !first.holds_numbers() || first.holds_bands() || (width == height + 1 && steps_evenly(first.cells.iter()));
    (usize::from(top), usize::from(has_side && !top))
}

/// As in 0, 1, 2 or 1, 2, 3 or 0, 5, 10.
fn steps_evenly<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    match labels.map(whole_number).collect::<Option<Vec<_>>>().as_deref() {
        Some(all @ [0, step @ 1..1000, ..]) => all.iter().zip(0..).all(|(label, index)| *label == index * step),
        Some(all @ [1, 2, ..]) => all.iter().zip(1..).all(|(label, index)| *label == index),
        _ => false,
    }
}

/// The file's rows and columns in one order.
struct Arrangement {
    rows: Vec<usize>,
    columns: Vec<usize>,
    bands: Option<Vec<Band>>,
}

impl Arrangement {
    fn of(
        side: Option<Field>,
        above: Option<Field>,
        size: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Self, DataError> {
        let mut read = |labels: Option<Field>| labels.map_or(Ok(None), |labels| bands_in(&labels, warnings));
        match (read(side)?, read(above)?, side.zip(above)) {
            (Some((rows, bands)), Some((columns, others)), Some((side, above))) => {
                if let Some(index) = (0..size).find(|&index| bands[index] != others[index]) {
                    return Err(disagreement(&side, rows[index], above.cell(columns[index])));
                }
                Ok(Self { rows, columns, bands: Some(bands) })
            }
            (Some((order, bands)), ..) | (_, Some((order, bands)), _) => {
                Ok(Self { rows: order.clone(), columns: order, bands: Some(bands) })
            }
            (None, None, labels) => {
                let rows: Vec<_> = (0..size).collect();
                let columns = labels.map_or(Ok(None), |(side, above)| matching_columns(&side, &above))?;
                Ok(Self { columns: columns.unwrap_or_else(|| rows.clone()), rows, bands: None })
            }
        }
    }
}

type Sorted = (Vec<usize>, Vec<Band>);

/// Plain numbers are the lower ends of bands, unless they just count the rows.
fn bands_in(labels: &Field, warnings: &mut Vec<String>) -> Result<Option<Sorted>, DataError> {
    if labels.holds_bands() {
        return Ok(Some(labels.bands(warnings)?.into_iter().unzip()));
    }
    let Some(starts) = labels.cells.iter().map(whole_number).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let are_starts = starts[0] == 0
        && starts.is_sorted_by(|one, other| one < other)
        && starts[starts.len() - 1] >= starts.len() as u64;
    let band = |index: usize| Band { from: starts[index] as f64, to: starts.get(index + 1).map(|&to| to as f64) };
    Ok(are_starts.then(|| (0..starts.len()).map(|index| (index, band(index))).unzip()))
}

/// For each row, the column with its label. None where the two sides are labelled in different ways, as by R.
fn matching_columns(side: &Field, above: &Field) -> Result<Option<Vec<usize>>, DataError> {
    let names: Vec<_> = above.cells.iter().map(plain_name).collect();
    let found: Vec<_> =
        side.cells.iter().map(plain_name).map(|label| names.iter().position(|name| *name == label)).collect();
    if found.iter().all(Option::is_none) || side.holds_numbers() {
        return Ok(None);
    }
    side.distinct_rows(|one, other| plain_name(side.cell(one)).cmp(&plain_name(side.cell(other))))?;
    let column = |(row, found): (usize, Option<usize>)| found.ok_or_else(|| disagreement(side, row, above.cell(row)));
    found.into_iter().enumerate().map(column).collect::<Result<_, _>>().map(Some)
}

fn disagreement(side: &Field, row: usize, column: &str) -> DataError {
    side.fault(
        row,
        format!("the row is labelled {}, but its column is labelled {}", quoted(side.cell(row)), quoted(column)),
    )
    .help("give the rows and the columns the same labels")
}
