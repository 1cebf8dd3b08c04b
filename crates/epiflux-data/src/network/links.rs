//! Merges rows into distinct undirected links.

use super::{NetworkFile, Reading};
use crate::error::{counted, quoted};
use crate::{DataError, Ids, TraitColumn};

/// A file's links, before repeats are merged.
pub(super) struct Pairs {
    pub ids: Ids,
    /// Indices into `ids`, for each row that links two nodes.
    pub pairs: Vec<[u32; 2]>,
    pub weights: Option<Vec<f64>>,
    pub traits: Vec<TraitColumn>,
}

/// What several rows of one pair mean for its weight.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repeats {
    /// With no weights, a link weighs as much as it has rows.
    AreCounted,
    AreAdded,
    /// Weights are added, but count once where one direction only mirrors the other.
    MayMirror,
}

impl Pairs {
    pub fn merge(self, name: &str, repeats: Repeats, mut reading: Reading) -> Result<NetworkFile, DataError> {
        let Self { ids, pairs, weights, traits } = self;
        let pair_count = pairs.len();
        let merged = match weights {
            Some(weights) => merge_weighted(pairs, weights, repeats == Repeats::MayMirror),
            None => merge(pairs, repeats == Repeats::AreCounted),
        };
        reading.repeats = pair_count - merged.links.len();
        if let Some(link) = merged.weights.iter().flatten().position(|weight| weight.is_infinite()) {
            let [from, to] = merged.links[link].map(|node| quoted(ids.get(node as usize)));
            return Err(DataError::new(
                name,
                format!("the weights of {from} and {to} add up to more than a number can hold"),
            ));
        }
        if merged.summed > 0 {
            reading
                .warnings
                .push(format!("added up the weights of {} listed more than once", counted(merged.summed, "link")));
        }
        Ok(NetworkFile { ids, links: merged.links, weights: merged.weights, traits, reading })
    }
}

/// The distinct links, sorted.
#[derive(Default)]
struct Merged {
    pub links: Vec<[u32; 2]>,
    pub weights: Option<Vec<f64>>,
    /// The number of links whose weight is the sum of several weights in the file.
    pub summed: usize,
}

/// A row as one sortable number: the lower end, the higher end, and last a bit for its direction.
fn sort_key([from, to]: [u32; 2]) -> u64 {
    u64::from(from.min(to)) << 32 | u64::from(from.max(to)) << 1 | u64::from(from > to)
}

fn link_of(key: u64) -> [u32; 2] {
    [(key >> 32) as u32, key as u32 >> 1]
}

fn merge(rows: Vec<[u32; 2]>, count_rows: bool) -> Merged {
    let mut keys: Vec<_> = rows.into_iter().map(sort_key).collect();
    keys.sort_unstable();
    let pairs = || keys.chunk_by(|one, other| one >> 1 == other >> 1);
    Merged {
        links: pairs().map(|rows| link_of(rows[0])).collect(),
        weights: count_rows.then(|| pairs().map(|rows| rows.len() as f64).collect()),
        summed: 0,
    }
}

fn merge_weighted(rows: Vec<[u32; 2]>, weights: Vec<f64>, may_mirror: bool) -> Merged {
    // Sorting the weights too fixes the order of each sum, and so its rounding.
    let mut rows: Vec<_> = rows.into_iter().map(sort_key).zip(weights.into_iter().map(f64::to_bits)).collect();
    rows.sort_unstable_by_key(|&(key, weight)| u128::from(key) << 64 | u128::from(weight));
    let mut merged = Merged::default();
    let mut sums = Vec::new();
    for pair in rows.chunk_by(|one, other| one.0 >> 1 == other.0 >> 1) {
        let (forward, backward) = pair.split_at(pair.partition_point(|row| row.0 & 1 == 0));
        let is_mirrored = may_mirror && forward.iter().map(|row| row.1).eq(backward.iter().map(|row| row.1));
        let counted = if is_mirrored { forward } else { pair };
        merged.links.push(link_of(pair[0].0));
        merged.summed += usize::from(counted.len() > 1);
        sums.push(counted.iter().map(|row| f64::from_bits(row.1)).sum());
    }
    Merged { weights: Some(sums), ..merged }
}
