//! Reads a column of dates, which together may show whether the day or the month comes first.

use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::date::{Moment, clock, parse};
use super::{Field, plain_name, whole_number};
use crate::DataError;
use crate::error::quoted;

/// The days from 1954 to 2119, as Excel numbers them.
const EXCEL_DAYS: std::ops::Range<u64> = 20_000..80_000;

/// Which comes first in a date such as `03/04/2020`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DateOrder {
    /// 3 April.
    DayFirst,
    /// 4 March.
    MonthFirst,
}

/// What the user has said about dates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DateOptions {
    /// Needed only where no date in the column shows it.
    pub order: Option<DateOrder>,
    /// How the user sets `order`, such as "`dates = 'day-first'`". It is quoted in help texts.
    pub how_to_set: Option<String>,
}

impl Field<'_> {
    /// Whether most of the cells are dates.
    pub fn holds_dates(&self) -> bool {
        self.mostly(|cell| parse(cell).is_some()) || self.holds_excel_days()
    }

    /// A date loses its format easily, and is then saved as the number of its day.
    fn holds_excel_days(&self) -> bool {
        plain_name(self.name).contains("date")
            && self.cells.iter().all(|cell| whole_number(cell).is_some_and(|day| EXCEL_DAYS.contains(&day)))
    }

    /// The rows in the order of their dates, and those dates.
    pub fn sorted_dates(
        &self,
        options: &DateOptions,
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<usize>, Vec<Date>), DataError> {
        let dates = self.dates(options, warnings)?;
        let rows = self.distinct_rows(|one, other| dates[one].cmp(&dates[other]))?;
        Ok(rows.into_iter().map(|row| (row, dates[row])).unzip())
    }

    fn dates(&self, options: &DateOptions, warnings: &mut Vec<String>) -> Result<Vec<Date>, DataError> {
        if self.holds_excel_days() {
            let days = self.cells.iter().filter_map(whole_number);
            let dates: Vec<_> = days.map(|day| date(1899, 12, 30) + (day as i64).days()).collect();
            warnings.push(format!("{} was read as Excel's number for {}", self.cite(0), dates[0]));
            return Ok(dates);
        }
        Ok(self.moments(options, warnings)?.into_iter().map(|(date, _)| date).collect())
    }

    /// Dates with times as seconds since 1970, or times alone as seconds since midnight.
    pub fn seconds(&self, options: &DateOptions, warnings: &mut Vec<String>) -> Result<Vec<f64>, DataError> {
        let clocks = self.cells.iter().map(|cell| clock(&cell.to_lowercase()).map(|(time, offset)| time - offset));
        if let Some(seconds) = clocks.collect() {
            return Ok(seconds);
        }
        let since_1970 = |(day, seconds): (Date, f64)| day.duration_since(date(1970, 1, 1)).as_secs() as f64 + seconds;
        Ok(self.moments(options, warnings)?.into_iter().map(since_1970).collect())
    }

    /// Each date as written, and the seconds from its midnight in UTC.
    fn moments(&self, options: &DateOptions, warnings: &mut Vec<String>) -> Result<Vec<(Date, f64)>, DataError> {
        let read = |(row, cell)| {
            parse(cell).ok_or_else(|| self.is_not(row, "a date").help("write each date in full, as in 2020-03-25"))
        };
        let moments: Vec<_> = self.cells.iter().enumerate().map(read).collect::<Result<_, _>>()?;
        let order = self.order(&moments, options)?;
        let settle = |(row, moment): (usize, &Moment)| match moment.readings[order as usize] {
            Some(date) => Ok((date, moment.seconds - moment.offset)),
            None => Err(self.is_not(row, ["a date with the day first", "a date with the month first"][order as usize])),
        };
        let dates: Vec<_> = moments.iter().enumerate().map(settle).collect::<Result<_, _>>()?;
        if let Some(row) = moments.iter().position(|moment| moment.has_short_year) {
            warnings.push(format!("{} has a year of two digits, and was read as {}", self.cite(row), dates[row].0));
        }
        Ok(dates)
    }

    fn order(&self, moments: &[Moment], options: &DateOptions) -> Result<DateOrder, DataError> {
        let ruling_out = |order: DateOrder| moments.iter().position(|moment| moment.readings[order as usize].is_none());
        let doubtful = moments.iter().enumerate().find_map(|(row, moment)| match moment.readings {
            [Some(one), Some(other)] if one != other => Some((row, one, other)),
            _ => None,
        });
        match (options.order, ruling_out(DateOrder::MonthFirst), ruling_out(DateOrder::DayFirst), doubtful) {
            (Some(order), ..) => Ok(order),
            (_, Some(day), Some(month), _) => {
                let message = format!(
                    "{} has the month first, but {} has the day first",
                    quoted(self.cell(month)),
                    self.cite(day)
                );
                Err(self.fault(month, message).help("write every date in the same way, as in 2020-03-25"))
            }
            (_, None, Some(_), _) => Ok(DateOrder::MonthFirst),
            // No country writes the month first with points.
            (_, None, None, Some((row, one, other)))
                if self.cell(row).matches('.').count() < 2 || self.cell(row).contains('/') =>
            {
                let [one, other] = [one, other].map(|date| date.strftime("%-d %B %Y"));
                let message =
                    format!("day and month cannot be told apart: {} may be {one} or {other}", quoted(self.cell(row)));
                let option = options.how_to_set.as_ref().map(|how| format!("say which comes first with {how}, or "));
                Err(self.fault(row, message).help(option.unwrap_or_default() + "write the dates as in 2020-03-25"))
            }
            _ => Ok(DateOrder::DayFirst),
        }
    }
}
