//! What a change averts, from paired runs.
//!
//! Replicate r of the base and replicate r of the alternative share every random draw that they have in common. So
//! their difference is mostly the change's doing, and shows in far fewer runs than it would between unrelated ones.
//!
//! ```
//! use epiflux::compare::{Comparison, Findings};
//! use epiflux::{Control, Ensemble, Model, Models, Scenario};
//!
//! let mut scenario = Scenario::open("sir")?;
//! let base = Model::compile(scenario.set("num_agents", 1000)?)?;
//! let alternative = Model::compile(scenario.set("transmission_prob", 0.04)?)?;
//! let comparison = Comparison::new(Models::fixed(&base), Models::fixed(&alternative));
//!
//! let mut findings = Findings::new(&comparison);
//! comparison.stream(&Ensemble::new(20), &Control::default(), |pair| Ok(findings.add(&pair)))?;
//! assert!(findings.effects()[0].averted.low > 0.0);
//! # Ok::<(), epiflux::Error>(())
//! ```

#[doc(inline)]
pub use epiflux_experiment::compare::{Comparison, Effect, Findings, Pair};
