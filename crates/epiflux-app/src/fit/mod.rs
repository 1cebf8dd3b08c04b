//! The parameters that fit counts of cases, by approximate Bayesian computation.

mod answer;
mod charts;
mod provenance;

use std::num::NonZero;

use epiflux::fit::{Draws, Fit, Match, Options, Period, TimeUnit};
use epiflux::{Error, Result, Scenario};
use epiflux_data::spelling::{Given, option, option_with};
use epiflux_data::{Date, DateOrder};
use epiflux_experiment::fit::reading;

use crate::files::DataFile;
use crate::scenario::{self, check_not_set, limit_threads};
use crate::table::{Column, Table};
pub use answer::FitAnswer;

const SIMULATIONS_FOR_EACH_PARTICLE: u64 = 100;

/// The names of what the numbers in a column of times can count.
pub const TIME_UNITS: [(&str, TimeUnit); 3] =
    [("steps", TimeUnit::Steps), ("days", TimeUnit::Days), ("weeks", TimeUnit::Weeks)];

/// The names of the ways to read a date such as 03/04/2020.
pub const DATE_ORDERS: [(&str, DateOrder); 2] =
    [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];

/// A fit, as a user asks for it.
#[derive(Clone, Debug)]
pub struct Request {
    /// The parameters that the user gave a value, which therefore cannot be free.
    pub set: Vec<String>,
    /// Each free parameter's name and prior.
    pub free: Vec<(String, String)>,
    /// The table of counts.
    pub data: DataFile,
    /// What its columns count, and how cases are reported.
    pub matches: Vec<Match>,
    /// The date of step 0. By default it is the scenario's, or else the day before the data begin.
    pub start_date: Option<Date>,
    /// The column of dates or steps. By default it is recognised.
    pub time: Option<epiflux_data::Column>,
    /// One of [`TIME_UNITS`]. By default it follows from the column's name.
    pub time_unit: Option<TimeUnit>,
    /// One of [`DATE_ORDERS`]. It is needed only where the dates leave it in doubt.
    pub dates: Option<DateOrder>,
    /// Whether a row of new cases bears the first date of its period, and not the last.
    pub dated_by_start: bool,
    /// The number of draws. 500 by default.
    pub particles: Option<usize>,
    /// The most simulations to run. By default 100 for each particle.
    pub simulations: Option<u64>,
    /// Whether to correct the draws by regression.
    pub adjust: bool,
    /// It decides every draw.
    pub seed: u64,
    /// All cores by default.
    pub threads: Option<NonZero<usize>>,
}

impl Request {
    /// Checks the request, reads the data and compiles the scenario.
    pub fn prepare(self, mut scenario: Scenario) -> Result<Fit> {
        for (name, _) in &self.free {
            check_not_set(name, &self.set, "free", "free")?;
        }
        let mut options = Options::new(self.matches, self.free);
        let [day_first, month_first] = DATE_ORDERS.map(|(name, _)| option_with("dates", Given::Word(name)));
        let reading = reading(&mut options);
        reading.time = self.time;
        reading.dates.order = self.dates;
        reading.dates.how_to_set = Some(format!("`{day_first}` or `{month_first}`"));
        options.start_date = self.start_date;
        options.time_unit = self.time_unit;
        options.dated_by_start = self.dated_by_start;
        options.particles = self.particles.unwrap_or(options.particles);
        let usual_simulations = SIMULATIONS_FOR_EACH_PARTICLE.saturating_mul(options.particles as u64);
        options.simulations = self.simulations.unwrap_or(usual_simulations);
        options.adjust = self.adjust;
        options.seed = self.seed;
        options.threads = self.threads;
        limit_threads(&mut scenario, self.threads);
        Fit::new(&scenario, &self.data.name, &self.data.bytes, options)
    }
}

/// Reads the time that a row of new cases covers: a number of days, or `since-last`.
pub fn period(text: &str) -> Result<Period> {
    if text == "since-last" {
        return Ok(Period::SinceLast);
    }
    text.parse().map(Period::Days).map_err(|_| {
        Error::bad_input(format!("{} cannot be {text}", option("period"))).help("write a number of days, or since-last")
    })
}

/// What is doubtful in a fit's model and data, before it runs.
pub fn warnings(fit: &Fit) -> Vec<String> {
    scenario::warnings(fit.model()).into_iter().chain(fit.warnings().iter().map(ToString::to_string)).collect()
}

/// Posterior draws with a column for each unknown, and `weight`.
pub fn draws_table(draws: &Draws) -> Table {
    let unknown = |(index, name): (usize, &String)| Column::numbers(name, draws.rows().iter().map(|row| row[index]));
    let weights = Column::reals("weight", draws.weights().iter().copied().map(Some));
    Table::new(draws.names().iter().enumerate().map(unknown).chain([weights]).collect())
}
