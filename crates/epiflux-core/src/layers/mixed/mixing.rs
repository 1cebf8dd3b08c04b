//! Draws a partner where not all are equally likely.

use crate::compiler::FormulaId;
use crate::error::Result;
use crate::layers::Space;
use crate::random::Key;
use crate::world::World;

#[derive(Debug)]
pub(crate) struct Mixing {
    /// The formula that it was made from, and the population's size and version then.
    made_from: (FormulaId, u32, u64),
    draw: Draw,
}

#[derive(Debug)]
enum Draw {
    /// The running total of the agents' weights.
    Popularity(Vec<f64>),
    Bands {
        band_of: Vec<u16>,
        members: Vec<Vec<u32>>,
        /// For each band, the running total of its contacts with each.
        rows: Vec<Vec<f64>>,
    },
}

fn running_totals(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |total: &mut f64, weight| {
        *total += weight;
        Some(*total)
    };
    weights.scan(0.0, add).collect()
}

/// `None` if all weights are 0.
fn weighted(totals: &[f64], key: Key) -> Option<usize> {
    let luck = key.unit(0) * totals.last()?;
    Some(totals.partition_point(|&total| total <= luck)).filter(|&index| index < totals.len())
}

fn stamp(world: &World, formula: FormulaId) -> (FormulaId, u32, u64) {
    (formula, world.agents(), world.version_of([world.model().bound(formula)]))
}

impl Mixing {
    pub(super) fn by_popularity(world: &World, formula: FormulaId) -> Result<Self> {
        let totals = running_totals(world.column(formula, Key::default())?.into_iter());
        Ok(Self { made_from: stamp(world, formula), draw: Draw::Popularity(totals) })
    }

    /// `band` gives an agent's row of `contacts`, which has `size` rows.
    pub(super) fn by_bands(world: &World, band: FormulaId, size: usize, contacts: &[f64]) -> Result<Self> {
        let band_of: Vec<u16> = world.column(band, Key::default())?.into_iter().map(|band| band as u16).collect();
        let mut members = vec![Vec::new(); size];
        (0..).zip(&band_of).for_each(|(agent, &band)| members[usize::from(band)].push(agent));
        let rows = contacts.chunks(size).map(|row| running_totals(row.iter().copied())).collect();
        Ok(Self { made_from: stamp(world, band), draw: Draw::Bands { band_of, members, rows } })
    }

    /// Whether agents have been added since, or a trait that it rests on has changed.
    pub(super) fn is_outdated(world: &World, space: &Space) -> bool {
        space.mixing.as_ref().is_some_and(|mixing| mixing.made_from != stamp(world, mixing.made_from.0))
    }

    /// One attempt at a partner. The band is the same for all attempts under `key`, so that a band loses no contacts
    /// to the others through its dead. It is the caller if there is nobody.
    pub fn partner(&self, caller: u32, key: Key, attempt: u64) -> u32 {
        let partner = match &self.draw {
            Draw::Popularity(totals) => weighted(totals, key.child(attempt + 1)).map(|agent| agent as u32),
            Draw::Bands { band_of, members, rows } => band_of.get(caller as usize).and_then(|&own| {
                let members = &members[weighted(&rows[usize::from(own)], key)?];
                members.get(key.below(attempt + 1, members.len() as u64) as usize).copied()
            }),
        };
        partner.unwrap_or(caller)
    }
}
