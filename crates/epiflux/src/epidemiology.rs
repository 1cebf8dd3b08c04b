//! Reproduction numbers and their kin, from who infected whom.
//!
//! A [`Tree`] holds the cases of one run, and [`Cohorts`] pools any number of trees into [`Findings`]. [`R0`] measures
//! the basic reproduction number of a scenario, and finds the value of a parameter that gives a stated one.
//!
//! ```
//! use epiflux::epidemiology::{Cohorts, Tree};
//! use epiflux::{Ensemble, Model, Scenario};
//!
//! let model = Model::compile(Scenario::open("sir")?.set("num_agents", 2000)?)?;
//! let mut ensemble = Ensemble::new(20);
//! ensemble.events = true;
//! let mut cohorts = Cohorts::new(&model);
//! for replicate in ensemble.run(&model)? {
//!     cohorts.add(&Tree::of(&model, &replicate)?);
//! }
//! assert!(cohorts.findings().early_r.is_some_and(|r| r.value > 1.0));
//! # Ok::<(), epiflux::Error>(())
//! ```

#[doc(inline)]
pub use epiflux_experiment::epidemiology::{Calibration, Case, Cohorts, Findings, Measured, Origin, Period, R0, Tree};
