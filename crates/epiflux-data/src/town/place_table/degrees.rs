//! Checks, crops and projects latitudes and longitudes.

use super::Entry;
use crate::DataError;
use crate::town::crop::{self, Region};
use crate::town::{Crop, Point, Projection};

const EARTH_RADIUS_METRES: f64 = 6_371_000.0;
/// A place may be this far from the middle of its town. There the plane shortens distances by 1%.
const MAX_RADIUS_METRES: f64 = 1_000_000.0;
/// A place that is further out than this, but would be ten times nearer with its coordinates swapped, has them swapped.
const STRAY_METRES: f64 = 50_000.0;
/// Hardly anyone lives outside these latitudes.
const INHABITED: std::ops::RangeInclusive<f64> = -56.0..=72.0;
const SWAP_HELP: &str = "latitude is degrees north, from -90 to 90, and longitude is degrees east, from -180 to 180";

/// The metres between two latitudes and longitudes, on a sphere.
fn arc(one: Point, other: Point) -> f64 {
    let haversine = |degrees: f64| (1.0 - libm::cos(degrees.to_radians())) / 2.0;
    let narrowing = libm::cos(one[0].to_radians()) * libm::cos(other[0].to_radians());
    let angle = haversine(one[0] - other[0]) + narrowing * haversine(one[1] - other[1]);
    2.0 * EARTH_RADIUS_METRES * libm::asin(angle.clamp(0.0, 1.0).sqrt())
}

fn swapped([lat, lon]: Point) -> Point {
    [lon, lat]
}

fn is_on_globe([lat, lon]: Point) -> bool {
    lat.abs() <= 90.0 && lon.abs() <= 180.0
}

fn fault(name: &str, entry: &Entry, cause: &str) -> DataError {
    let [lat, lon] = entry.place.at;
    DataError::at(name, entry.line, format!("latitude {lat:?} and longitude {lon:?} {cause}")).help(SWAP_HELP)
}

pub(super) fn check_range(name: &str, entries: &[Entry]) -> Result<(), DataError> {
    match entries.iter().find(|entry| !is_on_globe(entry.place.at)) {
        Some(entry) if is_on_globe(swapped(entry.place.at)) => Err(fault(name, entry, "look swapped")),
        Some(entry) => Err(fault(name, entry, "are out of range; if they are metres, name the columns x and y")),
        None => Ok(()),
    }
}

/// Keeps the entries that lie within the crop.
pub(super) fn crop(name: &str, entries: &mut Vec<Entry>, crop: Crop) -> Result<(), DataError> {
    crop::check(name, crop)?;
    let region = Region::new(Some(crop), 0.0);
    let holds = |[lat, lon]: Point| region.contains(lat, lon);
    if !entries.iter().any(|entry| holds(entry.place.at)) {
        let [lat, lon] = median(entries);
        let hint = if entries.iter().any(|entry| holds(swapped(entry.place.at))) {
            "; latitude and longitude look swapped, in the crop or in the table"
        } else {
            ""
        };
        return Err(DataError::new(name, format!("the crop holds no place{hint}"))
            .help(format!("the places lie around latitude {lat:.4}, longitude {lon:.4}")));
    }
    entries.retain(|entry| holds(entry.place.at));
    Ok(())
}

/// Across longitude 180 the median is at the edge of the town, which is near enough.
fn median(entries: &[Entry]) -> Point {
    [0, 1].map(|axis| {
        let mut values: Vec<f64> = entries.iter().map(|entry| entry.place.at[axis]).collect();
        *values.select_nth_unstable_by(entries.len() / 2, f64::total_cmp).1
    })
}

/// Turns degrees into metres. Gives a warning if all of them may be swapped.
pub(super) fn project(name: &str, entries: &mut [Entry]) -> Result<(Projection, Option<String>), DataError> {
    let middle @ [lat, lon] = median(entries);
    let projection = Projection { lat, lon };
    let to_plane = projection.to_plane();
    for entry in entries {
        let at = entry.place.at;
        let metres = arc(entry.place.at, middle);
        let distance = || format!("{:.0} km from the middle of the town", metres / 1000.0);
        if metres > STRAY_METRES && arc(swapped(at), middle) < metres / 10.0 {
            return Err(fault(name, entry, &format!("look swapped: they are {}", distance())));
        }
        if metres > MAX_RADIUS_METRES {
            let cause = format!("are {}, past the limit of {} km", distance(), MAX_RADIUS_METRES / 1000.0);
            return Err(fault(name, entry, &cause).help("mend or remove the row, or crop the town"));
        }
        entry.place.at = to_plane(at[0], at[1]);
    }
    let warning = (!INHABITED.contains(&lat) && INHABITED.contains(&lon))
        .then(|| format!("the town is near a pole, at latitude {lat:.2} and longitude {lon:.2}; they look swapped"));
    Ok((projection, warning))
}
