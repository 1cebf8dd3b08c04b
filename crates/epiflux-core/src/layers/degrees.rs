//! A random network in which each agent has a given number of links: the configuration model.

use crate::compiler::FormulaId;
use crate::error::Result;
use crate::limits;
use crate::links::Network;
use crate::population::People;
use crate::random::{Key, Salt, round_fairly};

/// A loop or a double link that this many other links cannot take is dropped.
const ATTEMPTS: u64 = 200;

/// Links agents within each of `parts`. A degree is held below its part's size, and an odd total loses one end.
pub(super) fn with_degrees<'a>(
    people: People<'_>,
    degree: FormulaId,
    parts: impl Iterator<Item = &'a [u32]> + Clone,
    key: Key,
) -> Result<Network> {
    let drawing = key.salted(const { Salt::of("degree") });
    let mut degrees = vec![0; people.size() as usize];
    for (agent, others) in parts.clone().flat_map(|part| part.iter().map(|&agent| (agent, part.len() as u32 - 1))) {
        let wanted = people.evaluate(degree, agent, drawing)?;
        degrees[agent as usize] = round_fairly(wanted, drawing.child(agent.into())).min(others);
    }
    let total: f64 = degrees.iter().copied().map(f64::from).sum();
    Network::refuse_over(total / 2.0, limits::LINKS)
        .map_err(|error| error.at(&people.wording.formulas.stated(degree).place))?;
    let _room = crate::memory::claim(8.0 * total, crate::memory::Purpose::Links)?;

    let mut ends = Vec::with_capacity(total as usize);
    let mut stretches = Vec::new();
    for (number, part) in (0..).zip(parts.clone()) {
        let start = ends.len();
        ends.extend(part.iter().flat_map(|&agent| std::iter::repeat_n(agent, degrees[agent as usize] as usize)));
        key.salted(const { Salt::of("ends") }).child(number).shuffle(&mut ends[start..]);
        ends.truncate(ends.len() & !1);
        stretches.push(start..ends.len());
    }
    // Each two ends in a row make a link.
    let mut network = Network::from_pairs(people.size(), ends.as_chunks::<2>().0)?;
    let mut is_simple = true;
    for (part, stretch) in parts.zip(stretches) {
        for &agent in part {
            is_simple &= mend(
                &mut network,
                agent,
                &ends[stretch.clone()],
                key.salted(const { Salt::of("swaps") }).child(agent.into()),
            );
        }
    }
    drop(ends);
    if is_simple {
        return Ok(network);
    }
    let others =
        |agent, row: &mut Vec<u32>| row.extend(network.neighbours_of(agent).iter().filter(|&&other| other != agent));
    Ok(Network::from_rows(people.size() as usize, total as usize, others))
}

/// Swaps each loop and double link of an agent with a random link of its part, which keeps all degrees. Gives whether none is left.
fn mend(network: &mut Network, agent: u32, ends: &[u32], key: Key) -> bool {
    let mut attempt = 0;
    let mut failures = 0;
    // A loop stands twice in its row, as a double link does.
    while let Some(other) = network.neighbours_of(agent).windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    {
        let one = ends[key.below(attempt, ends.len() as u64) as usize];
        let around = network.neighbours_of(one);
        let two = around[key.below(attempt + 1, around.len() as u64) as usize];
        let are_apart = |from: u32, to: u32| from != to && network.neighbours_of(from).binary_search(&to).is_err();
        let are_one_link = (agent, one) == (other, two) || (agent, one) == (two, other);
        if are_apart(agent, one) && are_apart(other, two) && !are_one_link {
            for (from, old, new) in [(agent, other, one), (other, agent, two), (one, two, agent), (two, one, other)] {
                network.relink(from, old, new);
            }
            failures = 0;
        } else if failures == ATTEMPTS {
            return false;
        }
        attempt += 2;
        failures += 1;
    }
    true
}
