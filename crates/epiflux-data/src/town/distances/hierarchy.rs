//! Shortest ways from many sources at once.
//!
//! Nodes are taken out one by one, fewest edges first, and the neighbours of each are joined by the ways through it.
//! Every shortest way then has a twin that first climbs this order and then descends it. So two passes in a fixed
//! order do the work of a search, and can serve many sources side by side.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::{Edge, UNITS_PER_METRE};
use super::{LANES, Lanes};

const ABSENT: u32 = u32::MAX;

/// The nodes that lie on ways between terminals, numbered from the top of the order down.
pub(super) struct Hierarchy {
    /// Where each node's upward edges begin, and where the last one's end.
    starts: Vec<usize>,
    /// The upper node and the metres to it.
    upward: Vec<(u32, f32)>,
    /// Each terminal's node.
    pub terminals: Vec<u32>,
}

impl Hierarchy {
    pub fn new(mut edges: Vec<Vec<Edge>>, terminals: &[u32]) -> Self {
        let mut is_needed = vec![false; edges.len()];
        for &terminal in terminals {
            is_needed[terminal as usize] = true;
        }
        let order = contract(&mut edges, &is_needed);
        for &node in &order {
            if is_needed[node as usize] {
                edges[node as usize].iter().for_each(|edge| is_needed[edge.to as usize] = true);
            }
        }
        let mut ranks = vec![ABSENT; edges.len()];
        let mut starts = vec![0];
        let mut upward = Vec::new();
        for (&node, rank) in order.iter().rev().filter(|&&node| is_needed[node as usize]).zip(0..) {
            ranks[node as usize] = rank;
            let above = std::mem::take(&mut edges[node as usize]);
            upward.extend(above.iter().map(|edge| (ranks[edge.to as usize], edge.units as f32 / UNITS_PER_METRE)));
            starts.push(upward.len());
        }
        Self { starts, upward, terminals: terminals.iter().map(|&terminal| ranks[terminal as usize]).collect() }
    }

    fn above(&self, node: usize) -> &[(u32, f32)] {
        &self.upward[self.starts[node]..self.starts[node + 1]]
    }

    /// Fills `metres` with each node's distance from each source, which is the index of a terminal.
    pub fn sweep(&self, sources: &[usize], metres: &mut Vec<Lanes>) {
        let nodes = self.starts.len() - 1;
        metres.clear();
        metres.resize(nodes, [f32::INFINITY; LANES]);
        let mut is_reached = vec![false; nodes];
        for (lane, &source) in sources.iter().enumerate() {
            let node = self.terminals[source] as usize;
            metres[node][lane] = 0.0;
            is_reached[node] = true;
        }
        for node in (0..nodes).rev() {
            if is_reached[node] {
                let here = metres[node];
                for &(upper, length) in self.above(node) {
                    is_reached[upper as usize] = true;
                    shorten(&mut metres[upper as usize], &here, length);
                }
            }
        }
        for node in 0..nodes {
            let mut here = metres[node];
            for &(upper, length) in self.above(node) {
                shorten(&mut here, &metres[upper as usize], length);
            }
            metres[node] = here;
        }
    }
}

#[inline]
fn shorten(best: &mut Lanes, from: &Lanes, length: f32) {
    for (best, from) in best.iter_mut().zip(from) {
        // Unlike `f32::min`, this is one vector instruction.
        *best = if *best < from + length { *best } else { from + length };
    }
}

/// Returns the order, and leaves each node with its edges to later ones.
fn contract(edges: &mut [Vec<Edge>], is_terminal: &[bool]) -> Vec<u32> {
    let nodes = edges.len();
    let mut graph = Contraction { edges, order: Vec::new(), is_out: vec![false; nodes], slots: vec![ABSENT; nodes] };
    // Dead ends and chains without terminals go first, so that no sweep has to visit them.
    let mut pending: Vec<u32> = (0..nodes as u32).collect();
    while let Some(node) = pending.pop() {
        let index = node as usize;
        if !graph.is_out[index] && !is_terminal[index] && graph.edges[index].len() <= 2 {
            graph.take_out(node);
            pending.extend(graph.edges[index].iter().map(|edge| edge.to));
        }
    }
    let entry = |graph: &Contraction, node: u32| Reverse((graph.edges[node as usize].len() as u32, node));
    let left = (0..nodes as u32).filter(|&node| !graph.is_out[node as usize]);
    let mut queue: BinaryHeap<_> = left.map(|node| entry(&graph, node)).collect();
    while let Some(first @ Reverse((_, node))) = queue.pop() {
        if !graph.is_out[node as usize] && first == entry(&graph, node) {
            graph.take_out(node);
            queue.extend(graph.edges[node as usize].iter().map(|edge| entry(&graph, edge.to)));
        }
    }
    graph.order
}

struct Contraction<'a> {
    edges: &'a mut [Vec<Edge>],
    order: Vec<u32>,
    is_out: Vec<bool>,
    /// For the neighbours of the node that is being taken out, their positions among its edges.
    slots: Vec<u32>,
}

impl Contraction<'_> {
    fn take_out(&mut self, node: u32) {
        let spokes = std::mem::take(&mut self.edges[node as usize]);
        for (spoke, slot) in spokes.iter().zip(0..) {
            self.slots[spoke.to as usize] = slot;
        }
        let mut last_joined_to = vec![ABSENT; spokes.len()];
        for spoke in &spokes {
            let edges = &mut self.edges[spoke.to as usize];
            edges.retain_mut(|edge| {
                let slot = self.slots[edge.to as usize] as usize;
                if let Some(other) = spokes.get(slot) {
                    edge.units = edge.units.min(spoke.units.saturating_add(other.units));
                    last_joined_to[slot] = spoke.to;
                }
                edge.to != node
            });
            for (other, &joined) in spokes.iter().zip(&last_joined_to) {
                if joined != spoke.to && other.to != spoke.to {
                    edges.push(Edge { to: other.to, units: spoke.units.saturating_add(other.units) });
                }
            }
        }
        for spoke in &spokes {
            self.slots[spoke.to as usize] = ABSENT;
        }
        self.edges[node as usize] = spokes;
        self.is_out[node as usize] = true;
        self.order.push(node);
    }
}
