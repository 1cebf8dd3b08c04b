//! Changes of state for many agents at once. They do what `changes.rs` does for one, with each stage a pass of its own,
//! so that formulas are worked out in columns and cache misses overlap.

use super::values::Subject;
use super::{Cause, Simulation};
use crate::disease::{Outcome, branch_fault};
use crate::error::Result;
use crate::model::Model;
use crate::random::{Key, LANES, round_fairly};

impl Simulation {
    /// As [`Simulation::follow`] for at most [`LANES`] agents who leave one state by one transition.
    pub(super) fn follow_all(&mut self, model: &Model, agents: &[u32], from: u8, outcome: &Outcome) -> Result<()> {
        let cause = |_| Cause::Transition;
        if outcome.is_plain() {
            return self.enter_all(model, agents, (from, outcome.branches[0].0), cause);
        }
        let (keys, targets) = (&mut [Key::default(); LANES][..agents.len()], &mut [0; LANES][..agents.len()]);
        self.agents.fill_stay_keys(from.into(), agents, keys);
        self.choose_branches(model, agents, keys, outcome, targets)?;
        if !outcome.assignments.is_empty() {
            for (&agent, &key) in agents.iter().zip(&*keys) {
                self.assign(model, Subject::agent(agent), &outcome.assignments, key)?;
            }
        }
        for to in outcome.targets() {
            let (mut taking, mut found) = ([0; LANES], 0);
            for (&agent, &target) in agents.iter().zip(&*targets) {
                taking[found] = agent;
                found += usize::from(target == to);
            }
            self.enter_all(model, &taking[..found], (from, to), cause)?;
        }
        Ok(())
    }

    fn choose_branches(
        &self,
        model: &Model,
        agents: &[u32],
        keys: &[Key],
        outcome: &Outcome,
        targets: &mut [u8],
    ) -> Result<()> {
        let [lucks, totals, chances] = &mut [[0.0; LANES]; 3];
        lucks.iter_mut().zip(keys).for_each(|(luck, key)| *luck = key.salted(outcome.salt).unit(0));
        targets.fill(outcome.branches[0].0);
        for &(state, chance) in &outcome.branches {
            let chances = &mut chances[..agents.len()];
            match chance {
                Some(chance) => self.draw_values(model, chance, agents, &[], chances)?,
                None => chances.fill(1.0),
            }
            for (((target, total), &own), &luck) in targets.iter_mut().zip(&mut *totals).zip(&*chances).zip(&*lucks) {
                *target = std::hint::select_unpredictable((own > 0.0) & (luck >= *total), state, *target);
                *total += chance.map_or(0.0, |_| own);
            }
        }
        totals[..agents.len()].iter().find_map(|&total| branch_fault(outcome, total)).map_or(Ok(()), Err)
    }

    /// As [`Simulation::enter`] for at most [`LANES`] agents. `cause` gives each row's, and all are of one kind.
    #[inline(always)]
    pub(super) fn enter_all(
        &mut self,
        model: &Model,
        agents: &[u32],
        (from, to): (u8, u8),
        cause: impl Fn(usize) -> Cause,
    ) -> Result<()> {
        if agents.is_empty() {
            return Ok(());
        }
        self.change_states(model, agents, (from, to), cause);
        self.begin_stays(model, agents, to.into())
    }

    fn begin_stays(&mut self, model: &Model, agents: &[u32], state: usize) -> Result<()> {
        let rules = &model.disease.rules[state];
        if !rules.listed && !rules.has_timers {
            return Ok(());
        }
        let keys = &mut [Key::default(); LANES][..agents.len()];
        self.agents.fill_stay_keys(state, agents, keys);
        let due = &mut [u32::MAX; LANES][..if rules.has_timers { agents.len() } else { 0 }];
        if rules.has_timers {
            self.start_all_timers(model, agents, state, keys, due)?;
        }
        if rules.listed {
            let keys = keys.iter().map(|key| key.starting_at(self.entry_step));
            self.rosters.extend(state, agents, keys, due, &self.world.spaces);
        }
        Ok(())
    }

    /// Lowers each of `first` to the step in which the agent's first timer runs out.
    fn start_all_timers(
        &mut self,
        model: &Model,
        agents: &[u32],
        state: usize,
        stays: &[Key],
        first: &mut [u32],
    ) -> Result<()> {
        let rules = &model.disease.rules[state];
        for (index, timer) in rules.timers().iter().enumerate() {
            let (keys, days) = (&mut [Key::default(); LANES][..agents.len()], &mut [0.0; LANES][..agents.len()]);
            keys.iter_mut().zip(stays).for_each(|(key, stay)| *key = stay.salted(timer.salt));
            timer.amount.map_or(Ok(()), |amount| self.draw_values(model, amount, agents, keys, days))?;
            for (((first, &agent), &days), &key) in first.iter_mut().zip(agents).zip(&*days).zip(&*keys) {
                let due = self.entry_step.saturating_add(round_fairly(days / model.dt, key).max(1));
                if !rules.has_lone_timer {
                    self.agents.due[index].set(agent, due);
                }
                *first = due.min(*first);
            }
        }
        Ok(())
    }
}
