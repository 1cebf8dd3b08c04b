//! The core of epiflux: scenarios, models, and one run at a time.
//!
//! It is internal to the project. The crate `epiflux` re-exports the stable names, and [`internal`] holds what else
//! the project's other crates need.
//!
//! It starts no thread and reads no clock. Only the default feature `host` lets it read files or ask the system anything.
#![cfg_attr(test, allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types))]

mod clock;
mod compiler;
mod control;
mod disease;
mod engine;
mod error;
mod formula;
#[cfg(feature = "host")]
mod host;
mod inputs;
pub mod internal;
mod layers;
mod limits;
#[cfg(test)]
mod literal;
mod memory;
mod model;
mod parameter;
mod population;
mod prefetch;
mod random;
mod record;
mod scenario;
mod spec;
mod workers;
mod world;

pub use control::Control;
pub use disease::StateInfo;
pub use engine::{Cause, Contact, Event, GroupCounts, Grouping, Links, Simulation, Whereabouts};
#[doc(no_inline)]
pub use epiflux_data::Date;
pub use error::{Error, ErrorKind, Result, Warning};
#[cfg(feature = "host")]
pub use host::LargePages;
#[cfg(feature = "host")]
pub use inputs::Disk;
pub use inputs::{Input, Resolver};
pub use layers::OutingWeights;
pub use model::{Counted, Counter, Model};
pub use parameter::{Parameter, ParameterKind, ParameterValue};
pub use record::{Figures, Replicate, csv};
pub use scenario::{Preset, Scenario};
pub use world::World;

/// The version of the package, which each result should record along with [`DRAWS_VERSION`].
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The number of the way of drawing. Releases that share it give the same results for the same inputs and seed. It
/// rises whenever the draws of any seed change, which leaves their distribution as it was.
pub const DRAWS_VERSION: u32 = 1;
