//! The shuffled order. An agent's position in a step is a keyed draw, so only those who can act are put in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::turns::{move_agent, moving_layers, take_turn};
use crate::error::Result;
use crate::model::Model;
use crate::prefetch::prefetch;
use crate::random::{Lane, Salt};
use crate::rows::list_wanted;
use crate::run::Run;

/// Memory is asked for this many turns at a time.
const AHEAD: usize = 8;

pub(super) fn take_turns(run: &mut Run, model: &Model) -> Result<()> {
    run.begin_transitions();
    run.refresh();
    let moving = moving_layers(model);
    let cast = cast(run, model, !moving.is_empty())?;
    // Where an agent can change only at its own turn and nothing counts or records who meets, nothing reads the position of one who does
    // not transmit once its turn is over. All those then move together at the end.
    let only_sources_move = !run.state().history.is_on()
        && !model.layers.iter().any(|layer| layer.at_infectious_turn || layer.reads_group_size);
    let early_bystanders = (!moving.is_empty() && !only_sources_move).then(|| cast.bystanders(run));
    let step_key = run.state().clock.step_key();
    take_turns_of(run, model, &cast.actors, |run, agent| {
        if moving.is_empty() || (only_sources_move && !run.state().disease.rules_of(agent).transmits) {
            return Ok(());
        }
        move_agent(run, &moving, agent, Lane { key: step_key, lane: agent })
    })?;
    if moving.is_empty() {
        return Ok(());
    }
    let disease = &run.state().disease;
    let bystanders = early_bystanders
        .unwrap_or_else(|| disease.mark_agents(&disease.states_where(|rules| !rules.dead && !rules.transmits)));
    moving
        .iter()
        .try_for_each(|&layer| run.change_layer(layer, |layer, around| layer.move_bystanders(around, &bystanders)))
}

/// The agents whose place in the order can matter.
struct Cast {
    actors: Vec<u32>,
    /// For each state, whether all in it are actors. The others come last in `actors`, from this index on.
    acting: Vec<bool>,
    first_other: usize,
}

impl Cast {
    /// A mark for each of the other living.
    fn bystanders(&self, run: &Run) -> Vec<bool> {
        let disease = &run.state().disease;
        let idle: Vec<bool> =
            disease.model().rules.iter().zip(&self.acting).map(|(rules, acts)| !rules.dead && !acts).collect();
        let mut marks = disease.mark_agents(&idle);
        self.actors[self.first_other..].iter().for_each(|&agent| marks[agent as usize] = false);
        marks
    }
}

fn cast(run: &Run, model: &Model, agents_move: bool) -> Result<Cast> {
    let context = run.context();
    let disease = context.disease;
    let rules = &model.disease.rules;
    let layers = || model.layers.iter();
    let sources_act = agents_move || layers().any(|layer| layer.at_infectious_turn);

    let mut firings = Vec::new();
    for (state, rules) in rules.iter().enumerate().filter(|(_, rules)| !(sources_act && rules.transmits)) {
        run.progression(&context).find_firings(state, rules, &mut firings)?;
    }
    let may_spread = !firings.is_empty() || disease.count_where(|rules| rules.transmits) > 0;
    let susceptibles_act = may_spread && layers().any(|layer| layer.at_susceptible_turn);
    let all_act = run.state().history.is_on() || (agents_move && layers().any(|layer| layer.reads_group_size));
    let susceptible = run.layer_bounds().susceptible();
    let acts =
        |state: usize| all_act || (sources_act && rules[state].transmits) || (susceptibles_act && susceptible[state]);
    let acting: Vec<bool> = (0..rules.len()).map(|state| !rules[state].dead && acts(state)).collect();

    let mut actors = disease.unordered_agents_in(&acting);
    let first_other = actors.len();
    let other_firings = firings.iter().filter(|firing| !acting[usize::from(firing.transition.from)]);
    actors.extend(other_firings.map(|firing| firing.agent));
    Ok(Cast { actors, acting, first_other })
}

/// `end_turn` is called after each.
fn take_turns_of(
    run: &mut Run,
    model: &Model,
    actors: &[u32],
    end_turn: impl Fn(&mut Run, u32) -> Result<()>,
) -> Result<()> {
    let order = run.state().clock.step_key().salted(const { Salt::of("order") });
    // No two agents have the same position, so the agent's number in the low half breaks no ties.
    let ticket = |agent: u32| u64::from(order.bits(agent)) << 32 | u64::from(agent);
    let planned = sort_uniform(actors.iter().map(|&agent| ticket(agent)).collect());
    let mut taken = 0;
    // New cases whose turn is still to come.
    let mut new_cases = BinaryHeap::new();
    let mut exposures = Vec::new();
    let mut last = None;
    loop {
        let now = match (new_cases.peek(), planned.get(taken)) {
            (Some(&Reverse(new)), next) if next.is_none_or(|&next| new < next) => {
                new_cases.pop();
                new
            }
            (_, Some(&next)) => {
                if taken.is_multiple_of(AHEAD) {
                    prefetch_turns(run, &planned[taken..]);
                }
                taken += 1;
                next
            }
            _ => return Ok(()),
        };
        if last.replace(now) != Some(now) {
            take_turn(run, model, now as u32, None, &mut exposures)?;
            end_turn(run, now as u32)?;
            for later in exposures.iter().map(|exposure| ticket(exposure.target)).filter(|&ticket| ticket > now) {
                new_cases.push(Reverse(later));
            }
        }
    }
}

/// Asks for what the next turns but some will read, and for the states of those after them, on which that depends.
#[inline(never)]
fn prefetch_turns(run: &Run, coming: &[u64]) {
    let [_, next, later, ..] = coming.as_chunks::<AHEAD>().0 else { return };
    let state = run.state();
    let disease = &state.disease;
    later.iter().for_each(|&ticket| prefetch(disease.states(), ticket as u32));
    let agents = next.map(|ticket| ticket as u32);
    let mut room = [0; AHEAD];
    let listed = list_wanted(&mut room, agents.map(|agent| (agent, disease.rules_of(agent).listed)));
    state.world.layers.iter().for_each(|layer| layer.prefetch(&agents, listed));
    for &agent in listed {
        state.world.population.prefetch_traits(agent);
        disease.entered_in().prefetch(agent);
    }
}

/// Sorts values whose top bits are uniform, in linear time: two radix passes leave very few for an insertion sort.
fn sort_uniform(mut values: Vec<u64>) -> Vec<u64> {
    if values.len() < 256 {
        values.sort_unstable();
        return values;
    }
    let bits = (values.len().ilog2() / 2 + 3).min(16);
    let mut spare = vec![0; values.len()];
    for shift in [64 - 2 * bits, 64 - bits] {
        let digit = |value: u64| (value >> shift) as usize & ((1 << bits) - 1);
        let mut starts = vec![0_u32; 1 << bits];
        let mut total = 0;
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
