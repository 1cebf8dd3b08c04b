//! What a run counts in each step, beside the states.

use crate::layers::LayerModel;
use crate::policies::{Counted, Policy};

/// One column of [`Replicate::counters`](crate::Replicate::counters).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counter {
    /// The column's name: `infections_school`, `testing_tests`.
    pub name: String,
    /// What it counts.
    pub counted: Counted,
    /// Its layer or its policy, as an index into the model's names of those.
    pub owner: usize,
}

pub(super) fn counters(layers: &[LayerModel], policies: &[Policy]) -> Vec<Counter> {
    let mut all = Vec::new();
    for (owner, layer) in layers.iter().enumerate() {
        let counted = Counted::Infections;
        all.push(Counter { name: format!("{}_{}", counted.name(), layer.name), counted, owner });
    }
    for (owner, policy) in policies.iter().enumerate() {
        let column = |counted: Counted| Counter { name: format!("{}_{}", policy.name, counted.name()), counted, owner };
        all.extend(policy.counters().into_iter().map(column));
    }
    all
}
