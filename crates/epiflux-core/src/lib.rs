//! The core of epiflux: scenarios, models, and one run at a time.
//!
//! It is internal to the project. The crate `epiflux` re-exports the stable names, and [`internal`] holds what else
//! the project's other crates need.
//!
//! It starts no thread and reads no clock. Only the default feature `host` lets it read files or ask the system anything.
#![cfg_attr(test, allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

mod blocks;
mod clock;
mod columns;
mod compiler;
mod context;
mod control;
mod disease;
mod error;
mod formula;
mod history;
#[cfg(feature = "host")]
mod host;
mod inputs;
pub mod internal;
mod layers;
mod limits;
mod links;
mod memory;
mod methods;
mod mixing;
mod model;
mod parameter;
mod policies;
mod population;
mod prefetch;
mod progression;
mod random;
mod record;
mod recorder;
#[cfg(test)]
mod reference;
mod rows;
mod run;
mod scenario;
mod simulation;
mod spec;
mod transmission;
mod workers;
mod world;

pub use control::Control;
pub use disease::{Cause, StateInfo};
#[doc(no_inline)]
pub use epiflux_data::Date;
pub use error::{Error, ErrorKind, Result, Warning};
#[cfg(feature = "host")]
pub use host::LargePages;
#[cfg(feature = "host")]
pub use inputs::Disk;
pub use inputs::{Input, Resolver};
pub use layers::{OutingWeights, Whereabouts};
pub use model::{Counter, Model};
pub use parameter::{Parameter, ParameterKind, ParameterValue};
pub use policies::Counted;
pub use record::{Figures, Replicate, csv};
pub use recorder::Event;
pub use scenario::{Preset, Scenario};
pub use simulation::{Contact, GroupCounts, Grouping, Simulation};
pub use world::{Links, World};

/// The version of the package, which each result should record along with [`DRAWS_VERSION`].
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The number of the way of drawing. Releases that share it give the same results for the same inputs and seed. It
/// rises whenever the draws of any seed change, which leaves their distribution as it was.
pub const DRAWS_VERSION: u32 = 2;
