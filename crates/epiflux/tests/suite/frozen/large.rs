//! Runs whose lists fill many blocks, and whose steps are shared among threads.

use std::num::NonZero;

use epiflux::Ensemble;

use super::{Hashes, Table};
use crate::support::Draft;

/// Threads share a step from 50,000 agents, and a list from 16,384 rows.
const AGENTS: u32 = 52_000;

/// Each with its order and its layers.
const CASES: [(&str, &str, &[&str]); 5] = [
    (
        "links and crowds",
        "synchronous",
        &[
            "network = 'watts_strogatz(4, 0.1)', chance = 0.05",
            "network = 'barabasi_albert(2)', meetings = 1, turn = 'both', chance = '0.1 * source.luck'",
            "kind = 'well-mixed', rate = '0.1 / group_size'",
            "kind = 'walkers', width = 100, height = 100, chance = 0.02",
        ],
    ),
    (
        "town",
        "synchronous",
        &["town = 'generated(places = 3000, zones = 100)', chance = '0.3 / group_size', outings = [\
           { name = 'a', types = ['commercial'], weight = '1 / distance' }, \
           { name = 'b', types = ['accommodation'], range = 1500 }]"],
    ),
    ("shuffled", "shuffled", &["network = 'erdos_renyi(0.0001)', chance = 0.1"]),
    (
        "sampled on a lattice",
        "sampled",
        &["kind = 'lattice', width = 260, height = 200, meetings = 1, turn = 'both', chance = '0.5 * target.luck'"],
    ),
    ("sampled among strangers", "sampled", &["kind = 'well-mixed', meetings = 2, chance = 0.2"]),
];

pub fn add_cases(table: &mut Table) {
    for (name, order, layers) in CASES {
        let mut draft = Draft::sir(3, "chance = '0.3 * luck'")
            .transition("I", "S", "after = 'uniform(0, 12)'")
            .size(AGENTS)
            .order(order)
            .with_trait("luck", "uniform(0, 1)")
            .start("I", "share = 0.4");
        for (index, keys) in layers.iter().enumerate() {
            draft = draft.layer(&format!("layer{index}"), keys);
        }
        let model = draft.compile();
        let [alone, shared] = [1, 2].map(|threads| {
            let mut ensemble = Ensemble::new(1);
            ensemble.threads = NonZero::new(threads);
            Hashes::of_ensemble(&ensemble, &model).unwrap()
        });
        table.add("large", &format!("{name}, 1 thread"), &alone);
        table.add("large", &format!("{name}, 2 threads"), &shared);
        assert_eq!(alone, shared, "{name} depends on the number of threads");
    }
}
