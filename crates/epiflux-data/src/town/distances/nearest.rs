//! Finds the nearest point on a road.
//!
//! A general R-tree does not fit: joining the parts of a network means skipping a whole part at once.

use crate::town::Point;
use crate::town::plan::bounds;

const LEAF_SEGMENTS: usize = 8;
const MIXED: u32 = u32::MAX;

/// A straight piece of road, as indices of points.
pub(super) type Segment = [u32; 2];

/// The point of a segment that is nearest to some other point.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub segment: u32,
    /// How far along the segment, from 0 to 1.
    pub share: f64,
    /// How far from the other point, in metres.
    pub gap: f64,
}

#[derive(Clone, Copy, Default)]
struct Branch {
    low: Point,
    high: Point,
    /// The label that all its segments share, or `MIXED`.
    label: u32,
}

impl Branch {
    fn squared_gap(&self, to: Point) -> f64 {
        let [x, y] = [0, 1].map(|axis| (self.low[axis] - to[axis]).max(to[axis] - self.high[axis]).max(0.0));
        x * x + y * y
    }
}

/// Nested boxes round labelled segments. Branch `n` halves its segments between branches `2n` and `2n + 1`.
pub(super) struct SegmentTree<'a> {
    points: &'a [Point],
    pub segments: Vec<Segment>,
    labels: Vec<u32>,
    branches: Vec<Branch>,
}

impl<'a> SegmentTree<'a> {
    /// There must be at least one segment.
    pub fn new(points: &'a [Point], segments: Vec<Segment>) -> Self {
        let count = segments.len();
        let branches = vec![Branch::default(); 2 * count.div_ceil(LEAF_SEGMENTS).next_power_of_two()];
        let mut tree = Self { points, segments, labels: vec![0; count], branches };
        tree.split(1, 0, count);
        tree
    }

    fn split(&mut self, branch: usize, start: usize, end: usize) {
        let points = self.points;
        let ends = self.segments[start..end].as_flattened();
        let [low, high] = bounds(ends.iter().map(|&point| points[point as usize]));
        self.branches[branch] = Branch { low, high, label: 0 };
        if end - start > LEAF_SEGMENTS {
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            let middle = start.midpoint(end);
            let position = |&[from, to]: &Segment| points[from as usize][axis] + points[to as usize][axis];
            self.segments[start..end]
                .select_nth_unstable_by(middle - start, |one, other| position(one).total_cmp(&position(other)));
            self.split(2 * branch, start, middle);
            self.split(2 * branch + 1, middle, end);
        }
    }

    pub fn label(&mut self, label_of: impl FnMut(Segment) -> u32) {
        self.labels = self.segments.iter().copied().map(label_of).collect();
        self.label_branch(1, 0, self.segments.len());
    }

    fn label_branch(&mut self, branch: usize, start: usize, end: usize) -> u32 {
        let first = self.labels[start];
        let is_uniform = if end - start > LEAF_SEGMENTS {
            let middle = start.midpoint(end);
            let halves = [self.label_branch(2 * branch, start, middle), self.label_branch(2 * branch + 1, middle, end)];
            halves == [first; 2]
        } else {
            self.labels[start..end].iter().all(|&label| label == first)
        };
        self.branches[branch].label = if is_uniform { first } else { MIXED };
        self.branches[branch].label
    }

    /// The nearest foot that is less than `within` metres away, on a segment that is not labelled `skipped`.
    pub fn nearest(&self, to: Point, within: f64, skipped: Option<u32>) -> Option<Foot> {
        let mut search = Search { tree: self, to, skipped, squared_gap: within * within, best: None };
        search.visit(1, 0, self.segments.len());
        search.best.map(|(segment, share)| Foot { segment, share, gap: search.squared_gap.sqrt() })
    }
}

struct Search<'a> {
    tree: &'a SegmentTree<'a>,
    to: Point,
    skipped: Option<u32>,
    squared_gap: f64,
    best: Option<(u32, f64)>,
}

impl Search<'_> {
    fn visit(&mut self, branch: usize, start: usize, end: usize) {
        if Some(self.tree.branches[branch].label) == self.skipped {
            return;
        }
        if end - start <= LEAF_SEGMENTS {
            return (start..end).for_each(|segment| self.try_segment(segment));
        }
        let middle = start.midpoint(end);
        let mut halves = [(2 * branch, start, middle), (2 * branch + 1, middle, end)]
            .map(|half| (self.tree.branches[half.0].squared_gap(self.to), half));
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (squared_gap, (branch, start, end)) in halves {
            if squared_gap < self.squared_gap {
                self.visit(branch, start, end);
            }
        }
    }

    fn try_segment(&mut self, segment: usize) {
        if Some(self.tree.labels[segment]) == self.skipped {
            return;
        }
        let [from, to] = self.tree.segments[segment].map(|point| self.tree.points[point as usize]);
        let along = [to[0] - from[0], to[1] - from[1]];
        let offset = [self.to[0] - from[0], self.to[1] - from[1]];
        let squared_length = (along[0] * along[0] + along[1] * along[1]).max(f64::MIN_POSITIVE);
        let share = ((offset[0] * along[0] + offset[1] * along[1]) / squared_length).clamp(0.0, 1.0);
        let [x, y] = [0, 1].map(|axis| offset[axis] - share * along[axis]);
        if x * x + y * y < self.squared_gap {
            self.squared_gap = x * x + y * y;
            self.best = Some((segment as u32, share));
        }
    }
}
