//! Who starts in which state.

use super::Reference;
use crate::formula::share_of;
use crate::population::Amount;
use crate::random::threshold;

impl Reference<'_> {
    /// Each agent's first state. Those who are named come first, and each pick is among those who are left.
    pub(super) fn first_states(&self) -> Vec<u8> {
        let groups = &self.model.disease.start;
        let size = self.world.agents();
        let mut states = vec![0; size as usize];
        for group in groups {
            group.named.iter().for_each(|&agent| states[agent as usize] = group.state);
        }
        for (group, selection) in groups.iter().filter_map(|group| Some((group, group.selection?))) {
            let key = self.key.salted(group.salt);
            let mut left: Vec<u32> = (0..size).filter(|&agent| self.holds(selection.condition, agent)).collect();
            let qualified = left.len() as f64;
            left.retain(|&agent| states[agent as usize] == 0);
            let wanted = match selection.amount {
                Amount::All => left.len() as f64,
                Amount::Count(count) => self.of_step(Some(count)),
                Amount::Share(share) => share_of(self.of_step(Some(share)), qualified),
                Amount::Chance(chance) => {
                    left.retain(|&agent| {
                        key.child(agent.into()).draw(0) < threshold(self.of_agent(Some(chance), agent))
                    });
                    left.len() as f64
                }
            } as usize;
            if selection.first.is_some() {
                let value = |agent| self.of_agent(selection.first, agent) + 0.0;
                left.sort_by(|&one, &other| {
                    value(other).total_cmp(&value(one)).then(key.bits(one).cmp(&key.bits(other)))
                });
            } else if wanted < left.len() {
                let mut is_left = vec![false; size as usize];
                left.iter().for_each(|&agent| is_left[agent as usize] = true);
                let drawn = (0..).map(|attempt| key.below(attempt, size.into()) as u32);
                left = drawn.filter(|&agent| std::mem::take(&mut is_left[agent as usize])).take(wanted).collect();
            }
            left[..wanted].iter().for_each(|&agent| states[agent as usize] = group.state);
        }
        states
    }
}
