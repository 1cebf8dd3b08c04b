//! Finds the features that are one place mapped more than once: as grounds, as buildings and as a point.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::element::ElementId;
use super::feature::Feature;
use super::rules::{EDUCATION, HEALTHCARE, HOME, RELIGIOUS};
use super::surroundings::Surroundings;
use super::tags::Purpose;

/// How far apart, in metres, the parts of a school, hospital or church may lie when no grounds are mapped.
const SITE_METRES: f64 = 60.0;

/// Each feature that is part of another place, with the one that stands for it.
pub(super) fn duplicates<'a>(
    features: &'a [Feature],
    surroundings: &Surroundings<'a>,
) -> Vec<(&'a Feature, &'a Feature)> {
    let mut places: Vec<&Feature> = features.iter().filter(|feature| feature.meaning.purpose().is_some()).collect();
    places.sort_by_key(|feature| rank(feature));
    let mut merged = BTreeSet::new();
    let mut pairs = Vec::new();
    for part in places {
        let is_site = part.meaning.purpose().is_some_and(|purpose| is_institution(purpose.kind));
        let nearby = surroundings.places.near(part.at, if is_site { SITE_METRES } else { 0.0 });
        let wholes = nearby.chain(surroundings.places.beside(part)).filter(|whole| rank(whole) < rank(part));
        let whole = wholes
            .filter(|whole| !merged.contains(&whole.id) && is_part_of(part, whole))
            .min_by_key(|whole| rank(whole));
        if let Some(whole) = whole {
            merged.insert(part.id);
            pairs.push((part, whole));
        }
    }
    pairs
}

/// Lowest for the feature that best stands for a place: the largest of those whose use is stated.
fn rank(feature: &Feature) -> (bool, Reverse<Option<u64>>, ElementId) {
    let is_only_built_as = feature.meaning.purpose().is_some_and(|purpose| purpose.used_as.is_none());
    (is_only_built_as, Reverse(feature.area.map(f64::to_bits)), feature.id)
}

fn is_institution(kind: u16) -> bool {
    matches!(kind, EDUCATION | HEALTHCARE | RELIGIOUS)
}

fn is_part_of(part: &Feature, whole: &Feature) -> bool {
    let (Some(Purpose { kind, used_as }), Some(other)) = (part.meaning.purpose(), whole.meaning.purpose()) else {
        return false;
    };
    // Houses stay apart, even on the grounds of a home for the aged.
    if *kind != other.kind || (*kind == HOME && used_as.is_none() && part.area.is_some()) {
        return false;
    }
    let name = &part.meaning.name;
    let other_name = &whole.meaning.name;
    let has_same_name = !name.is_empty() && name == other_name;
    let has_same_use = used_as.is_none() || *used_as == other.used_as;
    let is_inside = |inner: &Feature, outer: &Feature| outer.contains(inner.at) || outer.has_corner(inner.at);
    if is_inside(part, whole) || (whole.area.is_none() && is_inside(whole, part)) {
        // Two shops of one sort may share a building, but their names tell them apart.
        let names_agree = name.is_empty() || other_name.is_empty() || used_as.is_none();
        return has_same_name || (has_same_use && (names_agree || is_institution(*kind)));
    }
    let is_practice = matches!(other.used_as.as_deref(), Some("pharmacy" | "dentist" | "doctors"));
    let is_wing = name.is_empty() && part.area.is_some();
    let is_label = other_name.is_empty() && part.area.is_none() && whole.area.is_some();
    is_institution(*kind) && (has_same_name || (has_same_use && !is_practice && (is_wing || is_label)))
}
