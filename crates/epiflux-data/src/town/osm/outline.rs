//! Joins nodes and ways into the outlines of buildings and areas.

use std::collections::BTreeSet;

use super::element::{ElementId, ElementKind, Position};
use super::extract::{Extract, Tagged};
use super::report::Tally;
use super::tags::{Meaning, Verdict};
use crate::town::crop::Region;

/// Its last position is its first.
pub(super) type Ring = Vec<Position>;

/// Something on the map, in degrees. A point has no rings.
pub(super) struct Outline {
    pub id: ElementId,
    pub meaning: Meaning,
    /// The point itself, or a corner.
    pub anchor: Position,
    pub outer: Vec<Ring>,
    pub inner: Vec<Ring>,
}

enum Flaw {
    AbsentParts,
    NotClosed,
}

/// Takes the tagged elements out of `extract`. With a `crop`, only the flaws that touch it are counted.
pub(super) fn outlines(extract: &mut Extract, crop: Option<&Region>, tally: &mut Tally) -> Vec<Outline> {
    let mut outlines = Vec::new();
    let mut repeated = BTreeSet::new();
    // Relations come first, since one may stand for its outer ways.
    for tagged in std::mem::take(&mut extract.tagged).into_iter().rev() {
        let Tagged { id, ref meaning, .. } = tagged;
        let says_no_more = |verdict: &Verdict| repeated.contains(&(id, verdict.clone()));
        if meaning.building.is_some() && says_no_more(&meaning.verdict) {
            continue;
        }
        let (anchor, outer, inner) = match (rings(&tagged, extract), tagged.position) {
            (Ok((outer, inner)), _) if !outer.is_empty() => (outer[0][0], outer, inner),
            (_, Some(position)) => (position, Vec::new(), Vec::new()),
            (outcome, None) => {
                if crop.is_none_or(|crop| touches(&tagged, extract, crop)) {
                    match (outcome, id.kind) {
                        (Err(Flaw::NotClosed), _) => tally.open_outlines += 1,
                        (_, ElementKind::Way) => tally.ways_with_absent_nodes += 1,
                        _ => tally.incomplete_multipolygons += 1,
                    }
                }
                continue;
            }
        };
        if id.kind == ElementKind::Relation && meaning.building.is_some() {
            for way in tagged.parts.iter().map(|&number| ElementId { kind: ElementKind::Way, number }) {
                repeated.extend([(way, Verdict::PlainBuilding), (way, meaning.verdict.clone())]);
            }
        }
        outlines.push(Outline { id, meaning: tagged.meaning, anchor, outer, inner });
    }
    outlines.reverse();
    outlines
}

fn touches(tagged: &Tagged, extract: &Extract, region: &Region) -> bool {
    let is_inside = |node: &i64| extract.position(*node).is_some_and(|position| region.holds(position));
    match tagged.id.kind {
        ElementKind::Relation => {
            tagged.parts.iter().filter_map(|way| extract.members.get(way)).flatten().any(is_inside)
        }
        _ => tagged.parts.iter().any(is_inside),
    }
}

/// The outer and the inner rings.
fn rings(tagged: &Tagged, extract: &Extract) -> Result<(Vec<Ring>, Vec<Ring>), Flaw> {
    let line = |nodes: &[i64]| nodes.iter().map(|&node| extract.position(node)).collect::<Option<Vec<_>>>();
    let member_lines = |ways: &[i64]| {
        let ways: BTreeSet<_> = ways.iter().collect();
        ways.into_iter().map(|way| line(extract.members.get(way)?)).collect::<Vec<_>>()
    };
    match tagged.id.kind {
        ElementKind::Relation => {
            let outer = member_lines(&tagged.parts).into_iter().collect::<Option<_>>().ok_or(Flaw::AbsentParts)?;
            // A courtyard that is missing does not spoil a building.
            let inner = join(member_lines(&tagged.holes).into_iter().flatten().collect());
            Ok((join(outer).ok_or(Flaw::NotClosed)?, inner.unwrap_or_default()))
        }
        _ => match line(&tagged.parts).filter(|line| !line.is_empty()) {
            Some(ring) if is_ring(&ring) => Ok((vec![ring], Vec::new())),
            Some(_) => Err(Flaw::NotClosed),
            None => Err(Flaw::AbsentParts),
        },
    }
}

fn is_ring(line: &[Position]) -> bool {
    line.len() > 3 && line.first() == line.last()
}

/// Joins lines, none of them empty, end to end and in either direction. None if they do not all close.
fn join(lines: Vec<Vec<Position>>) -> Option<Vec<Ring>> {
    let (mut rings, pieces): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| is_ring(line));
    let ends_of = |index: usize| [(pieces[index][0], index), (pieces[index][pieces[index].len() - 1], index)];
    let mut loose_ends: BTreeSet<(Position, usize)> = (0..pieces.len()).flat_map(ends_of).collect();
    while let Some(&(start, _)) = loose_ends.first() {
        let mut ring = vec![start];
        while !is_ring(&ring) {
            let end = ring[ring.len() - 1];
            let &(_, index) = loose_ends.range((end, 0)..=(end, usize::MAX)).next()?;
            for loose_end in ends_of(index) {
                loose_ends.remove(&loose_end);
            }
            match &pieces[index] {
                piece if piece[0] == end => ring.extend(&piece[1..]),
                piece => ring.extend(piece.iter().rev().skip(1)),
            }
        }
        rings.push(ring);
    }
    Some(rings)
}
