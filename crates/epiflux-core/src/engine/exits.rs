//! Decides who leaves a state without a contact.
//!
//! Each chance has one draw for each step of a stay. So a chance can change at any time with nothing to refile,
//! and a vector instruction settles many agents at once.

use super::Simulation;
use super::outlook::rates_chance;
use super::values::Subject;
use crate::disease::{Competing, SpontaneousTransition, rates_too_fast};
use crate::error::Result;
use crate::formula::Expr;
use crate::model::Model;
use crate::random::{Key, LANES, threshold};

pub(super) struct Leaver<'m> {
    pub agent: u32,
    /// On the list of its state.
    pub row: u32,
    pub exit: &'m SpontaneousTransition,
}

impl Simulation {
    /// Appends, in the order of their rows, those on a state's list who leave it in this step.
    pub(super) fn find_leavers<'m>(&self, model: &'m Model, state: usize, leavers: &mut Vec<Leaver<'m>>) -> Result<()> {
        let (roster, ways) = (&self.rosters.by_state[state], &self.outlook.ways[state]);
        if roster.agents.is_empty() || ways.iter().all(|(_, odds)| odds.ceiling == 0) {
            return Ok(());
        }
        let rules = &model.disease.rules[state];
        // The way out that everyone who is flagged takes.
        let certain = match (&rules.spontaneous[..], rules.spontaneous[0].transitions()) {
            ([_], [exit]) if rules.has_lone_timer || ways[0].1.exact => Some(exit),
            _ => None,
        };
        self.gather(roster.agents.len(), leavers, |rows, scratch, leavers| {
            let (keys, flags) = (&roster.keys[rows.clone()], &mut scratch.flags[..rows.len()]);
            flags.fill(0);
            for (way, &(salt, odds)) in rules.spontaneous.iter().zip(ways) {
                match way {
                    Competing::Timers(_) => self.vectors.flag_at_most(&roster.due[rows.clone()], self.step, flags),
                    _ => self.vectors.flag_below(keys, salt.aged(self.step), 0, odds.ceiling, 1, flags),
                }
            }
            let agents = &roster.agents[rows.clone()];
            if let (None, [Competing::Timers(exits)]) = (certain, &rules.spontaneous[..]) {
                self.unflag_held_back(exits, agents, flags, &mut scratch.kept);
            }
            let flagged = self.vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|&index| index as usize);
            let leaver = |index: usize, exit| Leaver { agent: agents[index], row: (rows.start + index) as u32, exit };
            if let Some(exit) = certain {
                leavers.extend(flagged.map(|index| leaver(index, exit)));
                return Ok(());
            }
            for index in flagged {
                let exit = self.exit_taken(model, agents[index], state, keys[index].aged(self.step))?;
                leavers.extend(exit.map(|exit| leaver(index, exit)));
            }
            Ok(())
        })
    }

    /// A timer that has run out is asked about in every step until its condition holds, so that is done in columns.
    fn unflag_held_back(
        &self,
        exits: &[SpontaneousTransition],
        agents: &[u32],
        flags: &mut [u32],
        room: &mut Vec<u32>,
    ) {
        for rows in self.vectors.flagged(flags, 1, room).chunks(LANES) {
            let (agent, holds) = (|lane: usize| agents[rows[lane] as usize], &mut [0.0; LANES][..rows.len()]);
            rows.iter().for_each(|&row| flags[row as usize] = 0);
            for (exit, due) in exits.iter().zip(&self.agents.due) {
                let condition = exit.when.map_or(&Expr::Constant(1.0), |when| self.outlook.formula(when));
                self.fill_values(condition, |lane| Subject::agent(agent(lane)), holds);
                for (lane, &row) in rows.iter().enumerate() {
                    flags[row as usize] |= u32::from((holds[lane] != 0.0) & (due.get(agent(lane)) <= self.step));
                }
            }
        }
    }

    /// The first way out that fires for this agent, in the step or at the turn that `key` stands for.
    #[inline(always)]
    pub(super) fn exit_taken<'m>(
        &self,
        model: &'m Model,
        agent: u32,
        state: usize,
        key: Key,
    ) -> Result<Option<&'m SpontaneousTransition>> {
        for (way, &(salt, odds)) in model.disease.rules[state].spontaneous.iter().zip(&self.outlook.ways[state]) {
            let key = key.salted(salt);
            if key.draw(0) >= odds.ceiling {
                continue;
            }
            let taken = match way {
                Competing::Chance(exit) if odds.exact => Some(exit),
                Competing::Rates(exits) if odds.exact && exits.len() == 1 => exits.first(),
                Competing::Chance(exit) => self.chance_fires(model, agent, exit, key)?.then_some(exit),
                Competing::Rates(exits) => self.rate_that_fires(model, agent, exits, key)?,
                Competing::Timers(exits) => self.earliest_timer(model, agent, exits, key)?,
            };
            if taken.is_some() {
                return Ok(taken);
            }
        }
        Ok(None)
    }

    fn chance_fires(&self, model: &Model, agent: u32, exit: &SpontaneousTransition, key: Key) -> Result<bool> {
        Ok(self.holds(model, exit.when, agent)?
            && key.draw(0) < threshold(self.value_or_one(model, exit.amount, Subject::agent(agent))?))
    }

    fn rate_that_fires<'m>(
        &self,
        model: &Model,
        agent: u32,
        exits: &'m [SpontaneousTransition],
        key: Key,
    ) -> Result<Option<&'m SpontaneousTransition>> {
        let (mut total, mut soonest) = (0.0, None);
        for exit in exits {
            let rate = if self.holds(model, exit.when, agent)? {
                self.value_or_one(model, exit.amount, Subject::agent(agent))?
            } else {
                0.0
            };
            total += rate;
            // The least of exponential waits falls to each in proportion to its rate, whatever their order.
            let wait = -libm::log(key.salted(exit.salt).unit(0)) / rate;
            if rate > 0.0 && soonest.is_none_or(|(least, _)| wait < least) {
                soonest = Some((wait, exit));
            }
        }
        let chance = rates_chance(model, total);
        if chance > 1.0 {
            return Err(rates_too_fast(&exits[0], total, model.wording()));
        }
        Ok(soonest.filter(|_| key.draw(0) < threshold(chance)).map(|(_, exit)| exit))
    }

    fn earliest_timer<'m>(
        &self,
        model: &Model,
        agent: u32,
        exits: &'m [SpontaneousTransition],
        key: Key,
    ) -> Result<Option<&'m SpontaneousTransition>> {
        let mut earliest = None;
        for (exit, due) in exits.iter().zip(&self.agents.due) {
            let rank = (due.get(agent), key.salted(exit.salt).child(0));
            if rank.0 <= self.step
                && earliest.is_none_or(|(best, _)| rank < best)
                && self.holds(model, exit.when, agent)?
            {
                earliest = Some((rank, exit));
            }
        }
        Ok(earliest.map(|(_, exit)| exit))
    }
}
