//! From a plan to the distances between its places.

mod hierarchy;
mod matrix;
mod nearest;
mod network;
mod sets;
mod straight;
#[cfg(test)]
mod tests;
mod zones;

use network::Network;
pub(super) use straight::between;

use super::options::DEFAULT_ZONES;
use super::{Distances, Plan, Town, TownOptions};
use crate::error::counted;

/// How many sources are measured side by side.
const LANES: usize = 32;
type Lanes = [f32; LANES];

/// A gap or a leg that is longer than this makes distances doubtful.
const FAR_METRES: f64 = 1000.0;

/// Measures a plan, and adds to its details how.
pub(super) fn measure(mut plan: Plan, options: &TownOptions) -> Town {
    let network = Network::new(&plan);
    describe(network.as_ref(), &mut plan);
    let places = &plan.places;
    let limit = options.zones.unwrap_or(DEFAULT_ZONES);
    let members = match &network {
        _ if places.len() <= limit => (0..places.len() as u32).map(|place| vec![place]).collect(),
        Some(network) => zones::group(places, Some(&network.legs), network.neighbours(), limit),
        None => zones::group(places, None, straight::neighbours(places), limit),
    };
    let mut zone_of = vec![0; places.len()];
    for (members, zone) in members.iter().zip(0..) {
        members.iter().for_each(|&place| zone_of[place as usize] = zone);
    }
    let zones = members.len();
    let metres = matrix::measure(places, network, &members, options.threads);
    let how = if zones == places.len() { "none; distances are exact".to_owned() } else { zones.to_string() };
    plan.details.push(("zones".to_owned(), how));
    Town { plan, distances: Distances { zone_of, zones, metres } }
}

fn describe(network: Option<&Network>, plan: &mut Plan) {
    let mut note = |label: &str, value: String| plan.details.push((label.to_owned(), value));
    let Some(Network { gaps, legs, .. }) = network else {
        return note("distances", "straight lines, as there are no streets".to_owned());
    };
    note("distances", "by road".to_owned());
    if let Some(longest) = gaps.iter().copied().reduce(f64::max) {
        note("unconnected road parts", format!("{}, joined by straight gaps of up to {longest:.0} m", gaps.len()));
    }
    let remote = legs.iter().filter(|&&leg| f64::from(leg) > FAR_METRES).count();
    if remote > 0 {
        note("over 1 km from a road", counted(remote, "place"));
    }
    if remote * 10 > legs.len() {
        plan.warnings.push(format!(
            "{remote} of {} are over 1 km from a road, so their distances are too long; the map may lack streets",
            counted(legs.len(), "place")
        ));
    }
}
