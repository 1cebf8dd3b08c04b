//! What a user says about a fit.

use std::num::NonZero;

use epiflux_core::{Error, Result};
use epiflux_data::spelling::{Given, option_with};
use epiflux_data::{Date, SeriesOptions};

const PARTICLES: std::ops::RangeInclusive<usize> = 50..=20_000;
/// A simulation's number must leave room for its generation's.
const MOST_SIMULATIONS: u64 = 1 << 39;
/// The rows of data times the particles, since each particle keeps a count for each row.
const MOST_COUNTS: usize = 50_000_000;

/// The time that a row of new cases covers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Period {
    /// This many days.
    Days(f64),
    /// All since the last row that has a count.
    SinceLast,
}

/// What the numbers in a column of times count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Steps of the scenario.
    Steps,
    /// Days since step 0.
    Days,
    /// Weeks since step 0.
    Weeks,
}

/// A column of the data, and the output of the scenario that it counts.
///
/// The reporting, the delay and its spread are each a number, or else a prior and then fitted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// A state, `new_STATE`, `total_STATE`, `new_infections` or `total_infections`; or a sum, such as `I+H`.
    pub output: String,
    /// The column's name.
    pub column: String,
    /// The chance that a case is reported. 1 by default.
    pub reporting: Option<String>,
    /// The mean days until it is. 0 by default.
    pub delay: Option<String>,
    /// The standard deviation of those days, which follow a gamma distribution. 0 by default.
    pub delay_sd: Option<String>,
    /// For new cases. By default it is the spacing of the rows.
    pub period: Option<Period>,
}

impl Match {
    /// With every case reported at once.
    pub fn new(output: &str, column: &str) -> Self {
        Self {
            output: output.into(),
            column: column.into(),
            reporting: None,
            delay: None,
            delay_sd: None,
            period: None,
        }
    }
}

/// What to fit, to what, and how hard to try. Only `threads` has no bearing on the result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// At least one.
    pub matches: Vec<Match>,
    /// Each free parameter's name and its prior: `LOW:HIGH`, `log_uniform(LOW, HIGH)` or a distribution.
    pub free: Vec<(String, String)>,
    /// How to read the table.
    pub(super) reading: SeriesOptions,
    /// The date of step 0. By default it is the scenario's, or else the day before the data begin.
    pub start_date: Option<Date>,
    /// For times that are numbers. By default it follows from the column's name.
    pub time_unit: Option<TimeUnit>,
    /// Whether a row of new cases bears the first date of its period, and not the last.
    pub dated_by_start: bool,
    /// The draws that each generation keeps. 500 by default.
    pub particles: usize,
    /// The most to run, over all generations. 50,000 by default.
    pub simulations: u64,
    /// Whether to correct the draws by regression for the tolerance that is left. On by default.
    pub adjust: bool,
    /// 1 by default.
    pub seed: u64,
    /// All cores by default.
    pub threads: Option<NonZero<usize>>,
}

impl Options {
    /// The defaults for all else.
    pub fn new(matches: Vec<Match>, free: Vec<(String, String)>) -> Self {
        Self {
            matches,
            free,
            reading: SeriesOptions::default(),
            start_date: None,
            time_unit: None,
            dated_by_start: false,
            particles: 500,
            simulations: 50_000,
            adjust: true,
            seed: 1,
            threads: None,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.matches.is_empty() {
            return Err(Error::bad_input("a fit needs a column of data to match")
                .help(format!("write {}", option_with("matches", Given::Entry("OUTPUT", "COLUMN")))));
        }
        if !PARTICLES.contains(&self.particles) {
            let error = Error::bad_input(format!("a fit cannot have {} particles", self.particles));
            return Err(error.help(format!("write from {} to {}", PARTICLES.start(), PARTICLES.end())));
        }
        let fewest = 4 * self.particles as u64;
        if !(fewest..=MOST_SIMULATIONS).contains(&self.simulations) {
            let message =
                format!("a fit with {} particles cannot have {} simulations", self.particles, self.simulations);
            let help = format!("write from {fewest} to {MOST_SIMULATIONS}; 100 for each particle is usual");
            return Err(Error::bad_input(message).help(help));
        }
        Ok(())
    }

    pub(super) fn check_size(&self, counts: usize) -> Result<()> {
        if counts.saturating_mul(self.particles) <= MOST_COUNTS {
            return Ok(());
        }
        Err(Error::bad_input(format!("{counts} counts are too many for {} particles", self.particles))
            .help(format!("their product may be at most {MOST_COUNTS}")))
    }
}

/// How the table of data is to be read.
pub fn reading(options: &mut Options) -> &mut SeriesOptions {
    &mut options.reading
}
