//! The layers in which agents meet.
//!
//! Each kind of contact has a folder. Its `spec.rs` reads its keys and makes a [`Kind`], which builds a [`Layer`] for each
//! world: a [`Structure`] with a [`Mechanism`]. `partners/`, `pool.rs` and `crowd.rs` are mechanisms that kinds share.

mod crowd;
mod degrees;
mod fields;
mod grid;
mod groups;
mod kind;
mod lattice;
mod mechanism;
mod mixed;
mod model;
mod network;
mod occasion;
mod partners;
mod pool;
mod set;
mod spec;
mod structure;
pub(crate) mod town;
pub(crate) mod walkers;
mod written;

pub(crate) use grid::{Grid, Spot};
use kind::{Agents, Listing, OpenKind, Opening};
pub(crate) use kind::{Kind, Properties, Shape};
pub(crate) use mechanism::{Mechanism, Rounds, Sources, Turn};
pub(crate) use model::LayerModel;
pub(crate) use occasion::{LayerBounds, Occasion, Surroundings};
#[cfg(test)]
pub(crate) use partners::Partners;
pub(crate) use partners::{LookAhead, PlannedTurn};
pub(crate) use set::{Grids, Layers};
pub(crate) use spec::{LayerSpec, OpenLayer, admit_births};
pub(crate) use structure::{Draft, Layer, Structure};
pub use town::{OutingWeights, Whereabouts};

const KINDS: &[Listing] = &[
    network::LISTING,
    mixed::LISTING,
    mixed::MATRIX,
    groups::LISTING,
    groups::HOUSEHOLDS,
    lattice::LISTING,
    walkers::LISTING,
    town::LISTING,
];
