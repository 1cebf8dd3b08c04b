//! Homes along residential streets, for a map whose buildings have not been drawn.

use super::element::ElementId;
use super::feature::metres_between;
use super::rules::HOME;
use super::streets::segments;
use super::surroundings::Surroundings;
use super::tags::Land;
use crate::town::{Place, Point, Streets};

/// In metres.
pub(super) const SPACING: f64 = 50.0;
const SETBACK: f64 = 10.0;
const CLEARANCE: f64 = 20.0;
/// A longer straight stretch is a fault in the map, not a street to live on.
const LONGEST_SEGMENT: f64 = 5000.0;
/// A fully drawn town has several buildings for each plot.
const PLOTS_PER_BUILDING: usize = 4;

/// A spot beside a residential street.
pub(super) struct Plot {
    way: ElementId,
    /// Counted along the way, from 1.
    number: usize,
    pub at: Point,
}

/// Evenly spaced, and on alternate sides.
pub(super) fn plots(streets: &Streets, residential_ways: &[Option<ElementId>]) -> Vec<Plot> {
    let mut plots = Vec::new();
    let mut previous_way = None;
    let mut number = 0;
    for (road, way) in streets.roads.iter().zip(residential_ways).filter_map(|(road, &way)| Some((road, way?))) {
        if previous_way.replace(way) != Some(way) {
            number = 0;
        }
        let mut ahead = SPACING / 2.0;
        for [from, to] in segments(streets, road) {
            let length = metres_between(from, to);
            if length == 0.0 || length > LONGEST_SEGMENT {
                continue;
            }
            let [east, north] = [0, 1].map(|axis| (to[axis] - from[axis]) / length);
            while ahead < length {
                number += 1;
                let aside = if number % 2 == 0 { SETBACK } else { -SETBACK };
                let at = [from[0] + ahead * east - aside * north, from[1] + ahead * north + aside * east];
                plots.push(Plot { way, number, at });
                ahead += SPACING;
            }
            ahead -= length;
        }
    }
    plots
}

pub(super) fn has_hardly_any(buildings: usize, plots: &[Plot]) -> bool {
    buildings * PLOTS_PER_BUILDING < plots.len()
}

/// A home on each plot that is free.
pub(super) fn homes(plots: &[Plot], surroundings: &Surroundings) -> Vec<Place> {
    let is_free = |plot: &&Plot| {
        surroundings.buildings.near(plot.at, CLEARANCE).next().is_none()
            && !surroundings.is_on_grounds(plot.at)
            && matches!(surroundings.land_at(plot.at), None | Some(Land::Residential))
    };
    let home = |plot: &Plot| Place {
        id: format!("{}/home/{}", plot.way, plot.number),
        name: String::new(),
        kind: HOME,
        at: plot.at,
    };
    plots.iter().filter(is_free).map(home).collect()
}
