//! A fast, repeatable agent-based epidemic simulator.
//!
//! A [`Scenario`] is a short TOML file, or a built-in [`Preset`]. It compiles once into a [`Model`]. An [`Ensemble`]
//! runs many replicates of it, and a [`Simulation`] is one run that you step and edit yourself.
//!
//! ```
//! use epiflux::{Ensemble, Model, Scenario};
//!
//! let mut scenario = Scenario::open("sir")?;
//! scenario.set("num_agents", 2000)?.set("transmission_prob", 0.08)?;
//! let model = Model::compile(&scenario)?;
//!
//! let replicates = Ensemble::new(20).run(&model)?;
//! let mean = replicates.iter().map(|run| run.figures.attack_rate).sum::<f64>() / 20.0;
//! assert!(mean > 0.9);
//! # Ok::<(), epiflux::Error>(())
//! ```
//!
//! Every random number follows from the seed, the replicate and what it decides. So results are the same at any
//! number of threads, and two scenarios run with one seed can be compared in pairs.
//!
//! # What is stable
//!
//! All that these pages show: later versions only add to it. The wording of messages and the form in which `serde`
//! writes a type are not part of that promise. Nor are the draws, but [`DRAWS_VERSION`] rises whenever they change.
//!
//! The other crates whose names begin with `epiflux-` are internal to the project, and may change in any release.

pub mod compare;
pub mod csv;
pub mod epidemiology;
pub mod fit;
pub mod sweep;
pub mod table;

#[doc(no_inline)]
pub use epiflux_core::Date;
#[doc(inline)]
pub use epiflux_core::{
    Cause, Contact, Control, Counted, Counter, DRAWS_VERSION, Disk, Error, ErrorKind, Event, Figures, GroupCounts,
    Grouping, Input, LargePages, Links, Model, OutingWeights, Parameter, ParameterKind, ParameterValue, Preset,
    Replicate, Resolver, Result, Scenario, Simulation, StateInfo, VERSION, Warning, Whereabouts, World,
};
#[doc(inline)]
pub use epiflux_experiment::{Ensemble, Estimate, Models, Timing};
