//! The next-generation matrix: how many cases of each type a case of each type causes. R0 is its dominant eigenvalue.

use std::collections::BTreeMap;

use epiflux_core::internal::Bare;
use epiflux_core::{Error, Result};

use super::lone_cases::{Brood, Sample, Type};

const MOST_ITERATIONS: usize = 2000;
/// A type has no part in the outbreak's growth below this share of it.
const NEGLIGIBLE: f64 = 1e-6;
/// The types differ once their means are this many standard deviations further apart than chance would put them.
const CLEARLY: f64 = 4.0;

pub(super) struct NextGeneration {
    types: Vec<Type>,
    broods: Vec<Brood>,
    /// For each type, the mean offspring of each type that it has any of.
    rows: Vec<Vec<(usize, f64)>>,
    /// Each type's share of the cases, once an outbreak has settled: the left eigenvector.
    mix: Vec<f64>,
    /// What a case of each type adds to later generations: the right eigenvector, scaled to a mean of 1 over `mix`.
    worth: Vec<f64>,
    /// Whether the types infect different numbers.
    pub types_differ: bool,
}

impl NextGeneration {
    pub fn new(samples: &[Sample], bare: &Bare) -> Result<Self> {
        let mut all = Sample::default();
        samples.iter().for_each(|sample| all.absorb(sample));
        if all.broods.is_empty() {
            return Err(Error::bad_input("R0 cannot be measured: no agent can be infected at the start")
                .help("check the `when` and the branches of the infection"));
        }
        let (types, broods): (Vec<Type>, Vec<Brood>) = all.broods.clone().into_iter().unzip();
        let row = |brood: &Brood| -> Result<Vec<(usize, f64)>> {
            let mut row = BTreeMap::new();
            for (&kind, count) in &brood.by_type {
                *row.entry(likest(kind, &types, bare)?).or_default() += count / brood.cases;
            }
            Ok(row.into_iter().collect())
        };
        let rows = broods.iter().map(row).collect::<Result<_>>()?;
        let types_differ = differ(&broods, &all.pooled());
        let mut matrix = Self { worth: vec![1.0; types.len()], mix: Vec::new(), types, broods, rows, types_differ };
        let sampled = normalised(matrix.broods.iter().map(|brood| brood.cases).collect());
        // With equal rows, their sum is the eigenvalue. Iterating would only find the luckiest of them.
        if types_differ {
            matrix.mix = dominant(sampled, |mix| matrix.offspring_of(mix));
            let worth = dominant(matrix.worth.clone(), |worth| matrix.rows.iter().map(|row| dot(row, worth)).collect());
            let mean: f64 = worth.iter().zip(&matrix.mix).map(|(worth, share)| worth * share).sum();
            if mean > NEGLIGIBLE {
                matrix.worth = worth.iter().map(|worth| worth / mean).collect();
            }
        } else {
            let next = matrix.offspring_of(&sampled);
            matrix.mix = if next.iter().sum::<f64>() > 0.0 { normalised(next) } else { sampled };
        }
        Ok(matrix)
    }

    fn offspring_of(&self, mix: &[f64]) -> Vec<f64> {
        let mut next = vec![0.0; mix.len()];
        for (row, share) in self.rows.iter().zip(mix) {
            row.iter().for_each(|&(kind, mean)| next[kind] += share * mean);
        }
        next
    }

    pub fn r0(&self) -> f64 {
        self.broods.iter().zip(&self.mix).map(|(brood, share)| share * brood.mean()).sum()
    }

    /// The variance that each type's sample adds to R0, to first order.
    fn variances(&self) -> impl Iterator<Item = f64> {
        self.broods.iter().zip(&self.rows).zip(&self.mix).map(|((brood, row), share)| {
            let of_child = |power: fn(f64) -> f64| {
                let total: f64 = row.iter().map(|(_, mean)| mean).sum();
                row.iter().map(|&(kind, mean)| mean * power(self.worth[kind])).sum::<f64>()
                    / total.max(f64::MIN_POSITIVE)
            };
            let (worth, square) = (of_child(|worth| worth), of_child(|worth| worth * worth));
            let of_case = brood.variance() * worth * worth + brood.mean() * (square - worth * worth).max(0.0);
            share * share * of_case / brood.cases
        })
    }

    pub fn standard_error(&self) -> f64 {
        self.variances().sum::<f64>().sqrt()
    }

    /// The part of R0's variance that is due to one of the samples.
    pub fn variance_from(&self, sample: &Sample) -> f64 {
        let share = |index: usize| {
            sample.broods.get(&self.types[index]).map_or(0.0, |own| own.cases / self.broods[index].cases)
        };
        self.variances().enumerate().map(|(index, variance)| variance * share(index)).sum()
    }

    /// The generations after which the infection is back among the same types: 2 between hosts and vectors, and 1
    /// wherever a type can infect its own.
    pub fn period(&self) -> u32 {
        let part = |kind: usize| self.mix[kind] * self.worth[kind];
        let Some(first) = (0..self.types.len()).find(|&kind| self.types_differ && part(kind) > NEGLIGIBLE) else {
            return 1;
        };
        let mut depths = BTreeMap::from([(first, 0_u32)]);
        let mut open = vec![first];
        let mut period = 0;
        while let Some(kind) = open.pop() {
            let depth = depths[&kind] + 1;
            for &(next, _) in self.rows[kind].iter().filter(|(next, _)| part(*next) > NEGLIGIBLE) {
                let known = *depths.entry(next).or_insert_with(|| {
                    open.push(next);
                    depth
                });
                period = greatest_common_divisor(period, known.abs_diff(depth));
            }
        }
        period.max(1)
    }
}

/// The type that stands in for one of which the sample has no case.
fn likest(kind: Type, types: &[Type], bare: &Bare) -> Result<usize> {
    let likeness = |other: &Type| (other.to == kind.to, other.stratum == kind.stratum, other.from == kind.from);
    let related = types.iter().enumerate().filter(|(_, other)| other.to == kind.to || other.from == kind.from);
    related.max_by_key(|(_, other)| likeness(other)).map(|(index, _)| index).ok_or_else(|| {
        let from = &bare.model.states()[usize::from(kind.from)].name;
        Error::bad_input(format!("R0 cannot be measured: cases infect agents in {from}, but none starts there"))
            .help(format!("start some in {from}"))
    })
}

/// A one-way analysis of variance.
fn differ(broods: &[Brood], all: &Brood) -> bool {
    let freedom = broods.len() as f64 - 1.0;
    let between: f64 =
        broods.iter().map(|each| each.cases * (each.mean() - all.mean()) * (each.mean() - all.mean())).sum();
    freedom > 0.0 && between > all.variance() * (freedom + CLEARLY * (2.0 * freedom).sqrt())
}

fn dot(row: &[(usize, f64)], vector: &[f64]) -> f64 {
    row.iter().map(|&(index, entry)| entry * vector[index]).sum()
}

fn normalised(vector: Vec<f64>) -> Vec<f64> {
    let total: f64 = vector.iter().sum();
    vector.into_iter().map(|entry| entry / total).collect()
}

/// Power iteration. Each step goes only halfway, or it would swing for ever between hosts and vectors.
fn dominant(start: Vec<f64>, times_matrix: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let mut vector = normalised(start);
    for _ in 0..MOST_ITERATIONS {
        let next = times_matrix(&vector);
        if next.iter().sum::<f64>() <= 0.0 {
            break;
        }
        let mut change = 0.0;
        for (entry, next) in vector.iter_mut().zip(normalised(next)) {
            change += (next - *entry).abs();
            *entry = entry.midpoint(next);
        }
        if change < 1e-10 {
            break;
        }
    }
    vector
}

fn greatest_common_divisor(one: u32, other: u32) -> u32 {
    if other == 0 { one } else { greatest_common_divisor(other, one % other) }
}
