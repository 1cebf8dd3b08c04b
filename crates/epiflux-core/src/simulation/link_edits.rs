//! Changes to a run's links between its steps.

use super::Simulation;
use crate::error::{Error, Result};
use crate::links::Network;
use crate::parameter::Shown;

/// With a weight of 1 where the network has none.
type Link = ([u32; 2], f64);

impl Simulation {
    /// Links each pair from the next step on, and gives how many links are new. There must be `weights` just if the
    /// network has them. A link that exists takes its new weight, and of several for one pair the last counts.
    ///
    /// Each call rebuilds the layer, so give it many pairs at once.
    pub fn add_links(&mut self, layer: &str, pairs: &[[u32; 2]], weights: Option<&[f64]>) -> Result<usize> {
        let (index, network) = self.editable_layer(layer)?;
        check_weights(layer, self.model().layers[index].properties.has_weights, pairs.len(), weights)?;
        let weight = |position: usize| weights.map_or(1.0, |weights| weights[position]);
        let mut added: Vec<Link> = self.ordered(pairs)?.into_iter().zip((0..).map(weight)).collect();
        added.reverse();
        added.sort_by_key(|(pair, _)| *pair);
        added.dedup_by_key(|(pair, _)| *pair);
        let _room = self.world().room_to_list(network)?;
        let mut links = network.list(self.world().agents());
        let mut new = Vec::new();
        for link in added {
            match links.binary_search_by_key(&link.0, |(pair, _)| *pair) {
                Ok(position) => links[position] = link,
                Err(_) => new.push(link),
            }
        }
        links.extend(&new);
        self.relink(index, links).map(|()| new.len())
    }

    /// Removes the links between these pairs from the next step on, and gives how many there were.
    pub fn remove_links(&mut self, layer: &str, pairs: &[[u32; 2]]) -> Result<usize> {
        let (index, network) = self.editable_layer(layer)?;
        let mut removed = self.ordered(pairs)?;
        if removed.is_empty() {
            return Ok(0);
        }
        removed.sort_unstable();
        let _room = self.world().room_to_list(network)?;
        let mut links = network.list(self.world().agents());
        let before = links.len();
        links.retain(|(pair, _)| removed.binary_search(pair).is_err());
        let count = before - links.len();
        self.relink(index, links).map(|()| count)
    }

    fn editable_layer(&self, name: &str) -> Result<(usize, &Network)> {
        let (index, network) = self.world().linked_layer(name)?;
        let step = self.current_step();
        let layer = &self.model().layers[index];
        let is_redrawn = layer.redraw_every.is_some_and(|steps| step > 0 && step.is_multiple_of(steps));
        let (cause, help) = if layer.properties.has_whole_groups {
            ("links everyone to all of its group", "give it a `degree`, or use a network")
        } else if layer.properties.changes && layer.properties.has_weights {
            ("replays its links from a file", "add a second layer for links of your own")
        } else if is_redrawn {
            ("is drawn anew before the next step, which would undo the change", "add a second layer that is not")
        } else {
            return Ok((index, network));
        };
        Err(Error::bad_input(format!("the links of `{name}` cannot be changed: it {cause}")).help(help))
    }

    fn ordered(&self, pairs: &[[u32; 2]]) -> Result<Vec<[u32; 2]>> {
        let order = |&[one, other]: &[u32; 2]| {
            self.world().population.check_agent(one.max(other))?;
            if one == other {
                return Err(Error::bad_input(format!("agent {one} cannot be linked to itself")));
            }
            Ok([one.min(other), one.max(other)])
        };
        pairs.iter().map(order).collect()
    }

    fn relink(&mut self, layer: usize, links: Vec<Link>) -> Result<()> {
        let (pairs, weights): (Vec<_>, Vec<_>) = links.into_iter().unzip();
        let weights = self.model().layers[layer].properties.has_weights.then_some(weights.as_slice());
        let network = Network::of_links(self.world().agents(), &pairs, weights)?;
        self.run.layers_mut().replace_links(layer, network);
        Ok(())
    }
}

fn check_weights(layer: &str, has_weights: bool, pairs: usize, weights: Option<&[f64]>) -> Result<()> {
    let fault = match weights {
        None if has_weights => format!("the links of `{layer}` have weights, so new ones need `weights` too"),
        None => return Ok(()),
        Some(_) if !has_weights => format!("the links of `{layer}` have no weights, so new ones take no `weights`"),
        Some(weights) if weights.len() != pairs => format!("there are {} `weights` for {pairs} pairs", weights.len()),
        Some(weights) => match weights.iter().find(|weight| !(0.0..f64::INFINITY).contains(*weight)) {
            Some(&wrong) => format!("`weights` holds {}, and a weight must be 0 or more", Shown(wrong)),
            None => return Ok(()),
        },
    };
    Err(Error::bad_input(fault))
}
