//! Dates, and the steps that they fall on. Row 0 has the start date, and step t ends t × dt days after it.

use epiflux_data::Date;

use super::Compiler;
use crate::error::{Place, Result};
use crate::formula::{Binary, Expr, Unary, Variable};
use crate::spec::Item;

/// 0.1 × 30 must be day 3, and 0.3 / 0.1 three steps.
const SLACK: f64 = 1e-9;
const DAY_ZERO: Date = Date::constant(1970, 1, 1);

/// The fewest steps that last this many days.
pub(crate) fn steps_in(days: f64, dt: f64) -> f64 {
    (days / dt - SLACK).ceil()
}

/// A date as formulas see it.
pub(super) fn day_number(date: Date) -> f64 {
    (date.duration_since(DAY_ZERO).as_hours() / 24) as f64
}

/// `None` past the year 9999.
pub(crate) fn date_of_step(start: Date, step: u32, dt: f64) -> Option<Date> {
    let days = (f64::from(step) * dt + SLACK).floor();
    start.checked_add(std::time::Duration::try_from_secs_f64(days * 86_400.0).ok()?).ok()
}

impl Compiler<'_> {
    pub fn steps_in(&self, days: f64) -> f64 {
        steps_in(days, self.dt.unwrap_or(1.0))
    }

    fn first_date(&self, place: &Place) -> Result<Date> {
        self.start_date.ok_or_else(|| {
            place
                .error("a date needs the scenario's `start_date`")
                .help("add start_date = 2020-03-01 above the first [section]")
        })
    }

    /// The first step that ends on this date.
    pub fn first_step_on(&self, item: &Item) -> Result<f64> {
        let date = item.date()?;
        let start = self.first_date(&item.place)?;
        if date < start {
            let error = item.place.error(format!("{date} is before the start of the run, {start}"));
            return Err(error.help("give a later date, or an earlier `start_date`"));
        }
        Ok(self.steps_in(day_number(date) - day_number(start)))
    }

    /// The date of the step at hand.
    pub(super) fn today(&self, place: &Place) -> Result<Expr> {
        let days =
            Expr::binary(Binary::Multiply, Expr::Variable(Variable::Step), Expr::Constant(self.dt.unwrap_or(1.0)));
        let whole = Expr::Unary(Unary::Floor, Box::new(Expr::binary(Binary::Add, days, Expr::Constant(SLACK))));
        Ok(Expr::binary(Binary::Add, whole, Expr::Constant(day_number(self.first_date(place)?))))
    }

    /// From 1 for Monday to 7 for Sunday. Day 0 was a Thursday.
    pub(super) fn weekday(&self, place: &Place) -> Result<Expr> {
        let from_monday = Expr::binary(Binary::Add, self.today(place)?, Expr::Constant(3.0));
        Ok(Expr::binary(
            Binary::Add,
            Expr::binary(Binary::Remainder, from_monday, Expr::Constant(7.0)),
            Expr::Constant(1.0),
        ))
    }
}
