//! Reads the weight of each row.

use super::Reading;
use super::columns::WeightSource;
use super::header::Head;
use super::names::is_own_export;
use crate::DataError;
use crate::error::{counted, quoted};
use crate::table::{NumberColumn, Row, Table};

pub(super) struct Weights<'t> {
    table: &'t Table<'t>,
    head: &'t Head,
    source: WeightSource,
    numbers: NumberColumn,
    /// The indices among `numbers` of the rows that are loops.
    loops: Vec<usize>,
    links: usize,
    absent: usize,
    first_absent_line: usize,
}

impl<'t> Weights<'t> {
    pub fn new(table: &'t Table<'t>, head: &'t Head, source: WeightSource) -> Self {
        Self {
            table,
            head,
            source,
            numbers: NumberColumn::default(),
            loops: Vec::new(),
            links: 0,
            absent: 0,
            first_absent_line: 0,
        }
    }

    /// The row's weight as it is written, or nothing.
    #[inline]
    pub fn cell<'r>(&self, row: &'r Row) -> &'r str {
        match self.source {
            WeightSource::Column(column) => row.cell(column),
            WeightSource::Attributes(column) => weight_attribute(row.cell(column)),
            WeightSource::None | WeightSource::Records => "",
        }
    }

    /// Checks the row's weight, and keeps it if the row `is_link` and not a loop.
    #[inline]
    pub fn read(&mut self, row: &Row, is_link: bool) -> Result<(), DataError> {
        let (WeightSource::Column(column) | WeightSource::Attributes(column)) = self.source else { return Ok(()) };
        let cell = self.cell(row);
        match self.numbers.read(cell, row.line) {
            Some(weight) if weight >= 0.0 => {}
            Some(_) => return Err(self.fault(row.line, column, &format!("{} is negative", quoted(cell)))),
            None if cell.is_empty() => self.numbers.push(1.0),
            None => return Err(self.fault(row.line, column, &format!("{} is not a finite number", quoted(cell)))),
        }
        if !is_link {
            self.loops.push(self.links + self.loops.len());
        } else {
            self.links += 1;
            if cell.is_empty() {
                self.absent += 1;
                if self.absent == 1 {
                    self.first_absent_line = row.line;
                }
            }
        }
        Ok(())
    }

    /// The weights that were kept, unless no row had one.
    pub fn finish(self, reading: &mut Reading) -> Result<Option<Vec<f64>>, DataError> {
        let column = match self.source {
            WeightSource::Column(column) | WeightSource::Attributes(column) if self.absent < self.links => column,
            source => {
                reading.note(
                    "weights",
                    if source == WeightSource::Records { "the number of rows of each pair" } else { "none" },
                );
                return Ok(None);
            }
        };
        if self.absent > 0 {
            // In these two layouts, a link with no weight has weight 1 by definition.
            if self.source == WeightSource::Column(column) && !is_own_export(&self.head.names) {
                return Err(self.fault(self.first_absent_line, column, "is empty, though other rows have one"));
            }
            let rows = counted(self.absent, "row");
            let line = self.first_absent_line;
            reading.warnings.push(format!("gave weight 1 to {rows} with no weight, the first on line {line}"));
        }
        let style = self.table.number_style(self.head.first_row);
        let all = self.numbers.finish(self.table.name, style, &mut reading.warnings)?.into_iter().enumerate();
        // `abs` turns -0 into 0.
        let kept = all.filter(|(index, _)| self.loops.binary_search(index).is_err()).map(|(_, weight)| weight.abs());
        reading.note("weights", self.head.describe(column));
        Ok(Some(kept.collect()))
    }

    #[cold]
    fn fault(&self, line: usize, column: usize, cause: &str) -> DataError {
        DataError::at(self.table.name, line, format!("in {}, the weight {cause}", self.head.describe(column))).help(
            format!(
                "write a number of 0 or more; if the weights are in another column, use {}",
                super::spell_options(&[("weight", &"COLUMN")])
            ),
        )
    }
}

/// The value under `'weight'` in a Python dict. NumPy 2 writes it as `np.float64(0.5)`.
fn weight_attribute(dict: &str) -> &str {
    let Some((_, rest)) = dict.split_once("'weight':") else {
        // A dict that was cut off is passed on whole, to be refused as a number.
        return if dict.starts_with('{') && dict.ends_with('}') { "" } else { dict };
    };
    let Some((value, _)) = rest.split_once([',', '}']) else { return dict };
    let value = value.trim();
    let unwrapped = value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    unwrapped.unwrap_or(value).trim_matches('\'')
}
