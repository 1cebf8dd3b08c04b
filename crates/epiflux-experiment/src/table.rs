//! Tables whose columns are known only once the user has asked, as those of a sweep are.

use std::fmt;

use epiflux_core::internal::{Rows, Shown};
use epiflux_core::{ParameterKind, ParameterValue};

use serde::{Deserialize, Serialize};

/// Up to here, a real number holds every whole number.
pub(crate) const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// One cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// No value: an empty cell.
    Missing,
    /// A number with no fraction.
    Whole(i64),
    /// A finite number.
    Real(f64),
    /// True or false.
    Boolean(bool),
    /// Any text.
    Text(String),
}

/// What the cells of a column hold, where they are not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// [`Value::Whole`].
    Whole,
    /// [`Value::Real`].
    Real,
    /// [`Value::Boolean`].
    Boolean,
    /// [`Value::Text`].
    Text,
}

/// One column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Column {
    /// Its name in the header.
    pub name: String,
    /// What it holds.
    pub kind: Kind,
}

/// A column, for a crate that cannot write one out.
pub fn column(name: &str, kind: Kind) -> Column {
    Column { name: name.into(), kind }
}

impl Value {
    pub(crate) fn real(number: f64) -> Self {
        if number.is_finite() { Self::Real(number) } else { Self::Missing }
    }

    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }
}

/// As [`Scenario::set`](epiflux_core::Scenario::set) takes it.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => Ok(()),
            Self::Whole(number) => number.fmt(out),
            Self::Real(number) => Shown(*number).fmt(out),
            Self::Boolean(truth) => truth.fmt(out),
            Self::Text(text) => text.fmt(out),
        }
    }
}

/// The first line of a CSV file.
pub fn csv_header(columns: &[Column]) -> Vec<u8> {
    csv_row(&columns.iter().map(|column| Value::Text(column.name.clone())).collect::<Vec<_>>())
}

/// One line of a CSV file, by the rules of [`csv`](epiflux_core::csv).
pub fn csv_row(cells: &[Value]) -> Vec<u8> {
    let mut line = Rows::default();
    for cell in cells {
        match cell {
            Value::Whole(number) => line.whole(*number),
            Value::Text(text) => line.text(text),
            other => line.plain(&other.to_string()),
        };
    }
    line.end();
    line.0
}

/// A value as the cell of a parameter of this kind.
pub fn parameter_cell(kind: &ParameterKind, value: &ParameterValue) -> Value {
    match *value {
        ParameterValue::Number(number) if *kind == ParameterKind::Whole && number.abs() <= EXACT => {
            Value::Whole(number as i64)
        }
        ParameterValue::Number(number) => Value::Real(number),
        ParameterValue::Boolean(truth) => Value::Boolean(truth),
        ref text => Value::Text(text.to_string()),
    }
}
