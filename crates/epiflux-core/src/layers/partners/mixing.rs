//! Draws a partner where not all are equally likely.

use crate::random::Key;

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
    let luck = key.unit(0) * totals.last()?;
    Some(totals.partition_point(|&total| total <= luck)).filter(|&index| index < totals.len())
}

impl Mixing {
    /// With a weight for each agent.
    pub fn by_popularity(weights: Vec<f64>) -> Self {
        Self::Popularity(running_totals(weights))
    }

    /// `band_of` has each agent's row of `contacts`, which has `size` rows.
    pub fn by_bands(band_of: Vec<u16>, size: usize, contacts: &[f64]) -> Self {
        let mut members = vec![Vec::new(); size];
        (0..).zip(&band_of).for_each(|(agent, &band)| members[usize::from(band)].push(agent));
        let rows = contacts.chunks(size).map(|row| running_totals(row.iter().copied())).collect();
        Self::Bands { band_of, members, rows }
    }

    /// One attempt at a partner. The band is the same for all attempts under `key`, so that a band loses no contacts to
    /// the others through its dead. It is the agent itself if there is nobody.
    pub fn partner(&self, agent: u32, key: Key, attempt: u64) -> u32 {
        let partner = match self {
            Self::Popularity(totals) => weighted(totals, key.child(attempt + 1)).map(|partner| partner as u32),
            Self::Bands { band_of, members, rows } => band_of.get(agent as usize).and_then(|&own| {
                let members = &members[weighted(&rows[usize::from(own)], key)?];
                members.get(key.below(attempt + 1, members.len() as u64) as usize).copied()
            }),
        };
        partner.unwrap_or(agent)
    }
}
