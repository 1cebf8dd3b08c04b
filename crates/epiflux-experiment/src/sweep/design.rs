//! Which point has which number. Any point can be found without those before it.

use epiflux_core::internal::{Key, Salt};
use epiflux_core::{Error, Result};

use serde::{Deserialize, Serialize};

use super::Factor;
use crate::table::Value;

/// The length of the Sobol sequence at hand.
const MOST_SOBOL_SAMPLES: u64 = 1 << 16;
const DESIGN: Salt = Salt::of("sweep design");

/// How a sweep chooses its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "kind", content = "samples")]
#[non_exhaustive]
pub enum Design {
    /// Every combination of values. The last parameter changes fastest, and all points share their replicates' draws.
    Grid,
    /// This many points, with one in each of as many equal parts of every range.
    LatinHypercube(u64),
    /// This many points of a scrambled Sobol sequence.
    Sobol(u64),
    /// Saltelli's scheme for Sobol indices, with this many samples. Each takes three more points than there are
    /// parameters: A, B, then A with each parameter from B in turn, and A with the random draws of B.
    Sensitivity(u64),
}

impl Design {
    /// A grid has none.
    pub fn samples(self) -> Option<u64> {
        match self {
            Self::Grid => None,
            Self::LatinHypercube(samples) | Self::Sobol(samples) | Self::Sensitivity(samples) => Some(samples),
        }
    }

    pub(super) fn check(self) -> Result<()> {
        match self {
            _ if self.samples().is_some_and(|samples| samples < 2) => {
                Err(Error::bad_input("a sampled design needs at least 2 samples"))
            }
            Self::Sobol(samples) | Self::Sensitivity(samples) if samples > MOST_SOBOL_SAMPLES => Err(Error::bad_input(
                format!("a Sobol sequence has at most {MOST_SOBOL_SAMPLES} samples, not {samples}"),
            )
            .help("a Latin hypercube can have more")),
            _ => Ok(()),
        }
    }

    /// The number of points. It is real since a grid's may fit no whole type, and exact for a sweep that is allowed.
    pub(super) fn points(self, factors: &[Factor]) -> f64 {
        match self {
            Self::Grid => factors.iter().map(|factor| factor.levels().unwrap_or(1) as f64).product(),
            Self::LatinHypercube(samples) | Self::Sobol(samples) => samples as f64,
            Self::Sensitivity(samples) => samples as f64 * (factors.len() + 3) as f64,
        }
    }

    pub(super) fn values(self, factors: &[Factor], seed: u64, point: u64) -> Vec<Value> {
        let key = Key::of_run(seed, 0).salted(DESIGN).child(0);
        let sobol = |sample: u64, dimension: usize| {
            // The sequence has 23 bits. Half of the last keeps a value off the very end of its range.
            f64::from(sobol_burley::sample(sample as u32, dimension as u32, key.bits(0))) + 0.5 / f64::from(1 << 23)
        };
        let value = |(index, factor): (usize, &Factor)| match self {
            Self::Grid => {
                let faster = Self::Grid.points(&factors[index + 1..]) as u64;
                factor.level(point / faster % factor.levels().unwrap_or(1))
            }
            Self::LatinHypercube(samples) => {
                let key = key.child(index as u64);
                factor.at((shuffled(point, samples, key.child(0)) as f64 + key.child(1).unit(point)) / samples as f64)
            }
            Self::Sobol(_) => factor.at(sobol(point, index)),
            Self::Sensitivity(_) => {
                let sample = point / (factors.len() as u64 + 3);
                let part = point % (factors.len() as u64 + 3);
                factor.at(sobol(sample, 2 * index + usize::from(part == 1 || part == 2 + index as u64)))
            }
        };
        factors.iter().enumerate().map(value).collect()
    }

    /// The number of a point's set of random draws. Points that share one have common random numbers.
    ///
    /// A sample needs draws of its own: with one replicate, an early end by chance would else befall every point.
    pub(super) fn draws(self, factors: usize, point: u64) -> u64 {
        let parts = factors as u64 + 3;
        match self {
            Self::Grid => 0,
            Self::LatinHypercube(_) | Self::Sobol(_) => point,
            Self::Sensitivity(_) => 2 * (point / parts) + u64::from([1, parts - 1].contains(&(point % parts))),
        }
    }
}

/// One entry of a random permutation of `0..count`: a Feistel network, with cycle walking to stay in range.
fn shuffled(mut index: u64, count: u64, key: Key) -> u64 {
    let half = (count.ilog2() + 2) / 2;
    let mask = (1 << half) - 1;
    loop {
        let mut left = index >> half;
        let mut right = index & mask;
        for round in 0..8 {
            left ^= key.child(round).below(right, mask + 1);
            std::mem::swap(&mut left, &mut right);
        }
        index = left << half | right;
        if index < count {
            return index;
        }
    }
}

/// The name by which users ask for a design.
pub fn design_name(design: Design) -> &'static str {
    match design {
        Design::Grid => "grid",
        Design::LatinHypercube(_) => "latin-hypercube",
        Design::Sobol(_) => "sobol",
        Design::Sensitivity(_) => "sensitivity",
    }
}
