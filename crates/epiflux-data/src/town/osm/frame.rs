//! Where on the globe the town is, strays aside, and the plane on which it is laid out.

use super::element::Position;
use crate::DataError;
use crate::town::Projection;
use crate::town::projection::MAX_REACH;

/// A few things beyond an empty ring of this many metres are strays.
const STRAY_GAP: f64 = 30_000.0;
const EARTH_RADIUS: f64 = 6_371_000.0;

/// From the Earth's centre. Unlike degrees, it has no seam at longitude 180.
fn towards(lat: f64, lon: f64) -> [f64; 3] {
    let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

fn direction(position: Position) -> [f64; 3] {
    towards(position.lat(), position.lon())
}

fn chord_metres(one: [f64; 3], other: [f64; 3]) -> f64 {
    EARTH_RADIUS * one.iter().zip(other).map(|(one, other)| (one - other) * (one - other)).sum::<f64>().sqrt()
}

/// The circle that holds the bulk of a map.
pub(super) struct Cluster {
    /// Degrees of one of its most central points.
    middle: Projection,
    centre: [f64; 3],
    radius: f64,
}

impl Cluster {
    /// Extracts hold far-off members of their relations. So beyond a wide gap, up to 1% of the `shapes` and a minority
    /// of lone `points` are left out.
    pub fn of(shapes: &[Position], points: &[Position]) -> Option<Self> {
        let positions: Vec<Position> = [shapes, points].concat();
        let directions: Vec<_> = positions.iter().copied().map(direction).collect();
        let last = directions.len().checked_sub(1)?;
        let median = [0, 1, 2].map(|axis| {
            let mut values: Vec<f64> = directions.iter().map(|direction| direction[axis]).collect();
            *values.select_nth_unstable_by(last / 2, f64::total_cmp).1
        });
        let offsets = directions.iter().map(|&direction| chord_metres(direction, median));
        let (_, middle) = offsets.zip(positions).min_by(|one, other| one.0.total_cmp(&other.0))?;
        let centre = direction(middle);
        let mut distances: Vec<(f64, bool)> = directions
            .iter()
            .enumerate()
            .map(|(index, &to)| (chord_metres(centre, to), index < shapes.len()))
            .collect();
        distances.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut farthest = distances[last].0;
        let mut shapes_beyond = 0;
        for index in (distances.len() / 2 + 1..=last).rev() {
            shapes_beyond += usize::from(distances[index].1);
            if shapes_beyond > shapes.len() / 100 {
                break;
            }
            if distances[index].0 - distances[index - 1].0 > STRAY_GAP {
                farthest = distances[index - 1].0;
            }
        }
        let middle = Projection { lat: middle.lat(), lon: middle.lon() };
        Some(Self { middle, centre, radius: farthest + STRAY_GAP })
    }

    pub fn holds(&self, position: Position) -> bool {
        chord_metres(self.centre, direction(position)) <= self.radius
    }

    /// South, west, north and east of those positions that it holds, less the `trimmed` outermost on each side.
    pub fn edges(&self, positions: &[Position], trimmed: usize) -> [f64; 4] {
        let Projection { lat, lon } = self.middle;
        let held = positions.iter().filter(|&&position| self.holds(position));
        let (northwards, eastwards) =
            held.map(|position| (position.lat() - lat, wrapped(position.lon() - lon))).unzip();
        let range = |mut offsets: Vec<f64>| {
            offsets.sort_unstable_by(f64::total_cmp);
            [offsets[trimmed], offsets[offsets.len() - 1 - trimmed]]
        };
        let [south, north] = range(northwards);
        let [west, east] = range(eastwards);
        [lat + south, wrapped(lon + west), lat + north, wrapped(lon + east)]
    }

    pub fn crop_help(&self) -> String {
        let Projection { lat, lon } = self.middle;
        format!("crop to a part of the map, such as `map('FILE', lat = {lat:.4}, lon = {lon:.4}, radius = 2000)`")
    }

    /// The projection whose origin is midway between the edges of the given positions.
    pub fn projection(&self, name: &str, positions: &[Position]) -> Result<Projection, DataError> {
        let [south, west, north, east] = self.edges(positions, 0);
        let origin =
            Projection { lat: (south + north) / 2.0, lon: wrapped(west + (east - west).rem_euclid(360.0) / 2.0) };
        let centre = towards(origin.lat, origin.lon);
        let held = positions.iter().filter(|&&position| self.holds(position));
        let reach = held.map(|&position| chord_metres(centre, direction(position))).fold(0.0, f64::max);
        if reach > MAX_REACH {
            let reach = reach / 1000.0;
            let limit = MAX_REACH / 1000.0;
            let message = format!(
                "the map is too wide for a town: it reaches {reach:.0} km from its centre, and the limit is {limit} km"
            );
            return Err(DataError::new(name, message).help(self.crop_help()));
        }
        Ok(origin)
    }
}

fn wrapped(lon: f64) -> f64 {
    (lon + 180.0).rem_euclid(360.0) - 180.0
}
