//! Layouts in which each dot has about one unit of area to itself.

use std::f32::consts::PI;

use super::Point;

const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// Points that fill a disc evenly.
pub fn sunflower(dots: usize) -> Vec<Point> {
    (0..dots).map(|index| seed(index, index as f32 + 0.5)).collect()
}

/// The `index`th seed of a sunflower, with this much area nearer to the centre.
fn seed(index: usize, area: f32) -> Point {
    let (sine, cosine) = (index as f64 * GOLDEN_ANGLE).sin_cos();
    let radius = (area / PI).sqrt();
    [radius * cosine as f32, radius * sine as f32]
}

/// Each component as a disc of its own, with the largest in the middle.
pub fn islands(dots: usize, parts: &[Vec<usize>]) -> Vec<Point> {
    let mut points = vec![[0.0; 2]; dots];
    let mut taken = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let radius = (part.len() as f32 / PI).sqrt();
        let area = if part.len() == 1 { 1.2 } else { 5.0 * (radius + 0.3).powi(2) };
        let centre = seed(index, taken + area / 2.0);
        part.iter().zip(sunflower(part.len())).for_each(|(&dot, [x, y])| points[dot] = [centre[0] + x, centre[1] + y]);
        taken += area;
    }
    points
}

/// Puts the dots in this order along a Hilbert curve, on which every stretch is a compact patch.
pub fn along_curve(order: &[usize]) -> Vec<Point> {
    const LEVELS: u32 = 9;
    let mut points = vec![[0.0; 2]; order.len()];
    for (rank, &dot) in order.iter().enumerate() {
        let distance_along = (rank << (2 * LEVELS)) / order.len();
        let mut x = 0;
        let mut y = 0;
        for level in 0..LEVELS {
            let side = 1 << level;
            (x, y) = match distance_along >> (2 * level) & 3 {
                0 => (y, x),
                1 => (x, y + side),
                2 => (x + side, y + side),
                _ => (2 * side - 1 - y, side - 1 - x),
            };
        }
        points[dot] = [x as f32, y as f32];
    }
    points
}

/// Gives each dot one of the slots, and keeps who is left of whom and who above as far as it can.
pub fn spread_over(points: &[Point], slots: &[Point]) -> Vec<Point> {
    let mut dots: Vec<usize> = (0..points.len()).collect();
    let mut slots = slots.to_vec();
    halve(points, &mut dots, &mut slots, 0);
    let mut spread = vec![[0.0; 2]; points.len()];
    dots.into_iter().zip(slots).for_each(|(dot, slot)| spread[dot] = slot);
    spread
}

fn halve(points: &[Point], dots: &mut [usize], slots: &mut [Point], axis: usize) {
    let half = dots.len() / 2;
    if half > 0 {
        dots.select_nth_unstable_by(half, |&one, &other| points[one][axis].total_cmp(&points[other][axis]));
        slots.select_nth_unstable_by(half, |one, other| one[axis].total_cmp(&other[axis]));
        halve(points, &mut dots[..half], &mut slots[..half], 1 - axis);
        halve(points, &mut dots[half..], &mut slots[half..], 1 - axis);
    }
}
