//! One column of a table, held whole.

use super::{NumberColumn, NumberStyle, is_gap, is_number};
use crate::DataError;
use crate::error::quoted;

/// Many short texts in little memory.
#[derive(Clone, Default)]
pub(crate) struct Cells {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    pub fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[row] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.ends.len()).map(|row| self.get(row))
    }
}

impl<'a> FromIterator<&'a str> for Cells {
    fn from_iter<I: IntoIterator<Item = &'a str>>(texts: I) -> Self {
        let mut cells = Self::default();
        texts.into_iter().for_each(|text| cells.push(text));
        cells
    }
}

/// A column's cells, with what is needed to read them and to point at one.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub file: &'a str,
    pub name: &'a str,
    pub cells: &'a Cells,
    pub lines: &'a [usize],
    pub style: NumberStyle,
}

impl<'a> Field<'a> {
    pub fn cell(&self, row: usize) -> &'a str {
        self.cells.get(row)
    }

    /// "`5-9` on line 3".
    pub fn cite(&self, row: usize) -> String {
        format!("{} on line {}", quoted(self.cell(row)), self.lines[row])
    }

    pub fn fault(&self, row: usize, message: impl Into<String>) -> DataError {
        DataError::at(self.file, self.lines[row], message)
    }

    /// The error for a cell that should be `wanted`.
    pub fn is_not(&self, row: usize, wanted: &str) -> DataError {
        let name = quoted(self.name);
        match self.cell(row) {
            "" => self.fault(row, format!("{name} is empty, but must be {wanted}")),
            cell => self.fault(row, format!("{name} is {}, which is not {wanted}", quoted(cell))),
        }
    }

    /// Whether more than half of the filled cells pass, so that the rest are faults and not another kind of value.
    pub fn mostly(&self, passes: impl Fn(&str) -> bool) -> bool {
        let filled = self.cells.iter().filter(|cell| !is_gap(cell)).take(super::SAMPLE_ROWS);
        2 * filled.clone().filter(|cell| passes(cell)).count() > filled.count()
    }

    pub fn holds_numbers(&self) -> bool {
        self.mostly(is_number)
    }

    /// The numbers, with NaN for each gap.
    pub fn numbers(&self, warnings: &mut Vec<String>) -> Result<Vec<f64>, DataError> {
        let mut numbers = NumberColumn::default();
        for (row, cell) in self.cells.iter().enumerate() {
            match numbers.read(cell, self.lines[row]) {
                Some(_) => {}
                None if is_gap(cell) => numbers.push(f64::NAN),
                None => {
                    return Err(self.is_not(row, "a number").help("write the number alone, without a unit or note"));
                }
            }
        }
        let percent = self.cells.iter().position(|cell| cell.ends_with('%'));
        let is_bare =
            |cell: &str| !cell.ends_with('%') && !is_gap(cell) && cell.contains(|digit| ('1'..='9').contains(&digit));
        if let Some((percent, bare)) = percent.and_then(|row| Some((row, self.cells.iter().position(is_bare)?))) {
            let message =
                format!("{} has no percent sign, but {} has one", quoted(self.cell(bare)), self.cite(percent));
            return Err(self.fault(bare, message).help("write all of the column's numbers in one way"));
        }
        numbers.finish(self.file, self.style, warnings)
    }

    /// The numbers of a column that may have no gaps.
    pub fn filled_numbers(&self, warnings: &mut Vec<String>) -> Result<Vec<f64>, DataError> {
        let numbers = self.numbers(warnings)?;
        match numbers.iter().position(|number| number.is_nan()) {
            Some(row) => Err(self.is_not(row, "a number").help("fill the cell in")),
            None => Ok(numbers),
        }
    }

    /// The numbers of a column that may have no gaps and nothing below zero.
    pub fn amounts(&self, warnings: &mut Vec<String>) -> Result<Vec<f64>, DataError> {
        let numbers = self.filled_numbers(warnings)?;
        match numbers.iter().position(|&number| number < 0.0) {
            Some(row) => {
                Err(self.fault(row, format!("{} is {}, which is negative", quoted(self.name), quoted(self.cell(row)))))
            }
            // `abs` turns -0 into 0.
            None => Ok(numbers.into_iter().map(f64::abs).collect()),
        }
    }

    /// The rows in the order of their numbers, and those numbers.
    pub fn sorted_numbers(&self, warnings: &mut Vec<String>) -> Result<(Vec<usize>, Vec<f64>), DataError> {
        // Adding 0 turns -0 into 0.
        let numbers: Vec<_> = self.filled_numbers(warnings)?.into_iter().map(|number| number + 0.0).collect();
        let rows = self.distinct_rows(|one, other| numbers[one].total_cmp(&numbers[other]))?;
        Ok(rows.into_iter().map(|row| (row, numbers[row])).unzip())
    }

    /// The rows in the order of their keys, of which none may stand twice.
    pub fn distinct_rows(&self, compare: impl Fn(usize, usize) -> std::cmp::Ordering) -> Result<Vec<usize>, DataError> {
        let mut rows: Vec<_> = (0..self.lines.len()).collect();
        rows.sort_by(|&one, &other| compare(one, other));
        self.refuse_repeats(rows, |one, other| compare(one, other).is_eq())
    }

    /// Gives back these rows, which are in the order of their keys, unless two have the same.
    pub fn refuse_repeats(
        &self,
        rows: Vec<usize>,
        are_same: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<usize>, DataError> {
        match rows.windows(2).filter(|pair| are_same(pair[0], pair[1])).min_by_key(|pair| pair[1]) {
            Some(&[first, again]) => {
                let name = quoted(self.name);
                let cell = quoted(self.cell(again));
                Err(self
                    .fault(again, format!("{name} is {cell} both here and on line {}", self.lines[first]))
                    .help(format!("keep one row for each value of {name}")))
            }
            _ => Ok(rows),
        }
    }
}
