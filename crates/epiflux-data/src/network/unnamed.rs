//! Tells `i j weight` from `time i j` when no name or option says which it is.
//!
//! The evidence is taken from the whole file, and none of it depends on the order of the rows.

use super::columns::{WeightSource, holds_amounts};
use super::header::Head;
use super::nodes::Nodes;
use super::spell_options;
use crate::DataError;
use crate::error::quoted;
use crate::table::{Row, Table, is_number, whole_number};

/// SocioPatterns sensors report every 20 seconds.
const SENSOR_PERIOD: u64 = 20;
/// Whole numbers from here up (the year 1973) are taken for Unix times.
const FIRST_UNIX_TIME: u64 = 100_000_000;

/// Chooses among `free`, which lists three columns or more.
pub(super) fn guess(
    table: &Table,
    head: &Head,
    free: &[usize],
    has_weight: bool,
    warnings: &mut Vec<String>,
) -> Result<([usize; 2], WeightSource), DataError> {
    let first = free[0];
    let second = free[1];
    let third = free[2];
    let body = &table.sample[head.first_row..];
    let evidence = Evidence::gather(table, head, [first, second, third])?;
    let Evidence { rows, first_pair, last_pair, .. } = evidence;
    let third_is_amount = holds_amounts(body, third);
    let has_more_amounts = free[3..].iter().any(|&column| holds_amounts(body, column));
    let has_two_classes = free.len() == 5 && !has_more_amounts && holds_amounts(body, first);

    let last_pair_fits_better = last_pair.overlap > first_pair.overlap;
    let has_clock = evidence.first_is_clock() && last_pair.loops * 10 <= rows;
    if (has_clock && (last_pair_fits_better || has_two_classes))
        || (has_two_classes && last_pair_fits_better && first_pair.overlap == 0.0)
    {
        return Ok(([second, third], WeightSource::Records));
    }

    let as_links = match third_is_amount && !has_weight {
        true => spell_options(&[("from", &(first + 1)), ("to", &(second + 1)), ("weight", &(third + 1))]),
        false => spell_options(&[("from", &(first + 1)), ("to", &(second + 1))]),
    };
    let as_contacts = spell_options(&[("from", &(second + 1)), ("to", &(third + 1))]);
    let choices = format!("if a row is `i j ...`, use {as_links}; if it is `time i j ...`, use {as_contacts}");
    let refuse = |[from, to]: [usize; 2], help: String| {
        let [first, second, from, to] = [first, second, from, to].map(|column| head.describe(column));
        let row = quoted(body[0].text);
        let message =
            format!("in rows such as {row}, the ends of a link may be {first} and {second}, or {from} and {to}");
        Err(DataError::at(table.name, body[0].line, message).help(help))
    };
    let second_is_relation =
        body.iter().all(|row| !is_number(row.cell(second))) && first_pair.overlap == 0.0 && last_pair.overlap == 0.0;
    if second_is_relation && (evidence.outer_overlap > 0.0 || !body[0].cell(second).contains(char::is_alphanumeric)) {
        return refuse(
            [first, third],
            format!("name them, as in {}", spell_options(&[("from", &(first + 1)), ("to", &(third + 1))])),
        );
    }

    // Nobody meets themselves, whereas a weight soon equals an id by chance.
    let could_be_contacts = last_pair.loops * 200 <= rows && last_pair.overlap > 0.0;
    let is_contested = last_pair.overlap >= 0.5
        && ((rows >= 10 && first_pair.loops > last_pair.loops)
            || (rows >= 30 && last_pair.overlap > first_pair.overlap + 0.2));
    let is_unrelated = last_pair_fits_better && first_pair.overlap == 0.0 && rows >= 30;
    let is_plainly_no_weight = !third_is_amount || has_more_amounts;
    if (has_clock && first_pair.overlap == 0.0)
        || (could_be_contacts && (is_contested || (is_unrelated && last_pair.overlap >= 0.2)))
        || (last_pair_fits_better && is_plainly_no_weight)
    {
        return refuse([second, third], choices);
    }

    let ends = format!("{} and {} were read as the ends of links", head.describe(first), head.describe(second));
    let weight = if has_weight || !third_is_amount {
        WeightSource::None
    } else if has_more_amounts {
        warnings.push(format!("{ends}, and the numbers after them were not used; {choices}"));
        WeightSource::None
    } else if evidence.spans[2].is_unix_time() {
        warnings.push(format!("{} was read as a time; if it is a weight, use {as_links}", head.describe(third)));
        WeightSource::Records
    } else {
        if !head.names.is_empty()
            || (could_be_contacts && (last_pair_fits_better || (rows >= 10 && last_pair.overlap >= 0.5)))
        {
            warnings.push(format!("{ends}, and {} as their weight; {choices}", head.describe(third)));
        }
        WeightSource::Column(third)
    };
    Ok(([first, second], weight))
}

/// How much two neighbouring columns look like the two ends of links.
#[derive(Clone, Copy, Default)]
struct Pair {
    /// The share of their distinct values that occur in both.
    overlap: f64,
    loops: usize,
}

#[derive(Default)]
struct Evidence {
    rows: usize,
    first_pair: Pair,
    last_pair: Pair,
    outer_overlap: f64,
    spans: [Span; 3],
}

impl Evidence {
    fn gather(table: &Table, head: &Head, columns: [usize; 3]) -> Result<Self, DataError> {
        let mut evidence = Self::default();
        let mut values = Nodes::new(table.text.len());
        let mut rows = table.rows_after(head.first_row)?;
        let mut row = Row::default();
        while rows.read(&mut row)? {
            head.check_width(table, &row)?;
            let mut keys = [0; 3];
            for (place, &column) in columns.iter().enumerate() {
                let cell = row.cell(column);
                let number = whole_number(cell);
                // A fraction is no id, which settles the matter without reading on.
                if place == 2 && number.is_none() && is_fraction(cell) {
                    return Ok(Self::default());
                }
                evidence.spans[place].add(number);
                keys[place] = values.key_of(cell, number, place);
            }
            evidence.rows += 1;
            evidence.first_pair.loops += usize::from(keys[0] == keys[1]);
            evidence.last_pair.loops += usize::from(keys[1] == keys[2]);
        }
        evidence.first_pair.overlap = values.overlap(0, 1);
        evidence.last_pair.overlap = values.overlap(1, 2);
        evidence.outer_overlap = values.overlap(0, 2);
        Ok(evidence)
    }

    fn first_is_clock(&self) -> bool {
        let [time, one, _] = &self.spans;
        (time.ticks() && !one.ticks()) || (time.is_unix_time() && !one.is_unix_time())
    }
}

fn is_fraction(cell: &str) -> bool {
    cell.contains(['.', ',']) && cell.replace(',', ".").parse::<f64>().is_ok_and(|value| value.fract() != 0.0)
}

/// The whole numbers of one column.
#[derive(Default)]
struct Span {
    range: Option<(u64, u64)>,
    has_other_values: bool,
    /// A bit for each remainder that occurs on dividing by the sensors' period.
    phases: u32,
}

impl Span {
    fn add(&mut self, number: Option<u64>) {
        let Some(number) = number else {
            self.has_other_values = true;
            return;
        };
        let (low, high) = self.range.unwrap_or((number, number));
        self.range = Some((low.min(number), high.max(number)));
        self.phases |= 1 << (number % SENSOR_PERIOD);
    }

    fn ticks(&self) -> bool {
        !self.has_other_values && self.phases.count_ones() == 1 && self.range.is_some_and(|(low, high)| low < high)
    }

    fn is_unix_time(&self) -> bool {
        !self.has_other_values && self.range.is_some_and(|(low, _)| low >= FIRST_UNIX_TIME)
    }
}
