//! Who infects whom at the places of one outing. Its groups form afresh each time.

use super::day::Day;
use super::positions::Positions;
use crate::columns::NEVER;
use crate::context::Known;
use crate::error::Result;
use crate::formula::Bounds;
use crate::layers::Occasion;
use crate::layers::pool::Group;
use crate::random::{CERTAIN, Key, threshold};
use crate::transmission::{Exposure, Transmission};

/// Scratch with an entry for each place. Between outings no place has a source.
#[derive(Clone, Debug, Default)]
pub(super) struct Groups {
    sources: Vec<Vec<u32>>,
    /// Empty unless a formula or a cap reads them.
    sizes: Vec<u32>,
    /// The threshold at or above which a draw escapes all the sources there.
    ceilings: Vec<u32>,
}

impl Groups {
    /// Appends the first exposure of each agent who has any. `key` is the outing's.
    pub fn meet(
        &mut self,
        occasion: &Occasion<'_>,
        day: &Day,
        positions: &Positions,
        key: Key,
        exposures: &mut Vec<Exposure>,
    ) -> Result<()> {
        self.sources.resize(day.place_types.len(), Vec::new());
        self.ceilings.resize(day.place_types.len(), 0);
        let exposed_places = self.gather_sources(&occasion.transmission, positions);
        if exposed_places.is_empty() {
            return Ok(());
        }
        if occasion.model.reads_group_size {
            self.sizes.clear();
            self.sizes.resize(day.place_types.len(), 0);
            positions.present.iter().for_each(|&agent| self.sizes[positions.places[agent as usize] as usize] += 1);
        }
        self.set_ceilings(&occasion.transmission, day, &exposed_places);
        self.expose(&occasion.transmission, day, positions, key.salted(occasion.model.salts.infection), exposures)?;
        for place in exposed_places {
            self.ceilings[place as usize] = 0;
            self.sources[place as usize].clear();
        }
        Ok(())
    }

    fn at(&self, place: u32) -> Group<'_> {
        Group { sources: &self.sources[place as usize], size: self.sizes.get(place as usize).copied() }
    }

    /// Lists the sources at each place, and gives the places that have any.
    fn gather_sources(&mut self, transmission: &Transmission<'_>, positions: &Positions) -> Vec<u32> {
        let disease = transmission.context.disease;
        let mut places = Vec::new();
        for state in (0..disease.counts().len()).filter(|&state| transmission.bounds.transmitting(state).is_possible())
        {
            for &source in disease.roster(state).agents().iter().filter(|&&source| positions.is_present(source)) {
                let place = positions.places[source as usize];
                let sources = &mut self.sources[place as usize];
                if sources.is_empty() {
                    places.push(place);
                }
                sources.push(source);
            }
        }
        places
    }

    /// The probability of any of k contacts is at most k times the greatest probability of one.
    fn set_ceilings(&mut self, transmission: &Transmission<'_>, day: &Day, places: &[u32]) {
        const REMEMBERED: usize = 256;
        let transitions = 0..transmission.context.disease.model().infections.len();
        // Groups of one size and type have one greatest probability.
        let mut recent = [((NEVER, 0), 0.0); REMEMBERED];
        for &place in places {
            let group = self.at(place);
            let size = group.size.unwrap_or(0);
            let place_type = day.place_types[place as usize];
            let (alike, most) = &mut recent[(size as usize + 37 * usize::from(place_type)) % REMEMBERED];
            if *alike != (size, place_type) {
                let known = Known { place: Some(place), ..Known::measuring(Bounds::point(size.max(2).into())) };
                *alike = (size, place_type);
                *most = transmission.bound(transitions.clone(), known).most;
            }
            self.ceilings[place as usize] = if size == 1 { 0 } else { threshold(*most * group.sources.len() as f64) };
        }
    }

    fn expose(
        &self,
        transmission: &Transmission<'_>,
        day: &Day,
        positions: &Positions,
        key: Key,
        exposures: &mut Vec<Exposure>,
    ) -> Result<()> {
        let context = transmission.context;
        let vectors = context.machine.vectors;
        let susceptible = transmission.bounds.susceptible_states();
        context.machine.gather(positions.present.len(), exposures, |rows, scratch, exposures| {
            let places = positions.places.as_slice();
            let ceilings = self.ceilings.as_slice();
            let flags = &mut scratch.flags[..rows.len()];
            let agents = &positions.present[rows];
            flags.iter_mut().zip(agents).for_each(|(flag, &agent)| *flag = ceilings[places[agent as usize] as usize]);
            let cells = flags.iter_mut().zip(agents);
            vectors.widen(
                #[inline(always)]
                move || cells.for_each(|(flag, &agent)| *flag = u32::from(key.draw(agent) < *flag)),
            );
            let flagged = vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|&row| agents[row as usize]);
            for agent in flagged.filter(|&agent| susceptible[context.disease.state(agent)]) {
                let place = places[agent as usize];
                let there = Transmission { place_type: Some(day.type_of(place)), ..*transmission };
                let luck = (f64::from(key.draw(agent)) + 0.5) / f64::from(CERTAIN);
                exposures.extend(self.at(place).first_exposure(&there, agent, luck, key.child(agent.into()))?);
            }
            Ok(())
        })
    }
}
