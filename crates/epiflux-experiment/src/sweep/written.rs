//! Reads the values of a varied parameter.

use std::collections::BTreeSet;

use epiflux_core::internal::{self, Place, Shown};
use epiflux_core::{Parameter, ParameterKind, Result};
use epiflux_data::spelling::{Given, option, option_with};

use super::factor::{Factor, Span, Values};
use crate::table::{EXACT, Value, parameter_cell};

const MOST_STEPS: u64 = 1_000_000;
const MOST_LISTED: usize = 100_000;
/// Each has a place of its own in a chart, and may name a file that must be read before the start.
const MOST_WORDS: usize = 1000;
const FORMS: &str = "write FROM:TO:COUNT, as in 0.1:0.5:9, or a list, as in 0.1,0.25,0.5";

pub(super) fn read(parameter: &Parameter, text: &str, is_grid: bool) -> Result<Factor> {
    let place = Place::setting(&parameter.name, text);
    let is_number = matches!(parameter.kind, ParameterKind::Real | ParameterKind::Whole);
    let values = if is_number && text.contains(':') {
        range(parameter, text, is_grid, &place)?
    } else {
        let items = split(text, &place)?;
        let most = if is_number { MOST_LISTED } else { MOST_WORDS };
        if items.len() > most {
            return Err(place.error(format!("this list has {} values, and the limit is {most}", items.len())));
        }
        Values::List(items.iter().map(|item| value(parameter, item)).collect::<Result<_>>()?)
    };
    let factor = Factor { name: parameter.name.clone(), written: text.into(), values };
    match repeated(&factor) {
        Some(value) => Err(place
            .error(format!("`{}` would be {value} twice", factor.name))
            .help(format!("give each value once; {} says how often it is run", option("replicates")))),
        None => Ok(factor),
    }
}

fn value(parameter: &Parameter, text: &str) -> Result<Value> {
    match parameter_cell(&parameter.kind, &internal::parse_value(parameter, text)?) {
        Value::Real(_) if parameter.kind == ParameterKind::Whole => {
            Err(Place::setting(&parameter.name, text).error(format!("a sweep takes whole numbers up to {EXACT}")))
        }
        value => Ok(value),
    }
}

fn repeated(factor: &Factor) -> Option<Value> {
    match &factor.values {
        Values::List(values) => {
            let mut seen = BTreeSet::new();
            values.iter().find(|value| !seen.insert(value.to_string())).cloned()
        }
        Values::Steps(span, count) => {
            // Even steps that are too fine show it at once. Those on a log scale may meet anywhere.
            let checked = if span.log { *count } else { (*count).min(1000) };
            let index = (1..checked).find(|&index| factor.level(index) == factor.level(index - 1))?;
            Some(factor.level(index))
        }
        Values::Anywhere(_) => None,
    }
}

fn range(parameter: &Parameter, text: &str, is_grid: bool, place: &Place) -> Result<Values> {
    let mut parts: Vec<&str> = text.split(':').map(str::trim).collect();
    let log = parts.pop_if(|last| last.eq_ignore_ascii_case("log")).is_some();
    let (from, to, count) = match parts[..] {
        _ if text.contains(',') => return Err(place.error("a range cannot hold a comma").help(FORMS)),
        [from, to] => (from, to, None),
        [from, to, count] => (from, to, Some(count)),
        _ => return Err(place.error("this is not a range").help(FORMS)),
    };
    let end = |text| value(parameter, text).map(|value| value.number().unwrap_or(f64::NAN));
    let is_whole = parameter.kind == ParameterKind::Whole;
    let mut span = Span { from: end(from)?, to: end(to)?, log, unit: is_whole.then_some(1.0) };
    if span.from == span.to {
        return Err(place
            .error("this range starts where it ends")
            .help(format!("for one value, use {}", option("set"))));
    }
    if log && span.from.min(span.to) <= 0.0 {
        return Err(place.error("a range on a log scale must lie above 0"));
    }
    if let Some(count) = count {
        return steps(span, count, place);
    }
    if is_grid {
        return Err(place.error("a grid needs to know how many values to take").help(format!(
            "write {from}:{to}:11, or sample the range with {}",
            option_with("design", Given::Word("sobol"))
        )));
    }
    if !is_whole {
        return Ok(Values::Anywhere(span));
    }
    // The parameter's own step keeps an even number even.
    let unit = parameter.step.filter(|step| step.fract() == 0.0).unwrap_or(1.0);
    let units = (span.to - span.from).abs() / unit;
    if units.fract() != 0.0 {
        return Err(place
            .error(format!("`{}` moves in steps of {unit}, which do not lead from {from} to {to}", parameter.name)));
    }
    span.unit = Some(unit);
    Ok(if log || units >= MOST_STEPS as f64 { Values::Anywhere(span) } else { Values::Steps(span, units as u64 + 1) })
}

fn steps(span: Span, count: &str, place: &Place) -> Result<Values> {
    let Some(count) = count.replace('_', "").parse().ok().filter(|count| (2..=MOST_STEPS).contains(count)) else {
        return Err(place
            .error(format!("a range cannot have `{count}` values"))
            .help(format!("the third number says how many values, from 2 to {MOST_STEPS}; it is not their spacing")));
    };
    let length = (span.to - span.from).abs();
    let divides = |count: &u64| length % (count - 1) as f64 == 0.0;
    if span.unit.is_some() && !span.log && !divides(&count) {
        let fitting = (2..=MOST_STEPS.min(length as u64 + 1)).filter(divides).min_by_key(|other| other.abs_diff(count));
        let second = Shown(span.exactly_at(1.0 / (count - 1) as f64));
        return Err(place
            .error(format!("these values must be whole, and the second would be {second}"))
            .help(format!("take {} values, or list them", fitting.unwrap_or(2))));
    }
    Ok(Values::Steps(span, count))
}

/// Splits at the commas outside brackets and quotes. Quotes around a whole item are dropped, and inside them a
/// doubled quote stands for one.
fn split(text: &str, place: &Place) -> Result<Vec<String>> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    let mut quote = None;
    for (index, letter) in text.char_indices() {
        match (letter, quote) {
            (_, Some(open)) if letter == open => quote = None,
            (_, Some(_)) => {}
            ('\'' | '"', _) => quote = Some(letter),
            ('(' | '[', _) => depth += 1,
            (')' | ']', _) => depth = depth.saturating_sub(1),
            (',', _) if depth == 0 => items.push(&text[std::mem::replace(&mut start, index + 1)..index]),
            _ => {}
        }
    }
    if quote.is_some() || depth > 0 {
        return Err(place
            .error("a bracket or a quote in this list is never closed")
            .help("close it, or put the whole value in double quotes"));
    }
    items.push(&text[start..]);
    let unquoted = |item: &str| {
        let inside =
            |quote: &str| Some(item.strip_prefix(quote)?.strip_suffix(quote)?.replace(&quote.repeat(2), quote));
        inside("\"").or_else(|| inside("'")).unwrap_or_else(|| item.into())
    };
    Ok(items.into_iter().map(str::trim).map(unquoted).collect())
}

/// An item that [`split`] leaves whole.
pub(super) fn quoted(item: &str) -> String {
    if item.contains([',', '\'', '"', '(', '[']) { format!("\"{}\"", item.replace('"', "\"\"")) } else { item.into() }
}
