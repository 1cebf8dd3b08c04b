//! What the command line, Python and the studio share. They hold only arguments and transport.
//!
//! This crate is internal to the project, and may change in any release. The stable library is `epiflux`.
//!
//! Each kind of work has a module with a `Request`: [`run`], [`sweep`], [`compare`] and [`fit`]. A front end fills
//! the request from its arguments, prepares it and runs it. What comes out is rows, as CSV or as a typed
//! [`Table`](table::Table), and an [`Answer`]: a summary, a chart, a report and a [`Provenance`].
//!
//! ```
//! use epiflux::{Control, Ensemble, Scenario};
//! use epiflux_app::Answer;
//! use epiflux_app::run::Request;
//!
//! let run = Request::new(Ensemble::new(1)).prepare(Scenario::open("network-sir")?)?;
//! let answer = run.summarise(&Control::default())?;
//! assert!(answer.text(80).contains("Attack rate"));
//! assert!(answer.report("epiflux run network-sir")?.contains("<svg"));
//! # Ok::<(), epiflux::Error>(())
//! ```
//!
//! [`studio`] answers the questions of the studio's page, over any transport.
//!
//! Nothing here prints, starts a thread or reads a clock, and only [`files`] writes to the disk. A message names an
//! option through [`epiflux_data::spelling`], so that each front end gives it in its own words.

pub mod command;
pub mod compare;
pub mod draws;
pub mod files;
pub mod fit;
pub mod inspect;
pub mod pictures;
pub mod r0;
pub mod run;
pub mod scenario;
pub mod studio;
pub mod sweep;
pub mod table;
pub mod text;

mod answer;
mod provenance;
mod report;

pub use answer::{Answer, ExperimentAnswer};
pub use provenance::Provenance;
