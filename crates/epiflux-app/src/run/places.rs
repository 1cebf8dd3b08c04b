//! A town's places and their infections as GeoJSON (RFC 7946).

use epiflux::{Result, Simulation};
use epiflux_core::internal;
use epiflux_data::town::Plan;
use serde_json::json;

use crate::Provenance;
use crate::files::Output;

/// Writes a town's places as GeoJSON, one on each line. The provenance and the map's credit are "foreign members",
/// which the format allows.
pub fn write_places(simulation: &Simulation, plan: &Plan, provenance: &Provenance, out: &mut Output) -> Result<()> {
    let mut residents = vec![0_u32; plan.places.len()];
    simulation.world().homes().unwrap_or_default().iter().for_each(|&home| residents[home as usize] += 1);
    let provenance = provenance.to_value();
    let credit = json!(plan.credit);
    let head = format!(r#"{{"type":"FeatureCollection","attribution":{credit},"epiflux":{provenance},"features":["#);
    out.put(head.as_bytes())?;
    for (index, place) in plan.places.iter().enumerate() {
        let geometry = plan.projection.map(|projection| {
            let (lat, lon) = projection.to_degrees(place.at);
            json!({ "type": "Point", "coordinates": [rounded(lon, 1e7), rounded(lat, 1e7)] })
        });
        let properties = json!({
            "place": place.id,
            "place_type": plan.types[usize::from(place.kind)],
            "name": Some(&place.name).filter(|name| !name.is_empty()),
            "residents": residents[index],
            "infections": internal::infections_by_place(simulation)[index],
            "x": rounded(place.at[0], 100.0),
            "y": rounded(place.at[1], 100.0),
        });
        let feature = json!({ "type": "Feature", "id": place.id, "geometry": geometry, "properties": properties });
        out.put(format!("{}\n{feature}", if index == 0 { "" } else { "," }).as_bytes())?;
    }
    out.put(b"\n]}\n")
}

fn rounded(value: f64, parts: f64) -> f64 {
    // Adding 0 turns -0 into 0.
    (value * parts).round() / parts + 0.0
}
