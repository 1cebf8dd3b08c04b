//! The names and the values of a result's columns, as sentences and tables give them.

use epiflux::Estimate;
use epiflux_report::{Axis, readable};

/// How the values of one column are shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Plain,
    Share,
}

impl Unit {
    pub fn of(column: &str) -> Self {
        if column == "attack_rate" { Self::Share } else { Self::Plain }
    }

    fn with_digits(self, value: f64, digits: usize) -> String {
        match self {
            Self::Share if value.is_finite() => readable(value * 100.0, digits) + "%",
            _ => readable(value, digits),
        }
    }

    pub fn show(self, value: f64) -> String {
        // A few who were spared must not read as none.
        let is_nearly_all = self == Self::Share && (0.9995..1.0).contains(&value);
        self.with_digits(value, if is_nearly_all { 6 } else { 3 })
    }

    /// The value and its interval, each down to the second digit of the interval's width.
    pub fn estimate(self, Estimate { value, low, high }: Estimate) -> (String, String) {
        let power = |value: f64| libm::log10(value.abs()).floor();
        let show = |value: f64| match high - low {
            width if width > 0.0 => {
                self.with_digits(value, (power(value) - power(width) + 2.0).clamp(1.0, 9.0) as usize)
            }
            _ => self.show(value),
        };
        (show(value), if (high - low).is_finite() { format!("{} to {}", show(low), show(high)) } else { "none".into() })
    }

    pub fn axis(self, title: &str) -> Axis {
        if self == Self::Share { Axis::percent(title) } else { Axis::linear(title) }
    }
}

/// A column within a sentence. A user's own keeps its name.
pub fn noun(column: &str) -> &str {
    match column {
        "attack_rate" => "attack rate",
        "peak_step" => "peak step",
        "infections" => "number of infections",
        "deaths" => "number of deaths",
        other => other,
    }
}

/// A column at the head of a table or an axis.
pub fn label(column: &str) -> &str {
    match column {
        "attack_rate" => "Attack rate",
        "peak" => "Peak infectious",
        "peak_step" => "Peak step",
        "infections" => "Infections",
        "deaths" => "Deaths",
        other => other,
    }
}
