//! The degrees, links and clustering of generated networks.

use epiflux_core::internal;

use crate::support::*;

struct Graph(Vec<Vec<u32>>);

/// Thirty networks, each checked to be simple and undirected.
fn generate(generator: &str, agents: u32) -> Vec<Graph> {
    let model = Draft::si(0).size(agents).layer("net", &format!("network = '{generator}', chance = 0")).compile();
    let one = |replicate| {
        let world = internal::generate_world(&model, 1, replicate, internal::Vectors::default()).unwrap();
        let rows: Vec<Vec<u32>> = (0..agents).map(|agent| world.neighbours("net", agent).unwrap().to_vec()).collect();
        for (agent, row) in (0..).zip(&rows) {
            assert!(row.is_sorted_by(|one, next| one < next) && !row.contains(&agent));
            assert!(row.iter().all(|&other| rows[other as usize].contains(&agent)));
        }
        Graph(rows)
    };
    (0..30).map(one).collect()
}

impl Graph {
    fn degrees(&self) -> Vec<f64> {
        self.0.iter().map(|row| row.len() as f64).collect()
    }

    fn links(&self) -> f64 {
        self.degrees().iter().sum::<f64>() / 2.0
    }

    /// The share of the paths of two links whose ends are linked too.
    fn clustering(&self) -> f64 {
        let shared = |row: &[u32], other: u32| self.0[other as usize].iter().filter(|far| row.contains(far)).count();
        let closed: usize = self.0.iter().flat_map(|row| row.iter().map(|&other| shared(row, other))).sum();
        closed as f64 / self.degrees().iter().map(|degree| degree * (degree - 1.0)).sum::<f64>()
    }
}

#[test]
fn erdos_renyi_links_each_pair_on_its_own() {
    let graphs = generate("erdos_renyi(0.01)", 1000);
    let pairs = 1000.0 * 999.0 / 2.0;
    Estimate::mean(graphs.iter().map(Graph::links)).is(0.01 * pairs, "random links").is_not(0.0102 * pairs);
    Estimate::mean(graphs.iter().map(|graph| variance(&graph.degrees())))
        .is(998.0 * 0.01 * 0.99, "random degree variance")
        .is_not(11.0);
    Estimate::mean(graphs.iter().map(Graph::clustering)).is(0.01, "random clustering").is_not(0.012);
}

#[test]
fn erdos_renyi_is_empty_at_zero_and_complete_at_one() {
    assert_eq!(generate("erdos_renyi(0)", 20)[0].links(), 0.0);
    assert_eq!(generate("erdos_renyi(1)", 20)[0].links(), 190.0);
}

#[test]
fn watts_strogatz_keeps_its_links_and_loses_clustering_as_they_move() {
    let spread = |moved: f64| 5.0 * moved * (2.0 - moved);
    // Each agent adds ten triangles to the ring, and one lasts if none of its three links moves.
    let clustering = |moved: f64| 60.0 * (1.0 - moved).powi(3) / (90.0 + spread(moved));
    for moved in [0.0, 0.1, 0.5] {
        let graphs = generate(&format!("watts_strogatz(10, {moved})"), 4000);
        assert!(graphs.iter().all(|graph| graph.links() == 20_000.0));
        // Moved links close triangles by luck, and avoid present neighbours: both are of the order of k / N.
        Estimate::mean(graphs.iter().map(Graph::clustering))
            .allowing(10.0 / 4000.0)
            .is(clustering(moved), &format!("small-world clustering at {moved}"))
            .is_not(clustering(moved + 0.03));
        Estimate::mean(graphs.iter().map(|graph| variance(&graph.degrees())))
            .allowing(10.0 / 4000.0)
            .is(spread(moved), &format!("small-world degree variance at {moved}"))
            .is_not(spread(moved + 0.03));
    }
}

#[test]
fn watts_strogatz_keeps_its_links_when_few_agents_are_free() {
    assert!(generate("watts_strogatz(4, 1)", 6).iter().all(|graph| graph.links() == 12.0));
}

#[test]
fn barabasi_albert_has_the_degrees_of_preferential_attachment() {
    let graphs = generate("barabasi_albert(3)", 5000);
    assert!(graphs.iter().all(|graph| graph.links() == 3.0 * 4997.0));
    for least in [4_u32, 6, 30] {
        let share = |graph: &Graph| graph.0.iter().filter(|row| row.len() >= least as usize).count() as f64 / 5000.0;
        // The law is a limit. Uniform attachment would give a geometric tail.
        Estimate::mean(graphs.iter().map(share))
            .allowing(3.0 / 5000.0)
            .is(12.0 / f64::from(least * (least + 1)), &format!("share with {least} links or more"))
            .is_not(0.75_f64.powi(least as i32 - 3));
    }
}
