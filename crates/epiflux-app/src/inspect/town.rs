//! What there is to say of a town.

use epiflux_data::town::Plan;
use serde_json::{Map, Value, json};

use super::Inspection;
use crate::text::{self, counted, grouped, printable};

impl Inspection {
    /// Of a town that was read from the file, or made by the call, `name`.
    pub fn of_town(name: &str, plan: &Plan) -> Self {
        let warnings: Vec<String> = plan.warnings.iter().map(|warning| printable(warning)).collect();
        Self { text: in_words(name, plan), json: as_json(name, plan, &warnings), warnings }
    }
}

/// Each type of place with its number of places, which may be 0.
fn places_by_type(plan: &Plan) -> impl Iterator<Item = (&String, u64)> {
    let mut counts = vec![0; plan.types.len()];
    plan.places.iter().for_each(|place| counts[usize::from(place.kind)] += 1);
    plan.types.iter().zip(counts)
}

fn in_words(name: &str, plan: &Plan) -> String {
    let places: Vec<_> = places_by_type(plan).map(|(kind, count)| [kind.clone(), grouped(count)]).collect();
    let shown = |value: &String| value.parse().map_or_else(|_| value.clone(), grouped);
    let details: Vec<_> = plan.details.iter().map(|(label, value)| [label.clone(), shown(value)]).collect();
    format!(
        "{name} is a town of {} and {}\n{}\nHow it was made\n{}{}",
        counted(plan.places.len() as u64, "place"),
        counted(plan.streets.roads.len() as u64, "road"),
        text::table(&places),
        text::table(&details),
        plan.credit.as_ref().map_or(String::new(), |credit| format!("\nMap data {}\n", printable(credit)))
    )
}

fn as_json(name: &str, plan: &Plan, warnings: &[String]) -> Value {
    let places: Map<String, Value> = places_by_type(plan).map(|(kind, count)| (kind.clone(), count.into())).collect();
    let typed = |value: &String| value.parse::<u64>().map_or_else(|_| printable(value).into(), Value::from);
    let details: Map<String, Value> = plan.details.iter().map(|(label, value)| (label.clone(), typed(value))).collect();
    json!({
        "kind": "town",
        "file": name,
        "places": places,
        "roads": plan.streets.roads.len(),
        "origin": plan.projection.map(|origin| json!({ "lat": origin.lat, "lon": origin.lon })),
        "credit": plan.credit,
        "details": details,
        "warnings": warnings,
    })
}
