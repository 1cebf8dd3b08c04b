//! Picks the first cases, and all others who do not start in the first state.

use super::{DiseaseModel, StartGroup};
use crate::error::Result;
use crate::formula::share_of;
use crate::population::{Amount, People, Selection, rank_of};
use crate::random::{Key, threshold};

/// Who starts in which state.
pub(crate) struct FirstStates {
    pub(super) states: Vec<u8>,
    pub(super) counts: Vec<u32>,
}

/// Gives everyone's state and, in the order of picking, those who were picked for a state that is `noted`.
pub(crate) fn seed(
    model: &DiseaseModel,
    people: People<'_>,
    noted: &[bool],
    key: Key,
) -> Result<(FirstStates, Vec<u32>)> {
    let mut counts = vec![0; model.rules.len()];
    counts[0] = people.size();
    let first = FirstStates { states: vec![0; people.size() as usize], counts };
    let mut seeding = Seeding { people, noted, first, picked: Vec::new() };
    // Those named by id come first, so that no pick can take them.
    for group in &model.start {
        group.named.iter().for_each(|&agent| seeding.place(agent, group.state));
    }
    for group in &model.start {
        if let Some(selection) = group.selection {
            seeding.place_selection(group, selection, key.salted(group.salt))?;
        }
    }
    if let Some(instead) = &model.start_instead {
        seeding.replace_states(instead);
    }
    Ok((seeding.first, seeding.picked))
}

struct Seeding<'a> {
    people: People<'a>,
    noted: &'a [bool],
    first: FirstStates,
    picked: Vec<u32>,
}

impl Seeding<'_> {
    #[inline(always)]
    fn place(&mut self, agent: u32, state: u8) {
        self.first.states[agent as usize] = state;
        self.first.counts[0] -= 1;
        self.first.counts[usize::from(state)] += 1;
        if self.noted[usize::from(state)] {
            self.picked.push(agent);
        }
    }

    fn replace_states(&mut self, instead: &[u8]) {
        self.picked.clear();
        self.first.counts.fill(0);
        self.first.counts[0] = self.people.size();
        for agent in 0..self.people.size() {
            self.place(agent, instead[usize::from(self.first.states[agent as usize])]);
        }
    }

    /// `qualified` has a flag for each agent, unless all qualify.
    fn is_free(&self, agent: u32, qualified: Option<&[bool]>) -> bool {
        self.first.states[agent as usize] == 0 && qualified.is_none_or(|all| all[agent as usize])
    }

    fn place_selection(&mut self, group: &StartGroup, selection: Selection, key: Key) -> Result<()> {
        let people = self.people;
        let everyone = 0..people.size();
        let who_qualifies = |condition| -> Result<Vec<bool>> {
            everyone.clone().map(|agent| Ok(people.evaluate(condition, agent, key)? != 0.0)).collect()
        };
        let qualified = selection.condition.map(who_qualifies).transpose()?;
        let qualified = qualified.as_deref();
        let wanted = match selection.amount {
            Amount::Count(count) => people.evaluate(count, 0, key)?,
            Amount::Share(share) => {
                let whole = qualified.map_or(everyone.len(), |all| all.iter().filter(|&&does| does).count());
                share_of(people.evaluate(share, 0, key)?, whole as f64)
            }
            Amount::All => return self.place_each(group.state, qualified, key, |_| Ok(1.0)),
            Amount::Chance(chance) => {
                return self.place_each(group.state, qualified, key, |agent| people.evaluate(chance, agent, key));
            }
        } as usize;
        let free = match qualified {
            Some(_) => everyone.clone().filter(|&agent| self.is_free(agent, qualified)).count(),
            None => self.first.counts[0] as usize,
        };
        if wanted > free {
            return Err(group.too_few(people.wording.labels, people.size(), wanted as u64, free as u64));
        }
        let Some(first) = selection.first else {
            self.place_any(group.state, qualified, key, wanted);
            return Ok(());
        };
        let ticket = |agent| Ok((rank_of(people.evaluate(first, agent, key)?, key.bits(agent)), agent));
        let free = everyone.filter(|&agent| self.is_free(agent, qualified));
        let mut queue: Vec<(u128, u32)> = free.map(ticket).collect::<Result<_>>()?;
        queue.sort_unstable();
        queue[..wanted].iter().for_each(|&(_, agent)| self.place(agent, group.state));
        Ok(())
    }

    fn place_each(
        &mut self,
        state: u8,
        qualified: Option<&[bool]>,
        key: Key,
        chance: impl Fn(u32) -> Result<f64>,
    ) -> Result<()> {
        for agent in 0..self.people.size() {
            if self.is_free(agent, qualified) && key.child(agent.into()).draw(0) < threshold(chance(agent)?) {
                self.place(agent, state);
            }
        }
        Ok(())
    }

    /// It follows one fixed sequence of agents, so that a larger pick holds a smaller one.
    fn place_any(&mut self, state: u8, qualified: Option<&[bool]>, key: Key, wanted: usize) {
        let goal = self.first.counts[0] - wanted as u32;
        let mut attempt = 0;
        while self.first.counts[0] > goal {
            let agent = key.below(attempt, self.people.size().into()) as u32;
            if self.is_free(agent, qualified) {
                self.place(agent, state);
            }
            attempt += 1;
        }
    }
}
