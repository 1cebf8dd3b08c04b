//! Ways to streets.

use foldhash::HashMap;

use super::element::{ElementId, Position};
use super::extract::Extract;
use super::report::Tally;
use crate::town::{Point, Road, Streets};

/// The streets, and for each road the way that it comes from if it is residential.
pub(super) fn streets(
    extract: &Extract,
    position_of: impl Fn(i64) -> Option<Position>,
    is_near: impl Fn(Position) -> bool,
    project: impl Fn(Position) -> Point,
    tally: &mut Tally,
) -> (Streets, Vec<Option<ElementId>>) {
    let mut streets = Streets::default();
    let mut residential_ways = Vec::new();
    let mut point_of_node: HashMap<i64, u32> = HashMap::default();
    for way in &extract.roads {
        let mut nodes: Vec<_> = way.nodes.iter().map(|&node| (node, position_of(node))).collect();
        nodes.dedup();
        let is_absent =
            |&(node, position): &(i64, Option<Position>)| position.is_none() && extract.position(node).is_none();
        tally.ways_with_absent_nodes += usize::from(nodes.iter().any(is_absent));
        let is_kept = |from: &(i64, Option<Position>), to: &(i64, Option<Position>)| {
            from.1.zip(to.1).is_some_and(|(from, to)| is_near(from) || is_near(to))
        };
        for stretch in nodes.chunk_by(is_kept).filter(|stretch| stretch.len() > 1) {
            let points = stretch.iter().filter_map(|&(node, position)| {
                let position = position?;
                Some(*point_of_node.entry(node).or_insert_with(|| {
                    streets.points.push(project(position));
                    streets.points.len() as u32 - 1
                }))
            });
            let points = points.collect();
            streets.roads.push(Road { points, class: way.highway.class });
            residential_ways.push(way.highway.is_residential.then_some(way.id));
        }
    }
    (streets, residential_ways)
}

pub(super) fn segments(streets: &Streets, road: &Road) -> impl Iterator<Item = [Point; 2]> {
    road.points.windows(2).map(|ends| [ends[0], ends[1]].map(|point| streets.points[point as usize]))
}
