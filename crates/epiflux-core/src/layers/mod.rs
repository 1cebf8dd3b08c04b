//! The layers in which agents meet. Each kind of contact has a folder, whose `spec.rs` reads its keys.

mod grid;
mod groups;
mod kind;
mod lattice;
mod mixed;
mod model;
mod network;
mod spec;
pub(crate) mod town;
mod walkers;
mod written;

pub(crate) use grid::{Grid, Spot};
use kind::{Agents, Listing, OpenKind, Setting};
pub(crate) use kind::{Kind, Properties, Shape, Space};
pub(crate) use mixed::Mixing;
pub(crate) use model::{LayerModel, Strength};
pub(crate) use network::Network;
pub(crate) use spec::{LayerSpec, OpenLayer, check_births};
pub use town::OutingWeights;
pub(crate) use town::{Choices, Day, Outing, Pick, Reach, Terms, ZoneReach, read_town};
pub(crate) use walkers::Walk;

const KINDS: [Listing; 8] = [
    network::LISTING,
    mixed::LISTING,
    mixed::MATRIX,
    groups::LISTING,
    groups::HOUSEHOLDS,
    lattice::LISTING,
    walkers::LISTING,
    town::LISTING,
];
