//! Groups places into zones by Ward's method: again and again, the two neighbours whose union is tightest are merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sets::Sets;
use super::straight::between;
use crate::town::{Place, Point};

/// Below the limit, merging goes on until places are this far from the middles of their zones, as a root mean square.
const FINE_SPREAD_METRES: f64 = 40.0;

struct Cluster {
    /// Zero once it has been merged into another.
    size: f32,
    middle: Point,
    mean_leg: f32,
    /// The clusters that it touches, and the metres between their middles.
    neighbours: Vec<(u32, f32)>,
}

/// The places of each zone, of which there are at most `limit`. The pairs of `neighbours` must connect all places.
/// With `legs`, distances are by road; without, they are straight.
pub(super) fn group(
    places: &[Place],
    legs: Option<&[f32]>,
    neighbours: Vec<(u32, u32, f32)>,
    limit: usize,
) -> Vec<Vec<u32>> {
    let single = |(index, place): (usize, &Place)| Cluster {
        size: 1.0,
        middle: place.at,
        mean_leg: legs.map_or(0.0, |legs| legs[index]),
        neighbours: Vec::new(),
    };
    let mut clusters = Clusters { all: places.iter().enumerate().map(single).collect(), by_road: legs.is_some() };
    for (one, other, metres) in neighbours {
        clusters.link(one, other, metres);
    }
    let entry = |clusters: &Clusters, cluster| Some(Reverse((clusters.cheapest(cluster)?.0.to_bits(), cluster)));
    let mut queue: BinaryHeap<_> = (0..places.len() as u32).filter_map(|cluster| entry(&clusters, cluster)).collect();
    let mut sets = Sets::new(places.len());
    let mut count = places.len();
    let mut allowance = FINE_SPREAD_METRES * FINE_SPREAD_METRES * places.len() as f64;
    while let Some(Reverse((queued_cost, cluster))) = queue.pop() {
        let Some((cost, other, metres)) = clusters.cheapest(cluster) else { continue };
        if cost.to_bits() <= queued_cost {
            allowance -= f64::from(cost);
            if count <= limit && allowance < 0.0 {
                break;
            }
            clusters.merge(cluster, other, metres);
            sets.join(cluster, other);
            count -= 1;
        }
        queue.extend(entry(&clusters, cluster));
    }
    let mut zones = vec![Vec::new(); places.len()];
    for place in 0..places.len() as u32 {
        zones[sets.find(place) as usize].push(place);
    }
    zones.retain(|zone| !zone.is_empty());
    zones
}

struct Clusters {
    all: Vec<Cluster>,
    by_road: bool,
}

impl Clusters {
    fn link(&mut self, one: u32, other: u32, metres: f32) {
        for (from, to) in [(one, other), (other, one)] {
            let neighbours = &mut self.all[from as usize].neighbours;
            match neighbours.iter_mut().find(|neighbour| neighbour.0 == to) {
                Some(known) => known.1 = known.1.min(metres),
                None => neighbours.push((to, metres)),
            }
        }
    }

    /// The least that a merger adds to the sum of squares, with that neighbour and the metres to it.
    fn cheapest(&self, cluster: u32) -> Option<(f32, u32, f32)> {
        let this = &self.all[cluster as usize];
        let merger = |&(neighbour, metres): &(u32, f32)| {
            let other = &self.all[neighbour as usize];
            let leg_difference = this.mean_leg - other.mean_leg;
            let weight = this.size * other.size / (this.size + other.size);
            (weight * (metres * metres + leg_difference * leg_difference), neighbour, metres)
        };
        this.neighbours.iter().map(merger).min_by(|one, other| one.0.total_cmp(&other.0))
    }

    fn merge(&mut self, kept: u32, gone: u32, apart: f32) {
        let [this, other] = self.all.get_disjoint_mut([kept as usize, gone as usize]).expect("neighbours differ");
        let share = other.size / (this.size + other.size);
        this.middle =
            [0, 1].map(|axis| this.middle[axis] + f64::from(share) * (other.middle[axis] - this.middle[axis]));
        this.mean_leg += share * (other.mean_leg - this.mean_leg);
        this.size += std::mem::take(&mut other.size);
        let middle = this.middle;

        // The new middle lies on the road between the old ones, so the way to a neighbour leads past one of those.
        let mut ways: Vec<_> = this.neighbours.drain(..).map(|(to, metres)| (to, metres, 1.0 - share)).collect();
        ways.extend(std::mem::take(&mut other.neighbours).into_iter().map(|(to, metres)| (to, metres, share)));
        ways.retain(|way| way.0 != kept && way.0 != gone);
        ways.sort_by_key(|way| way.0);
        for ways in ways.chunk_by(|one, other| one.0 == other.0) {
            let neighbour = &mut self.all[ways[0].0 as usize];
            let metres = if self.by_road {
                let past_one = ways.iter().map(|&(_, metres, weight)| metres + (1.0 - weight) * apart);
                let mean = if let [one, other] = ways { one.1 * one.2 + other.1 * other.2 } else { f32::INFINITY };
                past_one.fold(mean, f32::min)
            } else {
                between(middle, neighbour.middle) as f32
            };
            neighbour.neighbours.retain(|&(to, _)| to != kept && to != gone);
            neighbour.neighbours.push((kept, metres));
            self.all[kept as usize].neighbours.push((ways[0].0, metres));
        }
    }
}
