//! Turns columns of a table into series that a run can be measured against.

use epiflux_core::{Error, Model, Result, Warning, internal};
use epiflux_data::Series as Table;
use epiflux_data::spelling::{Given, option, option_with};

use super::calendar::{Calendar, spacing};
use super::options::{Match, Options, Period};
use super::output::{Kind, Output};
use super::prior::Prior;
use super::reports::{Row, Series, pool};
use super::unknowns;

/// Two times nearer than this, in days or in steps, are one.
const SAME_TIME: f64 = 1e-6;

pub(super) struct Reader<'a> {
    file: &'a str,
    table: &'a Table,
    model: &'a Model,
    options: &'a Options,
    pub calendar: Calendar,
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    matched: Vec<&'a [Option<f64>]>,
}

/// A cell that is not a gap.
struct Count {
    line: usize,
    day: f64,
    count: f64,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a str, table: &'a Table, model: &'a Model, options: &'a Options) -> Result<Self> {
        let outputs: Vec<Output> =
            options.matches.iter().map(|each| Output::parse(&each.output, model)).collect::<Result<_>>()?;
        if options.dated_by_start && outputs.iter().all(|output| output.kind != Kind::Incidence) {
            return Err(Error::bad_input(format!(
                "{} is for rows of new cases, and no output starts with `new_`",
                option("dated_by_start")
            )));
        }
        let mut notes = Vec::new();
        let calendar = Calendar::new(table, model, options, &mut notes)?;
        let warnings =
            table.warnings.iter().map(|warning| internal::warning(Error::bad_input(format!("{file}: {warning}"))));
        Ok(Self { file, table, model, options, calendar, notes, warnings: warnings.collect(), matched: Vec::new() })
    }

    /// The rows that have a count, and those that have none. What is unknown about its reporting joins `priors`.
    pub fn series(&mut self, matched: &Match, priors: &mut Vec<Prior>) -> Result<(Series, Series)> {
        let output = Output::parse(&matched.output, self.model)?;
        let column = &matched.column;
        let counts = self.counts(column)?;
        if matched.period.is_some() && output.kind != Kind::Incidence {
            return Err(Error::bad_input(format!("`{column}` cannot have a period"))
                .help("only an output that starts with `new_` has one"));
        }
        let period = if output.kind == Kind::Incidence { self.period(matched, &counts)? } else { None };
        if output.kind == Kind::Cumulative
            && let Some(pair) = counts.windows(2).find(|pair| pair[1].count < pair[0].count)
        {
            let finding = self.fault(&pair[1], format!("`{column}` falls, which a running total cannot"));
            self.warnings
                .push(internal::warning(finding.help("if it holds each day's new cases, match it with `new_`")));
        }
        let mut rows: Vec<Row> = Vec::new();
        for count in &counts {
            let end = self.end_of(count.day, period);
            let earlier = rows.last().map_or(f64::NEG_INFINITY, |row| row.to);
            let from = period.map_or(earlier, |days| self.steps(end - days).max(earlier));
            let to = self.steps(end);
            self.check_time(count, end, output.kind)?;
            rows.push(Row { from, to, count: count.count, ends_pool: true });
        }
        pool(&mut rows);
        let reporting_model = unknowns::of_reporting(matched, output.kind, priors)?;
        let gaps = self.gaps(column, &rows, output.kind, period)?;
        let series =
            Series { column: column.clone(), output_name: matched.output.clone(), output, rows, reporting_model };
        let gaps = Series { rows: gaps, ..series.clone() };
        Ok((series, gaps))
    }

    /// The day that ends the row of this day.
    fn end_of(&self, day: f64, period: Option<f64>) -> f64 {
        day + period.filter(|_| self.options.dated_by_start).map_or(0.0, |days| days - 1.0)
    }

    /// The empty cells of a column that a run could fill. One whose new cases are counted in another row is not.
    fn gaps(&mut self, column: &str, rows: &[Row], kind: Kind, period: Option<f64>) -> Result<Vec<Row>> {
        let days = self.table.column(column)?.iter().zip(&self.calendar.days).filter(|(cell, _)| cell.is_none());
        let mut gaps: Vec<Row> = Vec::new();
        for (_, &day) in days {
            let end = self.end_of(day, period);
            let to = self.steps(end);
            if to > f64::from(self.model.steps()) {
                let when = self.calendar.in_words(day);
                self.notes.push(format!(
                    "the empty rows of `{column}` from {when} on are after the end of the run, and get no band; {} \
                     lengthens it",
                    option("steps")
                ));
                break;
            }
            let mut from = gaps.last().map_or(f64::NEG_INFINITY, |gap| gap.to);
            if kind == Kind::Incidence {
                let (before, after) = rows.split_at(rows.partition_point(|row| row.to < to));
                let earlier = before.last().map_or(from, |row| row.to.max(from));
                from = period.map_or(earlier, |days| self.steps(end - days));
                if from < earlier - SAME_TIME || after.first().is_some_and(|next| next.from < to - SAME_TIME) {
                    continue;
                }
            }
            gaps.extend((to >= 0.0).then_some(Row { from, to, count: 0.0, ends_pool: false }));
        }
        Ok(gaps)
    }

    fn counts(&mut self, column: &str) -> Result<Vec<Count>> {
        let cells = self.table.column(column)?;
        if self.matched.iter().any(|other| std::ptr::eq(*other, cells)) {
            return Err(Error::bad_input(format!("the column `{column}` is matched twice"))
                .help("to add outputs, write I+H=COLUMN"));
        }
        self.matched.push(cells);
        let rows = cells.iter().zip(&self.table.lines).zip(&self.calendar.days);
        let counts: Vec<Count> =
            rows.filter_map(|((&count, &line), &day)| Some(Count { line, day, count: count? })).collect();
        if let Some(wrong) = counts.iter().find(|each| !(0.0..1e15).contains(&each.count)) {
            return Err(self
                .fault(wrong, format!("`{column}` is {}, which cannot be a count", wrong.count))
                .help("if it corrects earlier rows, mend those, or leave the cell empty"));
        }
        if counts.iter().all(|each| each.count <= 1.0) && counts.iter().any(|each| each.count.fract() != 0.0) {
            let finding = Error::bad_input(format!(
                "{}: `{column}` looks like shares, but is fitted as counts of agents",
                self.file
            ));
            self.warnings.push(internal::warning(finding.help("multiply it by the number of agents")));
        }
        Ok(counts)
    }

    /// The days that each row of new cases covers, unless that is all since the last.
    fn period(&mut self, matched: &Match, counts: &[Count]) -> Result<Option<f64>> {
        let file = self.file;
        let column = &matched.column;
        let days: Vec<f64> = counts.iter().map(|count| count.day).collect();
        let least = spacing(&days);
        let is_multiple = |gap: f64, of: f64| (gap - (gap / of).round() * of).abs() < SAME_TIME;
        let period = match matched.period {
            Some(Period::SinceLast) if self.options.dated_by_start => {
                return Err(Error::bad_input("a row that counts all since the last cannot be dated by its start"));
            }
            Some(Period::SinceLast) => return Ok(None),
            Some(Period::Days(period))
                if period > 0.0 && period.is_finite() && least.is_none_or(|least| period < least + SAME_TIME) =>
            {
                period
            }
            Some(Period::Days(period)) => {
                return Err(Error::bad_input(format!("{file}: a row of `{column}` cannot cover {period} days"))
                    .help("a period must be above 0, and no longer than the gap between two rows"));
            }
            None => least
                .filter(|&least| spacing(&self.calendar.days).is_some_and(|rows| least < rows + SAME_TIME))
                .filter(|&least| days.windows(2).all(|pair| is_multiple(pair[1] - pair[0], least)))
                .ok_or_else(|| {
                    Error::bad_input(format!(
                        "{file}: the spacing of `{column}` does not show how many days a row covers"
                    ))
                    .help(format!(
                        "write {}, or {} if each row counts all since the one before",
                        option_with("period", Given::Plain("DAYS")),
                        option_with("period", Given::Word("since-last"))
                    ))
                })?,
        };
        if (period - 1.0).abs() > SAME_TIME && self.calendar.start.is_some() && !self.options.dated_by_start {
            self.notes.push(format!("a row of `{column}` is taken to count the {period} days that end on its date; {} makes them begin there", option("dated_by_start")));
        }
        if matched.period.is_none() && days.windows(2).any(|pair| pair[1] - pair[0] > period + SAME_TIME) {
            self.notes.push(format!(
                "the gaps in `{column}` are skipped; if the next row holds a gap's cases, write {}",
                option_with("period", Given::Word("since-last"))
            ));
        }
        Ok(Some(period))
    }

    fn check_time(&self, count: &Count, end: f64, kind: Kind) -> Result<()> {
        let step = self.steps(end);
        let steps = f64::from(self.model.steps());
        let when = |days| self.calendar.in_words(days);
        if step < 0.0 || (step == 0.0 && kind != Kind::Prevalence && count.count > 0.0) {
            let help = match self.calendar.start {
                Some(_) => format!("move {} to before the data, or remove the row", option("start_date")),
                None => "the first new cases come in step 1: number the rows from there, or remove the row".into(),
            };
            let message =
                format!("the count of {} comes too early for a run whose step 0 is {}", when(count.day), when(0.0));
            return Err(self.fault(count, message).help(help));
        }
        if step > steps {
            let last = self.calendar.days.last().map_or(end, |last| last + end - count.day);
            let needed = self.steps(last).ceil().to_string();
            let message =
                format!("{} is after the end of the run, which is {}", when(end), when(steps * self.model.dt()));
            return Err(self
                .fault(count, message)
                .help(format!("write {}, or remove the rows", option_with("steps", Given::Plain(&needed)))));
        }
        Ok(())
    }

    fn steps(&self, days: f64) -> f64 {
        let steps = days / self.model.dt();
        if (steps - steps.round()).abs() < SAME_TIME { steps.round() } else { steps }
    }

    fn fault(&self, count: &Count, message: String) -> Error {
        Error::bad_input(format!("{}, line {}: {message}", self.file, count.line))
    }
}
