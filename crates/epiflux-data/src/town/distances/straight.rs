//! Straight lines, for towns without streets.

use crate::town::{Place, Point};

/// The metres between two points.
pub(in crate::town) fn between(one: Point, other: Point) -> f64 {
    let [x, y] = [one[0] - other[0], one[1] - other[1]];
    (x * x + y * y).sqrt()
}

/// Pairs of places that are mostly close, and that connect them all: those that follow each other on a Z-order curve.
/// The curve is laid three times, as each has seams across which it joins nothing.
pub(super) fn neighbours(places: &[Place]) -> Vec<(u32, u32, f32)> {
    let spread = |metres: f64| (0..32).fold(0, |bits, bit| bits | (metres as u64 >> bit & 1) << (2 * bit));
    let mut pairs = Vec::new();
    for thirds in [3.0, 4.0, 5.0] {
        let shift = f64::from(1 << 30) * thirds / 3.0;
        let key = |place: &Place| spread(place.at[0] + shift) << 1 | spread(place.at[1] + shift);
        let mut order: Vec<(u64, u32)> = places.iter().map(key).zip(0..).collect();
        order.sort_unstable();
        pairs.extend(order.windows(2).map(|pair| {
            let one = pair[0].1;
            let other = pair[1].1;
            (one, other, between(places[one as usize].at, places[other as usize].at) as f32)
        }));
    }
    pairs
}
