//! Reproduction numbers and their kin, from who infected whom.
//!
//! A [`Tree`] holds the cases of one run, and [`Cohorts`] pools any number of trees into [`Findings`]. [`R0`] measures
//! the basic reproduction number of a scenario, and finds the value of a parameter that gives a stated one.

mod branching;
mod cases;
mod cohorts;
mod findings;
mod lone_cases;
mod next_generation;
mod r0;
mod run_cohorts;
mod search;
mod strata;
mod tree;
mod trial;

pub use cases::{CaseReader, Numbered};
pub use cohorts::Cohorts;
pub use findings::{Findings, Measured, Period, without_single_type};
pub use r0::{Calibration, R0, assess_r0, solve_r0};
pub use run_cohorts::RunCohorts;
pub use tree::{Case, InOrder, Origin, Tree, cases_csv};
pub use trial::Assessment;
