//! What a run counts in each step, beside the states.

use super::{Hold, Policy};
use crate::layers::LayerModel;
use crate::population::Amount;

/// What a [`Counter`] counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counted {
    /// Infections through a layer.
    Infections,
    /// 1 if a policy was on, and else 0.
    On,
    /// Agents on whom a policy acted.
    Picked,
    /// Tests taken.
    Tests,
    /// Positive results that came, true or false.
    Diagnoses,
    /// Shots given.
    Doses,
    /// Living agents who were under a policy. Its sum times `dt` is the days spent under it.
    Under,
    /// Agents who qualified for a policy whose places were all taken.
    Waiting,
}

impl Counted {
    pub(crate) const KINDS: usize = 8;
}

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
    let of_layer = |(owner, layer): (usize, &LayerModel)| Counter {
        name: format!("infections_{}", layer.name),
        counted: Counted::Infections,
        owner,
    };
    let mut all: Vec<Counter> = layers.iter().enumerate().map(of_layer).collect();
    for (owner, policy) in policies.iter().enumerate() {
        let tests = policy.test.is_some();
        let vaccinates = policy.vaccine.is_some();
        let has_places = policy.hold == Hold::Standing && matches!(policy.selection.amount, Amount::Count(_));
        let columns = [
            (true, Counted::On, "on"),
            (policy.acts_on_agents() && !tests && !vaccinates, Counted::Picked, "picked"),
            (tests, Counted::Tests, "tests"),
            (tests, Counted::Diagnoses, "diagnoses"),
            (vaccinates, Counted::Doses, "doses"),
            (policy.hold != Hold::Never, Counted::Under, "under"),
            (has_places, Counted::Waiting, "waiting"),
        ];
        let column = |(_, counted, end)| Counter { name: format!("{}_{end}", policy.name), counted, owner };
        all.extend(columns.into_iter().filter(|(wanted, ..)| *wanted).map(column));
    }
    all
}
