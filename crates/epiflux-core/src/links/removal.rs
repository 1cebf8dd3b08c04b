//! Takes agents' links away in place, at a cost that follows their links and not the network's.

use super::Network;

impl Network {
    /// Takes away all links of these agents, and gives how many there were.
    pub fn unlink(&mut self, agents: &[u32]) -> u64 {
        if self.has_ends == 0 {
            self.offsets = self.offsets.windows(2).flatten().copied().collect();
            self.has_ends = 1;
            self.regular = None;
        }
        let mut links = 0;
        for &agent in agents {
            let others = self.neighbours_of(agent).to_vec();
            links += others.len() as u64;
            if self.is_of_groups {
                self.leave_group(agent, others);
            } else {
                others.into_iter().for_each(|other| self.remove_end(other, agent));
            }
            let start = self.span(agent).start;
            self.set_span(agent, start, 0);
        }
        links
    }

    fn remove_end(&mut self, agent: u32, neighbour: u32) {
        let span = self.span(agent);
        let position = span.start as usize + self.neighbours_of(agent).partition_point(|&other| other < neighbour);
        let after = position + 1..span.end as usize;
        self.neighbours.copy_within(after.clone(), position);
        if let Some((weights, _)) = &mut self.weights {
            weights.copy_within(after, position);
        }
        self.set_span(agent, span.start, span.end - span.start - 1);
    }

    /// Lays the others out again, in the room that the group had.
    fn leave_group(&mut self, agent: u32, mut others: Vec<u32>) {
        others.sort_unstable();
        let Some(&lowest) = others.first() else { return };
        let start = self.span(lowest.min(agent)).start - 1;
        let size = others.len() as u32;
        for (position, member) in (start..).zip(others) {
            self.neighbours[position as usize] = member;
            self.neighbours[(position + size) as usize] = member;
            self.set_span(member, position + 1, size - 1);
        }
    }

    fn set_span(&mut self, agent: u32, start: u32, degree: u32) {
        self.offsets[2 * agent as usize..][..2].copy_from_slice(&[start, start + degree]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Network;

    const AGENTS: u32 = 24;
    const NONE: u32 = 5;

    proptest! {
        #[test]
        fn a_weighted_network_keeps_just_the_other_links(
            pairs in prop::collection::btree_set([0..AGENTS, 0..AGENTS], 0..200),
            gone in prop::collection::vec(0..AGENTS, 0..12),
        ) {
            let pairs: Vec<[u32; 2]> = pairs.into_iter().filter(|[one, other]| one < other).collect();
            let weights: Vec<f64> = (0..pairs.len()).map(|link| link as f64).collect();
            let mut network = Network::of_links(AGENTS, &pairs, Some(&weights)).unwrap();
            let mut left = network.list(AGENTS);
            left.retain(|(pair, _)| !pair.iter().any(|end| gone.contains(end)));
            let lost: u64 = gone.chunks(5).map(|gone| network.unlink(gone)).sum();
            network.add_unlinked_agent();
            prop_assert_eq!(lost as usize, pairs.len() - left.len());
            let (pairs, weights): (Vec<_>, Vec<_>) = left.into_iter().unzip();
            let afresh = Network::of_links(AGENTS + 1, &pairs, Some(&weights)).unwrap();
            for agent in 0..=AGENTS {
                let row = |of: &Network| -> Vec<_> { of.span(agent).map(|link| (of.neighbour(link), of.weight(link))).collect() };
                prop_assert_eq!(row(&network), row(&afresh));
            }
        }

        #[test]
        fn groups_are_as_if_made_without_them(
            mut groups in prop::collection::vec(0..=NONE, AGENTS as usize),
            gone in prop::collection::vec(0..AGENTS, 0..24),
        ) {
            let mut network = Network::of_groups(&groups, NONE).unwrap();
            network.unlink(&gone);
            gone.iter().for_each(|&agent| groups[agent as usize] = NONE);
            let afresh = Network::of_groups(&groups, NONE).unwrap();
            for agent in 0..AGENTS {
                prop_assert_eq!(network.neighbours_of(agent), afresh.neighbours_of(agent));
            }
        }
    }
}
