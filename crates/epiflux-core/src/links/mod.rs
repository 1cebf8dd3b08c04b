//! A network in compressed rows. Each agent's neighbours are in one fixed order, whatever order they came in.

mod removal;

use std::ops::Range;

use crate::error::{Error, Result};
use crate::formula::Bounds;
use crate::parameter::Shown;
use crate::prefetch::prefetch;
use crate::rows::LANES;

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// Where each agent's neighbours start, and one more entry for the end.
    offsets: Vec<u32>,
    /// 1 where the rows overlap or have gaps between them, and `offsets` holds each agent's start and end. Else 0.
    has_ends: u8,
    /// Whether the rows are laid out as [`Network::of_groups`] says.
    is_of_groups: bool,
    neighbours: Vec<u32>,
    /// No agent has more links.
    greatest_degree: u32,
    /// The degree, if all agents have the same. It saves a cache miss.
    regular: Option<u32>,
    /// Beside `neighbours`, with their range.
    weights: Option<(Vec<f64>, Bounds)>,
}

/// Something that can list a network's links more than once, so that they need not be stored twice.
pub(crate) trait Pairs {
    /// Each link once, at most [`LANES`] at a time, so that their cache misses can overlap.
    fn batches(&self, visit: impl FnMut(&[[u32; 2]]));
}

impl Pairs for [[u32; 2]] {
    fn batches(&self, visit: impl FnMut(&[[u32; 2]])) {
        self.chunks(LANES).for_each(visit);
    }
}

impl Network {
    /// `offsets` says where each agent's neighbours start, and has one more entry for the end.
    pub fn new(offsets: Vec<u32>, neighbours: Vec<u32>) -> Self {
        let greatest_degree = offsets.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0);
        let is_regular = u64::from(greatest_degree) * (offsets.len() as u64 - 1) == neighbours.len() as u64;
        let regular = is_regular.then_some(greatest_degree);
        Self { offsets, has_ends: 0, is_of_groups: false, neighbours, greatest_degree, regular, weights: None }
    }

    /// Links each agent to all others of its group. A group's members are listed twice over, and each one's row is the
    /// stretch from the next member on, so a group takes room for its members and not for its pairs.
    pub fn of_groups(groups: &[u32], none: u32) -> Result<Self> {
        Self::refuse_over(groups.len() as f64, crate::limits::LINKS)?;
        let members = || {
            (0_u32..).zip(groups).filter(|&(_, &group)| group != none).map(|(agent, &group)| (agent, group as usize))
        };
        let mut sizes = vec![0_u32; members().map(|(_, group)| group + 1).max().unwrap_or(0)];
        members().for_each(|(_, group)| sizes[group] += 1);
        let mut total = 0;
        let start = |size: &u32| {
            total += 2 * size;
            total - 2 * size
        };
        let mut next: Vec<u32> = sizes.iter().map(start).collect();
        let mut offsets = vec![0; 2 * groups.len()];
        let mut neighbours = vec![0; total as usize];
        for (agent, group) in members() {
            let position = next[group];
            let size = sizes[group];
            neighbours[position as usize] = agent;
            neighbours[(position + size) as usize] = agent;
            offsets[2 * agent as usize] = position + 1;
            offsets[2 * agent as usize + 1] = position + size;
            next[group] += 1;
        }
        let greatest_degree = sizes.iter().max().map_or(0, |size| size.saturating_sub(1));
        Ok(Self { offsets, has_ends: 1, is_of_groups: true, neighbours, greatest_degree, regular: None, weights: None })
    }

    pub fn refuse_over(links: f64, limit: f64) -> Result<()> {
        if links <= limit {
            return Ok(());
        }
        let message =
            format!("this network would have {} links, and the limit is {}", Shown(links.round()), Shown(limit));
        Err(Error::bad_input(message).help("use fewer agents, or fewer links for each"))
    }

    pub fn from_pairs(agents: u32, pairs: &(impl Pairs + ?Sized)) -> Result<Self> {
        // Shifted by one, so that filling the rows leaves each offset where it belongs.
        let mut offsets = vec![0_u32; agents as usize + 2];
        let mut links = 0_u64;
        pairs.batches(|pairs| {
            pairs.as_flattened().iter().for_each(|&end| offsets[end as usize + 1] += 1);
            links += pairs.len() as u64;
        });
        Self::refuse_over(links as f64, f64::from(u32::MAX / 2))?;
        let mut total = 0;
        for offset in &mut offsets {
            total += std::mem::replace(offset, total);
        }
        offsets.pop();
        let mut neighbours = vec![0; total as usize];
        let mut places = [0; 2 * LANES];
        pairs.batches(|pairs| {
            let ends = pairs.as_flattened();
            ends.iter().for_each(|&end| prefetch(&offsets, end + 1));
            for (place, &end) in places.iter_mut().zip(ends) {
                *place = offsets[end as usize + 1];
                offsets[end as usize + 1] += 1;
                prefetch(&neighbours, *place);
            }
            for (places, &[one, other]) in places.as_chunks::<2>().0.iter().zip(pairs) {
                neighbours[places[0] as usize] = other;
                neighbours[places[1] as usize] = one;
            }
        });
        for ends in offsets.windows(2) {
            neighbours[ends[0] as usize..ends[1] as usize].sort_unstable();
        }
        Ok(Self::new(offsets, neighbours))
    }

    /// Each link once, with its weight if it has one.
    pub fn of_links(agents: u32, pairs: &[[u32; 2]], weights: Option<&[f64]>) -> Result<Self> {
        let mut network = Self::from_pairs(agents, pairs)?;
        if let Some(weights) = weights {
            network.weigh(pairs, weights);
        }
        Ok(network)
    }

    /// `fill` lists one agent's neighbours, in any order and perhaps repeated. It must be symmetric.
    pub fn from_rows(agents: usize, room: usize, mut fill: impl FnMut(u32, &mut Vec<u32>)) -> Self {
        let mut offsets = Vec::with_capacity(agents + 1);
        let mut neighbours = Vec::with_capacity(room);
        let mut row = Vec::new();
        offsets.push(0);
        for agent in 0..agents as u32 {
            row.clear();
            fill(agent, &mut row);
            row.sort_unstable();
            row.dedup();
            neighbours.extend_from_slice(&row);
            offsets.push(neighbours.len() as u32);
        }
        Self::new(offsets, neighbours)
    }

    /// The same links among `members`, who rise and are some of `agents`. It must be newly generated.
    pub fn among(mut self, members: &[u32], agents: u32) -> Self {
        let mut offsets = vec![0; agents as usize + 1];
        (0..).zip(members).for_each(|(old, &new)| offsets[new as usize + 1] = self.span(old).len() as u32);
        (1..offsets.len()).for_each(|agent| offsets[agent] += offsets[agent - 1]);
        self.neighbours.iter_mut().for_each(|neighbour| *neighbour = members[*neighbour as usize]);
        Self::new(offsets, self.neighbours)
    }

    /// `links` are those that it was made from.
    pub fn weigh(&mut self, links: &[[u32; 2]], weights: &[f64]) {
        let mut placed = vec![0.0; self.neighbours.len()];
        for (&[one, other], &weight) in links.iter().zip(weights) {
            for (from, to) in [(one, other), (other, one)] {
                placed[self.span(from).start as usize + self.neighbours_of(from).partition_point(|&n| n < to)] = weight;
            }
        }
        self.weights = Some((placed, Bounds::around(weights.iter().copied())));
    }

    pub fn add_unlinked_agent(&mut self) {
        self.offsets.extend(std::iter::repeat_n(self.neighbours.len() as u32, 1 << self.has_ends));
        self.regular = None;
    }

    /// The indices of an agent's links.
    #[inline(always)]
    pub fn span(&self, agent: u32) -> Range<u32> {
        match self.regular {
            Some(degree) => agent * degree..(agent + 1) * degree,
            None => {
                let start = (agent as usize) << self.has_ends;
                self.offsets[start]..self.offsets[start + 1]
            }
        }
    }

    /// Appends the first link and the degree of each agent.
    pub fn extend_spans(&self, agents: &[u32], firsts: &mut Vec<u32>, degrees: &mut Vec<u32>) {
        firsts.extend(agents.iter().map(|&agent| self.span(agent).start));
        degrees.extend(agents.iter().map(|&agent| self.span(agent)).map(|span| span.end - span.start));
    }

    #[inline(always)]
    pub fn prefetch_span(&self, agent: u32) {
        prefetch(&self.offsets, agent << self.has_ends);
    }

    #[inline(always)]
    pub fn prefetch_link(&self, link: u32) {
        prefetch(&self.neighbours, link);
    }

    #[inline(always)]
    pub fn neighbour(&self, link: u32) -> u32 {
        self.neighbours[link as usize]
    }

    /// A loop that does nothing else has the most cache misses under way at once.
    pub fn extend_neighbours(&self, links: &[u32], agents: &mut Vec<u32>) {
        let neighbours = self.neighbours.as_slice();
        agents.extend(links.iter().map(|&link| neighbours[link as usize]));
    }

    pub fn neighbours_of(&self, agent: u32) -> &[u32] {
        let span = self.span(agent);
        &self.neighbours[span.start as usize..span.end as usize]
    }

    #[inline(always)]
    pub fn weight(&self, link: u32) -> Option<f64> {
        self.weights.as_ref().map(|(weights, _)| weights[link as usize])
    }

    /// The range of the weights, or else of the sizes of groups in which anyone meets.
    pub fn measure_bounds(&self) -> Bounds {
        let sizes = Bounds::new(2.0, f64::from(self.greatest_degree.max(1)) + 1.0);
        self.weights.as_ref().map_or(sizes, |(_, bounds)| *bounds)
    }

    pub fn bytes(&self) -> usize {
        let weights = self.weights.as_ref().map_or(0, |(weights, _)| size_of_val(&**weights));
        size_of_val(&*self.offsets) + size_of_val(&*self.neighbours) + weights
    }

    pub fn greatest_degree(&self) -> u32 {
        self.greatest_degree
    }

    /// Each link once, with the lower agent first.
    pub fn pairs(&self, agents: u32) -> impl Iterator<Item = [u32; 2]> {
        let higher = move |agent| {
            self.neighbours_of(agent).iter().filter(move |&&other| other > agent).map(move |&other| [agent, other])
        };
        (0..agents).flat_map(higher)
    }

    /// Each link once, with its lower agent first and in rising order. Its weight is 1 where the network has none.
    pub fn list(&self, agents: u32) -> Vec<([u32; 2], f64)> {
        let of_agent = |agent| {
            let link = move |link| ([agent, self.neighbour(link)], self.weight(link).unwrap_or(1.0));
            self.span(agent).map(link).filter(|([one, other], _)| one < other)
        };
        let mut links: Vec<_> = (0..agents).flat_map(of_agent).collect();
        // A group's rows start in their middle.
        links.sort_by_key(|(pair, _)| *pair);
        links
    }

    /// Makes one of an agent's links to `old` lead to `new`, and keeps its row in order.
    pub fn relink(&mut self, agent: u32, old: u32, new: u32) {
        let span = self.span(agent);
        let row = &mut self.neighbours[span.start as usize..span.end as usize];
        if let Ok(position) = row.binary_search(&old) {
            row[position] = new;
            row.sort();
        }
    }
}
