//! A whole table in memory, as named columns.

use super::top::{Top, is_key};
use super::{
    Cells, Column, Field, NumberStyle, Row, Separator, Table, find_column, is_number, plain_name, refuse_other_formats,
    whole_number,
};
use crate::error::{counted, quoted};
use crate::{DataError, text};

const MAX_CELLS: usize = 500_000_000;
/// How many more cells a table may have than bytes. Short rows are filled up, so a wide header could fill the memory.
const MAX_UNWRITTEN_CELLS: usize = 20_000_000;

pub(crate) struct Frame<'a> {
    pub file: &'a str,
    /// One for each column: `column 2` where the file gives none.
    pub names: Vec<String>,
    /// The line of the header, if the columns have names.
    pub header_line: Option<usize>,
    /// The line of each row. Never empty.
    pub lines: Vec<usize>,
    pub style: NumberStyle,
    pub warnings: Vec<String>,
    columns: Vec<Cells>,
}

impl<'a> Frame<'a> {
    /// `expects_header` matters only to a table that holds nothing but words.
    pub fn read(file: &'a str, bytes: &[u8], expects_header: bool) -> Result<Self, DataError> {
        let decoded = text::decode_table(file, bytes)?;
        refuse_other_formats(file, &decoded.text)?;
        let table = Table::open_columns(file, &decoded)?;
        let top = Top::find(&table, expects_header);
        let header = top.header.map(|header| &table.sample[header]);
        let body = &table.sample[top.first_row..];
        let width = match header {
            Some(header) => top.names.len().max(header.cells.len()),
            None => body.iter().map(|row| row.cells.len()).next().unwrap_or(0).max(super::usual_width(body).0),
        };
        let mut frame = Self {
            file,
            names: top.names.clone(),
            header_line: (!top.names.is_empty()).then(|| header.map_or(1, |header| header.line)),
            lines: Vec::new(),
            style: table.number_style(top.first_row),
            warnings: Vec::from_iter(decoded.other_sheets()),
            columns: vec![Cells::default(); width],
        };
        if let Some(Row { line, text, .. }) = header.filter(|_| top.is_doubtful) {
            frame.warnings.push(format!("line {line}, {}, was read as the header", quoted(text)));
        }
        frame.read_rows(&table, &top)?;
        frame.name_columns();
        let cells = frame.columns.iter().flat_map(Cells::iter);
        if let Some(cell) = cells.take_while(|_| decoded.encoding_is_guessed).find(|cell| !cell.is_ascii()) {
            let encoding = decoded.encoding;
            let cell = quoted(cell);
            frame
                .warnings
                .push(format!("the encoding was guessed as {encoding}; if {cell} is wrong, save the file as UTF-8"));
        }
        Ok(frame)
    }

    fn read_rows(&mut self, table: &Table, top: &Top) -> Result<(), DataError> {
        let model = &table.sample[top.header.unwrap_or(top.first_row)];
        let mut rows = table.rows_after(top.first_row)?;
        let mut row = Row::default();
        // Rows that are notes if no row of data follows them.
        let mut notes: Vec<Row> = Vec::new();
        while rows.read(&mut row)? {
            if top.header.is_some() && row.cells == model.cells {
                continue;
            }
            if row.is_total() {
                self.warnings.push(row.skipped_as_total());
            } else if self.may_be_note(&row, table.separator) && notes.len() < super::SAMPLE_ROWS {
                notes.push(row.clone());
            } else {
                notes.drain(..).try_for_each(|note| self.add(&note, model, table))?;
                self.add(&row, model, table)?;
            }
        }
        if self.lines.is_empty() {
            return Err(DataError::at(
                self.file,
                model.line,
                format!("there are no rows of data below {}", quoted(model.text)),
            ));
        }
        if let Some(Row { line, text, .. }) = notes.first() {
            self.warnings.push(format!(
                "skipped {} at the foot, from line {line}, {}",
                counted(notes.len(), "note"),
                quoted(text)
            ));
        }
        if let Some((line, comment)) = rows.skipped.row_like_comment.filter(|&(line, _)| line > model.line) {
            self.warnings.push(format!(
                "line {line}, {}, was skipped as a comment; if it is a row, quote its first cell",
                quoted(comment)
            ));
        }
        Ok(())
    }

    fn may_be_note(&self, row: &Row, separator: Separator) -> bool {
        let first = row.cell(0);
        let is_phrase = match separator {
            Separator::Spaces => row.cells.len() != self.columns.len() && row.cells.len() > 2,
            _ => row.filled_width() == 1 && first.contains(' ') && self.columns.len() > 1,
        };
        (is_phrase || first.ends_with(':') || first.contains(": "))
            && !self.lines.is_empty()
            && !is_number(first)
            && !is_key(first)
    }

    fn add(&mut self, row: &Row, model: &Row, table: &Table) -> Result<(), DataError> {
        let width = self.columns.len();
        let separator = table.separator;
        // Spreadsheets may leave out empty cells at the end, but with spaces there is no telling which one is absent.
        if row.filled_width() > width || (separator == Separator::Spaces && row.cells.len() < width) {
            let cells = counted(row.cells.len(), "cell");
            let message =
                format!("the row {} has {cells}, but line {} has {}", quoted(row.text), model.line, model.cells.len());
            return Err(DataError::at(self.file, row.line, message).help(format!(
                "give every row the same columns, and put quotes round a cell that holds the separator ({})",
                separator.name()
            )));
        }
        let limit = MAX_CELLS.min(table.text.len() + MAX_UNWRITTEN_CELLS);
        if (self.lines.len() + 1) * width > limit {
            let message = format!("the table has more than the limit of {limit} cells for a file of its size");
            return Err(DataError::at(self.file, row.line, message).help("leave out the columns that are not needed"));
        }
        self.lines.push(row.line);
        self.columns.iter_mut().enumerate().for_each(|(column, cells)| cells.push(row.cell(column)));
        Ok(())
    }

    /// Drops the columns at either side that have neither a name nor a value.
    fn name_columns(&mut self) {
        self.names.resize(self.columns.len(), String::new());
        let is_used = |&column: &usize| {
            !self.names[column].is_empty() || self.columns[column].iter().any(|cell| !cell.is_empty())
        };
        let used = || (0..self.columns.len()).filter(is_used);
        let first = used().next().unwrap_or(0);
        let last = used().next_back().unwrap_or(0);
        self.names = self.names.drain(first..=last).collect();
        self.columns = self.columns.drain(first..=last).collect();
        for (name, number) in self.names.iter_mut().zip(1..).filter(|(name, _)| name.is_empty()) {
            *name = format!("column {number}");
        }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn field(&self, column: usize) -> Field<'_> {
        Field {
            file: self.file,
            name: &self.names[column],
            cells: &self.columns[column],
            lines: &self.lines,
            style: self.style,
        }
    }

    /// An error about the columns as a whole.
    pub fn fault(&self, message: impl Into<String>) -> DataError {
        DataError::at(self.file, self.header_line.unwrap_or(self.lines[0]), message)
    }

    /// Refuses two columns whose names have the same `form`.
    pub fn check_distinct_names(&self, form: fn(&str) -> String) -> Result<(), DataError> {
        let mut seen = std::collections::BTreeSet::new();
        match self.names.iter().find(|name| !seen.insert(form(name))) {
            Some(name) => {
                Err(self.fault(format!("two columns are named {}", quoted(name))).help("rename or remove one of them"))
            }
            None => Ok(()),
        }
    }

    /// The index of the column that the user picked.
    pub fn locate(&self, column: &Column) -> Result<usize, DataError> {
        find_column(&self.names, column).map_err(|(message, help)| self.fault(message).help(help))
    }

    /// The first column that has the first of these plain names.
    pub fn named(&self, wanted: &[&str]) -> Option<usize> {
        wanted.iter().find_map(|wanted| self.names.iter().position(|name| plain_name(name) == *wanted))
    }

    /// Whether the first column is the one in which pandas or R numbers the rows.
    pub fn has_row_numbers(&self) -> bool {
        self.header_line.is_some()
            && matches!(&*plain_name(&self.names[0]), "column1" | "unnamed0" | "index" | "row")
            && self.columns[0].iter().all(|cell| whole_number(cell).is_some())
    }
}
