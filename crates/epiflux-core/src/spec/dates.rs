//! Dates, as a scenario writes them.

use epiflux_data::Date;

use super::{Item, Readable, Shape, Value};
use crate::error::{Place, Result};

fn has_date_form(text: &str) -> bool {
    let lengths: Vec<usize> = text.split('-').map(str::len).collect();
    matches!(lengths[..], [4, 1..=2, 1..=2]) && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit())
}

pub(crate) fn parse_date(text: &str, place: &Place) -> Result<Date> {
    let date = Some(text).filter(|text| has_date_form(text)).and_then(|text| text.parse().ok());
    date.ok_or_else(|| place.error(format!("`{text}` is not a date")).help("write year-month-day, as in 2020-03-01"))
}

impl Item {
    /// With or without quotes. As a formula, a date in quotes would be a subtraction.
    pub fn is_date(&self) -> bool {
        matches!(self.value, Value::Date) || self.text().is_ok_and(|text| has_date_form(text.trim()))
    }

    pub fn date(&self) -> Result<Date> {
        parse_date(self.text().unwrap_or(self.place.text()).trim(), &self.place)
    }
}

impl Readable for Date {
    fn read(item: &Item) -> Result<Self> {
        item.date()
    }

    /// To an editor, a date is text.
    fn shape() -> Shape {
        Shape::TEXT
    }
}
