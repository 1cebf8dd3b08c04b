//! What files that list their places have in common.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::plan::bounds;
use super::{PLACE_TYPES, Place, Plan, Point, Streets};
use crate::DataError;
use crate::error::quoted;

const MAX_TYPES: usize = 1000;
const MAX_WIDTH_METRES: f64 = 2_000_000.0;

/// A place as a file lists it.
pub(super) struct Listed {
    pub id: String,
    pub name: String,
    pub kind: String,
    pub at: Point,
}

/// A type as a scenario would name it: `Sports Hall` is `sports_hall`.
pub(super) fn type_name(written: &str) -> Result<String, String> {
    let composed: String = written.nfkc().collect();
    let words: Vec<_> =
        composed.split(|c: char| c.is_whitespace() || c == '-').filter(|word| !word.is_empty()).collect();
    let name = words.join("_").to_lowercase();
    if name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        Ok(name)
    } else {
        Err(format!("the type {} is not a simple name: a letter, then letters, digits, spaces or `_`", quoted(written)))
    }
}

/// Sorts ids so that numbers come in their order.
pub(super) fn id_order(id: &str) -> (usize, &str) {
    (id.len(), id)
}

/// A plan without streets, whose places keep their order.
pub(super) fn plan(name: &str, format: &str, listed: Vec<Listed>) -> Result<Plan, DataError> {
    let own: BTreeSet<_> = listed.iter().map(|place| &*place.kind).filter(|kind| !PLACE_TYPES.contains(kind)).collect();
    if own.len() > MAX_TYPES {
        let message = format!("there are {} types of place, more than the limit of {MAX_TYPES}", own.len());
        return Err(DataError::new(name, message).help("check that the types are not the names of the places"));
    }
    let types: Vec<String> = PLACE_TYPES.into_iter().chain(own).map(String::from).collect();
    let place = |Listed { id, name, kind, at }| {
        let kind = types.iter().position(|known| *known == kind).expect("all types were collected") as u16;
        Place { id, name, kind, at }
    };
    Ok(Plan {
        places: listed.into_iter().map(place).collect(),
        types,
        streets: Streets::default(),
        projection: None,
        credit: None,
        details: vec![("format".to_owned(), format.to_owned())],
        warnings: Vec::new(),
    })
}

/// Moves the origin of a file's own x and y to the middle of its places.
pub(super) fn centre(name: &str, plan: &mut Plan) -> Result<(), DataError> {
    let [low, high] = bounds(plan.places.iter().map(|place| place.at));
    if let Some(axis) = (0..2).find(|&axis| high[axis] - low[axis] > MAX_WIDTH_METRES) {
        let letter = ["x", "y"][axis];
        let limit = MAX_WIDTH_METRES / 1000.0;
        let message =
            format!("{letter} runs from {:?} to {:?}, more than the limit of {limit} km", low[axis], high[axis]);
        return Err(DataError::new(name, message).help("give x and y in metres, and check those two places"));
    }
    let origin = [0, 1].map(|axis| low[axis].midpoint(high[axis]).round());
    for place in &mut plan.places {
        place.at = [place.at[0] - origin[0], place.at[1] - origin[1]];
    }
    plan.details.push(("origin".to_owned(), format!("x {}, y {}", origin[0], origin[1])));
    Ok(())
}
