//! The shuffled order. An agent's position in a step is a keyed draw, so only those who can act are put in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Simulation;
use super::blocks::AHEAD;
use crate::error::Result;
use crate::model::Model;
use crate::prefetch::prefetch;
use crate::random::Salt;

impl Simulation {
    pub(super) fn shuffled_turns(&mut self, model: &Model) -> Result<()> {
        let mut leavers = Vec::new();
        let walking = model.layers.iter().any(|layer| layer.walk.is_some());
        let giving = walking || model.layers.iter().any(|layer| layer.at_infectious_turn);
        for state in (0..model.disease.rules.len()).filter(|&state| !(giving && model.disease.rules[state].transmits)) {
            self.find_leavers(model, state, &mut leavers)?;
        }
        let spreading = !leavers.is_empty() || self.count_where(model, |rules| rules.transmits) > 0;
        let catching = spreading && model.layers.iter().any(|layer| layer.at_susceptible_turn);
        let all_matter = self.memory.is_on() || (walking && model.layers.iter().any(|layer| layer.reads_group_size));
        let acts = |(rules, open): (&crate::disease::StateRules, &bool)| {
            !rules.dead && (all_matter || (giving && rules.transmits) || (catching && *open))
        };
        let acting: Vec<bool> = model.disease.rules.iter().zip(&self.outlook.open).map(acts).collect();

        let mut actors = self.listed_or_found(model, &acting);
        actors
            .extend(leavers.iter().filter(|leaver| !acting[usize::from(leaver.exit.from)]).map(|leaver| leaver.agent));
        let bystanders = walking.then(|| {
            let idle: Vec<bool> =
                model.disease.rules.iter().zip(&acting).map(|(rules, acts)| !rules.dead && !acts).collect();
            let mut marks = self.mark_states(&idle);
            leavers.iter().for_each(|leaver| marks[leaver.agent as usize] = false);
            marks
        });
        self.take_turns(model, &actors)?;
        for (layer, rules) in model.layers.iter().enumerate() {
            if let (Some(walk), Some(marks)) = (rules.walk, &bystanders) {
                self.move_bystanders(model, layer, walk, marks)?;
            }
        }
        Ok(())
    }

    /// The agents in these states, in any order.
    pub(super) fn listed_or_found(&self, model: &Model, wanted: &[bool]) -> Vec<u32> {
        let states = || (0..wanted.len()).filter(|&state| wanted[state] && self.counts[state] > 0);
        if states().all(|state| model.disease.rules[state].listed) {
            states().flat_map(|state| &self.rosters.by_state[state].agents).copied().collect()
        } else {
            self.agents_in(wanted)
        }
    }

    fn take_turns(&mut self, model: &Model, actors: &[u32]) -> Result<()> {
        let order = self.step_key.salted(const { Salt::of("order") });
        // No two agents have the same position, so the agent's number in the low half breaks no ties.
        let ticket = |agent: u32| u64::from(order.bits(agent)) << 32 | u64::from(agent);
        let mut planned = sort_uniform(actors.iter().map(|&agent| ticket(agent)).collect()).into_iter();
        // New cases whose turn is still to come.
        let mut newcomers = BinaryHeap::new();
        let (mut hits, mut last) = (Vec::new(), None);
        loop {
            let next = match newcomers.peek() {
                Some(&Reverse(new)) if planned.as_slice().first().is_none_or(|&next| new < next) => {
                    newcomers.pop().map(|_| new)
                }
                _ => planned.next(),
            };
            let Some(now) = next else { return Ok(()) };
            if let Some(coming) = planned.as_slice().get(..2 * AHEAD) {
                prefetch(&self.agents.states, coming[2 * AHEAD - 1] as u32);
                self.prefetch_turn(model, coming[AHEAD - 1] as u32);
            }
            if last.replace(now) != Some(now) {
                self.take_turn(model, now as u32, None, &mut hits)?;
                for later in hits.iter().map(|hit| ticket(hit.target)).filter(|&ticket| ticket > now) {
                    newcomers.push(Reverse(later));
                }
            }
        }
    }
}

/// Sorts values whose top bits are uniform, in linear time: two radix passes leave very few out of place.
fn sort_uniform(mut values: Vec<u64>) -> Vec<u64> {
    if values.len() < 256 {
        values.sort_unstable();
        return values;
    }
    let bits = (values.len().ilog2() / 2 + 3).min(16);
    let mut spare = vec![0; values.len()];
    for shift in [64 - 2 * bits, 64 - bits] {
        let digit = |value: u64| (value >> shift) as usize & ((1 << bits) - 1);
        let (mut starts, mut total) = (vec![0_u32; 1 << bits], 0);
        values.iter().for_each(|&value| starts[digit(value)] += 1);
        starts.iter_mut().for_each(|start| total += std::mem::replace(start, total));
        for &value in &values {
            let start = &mut starts[digit(value)];
            spare[*start as usize] = value;
            *start += 1;
        }
        std::mem::swap(&mut values, &mut spare);
    }
    for mut index in 1..values.len() {
        while index > 0 && values[index - 1] > values[index] {
            values.swap(index - 1, index);
            index -= 1;
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use crate::random::Key;

    #[test]
    fn the_radix_sort_agrees_with_the_standard_one() {
        for length in [0, 255, 256, 5000, 70_000] {
            let mut values: Vec<u64> = (0..length).map(|index| Key::of_run(1, 0).below(index, u64::MAX)).collect();
            let sorted = super::sort_uniform(values.clone());
            values.sort_unstable();
            assert_eq!(sorted, values);
        }
    }
}
