//! Counts over time, such as cases.

use super::in_order;
use crate::error::{listed, quoted};
use crate::table::{DateOptions, Frame, find_column, is_gap};
use crate::{Column, DataError, Date};

const STEP_NAMES: [&str; 9] = ["step", "day", "time", "t", "timestep", "days", "week", "date", "tick"];

/// What the user has said about a table of cases.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SeriesOptions {
    /// The column of steps or dates.
    pub time: Option<Column>,
    /// How dates are written.
    pub dates: DateOptions,
}

/// The time of each row, rising, at any spacing.
#[derive(Clone, Debug, PartialEq)]
pub enum When {
    /// Plain numbers.
    Steps(Vec<f64>),
    /// Dates, without any time of day.
    Dates(Vec<Date>),
}

/// Columns of numbers over time.
#[derive(Clone, Debug)]
pub struct Series {
    /// Never empty.
    pub when: When,
    /// The name of the column from which `when` was read.
    pub time_column: String,
    /// Each column of numbers, by its name as written, with `None` for a gap.
    pub columns: Vec<(String, Vec<Option<f64>>)>,
    /// The line of the file on which each row stands.
    pub lines: Vec<usize>,
    /// What the user should hear on every run.
    pub warnings: Vec<String>,
    file: String,
    /// The other columns, each with the reason why it is not one of numbers.
    other_columns: Vec<(String, DataError)>,
    /// The name of every column, in the file's order.
    names: Vec<String>,
}

impl Series {
    /// The values of a column, by its name in any case or by its number in the file.
    ///
    /// # Errors
    /// If it does not hold numbers, or there is no such column: then the help offers the nearest name.
    pub fn column(&self, name: &str) -> Result<&[Option<f64>], DataError> {
        let fault = |(message, help): (String, String)| DataError::new(&self.file, message).help(help);
        let Ok(column) = name.parse();
        let name = &self.names[find_column(&self.names, &column).map_err(fault)?];
        if let Some((_, values)) = self.columns.iter().find(|(other, _)| other == name) {
            return Ok(values);
        }
        Err(match self.other_columns.iter().find(|(other, _)| other == name) {
            Some((_, reason)) => reason.clone(),
            None => fault((
                format!("{} is the column of times", quoted(name)),
                format!("the columns of numbers are {}", listed(self.columns.iter().map(|(name, _)| name))),
            )),
        })
    }
}

/// Reads a table with one row for each step or date. `name` is used in messages only.
///
/// # Errors
/// If there is no column of times or none of numbers, or a time is missing, repeated or could be read in two ways.
pub fn read_series(name: &str, bytes: &[u8], options: &SeriesOptions) -> Result<Series, DataError> {
    let mut frame = Frame::read(name, bytes, true)?;
    frame.style.expects_counts = true;
    frame.check_distinct_names(str::to_owned)?;
    let mut warnings = frame.warnings.clone();
    let time = match &options.time {
        Some(column) => frame.locate(column)?,
        None => find_time(&frame, &mut warnings)?,
    };
    let times = frame.field(time);
    let (rows, when) = if times.holds_numbers() && !times.holds_dates() {
        times.sorted_numbers(&mut warnings).map(|(rows, steps)| (rows, When::Steps(steps)))?
    } else {
        times.sorted_dates(&options.dates, &mut warnings).map(|(rows, dates)| (rows, When::Dates(dates)))?
    };

    let mut columns = Vec::new();
    let mut other_columns = Vec::new();
    for field in (0..frame.width()).filter(|&column| column != time).map(|column| frame.field(column)) {
        let values = match field.numbers(&mut warnings) {
            Ok(_) if field.cells.iter().all(is_gap) => {
                Err(frame.fault(format!("{} has no values", quoted(field.name))))
            }
            values => values,
        };
        match values {
            Ok(values) => {
                let values = rows.iter().map(|&row| Some(values[row]).filter(|value| !value.is_nan()));
                columns.push((field.name.to_owned(), values.collect()));
            }
            Err(reason) => other_columns.push((field.name.to_owned(), reason)),
        }
    }
    if frame.has_row_numbers() {
        columns.retain(|(name, _): &(String, _)| *name != frame.names[0]);
    }
    if columns.is_empty() {
        let none = || frame.fault(format!("there is no column of numbers beside {}", quoted(times.name)));
        return Err(other_columns.pop().map_or_else(none, |(_, reason)| reason));
    }
    let time_column = times.name.to_owned();
    let lines = in_order(&frame.lines, &rows);
    Ok(Series { when, time_column, columns, other_columns, lines, warnings, file: name.to_owned(), names: frame.names })
}

fn find_time(frame: &Frame, warnings: &mut Vec<String>) -> Result<usize, DataError> {
    let dated: Vec<_> = (0..frame.width()).filter(|&column| frame.field(column).holds_dates()).collect();
    let named = |names: &[&str]| frame.named(names).filter(|column| dated.is_empty() || dated.contains(column));
    let rises = |&column: &usize| {
        let steps = frame.field(column).filled_numbers(&mut Vec::new()).unwrap_or_default();
        steps.len() > 1 && steps.windows(2).all(|pair| pair[0] < pair[1])
    };
    match (&dated[..], named(&["date"]).filter(|_| !dated.is_empty()).or(named(&STEP_NAMES))) {
        (&[column], _) | (_, Some(column)) => Ok(column),
        ([], None) if frame.width() > 1 && rises(&0) => {
            warnings.push(format!("{} was read as the step of each row", quoted(&frame.names[0])));
            Ok(0)
        }
        ([], None) => Err(frame
            .fault(format!("none of the columns {} holds steps or dates", listed(&frame.names)))
            .help("name that column `date` or `step`, and write dates as in 2020-03-25")),
        _ => Err(frame
            .fault(format!("several columns hold dates: {}", listed(dated.iter().map(|&column| &frame.names[column]))))
            .help("say which column is the time, or name it `date`")),
    }
}
