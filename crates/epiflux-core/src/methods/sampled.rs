//! The sampled order. Every draw of a turn follows from the turn's number, so the agents and partners of many turns are
//! looked up ahead, and only the few turns that can change something are taken.

use std::ops::Range;

use super::turns::{move_agent, moving_layers, take_turn};
use crate::blocks::{BLOCK, Scratch, ranges};
use crate::disease::Competing;
use crate::error::Result;
use crate::layers::{Layer, LookAhead, Occasion, PlannedTurn};
use crate::model::Model;
use crate::random::{Lane, Salt};
use crate::run::Run;

/// The mark that every turn has.
const ALWAYS: u32 = 1 << 31;
/// With more contacts than this, hardly a turn is idle.
const MOST_SIFTED_CONTACTS: u32 = 4;

pub(super) fn take_turns(run: &mut Run, model: &Model) -> Result<()> {
    run.begin_transitions();
    run.refresh();
    let mut filter = Filter::new(run, model);
    let active = run.state().disease.count_where(|rules| rules.transmits || !rules.spontaneous.is_empty());
    if active == 0 && !filter.wanted.iter().all(|&marks| marks == ALWAYS) {
        return Ok(());
    }
    let moving = moving_layers(model);
    let mut exposures = Vec::new();
    let mut busy = Vec::new();
    for turns in ranges(0..run.state().world.agents() as usize, BLOCK) {
        Scratch::with(|scratch| filter.plan(run, model, turns, scratch, &mut busy));
        let mut next = 0;
        while let Some(index) = filter.next_to_matter(run.state().disease.states(), &busy, next) {
            let PlannedTurn { key, agent, .. } = busy[index];
            take_turn(run, model, agent, Some(key), &mut exposures)?;
            move_agent(run, &moving, agent, Lane { key, lane: 0 })?;
            next = index + 1;
        }
    }
    Ok(())
}

/// A draw that earns a turn a mark if it is below the ceiling.
struct Sieve {
    salt: Salt,
    lane: u32,
    ceiling: u32,
    mark: u32,
}

/// One of a turn's contacts, whose partner is known whatever happens before the turn.
struct Probe {
    layer: usize,
    number: u32,
    mark: u32,
    /// For each state of the agent and then of the partner: the mark if either can infect the other, or else 0.
    marks: Vec<u32>,
    /// For each busy turn of the block. A turn that has no such contact has its own agent here.
    partners: Vec<u32>,
}

/// What makes a turn of this step worth taking.
struct Filter {
    sieves: Vec<Sieve>,
    /// For each state, the marks that are enough on their own.
    wanted: Vec<u32>,
    probes: Vec<Probe>,
}

impl Filter {
    fn new(run: &Run, model: &Model) -> Self {
        let all_matter = run.state().history.is_on() || model.layers.iter().any(|layer| layer.properties.moves);
        let wanted = vec![if all_matter { ALWAYS } else { 0 }; model.disease.rules.len()];
        let mut filter = Self { sieves: Vec::new(), wanted, probes: Vec::new() };
        if all_matter {
            return filter;
        }
        let context = run.context();
        let bounds = run.progression(&context).bounds;
        for (state, rules) in model.disease.rules.iter().enumerate() {
            for (competing, &(salt, bound)) in rules.spontaneous.iter().zip(bounds.of(state)) {
                filter.wanted[state] |= match competing {
                    Competing::Timers(_) => ALWAYS,
                    _ => filter.sift(salt, 0, bound.ceiling),
                };
            }
        }
        for index in 0..model.layers.len() {
            let (layer, occasion) = run.layer(model, &context, index);
            filter.add_contacts(layer, &occasion);
        }
        filter
    }

    fn sift(&mut self, salt: Salt, lane: u32, ceiling: u32) -> u32 {
        // Sieves that share a mark only let more turns through.
        let mark = 1 << (self.sieves.len() % 31);
        self.sieves.push(Sieve { salt, lane, ceiling, mark });
        mark
    }

    fn add_contacts(&mut self, layer: &dyn Layer, occasion: &Occasion<'_>) {
        let states = self.wanted.len();
        let bounds = occasion.transmission.bounds;
        let infects =
            |source, target| bounds.transmitting(source).is_possible() && bounds.acquiring(target).is_possible();
        let matters = |own, partner| {
            (occasion.model.at_infectious_turn && infects(own, partner))
                || (occasion.model.at_susceptible_turn && infects(partner, own))
        };
        let want = |wanted: &mut [u32], mark| {
            let active = (0..states).filter(|&own| (0..states).any(|partner| matters(own, partner)));
            active.for_each(|own| wanted[own] |= mark);
        };
        let Some(ahead) = look_ahead(layer, occasion).filter(|ahead| ahead.most_contacts() <= MOST_SIFTED_CONTACTS)
        else {
            return want(&mut self.wanted, ALWAYS);
        };
        for number in 0..ahead.most_contacts() {
            let mark = self.sift(occasion.model.salts.infection, number, bounds.ceiling());
            if ahead.knows_partners() {
                let marks =
                    (0..states * states).map(|pair| if matters(pair / states, pair % states) { mark } else { 0 });
                let layer = occasion.layer();
                self.probes.push(Probe { layer, number, mark, marks: marks.collect(), partners: Vec::new() });
            } else {
                want(&mut self.wanted, mark);
            }
        }
    }

    /// Finds the turns that have any mark, and their agents and partners.
    fn plan(
        &mut self,
        run: &Run,
        model: &Model,
        turns: Range<usize>,
        scratch: &mut Scratch,
        busy: &mut Vec<PlannedTurn>,
    ) {
        let context = run.context();
        let vectors = context.machine.vectors;
        let keys = &mut scratch.keys[..turns.len()];
        let marks = &mut scratch.flags[..turns.len()];
        vectors.siblings(context.clock.step_key().salted(const { Salt::of("turn") }), turns.start, keys);
        marks.fill(ALWAYS);
        for sieve in &self.sieves {
            vectors.flag_below(keys, sieve.salt, sieve.lane, sieve.ceiling, sieve.mark, marks);
        }
        let any =
            self.wanted.iter().chain(self.probes.iter().map(|probe| &probe.mark)).fold(0, |all, marks| all | marks);
        let population = u64::from(context.population.size());
        let turn = |&index: &u32| {
            let key = keys[index as usize];
            PlannedTurn { key, agent: key.scaled(population) as u32, marks: marks[index as usize] }
        };
        busy.clear();
        busy.extend(vectors.flagged(marks, any, &mut scratch.kept).iter().map(turn));
        for probe in &mut self.probes {
            let (layer, occasion) = run.layer(model, &context, probe.layer);
            probe.find_partners(layer, &occasion, busy, scratch);
            if !occasion.transmission.bounds.are_exact() {
                probe.prefetch_traits(&occasion, busy, scratch);
            }
        }
    }

    /// The first turn from `start` on that can change something, with the agents in these states.
    #[inline(always)]
    fn next_to_matter(&self, states: &[u8], busy: &[PlannedTurn], start: usize) -> Option<usize> {
        let state = |agent: u32| usize::from(states[agent as usize]);
        let with_partner = |probe: &Probe, own: usize, index: usize| {
            probe.marks[own * self.wanted.len() + state(probe.partners[index])]
        };
        match &self.probes[..] {
            [probe] => (start..busy.len()).find(|&index| {
                let own = state(busy[index].agent);
                busy[index].marks & (self.wanted[own] | with_partner(probe, own, index)) != 0
            }),
            probes => (start..busy.len()).find(|&index| {
                let own = state(busy[index].agent);
                let wanted = probes.iter().fold(self.wanted[own], |all, probe| all | with_partner(probe, own, index));
                busy[index].marks & wanted != 0
            }),
        }
    }
}

fn look_ahead<'a>(layer: &'a dyn Layer, occasion: &'a Occasion<'a>) -> Option<LookAhead<'a>> {
    LookAhead::new(occasion, layer.named_partners()?)
}

impl Probe {
    fn find_partners(
        &mut self,
        layer: &dyn Layer,
        occasion: &Occasion<'_>,
        busy: &[PlannedTurn],
        scratch: &mut Scratch,
    ) {
        self.partners.clear();
        self.partners.extend(busy.iter().map(|turn| turn.agent));
        let marks = &mut scratch.flags[..busy.len()];
        marks.iter_mut().zip(busy).for_each(|(marks, turn)| *marks = turn.marks);
        let marked = occasion.context().machine.vectors.flagged(marks, self.mark, &mut scratch.kept);
        if let Some(ahead) = look_ahead(layer, occasion) {
            ahead.find_partners(self.number, busy, marked, &mut scratch.counts, &mut self.partners);
        }
    }

    /// Asks for the traits of the pairs who could infect each other as things stand now.
    fn prefetch_traits(&self, occasion: &Occasion<'_>, busy: &[PlannedTurn], scratch: &mut Scratch) {
        let context = occasion.context();
        let disease = context.disease;
        let states = disease.counts().len();
        let marks = &mut scratch.flags[..busy.len()];
        for ((marks, turn), &partner) in marks.iter_mut().zip(busy).zip(&self.partners) {
            *marks = turn.marks & self.marks[disease.state(turn.agent) * states + disease.state(partner)];
        }
        for &index in context.machine.vectors.flagged(marks, self.mark, &mut scratch.kept) {
            context.population.prefetch_traits(busy[index as usize].agent);
            context.population.prefetch_traits(self.partners[index as usize]);
        }
    }
}
