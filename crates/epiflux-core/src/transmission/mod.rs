//! Whether a contact infects. The layers say who meets whom, and ask here what comes of it.

mod bounds;
mod exposure;
mod rule;
mod sources;
mod trials;

pub(crate) use bounds::ContactBounds;
pub(crate) use exposure::{Exposure, Infectors};
pub(crate) use rule::{Rule, Strength};
pub(crate) use sources::Infectiousness;
pub(crate) use trials::Transmission;
