//! A force layout after Fruchterman and Reingold: all dots repel, and links pull by their strength.

use super::Point;
use super::ties::Tie;

/// Pairs × rounds.
const WORK: usize = 60_000_000;
/// It keeps loose dots near the rest.
const GRAVITY: f32 = 1.2;
/// Of all links together, for each dot.
const PULL: f32 = 12.0;

pub fn relax(points: &mut [Point], ties: &[Tie]) {
    let dots = points.len();
    let rounds = (2 * WORK / (dots * dots)).clamp(1, 300);
    let weight = |tie: &Tie| tie.strength * tie.strength;
    let pull = PULL * dots as f32 / ties.iter().map(weight).sum::<f32>();
    for round in 0..rounds {
        let mut forces: Vec<Point> = points.iter().map(|point| point.map(|value| -GRAVITY * value)).collect();
        let mut push = |[one, other]: [usize; 2], by_square: &dyn Fn(f32) -> f32| {
            let x = points[one][0] - points[other][0];
            let y = points[one][1] - points[other][1];
            let factor = by_square(x * x + y * y);
            forces[one] = [forces[one][0] + x * factor, forces[one][1] + y * factor];
            forces[other] = [forces[other][0] - x * factor, forces[other][1] - y * factor];
        };
        for one in 0..dots {
            (0..one).for_each(|other| push([one, other], &|square| (1.0 + 2.0 / (square + 0.01)) / (square + 0.01)));
        }
        ties.iter().for_each(|tie| push(tie.ends, &|_| -pull * weight(tie) / 4.0));
        let longest_move = 0.02 + (dots as f32).sqrt() / 12.0 * (1.0 - round as f32 / rounds as f32).powi(3);
        for (point, [x, y]) in points.iter_mut().zip(forces) {
            let share = (longest_move / x.hypot(y)).min(0.2);
            *point = [point[0] + x * share, point[1] + y * share];
        }
    }
}
