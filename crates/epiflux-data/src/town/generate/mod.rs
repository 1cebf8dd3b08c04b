//! Makes up a town, by growing streets outward from a crossroads until they hold enough places.

mod land;
mod uses;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use land::{Corner, District, Draw, Land, Stretch};

use super::distances::between;
use super::{PLACE_TYPES, Place, Plan, Point, Road, RoadClass, Streets};

const SQUARE_METRES_PER_PLACE: f64 = 1200.0;

/// Ground for one place.
struct Lot {
    at: Point,
    corner: Corner,
    district: District,
    on_main_road: bool,
}

pub(super) fn plan(places: usize, seed: u64) -> Plan {
    let land = Land { seed, radius: (places as f64 * SQUARE_METRES_PER_PLACE / std::f64::consts::PI).sqrt() };
    let mut growth = Growth {
        land: &land,
        origin: land.position([0, 0]),
        point_of: foldhash::HashMap::default(),
        points: Vec::new(),
        frontier: BinaryHeap::new(),
        built: Vec::new(),
        lots: Vec::new(),
    };
    growth.reach([0, 0]);
    while growth.lots.len() < places {
        let Reverse((_, stretch, class)) = growth.frontier.pop().expect("main roads never end");
        growth.build(stretch, class);
    }
    let Growth { points, built, mut lots, .. } = growth;
    lots.truncate(places);
    lots.sort_by_cached_key(|lot| land.locate(lot.corner));
    let kinds = uses::assign(&land, &lots);
    let place = |(index, (lot, kind)): (usize, (&Lot, u16))| Place {
        id: (index + 1).to_string(),
        name: String::new(),
        kind,
        at: lot.at,
    };
    Plan {
        types: PLACE_TYPES.map(String::from).to_vec(),
        places: lots.iter().zip(kinds).enumerate().map(place).collect(),
        streets: Streets { points, roads: join_stretches(built) },
        projection: None,
        credit: None,
        details: vec![("format".to_owned(), format!("generated, with seed {seed}"))],
        warnings: Vec::new(),
    }
}

struct Growth<'a> {
    land: &'a Land,
    origin: Point,
    point_of: foldhash::HashMap<Corner, u32>,
    points: Vec<Point>,
    frontier: BinaryHeap<Reverse<(i64, Stretch, RoadClass)>>,
    built: Vec<(Stretch, RoadClass, [u32; 2])>,
    lots: Vec<Lot>,
}

impl Growth<'_> {
    /// A corner's point. The first visit opens the stretches that lead on from it.
    fn reach(&mut self, corner: Corner) -> u32 {
        if let Some(&point) = self.point_of.get(&corner) {
            return point;
        }
        for stretch in Stretch::around(corner) {
            let is_new = stretch.ends().iter().all(|end| !self.point_of.contains_key(end));
            if let Some(class) = self.land.road(stretch).filter(|_| is_new) {
                self.frontier.push(Reverse(((self.land.turn(stretch, class) * 1e9) as i64, stretch, class)));
            }
        }
        let at = self.land.position(corner);
        let point = self.points.len() as u32;
        self.points.push([at[0] - self.origin[0], at[1] - self.origin[1]]);
        self.point_of.insert(corner, point);
        point
    }

    fn build(&mut self, stretch: Stretch, class: RoadClass) {
        let ends = stretch.ends().map(|corner| self.reach(corner));
        self.built.push((stretch, class, ends));
        let [from, to] = ends.map(|point| self.points[point as usize]);
        let along = [to[0] - from[0], to[1] - from[1]];
        let length = between(from, to);
        let mut across = stretch.from;
        across[1 - stretch.axis] -= 1;
        let left = if stretch.axis == 0 { 1.0 } else { -1.0 };
        for (side, (corner, sign)) in [(stretch.from, left), (across, -left)].into_iter().enumerate() {
            let district = self.land.district(corner);
            // Cross streets leave their corners to the streets that they cross.
            let is_lined = self.land.is_with_grain(Stretch { from: corner, ..stretch });
            let (count, setback) = match district {
                District::Park => continue,
                District::Industrial => (usize::from(is_lined), 22.0),
                District::Centre if is_lined => ((length / 19.0) as usize, 10.0),
                District::Residential if is_lined => ((length / 22.0) as usize, 14.0),
                _ => (1, 13.0),
            };
            for index in 0..count {
                let draw =
                    |part| self.land.draw(Draw::Lot, stretch.from, ((index * 2 + side) * 2 + stretch.axis) * 3 + part);
                if draw(0) < 0.04 + 0.15 * self.land.remoteness(corner).min(2.0) {
                    continue;
                }
                let share = (index as f64 + 0.35 + 0.3 * draw(1)) / count as f64;
                let out = sign * setback * (0.85 + 0.4 * draw(2)) / length;
                let at = [from[0] + share * along[0] - out * along[1], from[1] + share * along[1] + out * along[0]];
                self.lots.push(Lot { at, corner, district, on_main_road: class == RoadClass::Main });
            }
        }
    }
}

/// Makes one road of each run of stretches.
fn join_stretches(mut built: Vec<(Stretch, RoadClass, [u32; 2])>) -> Vec<Road> {
    built.sort_unstable_by_key(|&(Stretch { axis, from }, ..)| (axis, from[1 - axis], from[axis]));
    let runs = built.chunk_by(|one, next| one.0.axis == next.0.axis && one.1 == next.1 && one.2[1] == next.2[0]);
    runs.map(|run| Road {
        points: std::iter::once(run[0].2[0]).chain(run.iter().map(|(.., ends)| ends[1])).collect(),
        class: run[0].1,
    })
    .collect()
}
