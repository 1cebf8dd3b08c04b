//! Places a network's dots, so that those with close ties lie together. No result depends on it.

mod packing;
mod springs;
mod ties;

use packing::{along_curve, spread_over, sunflower};
use ties::Tie;

pub type Point = [f32; 2];

/// Springs take time for every pair of dots.
const MOST_ON_SPRINGS: usize = 1500;
const SMOOTHINGS: usize = 8;

/// A point for each dot, at any scale. `links` are sorted, each with its lower end first.
pub fn arrange(dots: usize, links: &[[u32; 2]]) -> Vec<Point> {
    if links.is_empty() {
        return sunflower(dots);
    }
    let ties = ties::weigh(dots, links);
    let components = ties::components(dots, &ties);
    // Households and classes: no one component is the network.
    let largest = components.iter().filter(|part| part.len() > 1).map(Vec::len).max().unwrap_or(0);
    if largest * 3 < components.iter().map(Vec::len).filter(|&size| size > 1).sum() {
        return packing::islands(dots, &components);
    }
    let slots = sunflower(dots);
    let mut points = spread_over(&along_curve(&components.concat()), &slots);
    for _ in 0..SMOOTHINGS {
        points = spread_over(&towards_neighbours(&points, &ties), &slots);
    }
    if dots <= MOST_ON_SPRINGS {
        springs::relax(&mut points, &ties);
    }
    points
}

/// Far neighbours count for little, so that a shortcut does not drag a dot from its patch.
fn towards_neighbours(points: &[Point], ties: &[Tie]) -> Vec<Point> {
    const OWN_WEIGHT: f32 = 1e-3;
    let mut sums: Vec<[f32; 3]> = points.iter().map(|[x, y]| [x * OWN_WEIGHT, y * OWN_WEIGHT, OWN_WEIGHT]).collect();
    for &Tie { ends: [one, other], strength } in ties {
        let from = points[one];
        let to = points[other];
        let weight = strength * strength / (1.0 + (from[0] - to[0]).hypot(from[1] - to[1]));
        let middle = [from[0].midpoint(to[0]) * weight, from[1].midpoint(to[1]) * weight, weight];
        for end in [one, other] {
            sums[end].iter_mut().zip(middle).for_each(|(sum, part)| *sum += part);
        }
    }
    sums.into_iter().map(|[x, y, weight]| [x / weight, y / weight]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each dot is linked to the next three on a ring, under numbers that hide the ring.
    fn scrambled_ring(dots: u32) -> Vec<[u32; 2]> {
        let name = |place: u32| place % dots * 7919 % dots;
        let ends = (0..dots).flat_map(|place| (1..=3).map(move |ahead| [name(place), name(place + ahead)]));
        let mut links: Vec<_> = ends.map(|[one, other]| [one.min(other), one.max(other)]).collect();
        links.sort_unstable();
        links
    }

    #[test]
    fn linked_dots_lie_close_and_no_two_coincide() {
        for dots in [200, 3000] {
            let links = scrambled_ring(dots);
            let points = arrange(dots as usize, &links);
            let apart = |[one, other]: [u32; 2]| {
                let from = points[one as usize];
                let to = points[other as usize];
                (from[0] - to[0]).hypot(from[1] - to[1])
            };
            let linked = links.iter().copied().map(apart).sum::<f32>() / links.len() as f32;
            let any = (1..dots).map(|dot| apart([dot - 1, dot])).sum::<f32>() / dots as f32;
            assert!(linked < any / 4.0, "{dots} dots: {linked} against {any}");
            assert!((0..dots).all(|dot| (0..dot).all(|other| apart([dot, other]) > any / 1000.0)));
        }
    }

    #[test]
    fn the_smallest_networks_have_finite_points() {
        for (dots, links) in [(0, &[][..]), (1, &[]), (2, &[[0, 1]]), (5, &[[0, 1], [2, 3]])] {
            let points = arrange(dots, links);
            assert!(points.len() == dots && points.iter().flatten().all(|value| value.is_finite()));
        }
    }
}
