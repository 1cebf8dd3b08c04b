//! Draws a partner where not all are equally likely.

use crate::population::Population;
use crate::random::Key;

/// The dead are turned down when they are drawn, so that a death in one of two paired runs moves no other partner.
/// Only where they are most of a band, or have most of the weight, are they left out.
#[derive(Debug)]
pub(crate) enum Mixing {
    /// Proportionate mixing: the running total of the agents' weights.
    Popularity(Vec<f64>),
    /// By a contact matrix.
    Bands {
        band_of: Vec<u16>,
        members: Vec<Vec<u32>>,
        /// For each band, the running total of its contacts with each.
        rows: Vec<Vec<f64>>,
    },
}

fn running_totals(weights: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let add = |total: &mut f64, weight| {
        *total += weight;
        Some(*total)
    };
    weights.into_iter().scan(0.0, add).collect()
}

/// `None` if all weights are 0.
fn weighted(totals: &[f64], key: Key) -> Option<usize> {
    at_share(totals, key.unit(0))
}

/// The one whose weight lies at this share of the whole.
fn at_share(totals: &[f64], share: f64) -> Option<usize> {
    let point = share * totals.last()?;
    Some(totals.partition_point(|&total| total <= point)).filter(|&index| index < totals.len())
}

impl Mixing {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Popularity(totals) => size_of_val(&**totals),
            Self::Bands { band_of, .. } => band_of.len() * (size_of::<u16>() + size_of::<u32>()),
        }
    }

    /// With a weight for each agent.
    pub fn by_popularity(mut weights: Vec<f64>, population: &Population) -> Self {
        if population.has_dead() {
            let dead = population.the_dead();
            if 2.0 * dead.iter().map(|&agent| weights[agent as usize]).sum::<f64>() > weights.iter().sum() {
                dead.iter().for_each(|&agent| weights[agent as usize] = 0.0);
            }
        }
        Self::Popularity(running_totals(weights))
    }

    /// `band_of` has each agent's row of `contacts`, which has `size` rows.
    pub fn by_bands(band_of: Vec<u16>, size: usize, contacts: &[f64], population: &Population) -> Self {
        let mut members = vec![Vec::new(); size];
        (0..).zip(&band_of).for_each(|(agent, &band)| members[usize::from(band)].push(agent));
        for band in members.iter_mut().filter(|_| population.has_dead()) {
            if 2 * band.iter().filter(|&&agent| population.is_alive(agent)).count() < band.len() {
                band.retain(|&agent| population.is_alive(agent));
            }
        }
        let rows = contacts.chunks(size).map(|row| running_totals(row.iter().copied())).collect();
        Self::Bands { band_of, members, rows }
    }

    /// Whether so many have died that it pays to make it again. A few evenly spaced members stand for all.
    pub fn seems_mostly_dead(&self, population: &Population) -> bool {
        const PROBES: u32 = 16;
        let are_mostly_dead = |member: &dyn Fn(f64) -> Option<u32>| {
            let probes = (0..PROBES).filter_map(|probe| member((f64::from(probe) + 0.5) / f64::from(PROBES)));
            4 * probes.filter(|&agent| !population.is_alive(agent)).count() > 3 * PROBES as usize
        };
        match self {
            Self::Popularity(totals) => are_mostly_dead(&|share| Some(at_share(totals, share)? as u32)),
            Self::Bands { members, .. } => members
                .iter()
                .any(|band| are_mostly_dead(&|share| band.get((share * band.len() as f64) as usize).copied())),
        }
    }

    /// Another agent who is alive, or `None` if its band has no other or no other has any weight.
    #[inline]
    pub fn partner(&self, agent: u32, key: Key, is_alive: impl Fn(u32) -> bool) -> Option<u32> {
        const ATTEMPTS: u64 = 64;
        let is_fit = |other: &u32| *other != agent && is_alive(*other);
        // After so many misses, it draws among those who are fit.
        let last = ATTEMPTS + 1;
        match self {
            Self::Popularity(totals) => {
                totals.last().filter(|&&total| total > 0.0)?;
                let mut tried = (1..last).filter_map(|attempt| Some(weighted(totals, key.child(attempt))? as u32));
                tried.find(is_fit).or_else(|| {
                    let steps =
                        totals.iter().scan(0.0, |before, &total| Some(total - std::mem::replace(before, total)));
                    let weights = (0..).zip(steps).map(|(other, weight)| if is_fit(&other) { weight } else { 0.0 });
                    Some(weighted(&running_totals(weights), key.child(last))? as u32)
                })
            }
            Self::Bands { band_of, members, rows } => {
                // The band is drawn once, so that it loses no contacts to the others through its dead.
                let band = &members[weighted(&rows[usize::from(*band_of.get(agent as usize)?)], key)?];
                let any = |among: &[u32], attempt| among.get(key.below(attempt, among.len() as u64) as usize).copied();
                let mut tried = (1..last).map_while(|attempt| any(band, attempt));
                tried.find(is_fit).or_else(|| any(&band.iter().copied().filter(is_fit).collect::<Vec<_>>(), last))
            }
        }
    }
}
