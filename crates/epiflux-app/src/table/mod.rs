//! Tables as typed columns, for a front end that keeps its results in memory.

mod column;
mod texts;

use epiflux::Result;
use epiflux::table::{self, Value};
use epiflux_core::internal::memory::Purpose;

pub use column::{Column, Values};
pub use texts::Texts;

/// Named columns of one length.
#[derive(Clone, Debug, Default)]
pub struct Table {
    columns: Vec<Column>,
}

impl Table {
    pub(crate) fn new(columns: Vec<Column>) -> Self {
        Self { columns }
    }

    /// With no rows yet, for those of a sweep or a comparison.
    pub fn with_header(header: &[table::Column]) -> Self {
        Self::new(header.iter().map(|column| Column::empty(&column.name, column.kind)).collect())
    }

    /// Adds a row with a cell for each column of [`Table::with_header`].
    pub fn push_row(&mut self, cells: &[Value]) -> Result<()> {
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            column.reserve(1, Purpose::Results)?;
            column.push(cell);
        }
        Ok(())
    }

    pub(crate) fn push_column(&mut self, column: Column) {
        self.columns.push(column);
    }

    /// Adds the rows of a table that has the same columns. A table with no columns takes those of the other.
    pub fn append(&mut self, other: Self, purpose: Purpose) -> Result<()> {
        if self.columns.is_empty() {
            *self = other;
            return Ok(());
        }
        self.columns.iter_mut().zip(other.columns).try_for_each(|(column, more)| column.append(more, purpose))
    }

    /// The columns, from left to right.
    pub fn into_columns(self) -> Vec<Column> {
        self.columns
    }
}
