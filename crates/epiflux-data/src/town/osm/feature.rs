//! Things on the map in metres, and how to find them by where they are.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::element::{ElementId, Position};
use super::outline::{Outline, Ring};
use super::tags::Meaning;
use crate::town::Point;
use crate::town::plan::bounds;

pub(super) struct Feature {
    pub id: ElementId,
    pub meaning: Meaning,
    /// Its centre of area.
    pub at: Point,
    /// In square metres. None for a point.
    pub area: Option<f64>,
    /// Whether its centre lies inside the crop. Those outside only tell about those inside.
    pub is_kept: bool,
    rings: Vec<Vec<Point>>,
}

impl Feature {
    pub fn new(outline: Outline, project: impl Fn(Position) -> Point, keeps: impl Fn(Point) -> bool) -> Self {
        let Outline { id, meaning, anchor, outer, inner } = outline;
        let project_ring = |ring: &Ring| ring.iter().map(|&position| project(position)).collect();
        let rings: Vec<Vec<Point>> = outer.iter().chain(&inner).map(project_ring).collect();
        let mut area = 0.0;
        let mut moment = [0.0; 2];
        let corner = project(anchor);
        for (index, ring) in rings.iter().enumerate() {
            let (ring_area, ring_moment) = area_and_moment(ring, corner);
            let sign = ring_area.signum() * if index < outer.len() { 1.0 } else { -1.0 };
            area += sign * ring_area;
            moment = [0, 1].map(|axis| moment[axis] + sign * ring_moment[axis]);
        }
        let centre = [0, 1].map(|axis| corner[axis] + moment[axis] / area);
        // An outline that is flat or crosses itself has no sensible centre.
        let [low, high] = bounds(rings.iter().flatten().copied());
        let at = if (0..2).all(|axis| (low[axis]..=high[axis]).contains(&centre[axis])) { centre } else { corner };
        Self { id, meaning, at, area: (!rings.is_empty()).then_some(area.max(0.0)), is_kept: keeps(at), rings }
    }

    pub fn contains(&self, [x, y]: Point) -> bool {
        let is_crossed = |edge: &&[Point]| {
            let [x0, y0] = edge[0];
            let [x1, y1] = edge[1];
            (y0 > y) != (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
        };
        self.rings.iter().flat_map(|ring| ring.windows(2)).filter(is_crossed).count() % 2 == 1
    }

    pub fn corners(&self) -> impl Iterator<Item = Point> {
        self.rings.iter().flatten().copied()
    }

    pub fn has_corner(&self, point: Point) -> bool {
        self.corners().any(|corner| corner == point)
    }

    pub fn is_building(&self) -> bool {
        self.meaning.building.is_some()
    }

    /// An area that is a place but not a building, such as a school's.
    pub fn is_grounds(&self) -> bool {
        self.area.is_some() && !self.is_building() && self.meaning.purpose().is_some()
    }
}

/// Both are signed by the ring's direction. They are taken about a corner, to keep their precision.
fn area_and_moment(ring: &[Point], corner: Point) -> (f64, Point) {
    ring.windows(2).fold((0.0, [0.0; 2]), |(area, moment), edge| {
        let [from, to] = [edge[0], edge[1]].map(|[x, y]| [x - corner[0], y - corner[1]]);
        let triangle = (from[0] * to[1] - to[0] * from[1]) / 2.0;
        (area + triangle, [0, 1].map(|axis| moment[axis] + triangle * (from[axis] + to[axis]) / 3.0))
    })
}

pub(super) fn metres_between(one: Point, other: Point) -> f64 {
    libm::hypot(one[0] - other[0], one[1] - other[1])
}

/// Some features, indexed by the boxes round them.
pub(super) struct Layer<'a>(RTree<GeomWithData<Rectangle<Point>, &'a Feature>>);

impl<'a> Layer<'a> {
    pub fn new(features: impl Iterator<Item = &'a Feature>) -> Self {
        let boxed = |feature: &'a Feature| {
            let [low, high] = bounds(feature.corners().chain([feature.at]));
            GeomWithData::new(Rectangle::from_corners(low, high), feature)
        };
        Self(RTree::bulk_load(features.map(boxed).collect()))
    }

    /// Those whose boxes come within `metres` of a point.
    pub fn near(&self, point: Point, metres: f64) -> impl Iterator<Item = &'a Feature> {
        self.0.locate_within_distance(point, metres * metres).map(|entry| entry.data)
    }

    pub fn around(&self, point: Point) -> impl Iterator<Item = &'a Feature> {
        self.near(point, 0.0).filter(move |feature| feature.contains(point))
    }

    /// The others whose boxes meet that of `feature`.
    pub fn beside(&self, feature: &Feature) -> impl Iterator<Item = &'a Feature> {
        let [low, high] = bounds(feature.corners().chain([feature.at]));
        let entries = self.0.locate_in_envelope_intersecting(AABB::from_corners(low, high));
        entries.map(|entry| entry.data).filter(|other| other.id != feature.id)
    }
}
