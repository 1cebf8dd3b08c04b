//! Settles whether the mark in `1,234` or `1.234` is a decimal mark or marks thousands.

use super::number::{Mark, Number, parse, whole_number};
use super::{Row, Separator};
use crate::DataError;
use crate::error::quoted;

/// What a table as a whole says about its numbers.
#[derive(Clone, Copy)]
pub(crate) struct NumberStyle {
    separator: Separator,
    /// The decimal mark of all those numbers that leave no doubt.
    shown: Option<Mark>,
    /// A point can only be a decimal mark, as in a workbook.
    has_decimal_points: bool,
    /// The numbers are more likely to be counts than measurements.
    pub expects_counts: bool,
}

impl NumberStyle {
    pub(super) fn of(rows: &[Row], separator: Separator, is_workbook: bool) -> Self {
        let numbers = rows.iter().flat_map(|row| &row.cells).filter_map(|cell| parse(cell));
        let mut marks = numbers.filter_map(|number| number.decimal_mark.filter(|_| !number.may_be_thousands));
        let shown = marks.next().filter(|&first| marks.all(|mark| mark == first));
        Self { separator, shown, has_decimal_points: is_workbook, expects_counts: false }
    }

    /// For text that is not a table.
    pub fn plain() -> Self {
        Self { separator: Separator::Spaces, shown: None, has_decimal_points: true, expects_counts: false }
    }
}

/// A cell and its line.
type Example = Option<(usize, String)>;

/// Gathers one column's numbers, whose marks can only be judged together.
#[derive(Default)]
pub(crate) struct NumberColumn {
    values: Vec<f64>,
    /// By `Mark`: a number that is sure to have that decimal mark.
    sure: [Example; 2],
    /// By `Mark`: a number in which that mark may stand for thousands, and the indices of all such.
    doubtful: [(Example, Vec<usize>); 2],
    has_sure_thousands: bool,
    a_doubtful_ends_in_zero: bool,
    largest_whole: u64,
}

impl NumberColumn {
    /// Keeps the finite number in a cell, if it holds one. The value returned may yet grow a thousandfold.
    #[inline]
    pub fn read(&mut self, cell: &str, line: usize) -> Option<f64> {
        let value = match whole_number(cell) {
            Some(whole) => {
                self.largest_whole = self.largest_whole.max(whole);
                whole as f64
            }
            None => self.note(parse(cell)?, cell, line),
        };
        self.values.push(value);
        Some(value)
    }

    /// Keeps a value in place of a cell that has none.
    pub fn push(&mut self, value: f64) {
        self.values.push(value);
    }

    /// Drops the value just read, which must be 0: a 0 is never in doubt.
    pub fn forget_last(&mut self) {
        self.values.pop();
    }

    fn note(&mut self, number: Number, cell: &str, line: usize) -> f64 {
        self.has_sure_thousands |= number.has_thousands;
        if let Some(mark) = number.decimal_mark {
            let (doubtful, indices) = &mut self.doubtful[mark as usize];
            let example = if number.may_be_thousands { doubtful } else { &mut self.sure[mark as usize] };
            example.get_or_insert_with(|| (line, cell.to_owned()));
            if number.may_be_thousands {
                indices.push(self.values.len());
                self.a_doubtful_ends_in_zero |= cell.ends_with('0');
            }
        }
        number.value
    }

    /// The values. Mild doubt adds a warning, and real doubt is an error.
    pub fn finish(mut self, name: &str, style: NumberStyle, warnings: &mut Vec<String>) -> Result<Vec<f64>, DataError> {
        let fault = |line: usize, cause: String| {
            DataError::at(name, line, cause).help("write the numbers with a decimal point and no thousands marks")
        };
        let example = |mark: Mark| self.sure[mark as usize].as_ref().or(self.doubtful[mark as usize].0.as_ref());
        if let (Some((point_line, point)), Some((line, comma))) = (example(Mark::Point), example(Mark::Comma)) {
            let shows_thousands = self.has_sure_thousands || self.looks_grouped();
            if self.sure.iter().flatten().count() != 1 || !shows_thousands {
                let comma = quoted(comma);
                let point = quoted(point);
                return Err(fault(*line, format!("{comma} has a comma, but {point} on line {point_line} has a point")));
            }
        }
        for (mark, word) in [(Mark::Point, "point"), (Mark::Comma, "comma")] {
            let (Some((line, cell)), indices) = &self.doubtful[mark as usize] else { continue };
            let cell = quoted(cell);
            let Some((is_thousands, is_sure)) = self.judge(mark, style) else {
                return Err(fault(*line, format!("the {word} in {cell} may be a decimal mark or may mark thousands")));
            };
            if !is_sure {
                let taken =
                    if is_thousands { "thousands, not as a decimal mark" } else { "a decimal mark, not as thousands" };
                warnings.push(format!("the {word} in {cell} on line {line} was read as {taken}"));
            }
            for &index in indices.iter().filter(|_| is_thousands) {
                self.values[index] = (self.values[index] * 1000.0).round();
            }
        }
        Ok(self.values)
    }

    /// As in `987` then `1,234`, or `12` then `1,200`: no way of writing decimals gives those.
    fn looks_grouped(&self) -> bool {
        (100..1000).contains(&self.largest_whole)
            || ((1..100).contains(&self.largest_whole) && self.a_doubtful_ends_in_zero)
    }

    /// Whether the mark stands for thousands, and whether that is sure.
    fn judge(&self, mark: Mark, style: NumberStyle) -> Option<(bool, bool)> {
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        let has_semicolons = style.separator == Separator::Semicolon;
        let shown_here = [Mark::Point, Mark::Comma].into_iter().find(|&mark| self.sure[mark as usize].is_some());
        match (mark, shown_here, style.shown) {
            (Mark::Point, ..) if style.has_decimal_points => Some((false, true)),
            (_, Some(decimal), _) => Some((decimal != mark, true)),
            (_, None, Some(decimal)) if decimal == mark => Some((false, true)),
            (Mark::Comma, None, Some(_)) => Some((true, self.looks_grouped())),
            (Mark::Comma, ..) if self.looks_grouped() => Some((true, !has_semicolons)),
            (Mark::Comma, ..) if has_semicolons => Some((false, false)),
            (Mark::Comma, ..) => style.expects_counts.then_some((true, false)),
            (Mark::Point, None, Some(_)) => (style.separator != Separator::Comma).then_some((true, false)),
            (Mark::Point, ..) if self.looks_grouped() => Some((has_semicolons, false)),
            (Mark::Point, ..) => (!has_semicolons || !style.expects_counts).then_some((false, true)),
        }
    }
}
