//! Makes the weights of an outing for a model's town.

use super::Model;
use crate::error::Error;
use crate::layers::OutingWeights;

impl OutingWeights {
    /// Calls `weigh` for each place that an agent can start from, with the metres to every other that the outing leads
    /// to, at any range. It gives a weight of 0 or more for each. In a large town a zone stands for its places.
    pub fn new<E: From<Error>>(
        model: &Model,
        outing: &str,
        weigh: impl FnMut(&[f64]) -> Result<Vec<f64>, E>,
    ) -> Result<Self, E> {
        let (_, day) = model.day().ok_or_else(|| Error::bad_input("this scenario has no town, and so no outings"))?;
        Self::of_day(day, outing, weigh)
    }
}
