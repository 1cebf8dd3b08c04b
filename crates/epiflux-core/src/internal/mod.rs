//! What the project's other crates need of the core, beyond the stable names.
//!
//! These are free functions because rustdoc would list a method, even one of an extension trait, on the page of its
//! type in `epiflux`.

mod errors;
mod lone_cases;
mod measures;
pub mod memory;
mod model;
mod priors;
mod progress;
mod scenario;
mod simulation;
mod tree_limits;

pub use errors::*;
pub use lone_cases::*;
pub use measures::*;
pub use model::*;
pub use priors::*;
pub use progress::*;
pub use scenario::*;
pub use simulation::*;
pub use tree_limits::*;

pub use crate::error::{Place, find, printable};
pub use crate::inputs::Memo;
pub use crate::model::{Arrow, Needs, Trigger, never_fired};
pub use crate::parameter::{Shown, find_parameter};
pub use crate::random::{Key, Salt, Sampler, Vectors, round_fairly, threshold};
pub use crate::record::csv::Rows;
pub use crate::scenario::{LaterSetting, open_town, scenario_shape};
pub use crate::spec::{KeyShape, Literal, Presence, Primitive, Shape, TableShape};
pub use crate::workers::Workers;
