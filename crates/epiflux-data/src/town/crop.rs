//! The part of the globe that is kept, of a map or of a table.

use super::projection::MAX_REACH;
use super::{Crop, Projection};
use crate::DataError;

/// Rounded down, so that a box made with it is never too small.
const METRES_PER_DEGREE: f64 = 110_500.0;
pub(super) const SWAPPED: &str = "latitude and longitude look swapped";

pub(super) const CROP_HELP: &str = "crop with `map('FILE', lat = 47.14, lon = 9.52, radius = 2000)`, in degrees and \
                                    metres, or with `map('FILE', south = .., west = .., north = .., east = ..)`";

/// A crop with a margin, or the whole globe.
pub(super) struct Region {
    south: f64,
    north: f64,
    west: f64,
    /// Degrees eastwards from `west`.
    width: f64,
    circle: Option<(Projection, f64)>,
}

impl Region {
    pub fn new(crop: Option<Crop>, margin: f64) -> Self {
        let ([south, west, north, east], padding, circle) = match crop {
            None => ([-90.0, -180.0, 90.0, 180.0], 0.0, None),
            Some(Crop::Box(edges)) => (edges, margin, None),
            Some(Crop::Circle { lat, lon, radius }) => {
                ([lat, lon, lat, lon], radius + margin, Some((Projection { lat, lon }, radius + margin)))
            }
        };
        let lat_padding = padding / METRES_PER_DEGREE;
        let south = south - lat_padding;
        let north = north + lat_padding;
        let lon_padding = (lat_padding / libm::cos(north.max(-south).min(90.0).to_radians())).min(180.0);
        let width = east - west + if west > east { 360.0 } else { 0.0 };
        Self { south, north, west: west - lon_padding, width: width + 2.0 * lon_padding, circle }
    }

    pub fn contains(&self, lat: f64, lon: f64) -> bool {
        (self.south..=self.north).contains(&lat)
            && (self.width >= 360.0 || (lon - self.west).rem_euclid(360.0) <= self.width)
            && self.circle.is_none_or(|(centre, radius)| {
                let [x, y] = centre.to_plane()(lat, lon);
                x * x + y * y <= radius * radius
            })
    }
}

pub(super) fn describe(crop: Crop) -> String {
    match crop {
        Crop::Circle { lat, lon, radius } => format!("{radius} m round latitude {lat}, longitude {lon}"),
        Crop::Box([south, west, north, east]) => format!("latitude {south} to {north}, longitude {west} to {east}"),
    }
}

pub(super) fn swapped(crop: Crop) -> Crop {
    match crop {
        Crop::Circle { lat, lon, radius } => Crop::Circle { lat: lon, lon: lat, radius },
        Crop::Box([south, west, north, east]) => Crop::Box([west, south, east, north]),
    }
}

pub(super) fn fault(crop: Crop) -> Option<&'static str> {
    let (lats, lons) = match crop {
        Crop::Circle { lat, lon, .. } => ([lat; 2], [lon; 2]),
        Crop::Box([south, west, north, east]) => ([south, north], [west, east]),
    };
    match crop {
        _ if !lats.iter().all(|lat| lat.abs() <= 90.0) => Some("a latitude must be from -90 to 90"),
        _ if !lons.iter().all(|lon| lon.abs() <= 180.0) => Some("a longitude must be from -180 to 180"),
        Crop::Circle { radius, .. } if radius > 0.0 && radius <= MAX_REACH => None,
        Crop::Circle { .. } => Some("the radius must be above 0 and at most 280000 metres"),
        Crop::Box([south, _, north, _]) if south >= north => Some("south must be below north"),
        Crop::Box([_, west, _, east]) if west == east => Some("west and east must differ"),
        Crop::Box(_) => None,
    }
}

pub(super) fn check(name: &str, crop: Crop) -> Result<(), DataError> {
    let Some(cause) = fault(crop) else { return Ok(()) };
    let looks_swapped = cause.contains("latitude") && fault(swapped(crop)).is_none();
    let hint = if looks_swapped { format!("; {SWAPPED}") } else { String::new() };
    Err(DataError::new(name, format!("the crop ({}) is not valid: {cause}{hint}", describe(crop))).help(CROP_HELP))
}
