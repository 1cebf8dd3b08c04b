//! Between degrees and metres.

use super::Point;

/// How a town's points lie on the globe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    /// The origin's latitude, in degrees.
    pub lat: f64,
    /// The origin's longitude, in degrees.
    pub lon: f64,
}

/// Within this many metres of its origin, the projection is right to 0.1%.
pub(super) const MAX_REACH: f64 = 280_000.0;
/// The semi-major axis and the squared eccentricity of WGS 84.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

type Vector = [f64; 3];

fn dot(one: Vector, other: Vector) -> f64 {
    one[0] * other[0] + one[1] * other[1] + one[2] * other[2]
}

/// From the Earth's centre to a point on its surface.
fn surface(lat: f64, lon: f64) -> Vector {
    let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
    let normal = RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [normal * cos_lat * cos_lon, normal * cos_lat * sin_lon, normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
}

impl Projection {
    /// The directions east, north and up at the origin.
    fn axes(self) -> [Vector; 3] {
        let (sin_lat, cos_lat) = libm::sincos(self.lat.to_radians());
        let (sin_lon, cos_lon) = libm::sincos(self.lon.to_radians());
        [
            [-sin_lon, cos_lon, 0.0],
            [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        ]
    }

    /// A function from latitude and longitude to the plane that touches the globe at the origin. It has no seam at
    /// longitude 180, and shortens distances by under 0.1% within 280 km of the origin.
    pub(super) fn to_plane(self) -> impl Fn(f64, f64) -> Point + Copy {
        let origin = surface(self.lat, self.lon);
        let [east, north, _] = self.axes();
        move |lat, lon| {
            let point = surface(lat, lon);
            let offset = [0, 1, 2].map(|axis| point[axis] - origin[axis]);
            [dot(offset, east), dot(offset, north)]
        }
    }

    /// The latitude and longitude of a point.
    pub fn to_degrees(self, [x, y]: Point) -> (f64, f64) {
        let origin = surface(self.lat, self.lon);
        let [east, north, up] = self.axes();
        let above = [0, 1, 2].map(|axis| origin[axis] + x * east[axis] + y * north[axis]);
        // Stretched along its axis the ellipsoid is a sphere, and the way down to it solves a quadratic.
        let stretched = |vector: Vector| [vector[0], vector[1], vector[2] / (1.0 - ECCENTRICITY_SQUARED).sqrt()];
        let start = stretched(above);
        let direction = stretched(up);
        let along = dot(start, direction);
        let length = dot(direction, direction);
        let height =
            (along - (along * along - length * (dot(start, start) - RADIUS * RADIUS)).max(0.0).sqrt()) / length;
        let [px, py, pz] = [0, 1, 2].map(|axis| above[axis] - height * up[axis]);
        (
            libm::atan2(pz, (1.0 - ECCENTRICITY_SQUARED) * libm::hypot(px, py)).to_degrees(),
            libm::atan2(py, px).to_degrees(),
        )
    }
}
