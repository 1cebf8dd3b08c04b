//! What a run counts in each step, beside the states.

use crate::layers::LayerModel;
use crate::policies::{Counted, CounterKind, Policy};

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
    pub(crate) kind: CounterKind,
}

pub(super) fn counters(layers: &[LayerModel], policies: &[Policy]) -> Vec<Counter> {
    let column = |name, kind: CounterKind, owner| Counter { name, counted: kind.counted, owner, kind };
    let mut all = Vec::new();
    for (owner, layer) in layers.iter().enumerate() {
        let kind = CounterKind::INFECTIONS;
        all.push(column(format!("{}_{}", kind.name, layer.name), kind, owner));
    }
    for (owner, policy) in policies.iter().enumerate() {
        all.extend(
            policy.counters().into_iter().map(|kind| column(format!("{}_{}", policy.name, kind.name), kind, owner)),
        );
    }
    all
}
