//! Features to places.

use std::collections::{BTreeMap, BTreeSet};

use super::duplicates::duplicates;
use super::feature::Feature;
use super::infer::{Guess, guess};
use super::report::Tally;
use super::rules::{COMMERCIAL, HOME, WORKPLACE};
use super::surroundings::Surroundings;
use super::tags::Verdict;
use crate::town::Place;

pub(super) fn places<'a>(features: &'a [Feature], surroundings: &Surroundings<'a>, tally: &mut Tally) -> Vec<Place> {
    let mut parts = BTreeSet::new();
    let mut lent_names = BTreeMap::new();
    for (part, whole) in duplicates(features, surroundings) {
        parts.insert(part.id);
        if !part.meaning.name.is_empty() {
            lent_names.entry(whole.id).or_insert(&part.meaning.name);
        }
    }
    let mut places = Vec::new();
    for feature in features.iter().filter(|feature| feature.is_kept) {
        if let Some(building) = feature.meaning.building {
            tally.buildings += 1;
            tally.odd_values += usize::from(building.has_odd_levels);
        }
        if parts.contains(&feature.id) {
            tally.parts_of_places += 1;
        } else if let Some(kind) = kind_of(feature, surroundings, tally) {
            let own_name = Some(&feature.meaning.name).filter(|name| !name.is_empty());
            let name = own_name.or(lent_names.get(&feature.id).copied()).map_or("", |name| name);
            places.push(Place { id: feature.id.to_string(), name: name.to_owned(), kind, at: feature.at });
        }
    }
    places
}

fn kind_of(feature: &Feature, surroundings: &Surroundings, tally: &mut Tally) -> Option<u16> {
    let (count, kind) = match (&feature.meaning.verdict, feature.meaning.building) {
        (Verdict::Place(purpose), _) => (&mut tally.tagged_places, Some(purpose.kind)),
        (_, None) => return None,
        (Verdict::Dropped, _) => (&mut tally.dropped_by_rule, None),
        (Verdict::NoRule, _) => (&mut tally.without_rule, None),
        (Verdict::PlainBuilding, Some(building)) => match guess(feature, building, surroundings) {
            Guess::Home => (&mut tally.inferred_homes, Some(HOME)),
            Guess::Workplace => (&mut tally.inferred_workplaces, Some(WORKPLACE)),
            Guess::Shop => (&mut tally.inferred_shops, Some(COMMERCIAL)),
            Guess::PartOfPlace => (&mut tally.parts_of_places, None),
            Guess::Small => (&mut tally.small_buildings, None),
            Guess::Hall => (&mut tally.halls, None),
            Guess::Remote => (&mut tally.remote_buildings, None),
            Guess::OnUninhabitedLand => (&mut tally.on_uninhabited_land, None),
        },
    };
    *count += 1;
    kind
}
