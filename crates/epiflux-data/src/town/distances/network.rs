//! Streets and places as one connected graph.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::nearest::{Foot, Segment, SegmentTree};
use super::sets::Sets;
use super::straight::between;
use crate::town::{Place, Plan, Point, RoadClass};

/// Lengths are whole units, so that their sums are exact in any order: in an `f32`, up to 1,048 km.
pub(super) const UNITS_PER_METRE: f32 = 16.0;
/// A part with less road than this is a scrap, unless it is the largest.
const SCRAP_METRES: f64 = 1000.0;
/// A place uses a scrap only if all other roads are this much further away.
const SCRAP_HANDICAP_METRES: f64 = 100.0;
/// A place joins an express road only if all other roads are this much further away.
const EXPRESS_HANDICAP_METRES: f64 = 1000.0;

/// The far end of an edge.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub to: u32,
    pub units: u32,
}

/// A connected, undirected graph, in which each place has a node of its own at the foot of its leg.
pub(super) struct Network {
    /// Each node's edges. No two lead to the same node.
    pub edges: Vec<Vec<Edge>>,
    /// Each place's node.
    pub feet: Vec<u32>,
    /// The metres from each place to its node, in whole units.
    pub legs: Vec<f32>,
    /// The length in metres of each straight gap that was closed.
    pub gaps: Vec<f64>,
}

fn units(metres: f64) -> u32 {
    (metres * f64::from(UNITS_PER_METRE) + 0.5) as u32
}

impl Network {
    /// Nothing if the plan has no streets.
    pub fn new(plan: &Plan) -> Option<Self> {
        let points = &plan.streets.points[..];
        let pairs = plan.streets.roads.iter().flat_map(|road| road.points.windows(2));
        let segments: Vec<Segment> = pairs.filter(|pair| pair[0] != pair[1]).map(|pair| [pair[0], pair[1]]).collect();
        if segments.is_empty() {
            return None;
        }
        let mut parts = Parts::new(points, &segments);
        let mut tree = SegmentTree::new(points, segments);
        let mut feet = feet(plan, &mut tree, &mut parts);
        let bridges = parts.join(points, &mut tree);

        let mut network = Self {
            edges: vec![Vec::new(); points.len() + feet.len() + bridges.len()],
            feet: (points.len()..points.len() + feet.len()).map(|node| node as u32).collect(),
            legs: feet.iter().map(|foot| units(foot.gap) as f32 / UNITS_PER_METRE).collect(),
            gaps: bridges.iter().map(|(_, foot)| foot.gap).collect(),
        };
        for (point, foot) in bridges {
            network.connect(point, (points.len() + feet.len()) as u32, units(foot.gap));
            feet.push(foot);
        }
        network.add_segments(points, &tree.segments, &feet);
        Some(network)
    }

    /// Cuts each segment at the feet that lie on it, whose nodes follow those of the points.
    fn add_segments(&mut self, points: &[Point], segments: &[Segment], feet: &[Foot]) {
        let length = |[from, to]: Segment| between(points[from as usize], points[to as usize]);
        let cut = |(foot, node): (&Foot, u32)| {
            (foot.segment, units(foot.share * length(segments[foot.segment as usize])), node)
        };
        let mut cuts: Vec<_> = feet.iter().zip(points.len() as u32..).map(cut).collect();
        cuts.sort_unstable();
        let mut cuts = cuts.into_iter().peekable();
        for (&segment, index) in segments.iter().zip(0..) {
            let mut last = segment[0];
            let mut covered = 0;
            while let Some((_, along, node)) = cuts.next_if(|cut| cut.0 == index) {
                self.connect(last, node, along - covered);
                last = node;
                covered = along;
            }
            self.connect(last, segment[1], units(length(segment)) - covered);
        }
    }

    fn connect(&mut self, one: u32, other: u32, units: u32) {
        // Two roads may share a segment, and then its length too.
        if self.edges[one as usize].iter().all(|edge| edge.to != other) {
            self.edges[one as usize].push(Edge { to: other, units });
            self.edges[other as usize].push(Edge { to: one, units });
        }
    }

    /// The pairs of places whose shares of the roads touch, with the metres between their feet.
    pub fn neighbours(&self) -> Vec<(u32, u32, f32)> {
        let mut nearest = vec![(u32::MAX, 0); self.edges.len()];
        for (&foot, place) in self.feet.iter().zip(0..) {
            nearest[foot as usize] = (0, place);
        }
        let mut feet = self.feet.iter().map(|&foot| (0, foot));
        let mut queue = BinaryHeap::new();
        while let Some((units, node)) = feet.next().or_else(|| queue.pop().map(|Reverse(entry)| entry)) {
            let (least, place) = nearest[node as usize];
            for edge in self.edges[node as usize].iter().filter(|_| units == least) {
                let further = units.saturating_add(edge.units);
                if further < nearest[edge.to as usize].0 {
                    nearest[edge.to as usize] = (further, place);
                    queue.push(Reverse((further, edge.to)));
                }
            }
        }
        let mut pairs = Vec::new();
        for (edges, &(units, place)) in self.edges.iter().zip(&nearest) {
            for edge in edges {
                let (other_units, other) = nearest[edge.to as usize];
                if place < other {
                    pairs.push((
                        place,
                        other,
                        (units as f32 + edge.units as f32 + other_units as f32) / UNITS_PER_METRE,
                    ));
                }
            }
        }
        pairs
    }
}

/// Where each place joins the roads: at the nearest point, unless that is on an express road or a scrap and another is near.
fn feet(plan: &Plan, tree: &mut SegmentTree, parts: &mut Parts) -> Vec<Foot> {
    const SHUNNED: u32 = 1;
    let express = plan.streets.roads.iter().filter(|road| road.class == RoadClass::Express);
    let express: BTreeSet<Segment> =
        express.flat_map(|road| road.points.windows(2)).map(|pair| [pair[0], pair[1]]).collect();
    let nearest = |place: &Place| tree.nearest(place.at, f64::INFINITY, None);
    let feet: Option<Vec<Foot>> = plan.places.iter().map(nearest).collect();
    let mut feet = feet.expect("there is a segment, and coordinates are finite");
    let mut leave = |is_left: &mut dyn FnMut(Segment) -> bool, handicap: f64| {
        tree.label(|segment| (is_left(segment) || express.contains(&segment)).into());
        for (foot, place) in feet.iter_mut().zip(&plan.places) {
            if is_left(tree.segments[foot.segment as usize]) {
                *foot = tree.nearest(place.at, foot.gap + handicap, Some(SHUNNED)).unwrap_or(*foot);
            }
        }
    };
    leave(&mut |segment| express.contains(&segment), EXPRESS_HANDICAP_METRES);
    leave(&mut |[point, _]| parts.is_scrap(point), SCRAP_HANDICAP_METRES);
    feet
}

/// The connected parts of the streets.
struct Parts {
    sets: Sets,
    /// The road in each part, at its lowest point.
    metres: Vec<f64>,
    largest: u32,
}

impl Parts {
    fn new(points: &[Point], segments: &[Segment]) -> Self {
        let mut sets = Sets::new(points.len());
        let mut metres = vec![0.0; points.len()];
        for &[from, to] in segments {
            sets.join(from, to);
        }
        let mut largest = sets.find(segments[0][0]);
        for &[from, to] in segments {
            let part = sets.find(from);
            metres[part as usize] += between(points[from as usize], points[to as usize]);
            if metres[part as usize] > metres[largest as usize] {
                largest = part;
            }
        }
        Self { sets, metres, largest }
    }

    fn is_scrap(&mut self, point: u32) -> bool {
        let part = self.sets.find(point);
        part != self.largest && self.metres[part as usize] < SCRAP_METRES
    }

    /// Joins each part but the largest to its nearest other, until one is left. Returns the ends of the gaps.
    fn join(mut self, points: &[Point], tree: &mut SegmentTree) -> Vec<(u32, Foot)> {
        let ends = tree.segments.as_flattened().iter().copied();
        let mut outside: Vec<u32> = ends.filter(|&point| self.sets.find(point) != self.largest).collect();
        outside.sort_unstable();
        outside.dedup();
        let mut bridges = Vec::new();
        while !outside.is_empty() {
            tree.label(|[point, _]| self.sets.find(point));
            let mut shortest = BTreeMap::<u32, (u32, Foot)>::new();
            for &point in &outside {
                let part = self.sets.find(point);
                let within = shortest.get(&part).map_or(f64::INFINITY, |(_, foot)| foot.gap);
                if let Some(foot) = tree.nearest(points[point as usize], within, Some(part)) {
                    shortest.insert(part, (point, foot));
                }
            }
            let mut found: Vec<_> = shortest.into_values().collect();
            found.sort_by(|one, other| one.1.gap.total_cmp(&other.1.gap));
            found.retain(|(point, foot)| self.sets.join(*point, tree.segments[foot.segment as usize][0]));
            bridges.extend(found);
            let largest = self.sets.find(self.largest);
            outside.retain(|&point| self.sets.find(point) != largest);
        }
        bridges
    }
}
