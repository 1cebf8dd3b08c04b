//! Where the points lie.

use epiflux::Scenario;
use epiflux::sweep::{Design, Plan};

use super::{column, functions, prepare, rows};
use crate::support::Estimate;

fn values(name: &str, written: &str) -> Vec<f64> {
    column(&prepare(&functions(), Plan::new(1).vary(name, written)), name)
}

fn sampled(design: Design, seed: u64) -> Plan {
    let mut plan = Plan::new(1);
    plan.design = design;
    plan.seed = seed;
    plan.vary("a", "0:1").vary("b", "1:1000:log").vary("k", "2:8");
    plan
}

#[test]
fn a_range_gives_the_numbers_that_a_person_would_write() {
    assert_eq!(values("a", "0.1:0.5:5"), [0.1, 0.2, 0.3, 0.4, 0.5]);
    assert_eq!(values("a", "0.2 : -0.1 : 4"), [0.2, 0.1, 0.0, -0.1]);
    assert_eq!(values("a", "1e-9:1e-6:4:log"), [1e-9, 1e-8, 1e-7, 1e-6]);
    assert_eq!(values("k", "10:1_000:5:log"), [10.0, 32.0, 100.0, 316.0, 1000.0]);
    assert_eq!(values("a", "3, 1,2"), [3.0, 1.0, 2.0]);
}

#[test]
fn a_grid_changes_its_last_parameter_fastest_and_shares_its_replicates() {
    let sweep = prepare(&functions(), Plan::new(2).vary("on", "true,false").vary("k", "2:4:2"));
    let shown = |row: &epiflux::sweep::Row| format!("{} {} {}", row.cells[0], row.cells[1], row.cells[2]);
    let all: Vec<String> = rows(&sweep).iter().map(shown).collect();
    assert_eq!(all.join(", "), "true 2 0, true 2 1, true 4 0, true 4 1, false 2 0, false 2 1, false 4 0, false 4 1");
}

#[test]
fn a_comma_inside_brackets_or_quotes_does_not_split() {
    let networks = ["watts_strogatz(4, 0.1)", "erdos_renyi(0.1)", "it's, \"odd\".csv"];
    let mut scenario = Scenario::open("sir").unwrap();
    scenario.set("num_agents", 20).unwrap();
    let written = "watts_strogatz(4, 0.1), 'erdos_renyi(0.1)',\"it's, \"\"odd\"\".csv\"";
    for plan in [Plan::new(1).vary("network", written), Plan::new(1).vary_over("network", networks)] {
        let all = rows(&prepare(&scenario, plan));
        assert_eq!(all.iter().map(|row| row.cells[0].to_string()).collect::<Vec<_>>(), networks);
    }
}

#[test]
fn sampled_designs_put_one_point_in_each_part_of_every_range() {
    for (design, samples) in [(Design::LatinHypercube(100), 100), (Design::Sobol(64), 64)] {
        let sweep = prepare(&functions(), &sampled(design, 1));
        let parts = |shares: Vec<f64>| {
            let mut parts: Vec<usize> = shares.iter().map(|share| (share * samples as f64) as usize).collect();
            parts.sort_unstable();
            parts
        };
        let each_once: Vec<usize> = (0..samples).collect();
        assert_eq!(parts(column(&sweep, "a")), each_once);
        assert_eq!(parts(column(&sweep, "b").iter().map(|b| b.log10() / 3.0).collect()), each_once);
        let even = column(&sweep, "k");
        assert_eq!([2.0, 4.0, 6.0, 8.0].map(|k| even.iter().filter(|&&its| its == k).count()), [samples / 4; 4]);
        assert_eq!(column(&sweep, "replicate"), (0..samples).map(|run| run as f64).collect::<Vec<_>>());
        assert_ne!(column(&sweep, "a"), column(&prepare(&functions(), &sampled(design, 2)), "a"));
    }
}

#[test]
fn the_parameters_of_a_latin_hypercube_are_unrelated() {
    let sweep = prepare(&functions(), &sampled(Design::LatinHypercube(3000), 1));
    let products = column(&sweep, "a").into_iter().zip(column(&sweep, "b")).map(|(a, b)| a * b.log10() / 3.0);
    Estimate::mean(products).is(0.25, "product of two shares").is_not(1.0 / 3.0).is_not(0.28);
}
