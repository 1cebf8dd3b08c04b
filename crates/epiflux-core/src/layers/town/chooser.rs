//! Chooses the places of a block of agents, from an outing's tables.

use super::choices::{Choices, Pick};
use super::day::Outing;
use super::positions::Positions;
use super::reach::{Reach, ZoneReach};
use crate::blocks::{BLOCK, Scratch};
use crate::context::Context;
use crate::error::Result;
use crate::formula::{Field, Subject};
use crate::random::{Key, Salt};

const SECOND_BITS: Salt = Salt::of("place in the zone");
const TRY: Salt = Salt::of("round");
/// An agent who misses this often is far from most places, and its table is small.
const MOST_TRIES: usize = 24;
/// Where this many proposals in a row are rejected, going through all weights is likely to be quicker.
const MOST_PROPOSALS: u64 = 200;

pub(super) struct Chooser<'a> {
    pub context: &'a Context<'a>,
    pub outing: &'a Outing,
    pub choices: &'a Choices,
    pub positions: &'a Positions,
    /// The place from which each agent chooses.
    pub from: &'a [u32],
    pub key: Key,
}

impl Chooser<'_> {
    /// Leaves each agent's next place in `scratch.targets`: the one where it is, if it has no other to go to.
    pub fn choose(&self, agents: &[u32], scratch: &mut Scratch) -> Result<()> {
        scratch.targets.resize(agents.len(), 0);
        let Some(reach) = &self.choices.reach else { return self.choose_from_tables(agents, scratch) };
        let left = self.try_any_places(reach, agents, scratch);
        for &row in &scratch.flags[..left] {
            let agent = agents[row as usize];
            let key = self.key.child(agent.into());
            let pick = self.choices.pick(0, self.from[agent as usize], [key.bits(0), key.bits(1)]);
            scratch.targets[row as usize] = self.go_on_choosing(agent, 0, pick)?;
        }
        Ok(())
    }

    fn choose_from_tables(&self, agents: &[u32], scratch: &mut Scratch) -> Result<()> {
        let Self { choices, from, .. } = *self;
        let first = &mut scratch.counts[..agents.len()];
        let second = &mut scratch.thresholds[..agents.len()];
        first.copy_from_slice(agents);
        self.draw_twice(self.key, first, second);
        let classes = &mut scratch.flags[..agents.len()];
        classes.fill(0);
        let states = self.context.disease.states();
        for &(field, least, count) in &choices.classes {
            let value = |agent: u32| match field {
                Field::State => states[agent as usize].into(),
                _ => self.positions.energy_left(agent),
            };
            classes.iter_mut().zip(agents).for_each(|(class, &agent)| *class = *class * count + value(agent) - least);
        }
        (0..agents.len()).for_each(|row| choices.prefetch(classes[row], from[agents[row] as usize], first[row]));
        for (row, (target, &agent)) in scratch.targets.iter_mut().zip(agents).enumerate() {
            let here = from[agent as usize];
            *target = match choices.pick(classes[row], here, [first[row], second[row]]) {
                Pick::Place(place) if place != here => place,
                pick => self.go_on_choosing(agent, classes[row], pick)?,
            };
        }
        Ok(())
    }

    /// Replaces each agent in `first` with its bits, and gives it as many again in `second`.
    fn draw_twice(&self, key: Key, first: &mut [u32], second: &mut [u32]) {
        self.context.machine.vectors.widen(
            #[inline(always)]
            move || {
                for (first, second) in first.iter_mut().zip(second) {
                    *second = key.salted(SECOND_BITS).bits(*first);
                    *first = key.bits(*first);
                }
            },
        );
    }

    /// Rejection sampling among the places nearby. It gives how many agents are still without a place, and leaves their
    /// rows in `scratch.flags`.
    fn try_any_places(&self, reach: &Reach, agents: &[u32], scratch: &mut Scratch) -> usize {
        let mut here = [0; BLOCK];
        let mut zones = [ZoneReach::default(); BLOCK];
        for (row, &agent) in agents.iter().enumerate() {
            here[row] = self.from[agent as usize];
            zones[row] = reach.of_place(here[row]);
        }
        let rows = &mut scratch.flags;
        let targets = scratch.targets.as_mut_slice();
        let mut left = agents.len();
        (0..).zip(&mut rows[..left]).for_each(|(index, row)| *row = index);
        for key in (0..MOST_TRIES).map(|number| self.key.salted(TRY.numbered(number))) {
            // Each look-up is a pass of its own, so that cache misses overlap.
            let first = &mut scratch.counts[..left];
            let second = &mut scratch.thresholds[..left];
            let open = &rows[..left];
            first.iter_mut().zip(open).for_each(|(agent, &row)| *agent = agents[row as usize]);
            self.draw_twice(key, first, second);
            for ((slot, &low), &row) in first.iter_mut().zip(&*second).zip(open) {
                *slot = reach.slot(zones[row as usize], *slot, low);
            }
            for ((place, bit), &row) in first.iter_mut().zip(second.iter_mut()).zip(open) {
                (*place, *bit) = reach.destination(zones[row as usize], *place);
            }
            for ((&place, bit), &row) in first.iter().zip(second.iter_mut()).zip(open) {
                targets[row as usize] = place;
                *bit = u32::from(!reach.is_in_range(*bit) | (place == here[row as usize]));
            }
            let missed = self.context.machine.vectors.flagged(second, 1, &mut scratch.kept);
            missed.iter().enumerate().for_each(|(index, &old)| rows[index] = rows[old as usize]);
            left = missed.len();
            if left == 0 {
                break;
            }
        }
        left
    }

    /// Settles a pick that is not simply another place.
    #[inline(never)]
    fn go_on_choosing(&self, agent: u32, class: u32, mut pick: Pick) -> Result<u32> {
        let here = self.from[agent as usize];
        let key = self.key.child(agent.into());
        for key in (0..MOST_PROPOSALS).map(|attempt| key.child(attempt)) {
            match pick {
                Pick::Nowhere => return Ok(here),
                Pick::Place(place) if place != here => return Ok(place),
                Pick::Proposal { place, metres, bound }
                    if place != here && key.unit(0) * bound < self.weight(agent, metres)? =>
                {
                    return Ok(place);
                }
                Pick::Unknown => break,
                _ => pick = self.choices.pick(class, here, [key.bits(0), key.bits(1)]),
            }
        }
        self.weigh_all_places(agent, key.child(MOST_PROPOSALS))
    }

    /// Reservoir sampling: each group of places replaces the choice so far with its share of the weight so far.
    fn weigh_all_places(&self, agent: u32, key: Key) -> Result<u32> {
        let here = self.from[agent as usize];
        let mut total = 0.0;
        let mut chosen = here;
        for (index, (metres, mut places)) in (0..).step_by(2).zip(self.outing.destinations.around(here)) {
            let count = if metres <= self.choices.terms.range { places.clone().count() } else { 0 };
            let mass = if count > 0 { self.weight(agent, metres)? * count as f64 } else { 0.0 };
            total += mass;
            if key.unit(index) * total < mass {
                chosen = places.nth(key.below(index + 1, count as u64) as usize).unwrap_or(here);
            }
        }
        Ok(chosen)
    }

    fn weight(&self, agent: u32, metres: f64) -> Result<f64> {
        self.context.value_or_one(self.outing.weight, Subject::agent(agent).measuring(metres))
    }
}
