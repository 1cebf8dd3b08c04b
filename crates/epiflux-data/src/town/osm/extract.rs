//! Scans a file for the elements that a town needs, and puts them in the order of their ids.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::element::{Element, ElementId, ElementKind, Position};
use super::format::MapFile;
use super::rules::Rules;
use super::tags::{Highway, Meaning, value_of};
use crate::DataError;
use crate::town::crop::Region;

/// More than this would not fit in the memory of an ordinary computer.
const MAX_NODES: usize = 100_000_000;
/// Each multipolygon gets a copy of its ways. On real maps, a way is part of one or two.
const MAX_MEAN_COPIES: usize = 20;
const NODES_COPIED_FREELY: usize = 1_000_000;

/// A node, way or multipolygon whose tags matter.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tagged {
    pub id: ElementId,
    pub parts: Box<[i64]>,
    pub holes: Box<[i64]>,
    pub position: Option<Position>,
    pub meaning: Meaning,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RoadWay {
    pub id: ElementId,
    pub nodes: Box<[i64]>,
    pub highway: Highway,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    id: i64,
    position: Position,
}

#[derive(Default)]
pub(super) struct Extract {
    nodes: Vec<Node>,
    pub tagged: Vec<Tagged>,
    pub roads: Vec<RoadWay>,
    /// The nodes of each way that is part of a multipolygon.
    pub members: BTreeMap<i64, Box<[i64]>>,
    /// The file's numbers of nodes, ways and relations.
    pub elements: [usize; 3],
    /// A warning, if the file may be cut off.
    pub doubt: Option<String>,
    /// Whether any node lies outside the region.
    is_cropped: bool,
}

impl Extract {
    /// Keeps what touches `region`, with all of its nodes.
    pub fn read(name: &str, file: &mut MapFile, rules: &Rules, region: &Region) -> Result<Self, DataError> {
        let mut extract = Self::default();
        let mut tagged_nodes = extract.read_nodes_and_relations(file, rules, region)?;
        if extract.nodes.len() >= MAX_NODES {
            let message = format!("the map has more than the limit of {MAX_NODES} nodes");
            return Err(DataError::new(name, message).help(crate::town::crop::CROP_HELP));
        }
        let is_used = extract.read_ways(file, rules)?;
        tagged_nodes.sort_unstable();
        let untagged =
            extract.nodes.iter().zip(is_used).filter(|(node, _)| tagged_nodes.binary_search(&node.id).is_err());
        let (untagged, unused) =
            untagged.fold((0, 0), |(all, unused), (_, used)| (all + 1, unused + usize::from(!used)));
        extract.doubt = file.check_ending(untagged, unused)?;
        if extract.is_cropped {
            extract.read_outer_nodes(file)?;
        }
        // Overpass repeats an element that several parts of a query find.
        extract.tagged.sort_unstable();
        extract.tagged.dedup_by_key(|tagged| tagged.id);
        extract.roads.sort_unstable();
        extract.roads.dedup_by_key(|road| road.id);
        extract.check_copies(name)?;
        Ok(extract)
    }

    fn check_copies(&self, name: &str) -> Result<(), DataError> {
        let relations = self.tagged.iter().filter(|tagged| tagged.id.kind == ElementKind::Relation);
        let ways = relations.flat_map(|relation| relation.parts.iter().chain(&relation.holes));
        let copied: usize = ways.filter_map(|way| self.members.get(way)).map(|nodes| nodes.len()).sum();
        let written: usize = self.members.values().map(|nodes| nodes.len()).sum();
        if copied <= NODES_COPIED_FREELY.max(MAX_MEAN_COPIES * written) {
            return Ok(());
        }
        let message =
            format!("the map's multipolygons share their ways more than the limit of {MAX_MEAN_COPIES} times");
        Err(DataError::new(name, message).help("export the map again"))
    }

    pub fn position(&self, node: i64) -> Option<Position> {
        self.index_of(node).map(|index| self.nodes[index].position)
    }

    pub fn has_node_in(&self, region: &Region) -> bool {
        self.nodes.iter().any(|node| region.holds(node.position))
    }

    fn index_of(&self, node: i64) -> Option<usize> {
        self.nodes.binary_search_by_key(&node, |node| node.id).ok()
    }

    fn sort_nodes(&mut self) {
        self.nodes.sort_unstable();
        self.nodes.dedup_by_key(|node| node.id);
    }

    fn keep(&mut self, element: &Element, meaning: Meaning) {
        let parts = element.parts.into();
        let holes = element.holes.into();
        self.tagged.push(Tagged { id: element.id, parts, holes, position: element.position, meaning });
    }

    /// Gives the ids of the nodes that have tags.
    fn read_nodes_and_relations(
        &mut self,
        file: &mut MapFile,
        rules: &Rules,
        region: &Region,
    ) -> Result<Vec<i64>, DataError> {
        let mut tagged_nodes = Vec::new();
        file.scan(&[ElementKind::Node, ElementKind::Relation], |element| {
            self.elements[element.id.kind as usize] += usize::from(!element.is_embedded);
            match (element.id.kind, element.position) {
                (ElementKind::Node, Some(position)) if region.holds(position) && self.nodes.len() < MAX_NODES => {
                    self.nodes.push(Node { id: element.id.number, position });
                    if element.tags.is_empty() {
                        return;
                    }
                    tagged_nodes.push(element.id.number);
                }
                (ElementKind::Node, _) => {
                    self.is_cropped = true;
                    return;
                }
                _ if value_of(element.tags, "type") == Some("multipolygon") => {}
                _ => return,
            }
            if let Some(meaning) = Meaning::of(element.tags, rules) {
                self.keep(element, meaning);
            }
        })?;
        self.sort_nodes();
        Ok(tagged_nodes)
    }

    /// Gives, for each node, whether any way uses it.
    fn read_ways(&mut self, file: &mut MapFile, rules: &Rules) -> Result<Vec<bool>, DataError> {
        let members: HashSet<i64> =
            self.tagged.iter().flat_map(|tagged| tagged.parts.iter().chain(&tagged.holes)).copied().collect();
        let mut is_used = vec![false; self.nodes.len()];
        file.scan(&[ElementKind::Way], |way| {
            self.elements[ElementKind::Way as usize] += usize::from(!way.is_embedded);
            let mut is_near = !self.is_cropped;
            for node in way.parts.iter().copied().chain(way.position.map(Position::as_node_id)) {
                if let Some(index) = self.index_of(node) {
                    is_used[index] = true;
                    is_near = true;
                }
            }
            if members.contains(&way.id.number) && !way.parts.is_empty() {
                let nodes = self.members.entry(way.id.number).or_insert_with(|| way.parts.into());
                // Of two copies, the same one is kept whichever comes first.
                if way.parts < &**nodes {
                    *nodes = way.parts.into();
                }
            }
            if is_near && let Some(highway) = Highway::of(way.tags) {
                self.roads.push(RoadWay { id: way.id, nodes: way.parts.into(), highway });
            }
            // Land and grounds may enclose the whole region, with no node in it.
            if let Some(meaning) = Meaning::of(way.tags, rules).filter(|meaning| is_near || meaning.building.is_none())
            {
                self.keep(way, meaning);
            }
        })?;
        Ok(is_used)
    }

    /// Adds the nodes outside the region that the kept ways use.
    fn read_outer_nodes(&mut self, file: &mut MapFile) -> Result<(), DataError> {
        let outlines = self.tagged.iter().filter(|tagged| tagged.id.kind == ElementKind::Way).map(|way| &way.parts);
        let ways = outlines.chain(self.roads.iter().map(|road| &road.nodes)).chain(self.members.values());
        let mut wanted: HashSet<i64> = ways.flatten().copied().filter(|&node| self.index_of(node).is_none()).collect();
        if wanted.is_empty() {
            return Ok(());
        }
        file.scan(&[ElementKind::Node], |node| {
            if let Some(position) = node.position.filter(|_| wanted.remove(&node.id.number)) {
                self.nodes.push(Node { id: node.id.number, position });
            }
        })?;
        self.sort_nodes();
        Ok(())
    }
}
