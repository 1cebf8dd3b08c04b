//! A layer's links as a list.

use super::World;
use crate::error::{Error, Result};
use crate::links::Network;
use crate::memory::{self, Claim, Purpose};

const LISTED_LINK_BYTES: f64 = 56.0;

/// The links of one layer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Links {
    /// Each link once, with its lower agent first, in rising order.
    pub pairs: Vec<[u32; 2]>,
    /// One for each pair, if the network has weights.
    pub weights: Option<Vec<f64>>,
}

impl World {
    /// The links of a layer as they are now.
    pub fn links(&self, layer: &str) -> Result<Links> {
        let (index, network) = self.linked_layer(layer)?;
        let _room = self.room_to_list(network)?;
        let (pairs, weights): (_, Vec<f64>) = network.list(self.agents()).into_iter().unzip();
        Ok(Links { pairs, weights: self.model.layers[index].properties.has_weights.then_some(weights) })
    }

    /// Holds room for a list of a layer's links, and for what is made of it. A group's pairs take far more than the group.
    pub(crate) fn room_to_list(&self, network: &Network) -> Result<Claim> {
        let ends: f64 = (0..self.agents()).map(|agent| network.span(agent).len() as f64).sum();
        memory::claim(LISTED_LINK_BYTES * ends / 2.0, Purpose::Links)
    }

    /// The index and the links of a layer. One in which agents meet without links is refused.
    pub(crate) fn linked_layer(&self, name: &str) -> Result<(usize, &Network)> {
        let index = self.find_layer(name)?;
        let none =
            || Error::bad_input(format!("the layer `{name}` has no links")).help("name a network, a lattice or groups");
        Ok((index, self.layers.get(index).links().ok_or_else(none)?))
    }
}
