//! The options of `fit`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use epiflux::fit::{Match, TimeUnit};
use epiflux::{Error, Result};
use epiflux_app::files::DataFile;
use epiflux_app::files::formats::{check_csv, check_picture, check_report};
use epiflux_app::fit::{DATE_ORDERS, Request, TIME_UNITS, period};
use epiflux_data::{Date, DateOrder};

use crate::options::{ScenarioOptions, choice, positive, whole};

const EXAMPLES: &str = "\
Examples:
  epiflux fit flu.toml --data ward.csv --match I=in_bed --free beta=0.5:4 --free infectious_days=1:6
  epiflux fit flu.toml --data weekly.csv --match new_I=cases --free beta=0.5:4 --reporting 0.1:1 --delay 2
  epiflux run flu.toml --draws draws.csv --replicates 500 --plot projection.svg

--period, --reporting, --delay and --delay-sd apply to every matched column, or to one as COLUMN=VALUE.";

const DATA: &str = "Data";
const REPORTING: &str = "Reporting (a number, or a prior to fit it)";
const EFFORT: &str = "Effort";
const RESULTS: &str = "Results";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    /// A parameter to fit, and its prior: LOW:HIGH, log_uniform(LOW, HIGH) or a distribution; repeat for several
    #[arg(long, value_name = "NAME=PRIOR", value_parser = pair)]
    free: Vec<(String, String)>,

    /// A table of counts, with a column of dates or steps
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    pub data: PathBuf,
    /// What a column counts: a state such as I, its entries new_I, or their running total total_I; repeat for several
    #[arg(long = "match", value_name = "OUTPUT=COLUMN", required = true, value_parser = pair, help_heading = DATA)]
    matches: Vec<(String, String)>,
    /// The date of step 0 [default: the scenario's, or the day before the data begin]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date, help_heading = DATA)]
    start_date: Option<Date>,
    /// How to read a date such as 03/04/2020
    #[arg(long, value_name = "ORDER", value_parser = choice(&DATE_ORDERS), help_heading = DATA)]
    dates: Option<DateOrder>,
    /// The column of dates or steps, by name or number
    #[arg(long, value_name = "COLUMN", help_heading = DATA)]
    time: Option<String>,
    /// What its numbers count [default: as its name says]
    #[arg(long, value_name = "UNIT", value_parser = choice(&TIME_UNITS), help_heading = DATA)]
    time_unit: Option<TimeUnit>,
    /// The days that a row of new cases covers, or since-last [default: the spacing of the rows]
    #[arg(long, value_name = "DAYS", help_heading = DATA, allow_negative_numbers = true)]
    period: Vec<String>,
    /// A row of new cases bears the first date of its period, and not the last
    #[arg(long, help_heading = DATA)]
    dated_by_start: bool,

    /// The chance that a case is reported [default: 1]
    #[arg(long, value_name = "SHARE", help_heading = REPORTING, allow_negative_numbers = true)]
    reporting: Vec<String>,
    /// The mean days until it is [default: 0]
    #[arg(long, value_name = "DAYS", help_heading = REPORTING, allow_negative_numbers = true)]
    delay: Vec<String>,
    /// The standard deviation of those days [default: 0]
    #[arg(long, value_name = "DAYS", help_heading = REPORTING, allow_negative_numbers = true)]
    delay_sd: Vec<String>,

    /// The number of draws [default: 500]
    #[arg(long, value_name = "N", help_heading = EFFORT, value_parser = whole::<usize>, allow_negative_numbers = true)]
    particles: Option<usize>,
    /// The most simulations to run [default: 100 for each particle]
    #[arg(long, value_name = "N", help_heading = EFFORT, value_parser = whole::<u64>, allow_negative_numbers = true)]
    simulations: Option<u64>,
    /// Keep the draws as accepted, with no correction by regression
    #[arg(long, help_heading = EFFORT)]
    no_adjust: bool,
    /// The same seed gives the same results
    #[arg(long, value_name = "N", default_value = "1", help_heading = EFFORT)]
    #[arg(value_parser = whole::<u64>, allow_negative_numbers = true)]
    seed: u64,
    /// The number of threads, which changes no result [default: one for each core]
    #[arg(long, value_name = "N", help_heading = EFFORT)]
    #[arg(value_parser = positive::<NonZero<usize>>, allow_negative_numbers = true)]
    threads: Option<NonZero<usize>>,

    /// Write the weighted draws; `-` is standard output
    #[arg(long, value_name = "FILE.csv", help_heading = RESULTS)]
    pub out: Option<PathBuf>,
    /// Draw the fit over the data, as .svg or .png
    #[arg(long, value_name = "FILE", help_heading = RESULTS)]
    pub plot: Option<PathBuf>,
    /// Write one page to hand on: the finding, the charts, the diagnostics, the model and this command
    #[arg(long, value_name = "FILE.html", help_heading = RESULTS)]
    pub report: Option<PathBuf>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let sides = text.split_once('=').map(|(left, right)| (left.trim().to_owned(), right.trim().to_owned()));
    sides
        .filter(|(left, right)| !left.is_empty() && !right.is_empty())
        .ok_or("write it as in --free beta=0.5:4 or --match I=in_bed")
}

fn date(text: &str) -> Result<Date, &'static str> {
    text.parse().map_err(|_| "write a date as in 2020-03-25")
}

impl Options {
    pub fn check_formats(&self) -> Result<()> {
        check_csv("--out", self.out.as_deref())?;
        check_picture("--plot", self.plot.as_deref())?;
        check_report("--report", self.report.as_deref())
    }

    pub fn request(&self) -> Result<Request> {
        Ok(Request {
            set: self.scenario.set(),
            free: self.free.clone(),
            data: DataFile::read(&self.data)?,
            matches: self.matches()?,
            start_date: self.start_date,
            time: self.time.as_ref().and_then(|column| column.parse().ok()),
            time_unit: self.time_unit,
            dates: self.dates,
            dated_by_start: self.dated_by_start,
            particles: self.particles,
            simulations: self.simulations,
            adjust: !self.no_adjust,
            seed: self.seed,
            threads: self.threads,
        })
    }

    fn matches(&self) -> Result<Vec<Match>> {
        let mut matches: Vec<Match> = self.matches.iter().map(|(output, column)| Match::new(output, column)).collect();
        let periods = self.by_column("--period", &self.period)?;
        let shares = self.by_column("--reporting", &self.reporting)?;
        let delays = self.by_column("--delay", &self.delay)?;
        let spreads = self.by_column("--delay-sd", &self.delay_sd)?;
        for (index, each) in matches.iter_mut().enumerate() {
            each.period = periods[index].as_deref().map(period).transpose()?;
            each.reporting = shares[index].clone();
            each.delay = delays[index].clone();
            each.delay_sd = spreads[index].clone();
        }
        Ok(matches)
    }

    /// A flag's value for each match.
    fn by_column(&self, flag: &str, given: &[String]) -> Result<Vec<Option<String>>> {
        let mut values = vec![None; self.matches.len()];
        for text in given {
            let own = |(index, (_, column)): (usize, &(String, String))| {
                Some((index..index + 1, text.strip_prefix(column.as_str())?.trim_start().strip_prefix('=')?))
            };
            let (targets, value) = match (self.matches.iter().enumerate().find_map(own), text.split_once('=')) {
                (Some(own), _) => own,
                (None, Some((column, _))) if !column.contains('(') => {
                    let columns: Vec<&str> = self.matches.iter().map(|(_, column)| column.as_str()).collect();
                    return Err(Error::bad_input(format!("{flag} names the column `{column}`, which no --match does"))
                        .help(format!("write one of: {}", columns.join(", "))));
                }
                (None, _) => (0..values.len(), text.as_str()),
            };
            for index in targets {
                if values[index].replace(value.trim().to_owned()).is_some() {
                    let column = &self.matches[index].1;
                    return Err(Error::bad_input(format!("{flag} is given twice for `{column}`"))
                        .help(format!("write {flag} COLUMN=VALUE once for each")));
                }
            }
        }
        Ok(values)
    }
}
