//! Puts the rows of a table on the run's clock.

use std::time::Duration;

use epiflux_core::{Error, Model, Result};
use epiflux_data::spelling::{Given, option, option_with};
use epiflux_data::{Date, Series as Table, When};

use super::options::{Options, Period, TimeUnit};
use super::output::{Kind, Output};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

pub(super) struct Calendar {
    /// The date of step 0, if the rows have dates.
    pub start: Option<Date>,
    /// For each row, the days from step 0 to its time.
    pub days: Vec<f64>,
}

impl Calendar {
    pub fn new(table: &Table, model: &Model, options: &Options, notes: &mut Vec<String>) -> Result<Self> {
        let column = &table.time_column;
        let dates = match &table.when {
            When::Dates(_) if options.time_unit.is_some() => {
                return Err(Error::bad_input(format!("`{column}` holds dates, which have no unit"))
                    .help(format!("leave out {}", option("time_unit"))));
            }
            When::Dates(dates) => dates,
            When::Steps(_) if options.start_date.is_some() || options.dated_by_start => {
                return Err(Error::bad_input(format!("`{column}` holds numbers, and no dates")).help(format!(
                    "leave out {} and {}",
                    option("start_date"),
                    option("dated_by_start")
                )));
            }
            When::Steps(times) => {
                let days = match options.time_unit.map_or_else(|| unit_of(column, model), Ok)? {
                    TimeUnit::Steps => model.dt(),
                    TimeUnit::Days => 1.0,
                    TimeUnit::Weeks => 7.0,
                };
                return Ok(Self { start: None, days: times.iter().map(|time| time * days).collect() });
            }
        };
        let since = |start: Date| {
            dates.iter().map(|date| date.duration_since(start).as_hours() as f64 / 24.0).collect::<Vec<_>>()
        };
        let start = match model.start_date() {
            Some(start) => start,
            None => {
                let start = dates[0].saturating_sub(DAY * lead(&since(dates[0]), model, options).ceil() as u32);
                notes.push(format!(
                    "step 0 is taken to be {start}, the day before the data begin; {} sets it",
                    option("start_date")
                ));
                start
            }
        };
        Ok(Self { start: Some(start), days: since(start) })
    }

    /// A time as the user knows it.
    pub fn in_words(&self, days: f64) -> String {
        match self.start {
            Some(start) if days < 0.0 => start.saturating_sub(DAY * (-days).ceil() as u32).to_string(),
            Some(start) => start.saturating_add(DAY * days as u32).to_string(),
            None => format!("day {}", (days * 1e6).round() / 1e6),
        }
    }
}

fn unit_of(column: &str, model: &Model) -> Result<TimeUnit> {
    let name = column.to_lowercase();
    let words: Vec<&str> =
        name.split(|letter: char| !letter.is_alphabetic()).map(|word| word.trim_end_matches('s')).collect();
    let says = |wanted: &[&str]| wanted.iter().any(|word| words.contains(word));
    if says(&["week", "epiweek", "wk"]) {
        Ok(TimeUnit::Weeks)
    } else if says(&["day"]) {
        Ok(TimeUnit::Days)
    } else if says(&["month", "year", "hour"]) {
        Err(Error::bad_input(format!("`{column}` does not count steps, days or weeks")).help(format!(
            "give the rows dates or days; or, if a row's number is its step, write {}",
            option_with("time_unit", Given::Word("steps"))
        )))
    } else if says(&["step", "timestep", "tick"]) || model.dt() == 1.0 {
        Ok(TimeUnit::Steps)
    } else {
        Err(Error::bad_input(format!("`{column}` could count steps or days, and a step is {} days", model.dt()))
            .help(format!("write {}", option_with("time_unit", Given::OneOf(&["steps", "days", "weeks"])))))
    }
}

/// The days up to its date that the first row covers.
fn lead(days: &[f64], model: &Model, options: &Options) -> f64 {
    let counts_new = |output: &str| Output::parse(output, model).is_ok_and(|output| output.kind == Kind::Incidence);
    let periods = options.matches.iter().filter(|each| !options.dated_by_start && counts_new(&each.output));
    let periods = periods.map(|each| match each.period {
        Some(Period::Days(days)) => days,
        _ => spacing(days).unwrap_or(1.0),
    });
    periods.fold(1.0, f64::max)
}

/// The least gap between two times.
pub(super) fn spacing(days: &[f64]) -> Option<f64> {
    days.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min)
}
