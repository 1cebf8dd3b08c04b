//! The table of distances between zones.
//!
//! Each zone is measured from one place, its hub, and at a sample of its places. The mean distance between zones A and
//! B is taken as mean(A, hub B) + mean(hub A, B) - (hub A, hub B). That is exact for single places, and wherever all
//! ways between the two zones pass one point.

use std::num::NonZero;
use std::ops::Range;

use super::hierarchy::Hierarchy;
use super::network::Network;
use super::straight::between;
use super::{LANES, Lanes};
use crate::town::{Place, Point};

/// The most places at which a zone is measured, besides its hub.
const SAMPLE_SIZE: usize = 12;
/// The way between two places of a zone, over the sum of their ways to its middle: 0.67 on a line, and 0.68 in a disc.
const DIRECTNESS: f32 = 0.68;
/// Less work than this does not pay for a thread.
const ZONES_PER_THREAD: usize = 256;

struct Zone {
    size: f32,
    /// Indices of sampled places. The hub is the first.
    sample: Range<usize>,
}

enum Ways {
    Roads(Hierarchy),
    Straight(Vec<Point>),
}

struct Survey {
    zones: Vec<Zone>,
    /// The leg of each sampled place.
    legs: Vec<f32>,
    ways: Ways,
}

/// Row by row, the metres between the zones whose places are `members`.
pub(super) fn measure(
    places: &[Place],
    network: Option<Network>,
    members: &[Vec<u32>],
    threads: Option<NonZero<usize>>,
) -> Vec<f32> {
    let survey = Survey::new(places, network, members);
    let count = members.len();
    let threads = threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let rows_each = count.div_ceil(threads).max(ZONES_PER_THREAD).next_multiple_of(LANES);
    let mut metres = vec![0.0; count * count];
    std::thread::scope(|scope| {
        let mut shares = metres.chunks_mut(rows_each * count.max(1)).enumerate();
        let own = shares.next();
        let survey = &survey;
        for (share, rows) in shares {
            scope.spawn(move || survey.fill_halves(share * rows_each, rows));
        }
        if let Some((_, rows)) = own {
            survey.fill_halves(0, rows);
        }
    });
    add_transpose(&mut metres, count);
    metres
}

/// Goes in strips, to stay in the cache.
fn add_transpose(metres: &mut [f32], count: usize) {
    const STRIP: usize = 16;
    for first in (0..count).step_by(STRIP) {
        for column in first..count {
            for row in first..(first + STRIP).min(column + 1) {
                let sum = (metres[row * count + column] + metres[column * count + row]).max(1.0);
                metres[row * count + column] = sum;
                metres[column * count + row] = sum;
            }
        }
    }
}

/// The place nearest to a zone's middle, then others that are evenly spread over its bearings.
fn sample(places: &[Place], members: &[u32]) -> Vec<u32> {
    let at = |place: u32| places[place as usize].at;
    let middle = [0, 1].map(|axis| members.iter().map(|&place| at(place)[axis]).sum::<f64>() / members.len() as f64);
    let hub = members.iter().min_by_key(|&&place| between(at(place), middle).to_bits());
    let mut others: Vec<u32> = members.iter().filter(|&place| Some(place) != hub).copied().collect();
    let count = others.len();
    let taken = others.len().min(SAMPLE_SIZE);
    if taken < count {
        let bearing = |place| libm::atan2(at(place)[1] - middle[1], at(place)[0] - middle[0]);
        others.sort_by_cached_key(|&place| (bearing(place) * 1e6) as i32);
    }
    hub.copied().into_iter().chain((0..taken).map(|index| others[(2 * index + 1) * count / (2 * taken)])).collect()
}

impl Survey {
    fn new(places: &[Place], network: Option<Network>, members: &[Vec<u32>]) -> Self {
        let mut sampled = Vec::new();
        let mut zones = Vec::new();
        for members in members {
            let start = sampled.len();
            sampled.extend(sample(places, members).into_iter().map(|place| place as usize));
            zones.push(Zone { size: members.len() as f32, sample: start..sampled.len() });
        }
        let Some(Network { edges, feet, legs, .. }) = network else {
            let ways = Ways::Straight(sampled.iter().map(|&place| places[place].at).collect());
            return Self { zones, legs: vec![0.0; sampled.len()], ways };
        };
        let terminals: Vec<u32> = sampled.iter().map(|&place| feet[place]).collect();
        let legs = sampled.iter().map(|&place| legs[place]).collect();
        Self { zones, legs, ways: Ways::Roads(Hierarchy::new(edges, &terminals)) }
    }

    /// Fills rows, from `first` on, with values that give the distances when they are added to their mirror images.
    fn fill_halves(&self, first: usize, rows: &mut [f32]) {
        let count = self.zones.len();
        let mut swept = Vec::new();
        let mut columns = Vec::new();
        for (sources, rows) in self.zones[first..].chunks(LANES).zip(rows.chunks_mut(LANES * count)) {
            let hubs: Vec<usize> = sources.iter().map(|zone| zone.sample.start).collect();
            if let Ways::Roads(hierarchy) = &self.ways {
                hierarchy.sweep(&hubs, &mut swept);
            }
            let between_feet = |sampled: usize| -> Lanes {
                match &self.ways {
                    Ways::Roads(hierarchy) => swept[hierarchy.terminals[sampled] as usize],
                    Ways::Straight(points) => std::array::from_fn(|lane| {
                        hubs.get(lane).map_or(0.0, |&hub| between(points[hub], points[sampled]) as f32)
                    }),
                }
            };
            columns.clear();
            columns.extend(self.zones.iter().map(|zone| self.halves(zone, between_feet)));
            for (lane, (row, source)) in rows.chunks_mut(count).zip(sources).enumerate() {
                row.iter_mut().zip(&columns).for_each(|(cell, column)| *cell = column[lane]);
                let own = self.zones.partition_point(|zone| zone.sample.start < source.sample.start);
                row[own] = self.within(source, |sampled| between_feet(sampled)[lane]) / 2.0;
            }
        }
    }

    /// From each source: the mean way to a zone's places, less half the way to the foot of its hub.
    fn halves(&self, zone: &Zone, between_feet: impl Fn(usize) -> Lanes) -> Lanes {
        let hub = zone.sample.start;
        let others = zone.sample.start + 1..zone.sample.end;
        let to_hub = between_feet(hub);
        let weight = (1.0 - 1.0 / zone.size) / others.len().max(1) as f32;
        let mut halves = to_hub.map(|metres| metres / 2.0 + self.legs[hub]);
        for other in others {
            let to_other = between_feet(other);
            let longer_leg = self.legs[other] - self.legs[hub];
            for lane in 0..LANES {
                halves[lane] += weight * (to_other[lane] - to_hub[lane] + longer_leg);
            }
        }
        halves
    }

    /// The mean way between two different places of a zone.
    fn within(&self, zone: &Zone, from_hub: impl Fn(usize) -> f32) -> f32 {
        let others = zone.sample.start + 1..zone.sample.end;
        if others.is_empty() {
            return 0.0;
        }
        let road = others.clone().map(from_hub).sum::<f32>() / others.len() as f32;
        let leg = self.legs[others.clone()].iter().sum::<f32>() / others.len() as f32;
        let pairs_with_hub = 2.0 / zone.size;
        pairs_with_hub * (self.legs[zone.sample.start] + road + leg)
            + (1.0 - pairs_with_hub) * 2.0 * (leg + DIRECTNESS * road)
    }
}
