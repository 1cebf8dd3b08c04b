//! The sampled order. Every draw of a turn follows from the turn's number, so the agents and partners of many turns
//! are looked up ahead, and only the few turns that can change something are taken.

use std::ops::Range;

use super::Simulation;
use super::blocks::{BLOCK, Scratch, ranges};
use super::infection::Hit;
use super::partners::Calls;
use crate::disease::Competing;
use crate::error::Result;
use crate::layers::Shape;
use crate::model::Model;
use crate::random::{Key, Salt, Tally};

/// The mark that every turn has.
const ALWAYS: u32 = 1 << 31;
/// With more meetings than this, hardly a turn is idle.
const MOST_SIFTED_MEETINGS: u32 = 4;

/// A draw that earns a turn a mark if it is below the ceiling.
struct Sieve {
    salt: Salt,
    lane: u32,
    ceiling: u32,
    mark: u32,
}

/// One of a turn's meetings, whose partner is known whatever happens before the turn.
struct Probe {
    layer: usize,
    tally: Tally,
    number: u32,
    mark: u32,
    /// For each state of the caller and then of the partner: the mark if either can infect the other, or else 0.
    marks: Vec<u32>,
    /// For each busy turn of the block.
    partners: Vec<u32>,
}

/// What makes a turn of this step worth taking.
#[derive(Default)]
struct Filter {
    sieves: Vec<Sieve>,
    /// For each state, the marks that are enough on their own.
    wanted: Vec<u32>,
    probes: Vec<Probe>,
}

impl Filter {
    fn sift(&mut self, salt: Salt, lane: u32, ceiling: u32) -> u32 {
        // Sieves that share a mark only let more turns through.
        let mark = 1 << (self.sieves.len() % 31);
        self.sieves.push(Sieve { salt, lane, ceiling, mark });
        mark
    }
}

impl Simulation {
    fn filter(&self, model: &Model) -> Filter {
        if self.memory.is_on() || model.layers.iter().any(|layer| layer.walk.is_some()) {
            return Filter { wanted: vec![ALWAYS; model.disease.rules.len()], ..Filter::default() };
        }
        let mut filter = Filter { wanted: vec![0; model.disease.rules.len()], ..Filter::default() };
        for (state, rules) in model.disease.rules.iter().enumerate() {
            for (way, &(salt, odds)) in rules.spontaneous.iter().zip(&self.outlook.ways[state]) {
                filter.wanted[state] |=
                    if matches!(way, Competing::Timers(_)) { ALWAYS } else { filter.sift(salt, 0, odds.ceiling) };
            }
        }
        (0..model.layers.len()).for_each(|layer| self.add_contacts(model, layer, &mut filter));
        filter
    }

    fn add_contacts(&self, model: &Model, index: usize, filter: &mut Filter) {
        let (layer, outlook, states) = (&model.layers[index], &self.outlook.layers[index], model.disease.rules.len());
        let gives = |state: usize| outlook.giving[state].most > 0.0;
        let catches = |state: usize| outlook.catching[state].most > 0.0;
        let marks = match outlook.tally.as_ref().map(|tally| tally.most()) {
            Some(most @ ..=MOST_SIFTED_MEETINGS) => {
                let ceiling = outlook.giving.iter().map(|odds| odds.ceiling).max().unwrap_or(0);
                (0..most).map(|number| filter.sift(layer.salts.infection, number, ceiling)).collect()
            }
            _ => vec![ALWAYS],
        };
        // A stranger is drawn among the living, who can change within the block.
        let is_known_ahead = layer.shape == Shape::Links || model.disease.rules.iter().all(|rules| !rules.dead);
        for (number, mark) in (0..).zip(marks) {
            let can_infect = |caller, partner| {
                (layer.at_infectious_turn && gives(caller) && catches(partner))
                    || (layer.at_susceptible_turn && catches(caller) && gives(partner))
            };
            if let Some(tally) = outlook.tally.clone().filter(|_| mark != ALWAYS && is_known_ahead) {
                let marks =
                    (0..states * states).map(|pair| if can_infect(pair / states, pair % states) { mark } else { 0 });
                filter.probes.push(Probe {
                    layer: index,
                    tally,
                    number,
                    mark,
                    marks: marks.collect(),
                    partners: Vec::new(),
                });
            } else {
                let callers = (0..states).filter(|&caller| (0..states).any(|partner| can_infect(caller, partner)));
                callers.for_each(|caller| filter.wanted[caller] |= mark);
            }
        }
    }

    pub(super) fn sampled_turns(&mut self, model: &Model) -> Result<()> {
        let mut filter = self.filter(model);
        let active = self.count_where(model, |rules| rules.transmits || !rules.spontaneous.is_empty());
        if active == 0 && !filter.wanted.iter().all(|&marks| marks == ALWAYS) {
            return Ok(());
        }
        let (mut hits, mut busy) = (Vec::new(), Vec::new());
        Scratch::with(|scratch| {
            ranges(0..self.world.agents() as usize, BLOCK).try_for_each(|turns| {
                self.plan_turns(model, turns, &mut filter, scratch, &mut busy);
                self.take_busy_turns(model, &filter, &busy, &mut hits)
            })
        })
    }

    /// Finds the turns that have any mark, and their agents and partners.
    fn plan_turns(
        &self,
        model: &Model,
        turns: Range<usize>,
        filter: &mut Filter,
        scratch: &mut Scratch,
        busy: &mut Vec<Turn>,
    ) {
        let (keys, marks) = (&mut scratch.keys[..turns.len()], &mut scratch.flags[..turns.len()]);
        let (root, population) = (self.step_key.salted(const { Salt::of("turn") }), self.world.agents());
        self.vectors.siblings(root, turns.start, keys);
        marks.fill(ALWAYS);
        for sieve in &filter.sieves {
            self.vectors.flag_below(keys, sieve.salt, sieve.lane, sieve.ceiling, sieve.mark, marks);
        }
        let any =
            filter.wanted.iter().chain(filter.probes.iter().map(|probe| &probe.mark)).fold(0, |all, marks| all | marks);
        let turn = |&index: &u32| {
            let key = keys[index as usize];
            Turn { key, agent: key.scaled(population.into()) as u32, marks: marks[index as usize] }
        };
        busy.clear();
        busy.extend(self.vectors.flagged(marks, any, &mut scratch.kept).iter().map(turn));
        for probe in &mut filter.probes {
            self.find_partners(model, probe, busy, scratch);
            if self.outlook.layers[probe.layer].routes.iter().any(|odds| !odds.exact) {
                self.prefetch_meetings(probe, busy, scratch);
            }
        }
    }

    /// Asks for the traits of the pairs who could infect each other as things stand now.
    fn prefetch_meetings(&self, probe: &Probe, busy: &[Turn], scratch: &mut Scratch) {
        let marks = &mut scratch.flags[..busy.len()];
        for ((marks, turn), &partner) in marks.iter_mut().zip(busy).zip(&probe.partners) {
            *marks = turn.marks
                & probe.marks[self.agents.state(turn.agent) * self.counts.len() + self.agents.state(partner)];
        }
        for &index in self.vectors.flagged(marks, probe.mark, &mut scratch.kept) {
            self.world.prefetch_traits(busy[index as usize].agent);
            self.world.prefetch_traits(probe.partners[index as usize]);
        }
    }

    /// A turn that has no such meeting gets its own agent as the partner.
    fn find_partners(&self, model: &Model, probe: &mut Probe, busy: &[Turn], scratch: &mut Scratch) {
        let (layer, links) = (&model.layers[probe.layer], &*self.world.spaces[probe.layer].links);
        let (salts, tally, number) = (layer.salts, &probe.tally, probe.number);
        probe.partners.clear();
        probe.partners.extend(busy.iter().map(|turn| turn.agent));
        let marks = &mut scratch.flags[..busy.len()];
        marks.iter_mut().zip(busy).for_each(|(marks, turn)| *marks = turn.marks);
        let marked = self.vectors.flagged(marks, probe.mark, &mut scratch.kept);
        let calls = |index: u32, span: Range<u32>| {
            let Turn { key, agent, .. } = busy[index as usize];
            let wanted = tally.count(key.salted(salts.meetings)).min(self.outlook.layers[probe.layer].measures.cap);
            let calls = Calls::new(probe.layer, agent, key, wanted, span);
            Some(calls).filter(|calls| number < calls.count)
        };
        if layer.shape != Shape::Links {
            for (index, calls) in
                marked.iter().filter_map(|&index| Some((index, calls(index, 0..self.most_meetings())?)))
            {
                probe.partners[index as usize] = self.stranger(model, calls, number);
            }
            return;
        }
        // First the links and then their ends, which are on their way by then.
        let chosen = &mut scratch.trials[..marked.len()];
        for (link, &index) in chosen.iter_mut().zip(marked) {
            *link = calls(index, links.span(busy[index as usize].agent))
                .map_or(u32::MAX, |calls| calls.link(salts.partner, number));
            links.prefetch_link(*link);
        }
        for (&index, &link) in marked.iter().zip(&*chosen).filter(|(_, link)| **link != u32::MAX) {
            probe.partners[index as usize] = links.neighbour(link);
        }
    }

    fn take_busy_turns(&mut self, model: &Model, filter: &Filter, busy: &[Turn], hits: &mut Vec<Hit>) -> Result<()> {
        let mut next = 0;
        while let Some(index) = next_to_matter(&self.agents.states, filter, busy, next) {
            self.take_turn(model, busy[index].agent, Some(busy[index].key), hits)?;
            next = index + 1;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Turn {
    key: Key,
    agent: u32,
    marks: u32,
}

/// The first turn from `start` on that can change something, with the agents in these states.
#[inline(always)]
fn next_to_matter(states: &[u8], filter: &Filter, busy: &[Turn], start: usize) -> Option<usize> {
    let state = |agent: u32| usize::from(states[agent as usize]);
    let with_partner =
        |probe: &Probe, own: usize, index: usize| probe.marks[own * filter.wanted.len() + state(probe.partners[index])];
    match &filter.probes[..] {
        [probe] => (start..busy.len()).find(|&index| {
            let own = state(busy[index].agent);
            busy[index].marks & (filter.wanted[own] | with_partner(probe, own, index)) != 0
        }),
        probes => (start..busy.len()).find(|&index| {
            let own = state(busy[index].agent);
            busy[index].marks
                & probes.iter().fold(filter.wanted[own], |all, probe| all | with_partner(probe, own, index))
                != 0
        }),
    }
}
