//! The contacts of a block of sources. Each stage is a pass of its own, so that cache misses overlap.

use super::Partners;
use super::contacts::{Contacts, another, meetings_wanted, random_partner};
use crate::blocks::{Scratch, Trial};
use crate::error::Result;
use crate::formula::Subject;
use crate::layers::{Occasion, Sources};
use crate::memory::{self, Claim, Purpose};
use crate::random::{CERTAIN, Key};
use crate::transmission::Exposure;

/// With fewer for each source, a block's working columns are too small to count.
const FEW_CONTACTS: u32 = 128;
/// What they take for each contact that succeeds, with room to grow.
const SUCCESS_BYTES: f64 = 96.0;

/// Columns with a row for each source.
struct Block<'a> {
    occasion: &'a Occasion<'a>,
    partners: Partners<'a>,
    state: usize,
    step: u32,
    sources: &'a [u32],
    keys: &'a [Key],
    /// Both are empty unless the partners are neighbours.
    first_links: &'a [u32],
    degrees: &'a [u32],
}

/// Gives the same exposures as a turn for each source would.
pub(super) fn transmit(
    occasion: &Occasion<'_>,
    partners: Partners<'_>,
    sources: &Sources<'_>,
    scratch: &mut Scratch,
    exposures: &mut Vec<Exposure>,
) -> Result<()> {
    let context = occasion.context();
    let Sources { state, roster, rows } = sources;
    let spans = roster.spans(occasion.layer());
    let block = Block {
        occasion,
        partners,
        state: *state,
        step: context.clock.step(),
        sources: &roster.agents()[rows.clone()],
        keys: &roster.keys()[rows.clone()],
        first_links: spans.map_or(&[], |spans| &spans.first[rows.clone()]),
        degrees: spans.map_or(&[], |spans| &spans.degree[rows.clone()]),
    };
    let counts = &mut scratch.counts[..rows.len()];
    block.count_contacts(counts)?;
    let ceilings = &mut scratch.thresholds[..rows.len()];
    occasion.transmission.fill_ceilings(block.state, &scratch.factors, ceilings);
    let _room = room_for_successes(counts, ceilings)?;
    let salt = occasion.model.salts.infection.aged(block.step);
    scratch.successes.find(context.machine.vectors, block.keys, salt, counts, ceilings);
    block.find_partners(scratch);
    block.try_susceptible_partners(scratch, exposures)
}

/// For the working columns of a block, in which each source may have thousands of contacts that succeed.
#[inline]
fn room_for_successes(counts: &[u32], ceilings: &[u32]) -> Result<Claim> {
    if counts.iter().fold(0, |all, count| all | count) < FEW_CONTACTS {
        return Ok(Claim::default());
    }
    // A contact that fails takes up to a byte.
    let bytes = |(&count, &ceiling): (&u32, &u32)| {
        f64::from(count) * (1.0 + SUCCESS_BYTES * f64::from(ceiling) / f64::from(CERTAIN))
    };
    memory::claim(counts.iter().zip(ceilings).map(bytes).sum(), Purpose::Exposures)
}

impl Block<'_> {
    #[inline(always)]
    fn key(&self, row: usize) -> Key {
        self.keys[row].aged(self.step)
    }

    fn count_contacts(&self, counts: &mut [u32]) -> Result<()> {
        let occasion = self.occasion;
        let context = occasion.context();
        match (occasion.model.meetings, occasion.tally) {
            (None, _) => counts.fill(u32::MAX),
            (_, Some(tally)) => {
                context.machine.vectors.tally(tally, self.keys, occasion.model.salts.meetings.aged(self.step), counts);
            }
            _ => {
                for (row, count) in counts.iter_mut().enumerate() {
                    *count = meetings_wanted(occasion, self.sources[row], self.key(row))?;
                }
            }
        }
        let mut cap = occasion.restriction().cap;
        match self.partners {
            Partners::Neighbours(_) => {
                counts.iter_mut().zip(self.degrees).for_each(|(count, &degree)| *count = degree.min(*count));
            }
            Partners::Anyone(_) => cap = cap.min(self.partners.span(context.population, self.sources[0]).end),
        }
        if cap < u32::MAX {
            counts.iter_mut().for_each(|count| *count = cap.min(*count));
        }
        Ok(())
    }

    /// Leaves the partner of each success in `scratch.targets`, and its link, if it has one, in `scratch.links`.
    fn find_partners(&self, scratch: &mut Scratch) {
        let occasion = self.occasion;
        let salt = occasion.model.salts.partner;
        let rows = scratch.successes.rows().iter().map(|&row| row as usize);
        let successes = rows.zip(scratch.successes.lanes().iter().copied());
        scratch.targets.clear();
        scratch.links.clear();
        match self.partners {
            Partners::Neighbours(links) => {
                if occasion.model.meetings.is_none() && !occasion.restriction().is_capped() {
                    scratch.links.extend(successes.map(|(row, number)| self.first_links[row] + number));
                } else {
                    let contacts = |row: usize| Contacts {
                        agent: self.sources[row],
                        key: self.key(row),
                        count: scratch.counts[row],
                        first_link: self.first_links[row],
                        degree: self.degrees[row],
                    };
                    scratch.links.extend(successes.map(|(row, number)| contacts(row).link(salt, number)));
                }
                links.extend_neighbours(&scratch.links, &mut scratch.targets);
            }
            Partners::Anyone(mixing) => {
                let population = occasion.context().population;
                let agents = population.size();
                let contacts = successes.map(|(row, number)| (self.sources[row], self.key(row).salted(salt), number));
                if mixing.is_none() && !population.has_dead() {
                    scratch.targets.extend(contacts.map(|(source, key, number)| another(agents, source, key, number)));
                } else {
                    let partner = |(source, key, number)| random_partner(population, mixing, source, key, number);
                    scratch.targets.extend(contacts.map(partner));
                }
            }
        }
    }

    fn try_susceptible_partners(&self, scratch: &mut Scratch, exposures: &mut Vec<Exposure>) -> Result<()> {
        let occasion = self.occasion;
        let transmission = &occasion.transmission;
        let states = occasion.context().disease.states();
        let susceptible = transmission.susceptible;
        let is_susceptible = |&target: &u32| u32::from(susceptible[usize::from(states[target as usize])]);
        scratch.marks.clear();
        scratch.marks.extend(scratch.targets.iter().map(is_susceptible));
        let kept = occasion.context().machine.vectors.flagged(&scratch.marks, 1, &mut scratch.kept);

        memory::reserve(exposures, kept.len(), Purpose::Exposures)?;
        let salt = occasion.model.salts.infection.aged(self.step);
        let rows = scratch.successes.rows();
        let numbers = scratch.successes.lanes();
        let targets = scratch.targets.as_slice();
        let Self { sources, keys, .. } = *self;
        let trials = kept.iter().map(|&index| {
            let row = rows[index as usize] as usize;
            let draw = keys[row].salted(salt).draw(numbers[index as usize]);
            Trial { pair: Subject::contact(targets[index as usize], sources[row]), draw }
        });
        if let Some((transition, probability)) = transmission.certain_transition(self.state) {
            let layer = occasion.layer();
            exposures.extend(trials.map(|trial| Exposure::of_trial(trial, layer, transition, probability)));
            return Ok(());
        }
        scratch.trials.clear();
        scratch.trials.extend(trials);
        if let Partners::Neighbours(links) = self.partners
            && (occasion.model.properties.has_weights || occasion.model.reads_group_size)
        {
            for (trial, &index) in scratch.trials.iter_mut().zip(kept) {
                let group_size = || f64::from(self.degrees[rows[index as usize] as usize]) + 1.0;
                trial.pair.measure = links.weight(scratch.links[index as usize]).unwrap_or_else(group_size);
            }
        }
        transmission.try_all(&mut scratch.trials, self.state, exposures)
    }
}
