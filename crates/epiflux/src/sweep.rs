//! Runs a scenario over many values of its parameters.
//!
//! A [`Sweep`] is a list of numbered runs. Each [`Row`] follows from its number alone, so the runs can be computed in
//! any batches, anywhere. [`Findings`] turns them into answers.
//!
//! ```
//! use epiflux::sweep::{Findings, Plan, Sweep};
//! use epiflux::{Control, Scenario};
//!
//! let mut plan = Plan::new(10);
//! plan.vary("avg_meetings", "0.05:0.5:10").measure("late_cases", "at_step(50, I)");
//! let sweep = Sweep::new(&Scenario::open("small-world-sir")?, &plan)?;
//!
//! let mut findings = Findings::new(sweep.layout(), Some("attack_rate"), None)?;
//! sweep.run(0..sweep.layout().runs(), &Control::default(), |row| findings.add(&row))?;
//! let threshold = findings.threshold().unwrap().at;
//! assert!(0.1 < threshold.low && threshold.high < 0.3);
//! # Ok::<(), epiflux::Error>(())
//! ```

#[doc(inline)]
pub use epiflux_experiment::sweep::{Design, Findings, Index, Layout, Plan, Row, Sensitivity, Sweep, Threshold};
