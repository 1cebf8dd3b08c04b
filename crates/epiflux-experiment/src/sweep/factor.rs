//! A varied parameter and the values that it takes.

use serde::{Deserialize, Serialize};

use crate::table::{Kind, Value};

/// A varied parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Factor {
    /// The parameter's name.
    pub name: String,
    /// Its values, as the user wrote them.
    pub written: String,
    pub(super) values: Values,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Values {
    List(Vec<Value>),
    Steps(Span, u64),
    Anywhere(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
    pub log: bool,
    /// For a whole number: what it is rounded to a multiple of, counted from `from`.
    pub unit: Option<f64>,
}

impl Span {
    /// The number at this share of the way, before any rounding to a whole one.
    pub fn exactly_at(&self, share: f64) -> f64 {
        let Self { from, to, .. } = *self;
        let between = |from: f64, to: f64| from * (1.0 - share) + to * share;
        let value = if self.log { libm::exp(between(libm::log(from), libm::log(to))) } else { between(from, to) };
        // Twelve digits turn 0.30000000000000004 into the 0.3 that the user meant.
        let size = if self.log { value } else { from.abs().max(to.abs()) };
        let decimals = 11 - libm::log10(size).floor() as i32;
        match share {
            0.0 => from,
            1.0 => to,
            _ if decimals < 0 => value,
            _ => format!("{:.*}", decimals as usize, value).parse().unwrap_or(value) + 0.0,
        }
        .clamp(from.min(to), from.max(to))
    }

    pub fn at(&self, share: f64) -> Value {
        let value = self.exactly_at(share);
        let Some(unit) = self.unit else { return Value::Real(value) };
        let most = ((self.to - self.from).abs() / unit).floor();
        Value::Whole((self.from + ((value - self.from) / unit).round().clamp(-most, most) * unit) as i64)
    }
}

impl Factor {
    /// How many values it has, unless it can take any in a range.
    pub fn levels(&self) -> Option<u64> {
        match &self.values {
            Values::List(values) => Some(values.len() as u64),
            Values::Steps(_, count) => Some(*count),
            Values::Anywhere(_) => None,
        }
    }

    /// Its values in words: "10 values from 0.1 to 1".
    pub fn in_words(&self) -> String {
        let range = |span: &Span| {
            let scale = if span.log { ", on a log scale" } else { "" };
            format!("from {} to {}{scale}", Value::Real(span.from), Value::Real(span.to))
        };
        match &self.values {
            Values::List(values) if values.len() > 12 => format!("{} listed values", values.len()),
            Values::List(values) => values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "),
            Values::Steps(span, count) => format!("{count} values {}", range(span)),
            Values::Anywhere(span) => format!("anywhere {}", range(span)),
        }
    }

    pub(super) fn level(&self, index: u64) -> Value {
        match &self.values {
            Values::List(values) => values[index as usize].clone(),
            Values::Steps(span, count) => span.at(index as f64 / (count - 1) as f64),
            Values::Anywhere(span) => span.at(0.5),
        }
    }

    /// The value for a share from 0 up to 1. Levels are equally likely.
    pub(super) fn at(&self, share: f64) -> Value {
        match &self.values {
            Values::Anywhere(span) => span.at(share),
            _ => {
                let levels = self.levels().unwrap_or(1);
                self.level(((share * levels as f64) as u64).min(levels - 1))
            }
        }
    }

    pub(super) fn is_log(&self) -> bool {
        matches!(self.values, Values::Steps(span, _) | Values::Anywhere(span) if span.log)
    }

    pub(super) fn kind(&self) -> Kind {
        match self.level(0) {
            Value::Whole(_) => Kind::Whole,
            Value::Real(_) => Kind::Real,
            Value::Boolean(_) => Kind::Boolean,
            Value::Text(_) | Value::Missing => Kind::Text,
        }
    }
}
