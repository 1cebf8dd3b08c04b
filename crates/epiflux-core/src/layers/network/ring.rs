//! The small world of Watts and Strogatz: a ring of which some links have moved their far end.

use rustc_hash::FxHashSet;

use crate::links::Network;
use crate::random::{Key, Salt, Vectors, threshold};

/// The agents who are drawn for at a time.
const BLOCK: u32 = 4096;

/// A ring, held as its differences from the perfect one.
pub(super) struct Ring {
    agents: u32,
    /// The links on each side.
    reach: u32,
    /// For each agent, a bit for each of its neighbours on the ring, from the farthest behind to the farthest ahead.
    /// It is set if their link has moved.
    moved: Vec<u64>,
    /// The moved links, from both ends, as `agent << 32 | neighbour`.
    shortcuts: Vec<u64>,
}

impl Ring {
    pub fn rewired(agents: u32, reach: u32, rewiring: f64, key: Key, vectors: Vectors) -> Self {
        let links = agents as usize * reach as usize;
        let expected = (links as f64 * rewiring * 1.01) as usize;
        let moved = vec![0; (2 * links).div_ceil(64) + 1];
        let shortcuts = Vec::with_capacity(2 * expected);
        let mut ring = Self { agents, reach, moved, shortcuts };
        let mut made = FxHashSet::with_capacity_and_hasher(expected, Default::default());
        let limit = threshold(rewiring);
        let mut flags = vec![1; agents.min(BLOCK) as usize];
        let mut room = Vec::new();
        for distance in 1..=reach {
            let whether = key.child(distance.into());
            let whither = key.salted(Salt::of("far end")).child(distance.into());
            for first in (0..agents).step_by(BLOCK as usize) {
                let flags = &mut flags[..(agents - first).min(BLOCK) as usize];
                // Bits are twice as large as draws, so certainty has no limit.
                limit.checked_mul(2).inspect(|&limit| vectors.flag_lanes_below(whether, first, limit, flags));
                for agent in vectors.flagged(flags, 1, &mut room).iter().map(|index| first + index) {
                    if let Some(other) = ring.link_to_stranger(agent, whither.child(agent.into()), &mut made) {
                        ring.cut(agent, distance);
                        ring.shortcuts.extend([joined(agent, other), joined(other, agent)]);
                    }
                }
            }
        }
        drop(made);
        ring.shortcuts.sort_unstable();
        ring
    }

    /// Adds a link from the agent to `made`, unless it is already linked to all.
    fn link_to_stranger(&self, agent: u32, key: Key, made: &mut FxHashSet<u64>) -> Option<u32> {
        let pair = |other: u32| joined(agent.min(other), agent.max(other));
        let is_apart = |other: u32| other != agent && !self.still_links(agent, other);
        for attempt in 0.. {
            let other = key.below(attempt, self.agents.into()) as u32;
            if is_apart(other) && made.insert(pair(other)) {
                return Some(other);
            }
            // Looking through all costs no more than the attempts so far.
            if attempt == u64::from(self.agents)
                && !(0..self.agents).any(|other| is_apart(other) && !made.contains(&pair(other)))
            {
                break;
            }
        }
        None
    }

    fn bit(&self, agent: u32, position: u32) -> usize {
        agent as usize * 2 * self.reach as usize + position as usize
    }

    fn cut(&mut self, agent: u32, distance: u32) {
        let far_end = self.ahead(agent, distance);
        for bit in [self.bit(agent, self.reach + distance - 1), self.bit(far_end, self.reach - distance)] {
            self.moved[bit / 64] |= 1 << (bit % 64);
        }
    }

    /// The 64 bits of `moved` from this one on.
    fn moved_from(&self, bit: usize) -> u64 {
        ((u128::from(self.moved[bit / 64 + 1]) << 64 | u128::from(self.moved[bit / 64])) >> (bit % 64)) as u64
    }

    fn ahead(&self, agent: u32, distance: u32) -> u32 {
        if distance < self.agents - agent { agent + distance } else { distance - (self.agents - agent) }
    }

    fn still_links(&self, one: u32, other: u32) -> bool {
        let in_place = |agent, distance| self.moved_from(self.bit(agent, self.reach + distance - 1)) & 1 == 0;
        let low = one.min(other);
        let high = one.max(other);
        let direct = high - low;
        let around = self.agents - (high - low);
        (direct <= self.reach && in_place(low, direct)) || (around <= self.reach && in_place(high, around))
    }

    pub fn network(&self) -> Network {
        let agents = self.agents;
        let reach = self.reach;
        let mut offsets = Vec::with_capacity(agents as usize + 1);
        let mut neighbours = vec![0; self.bit(agents, 0)];
        let mut shortcuts = self.shortcuts.iter().peekable();
        let mut end = 0;
        offsets.push(0);
        for agent in 0..agents {
            let start = end;
            let mut add = |neighbour: u32| {
                neighbours[end] = neighbour;
                end += 1;
            };
            // The row comes out in order, unless it reaches round the ring's ends or has a shortcut to a near agent.
            let mut is_sorted = agent >= reach && agents - agent > reach;
            let mut shortcuts_up_to = |last: u32, add: &mut dyn FnMut(u32)| {
                while let Some(&shortcut) = shortcuts.next_if(|&&shortcut| shortcut <= joined(agent, last)) {
                    is_sorted &= agent.abs_diff(shortcut as u32) > reach;
                    add(shortcut as u32);
                }
            };
            shortcuts_up_to(agent, &mut add);
            for first in (0..2 * reach).step_by(64) {
                let mut kept = !self.moved_from(self.bit(agent, first)) & !u64::MAX.unbounded_shl(2 * reach - first);
                while kept != 0 {
                    let position = first + kept.trailing_zeros();
                    add(self
                        .ahead(agent, if position < reach { agents - reach + position } else { position - reach + 1 }));
                    kept &= kept - 1;
                }
            }
            shortcuts_up_to(u32::MAX, &mut add);
            if !is_sorted {
                neighbours[start..end].sort_unstable();
            }
            offsets.push(end as u32);
        }
        Network::new(offsets, neighbours)
    }
}

fn joined(agent: u32, neighbour: u32) -> u64 {
    u64::from(agent) << 32 | u64::from(neighbour)
}
