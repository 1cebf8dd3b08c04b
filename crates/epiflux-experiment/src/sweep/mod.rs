//! Runs a scenario over many values of its parameters.
//!
//! A [`Sweep`] is a list of numbered runs. Each [`Row`] follows from its number alone, so the runs can be computed in
//! any batches, anywhere. [`Findings`] turns them into answers.

mod design;
#[cfg(feature = "host")]
mod difference;
mod factor;
mod findings;
#[cfg(feature = "host")]
mod folder;
mod layout;
#[cfg(feature = "host")]
mod lines;
#[cfg(feature = "host")]
mod log;
#[cfg(feature = "host")]
mod merge;
mod mishap;
mod prepare;
#[cfg(feature = "host")]
mod retries;
mod runs;
#[cfg(feature = "host")]
mod shard;
mod written;

use std::fmt::Display;
use std::num::NonZero;

pub use design::{Design, design_name};
pub use factor::Factor;
pub use findings::{Breakdown, Findings, Index, Profile, Scale, Sensitivity, Slice, Surface, Threshold};
#[cfg(feature = "host")]
pub use folder::Folder;
pub use layout::{Definition, Layout, Measure, Row, point_in_words};
#[cfg(feature = "host")]
pub use log::Log;
#[cfg(feature = "host")]
pub use merge::Merge;
pub use mishap::{is_mishap, lost_row};
pub use runs::{Sweep, first_model, may_be_long};
#[cfg(feature = "host")]
pub use shard::Shard;

/// What to sweep, as the user asks for it. [`Sweep::new`] checks it against a scenario.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// How the points are chosen. A grid by default.
    pub design: Design,
    /// The runs at each point.
    pub replicates: u64,
    /// 1 by default.
    pub seed: u64,
    /// Whether the runs at a point all take its world of replicate 0, and not each their own.
    pub same_world: bool,
    /// All cores by default. It changes no result.
    pub threads: Option<NonZero<usize>>,
    varied: Vec<(String, String)>,
    measures: Vec<Measure>,
}

impl Plan {
    /// Nothing varied yet, and this many runs at each point.
    pub fn new(replicates: u64) -> Self {
        Self {
            design: Design::Grid,
            replicates,
            seed: 1,
            same_world: false,
            threads: None,
            varied: Vec::new(),
            measures: Vec::new(),
        }
    }

    /// Varies a parameter over `FROM:TO:COUNT`, `FROM:TO` or `A,B,C`.
    /// A range that ends in `:log` is even in the logarithm.
    pub fn vary(&mut self, name: &str, values: &str) -> &mut Self {
        self.varied.push((name.into(), values.trim().into()));
        self
    }

    /// Varies a parameter over a list of values, each as [`Scenario::set`](epiflux_core::Scenario::set) takes it.
    pub fn vary_over(&mut self, name: &str, values: impl IntoIterator<Item = impl Display>) -> &mut Self {
        let items: Vec<String> = values.into_iter().map(|value| written::quoted(&value.to_string())).collect();
        self.vary(name, &items.join(","))
    }

    /// Adds a column with the value of a formula over each run.
    pub fn measure(&mut self, name: &str, formula: &str) -> &mut Self {
        self.measures.push(Measure { name: name.into(), formula: formula.trim().into() });
        self
    }
}
