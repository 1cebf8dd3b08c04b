//! Layers whose links come and go serve the living as well after many lifetimes as at the start.

use epiflux::{Model, Simulation};

use crate::support::{Draft, Estimate, ORDERS, advance, begin, runs};

const LIVING: u32 = 600;

/// Each has a way to take in newborns at once.
const OPEN_TO_NEWBORNS: [&str; 15] = [
    "network = 'erdos_renyi(0.01)', redraw_every = 1",
    "network = 'watts_strogatz(6, 0.1)', redraw_every = 1",
    "network = 'barabasi_albert(3)', redraw_every = 1, meetings = 3",
    "network = 'given_degrees(2 + 8 * luck)', redraw_every = 1",
    "network = 'erdos_renyi(0.01)', breaking = 3, forming = 18",
    "network = 'erdos_renyi(0.01)', breaking = 0.5",
    "kind = 'groups', size = 7, redraw_every = 1",
    "kind = 'groups', by = 'luck < 0.5', degree = 'poisson(6)', redraw_every = 1",
    "kind = 'households', size = 'uniform_whole(2, 8)', age = '80 * luck', redraw_every = 1",
    "kind = 'well-mixed', meetings = 'poisson(6)'",
    "kind = 'well-mixed', meetings = 6, popularity = 'luck'",
    "matrix = [[4, 2], [2, 4]], by = 'luck', bands = [0, 0.5]",
    "kind = 'walkers', width = 10, height = 10",
    "kind = 'well-mixed', chance = '0.6 / (group_size - 1)'",
    "town = 'generated(places = 100)', chance = '0.6 / group_size', outings = [{ name = 'a', types = ['commercial'] }]",
];

/// A tenth of the living transmit for a step, and those whom they reach are in E for the next.
fn pulsing(layer: &str, order: &str, turnover: f64) -> Draft {
    let chance = if layer.contains("chance") { "" } else { ", chance = 0.1" };
    Draft::new("S E I D", 400)
        .size(LIVING)
        .order(order)
        .with_trait("luck", "uniform(0, 1)")
        .line(&format!("population.births = '{turnover} * {LIVING} / N'"))
        .line(&format!("population.deaths = {{ chance = {turnover}, to = 'D' }}\ndisease.dead = ['D']"))
        .transition("S", "E", "caught_from = 'I'")
        .policy("rest", "whom.state = ['E', 'I'], become = 'S'")
        .policy("pulse", "whom.chance = 0.1, become = 'I'")
        .layer("net", &format!("{layer}{chance}"))
}

/// The infections for each case, in the second half of a run.
fn late_infections(model: &std::sync::Arc<Model>) -> Estimate {
    let run = runs(model, 1).remove(0);
    let cases = run.counts.chunks(4).map(|row| f64::from(row[2]));
    Estimate::mean(run.entries.chunks(4).skip(1).zip(cases).skip(200).map(|(row, cases)| f64::from(row[1]) / cases))
}

#[test]
fn a_case_infects_as_many_after_twenty_lifetimes_as_with_no_deaths() {
    for (layer, order) in OPEN_TO_NEWBORNS.into_iter().zip(ORDERS[..2].iter().cycle()) {
        let lasting = late_infections(&pulsing(layer, order, 0.0).compile());
        let turning = late_infections(&pulsing(layer, order, 0.05).compile());
        let ratio = Estimate::new(turning.value / lasting.value, turning.error.hypot(lasting.error) / lasting.value);
        // The two worlds differ by chance, and so does the number of the living.
        ratio.allowing(0.06).is(1.0, layer).is_not(0.8);
    }
}

fn living_partners(simulation: &Simulation) -> f64 {
    let is_alive = |agent: u32| simulation.states()[agent as usize] != 3;
    let links = simulation.world().links("net").unwrap().pairs;
    assert!(links.iter().flatten().all(|&end| is_alive(end)));
    2.0 * links.len() as f64 / f64::from(simulation.world().agents() - simulation.counts()[3])
}

#[test]
fn the_mean_degree_of_the_living_follows_from_forming_breaking_and_dying() {
    let mut simulation =
        begin(&pulsing("network = 'given_degrees(2)', breaking = 0.5, forming = 1", "synchronous", 0.02).compile());
    advance(&mut simulation, 100);
    let degrees = (0..50).map(|_| {
        advance(&mut simulation, 6);
        living_partners(&simulation)
    });
    // At the end of a step, a link needs both ends to have lived, and the newborns have none yet.
    let kept = (-0.5_f64).exp();
    let expected = 2.0 * (1.0 - kept) * 0.98 * 0.98 / (1.0 - kept * 0.98 * 0.98);
    Estimate::mean(degrees).is(expected, "living partners").is_not(2.0);
}

#[test]
fn without_forming_the_mean_degree_holds_as_the_population_shrinks_or_grows() {
    for change in ["deaths = { chance = 0.02, to = 'D' }", "births = 0.02"] {
        let draft = Draft::new("S E I D", 50).size(4000).line(&format!("disease.dead = ['D']\npopulation.{change}"));
        let draft = draft.layer("net", "network = 'watts_strogatz(6, 0.1)', breaking = 0.1, chance = 0");
        let mut simulation = begin(&draft.compile());
        advance(&mut simulation, 50);
        // The last step's deaths and births are not yet made up for.
        Estimate::new(living_partners(&simulation), 0.03).is(6.0 * 0.98, change);
    }
}

#[test]
fn newborns_join_the_households_of_the_living() {
    let mut simulation =
        begin(&pulsing("kind = 'households', size = 4, age = '80 * luck'", "synchronous", 0.05).compile());
    for _ in 0..200 {
        let before = simulation.clone();
        advance(&mut simulation, 1);
        living_partners(&simulation);
        let homes = simulation.world().groups("net").unwrap().unwrap();
        let (settled, newborn): (Vec<usize>, Vec<usize>) = (0..before.states().len())
            .filter(|&agent| before.states()[agent] != 3)
            .partition(|&agent| before.world().groups("net").unwrap().unwrap()[agent] != u32::MAX);
        assert!(newborn.iter().all(|&baby| settled.iter().any(|&host| homes[host] == homes[baby])));
    }
}

#[test]
fn the_dead_keep_their_links_only_where_links_are_fixed() {
    let recorded = "network = \"recorded('times.csv', seconds = 3600)\"";
    for (layer, is_fixed) in [
        ("network = 'watts_strogatz(6, 0.1)'", true),
        ("kind = 'households', size = 4", true),
        ("kind = 'groups', size = 4", true),
        ("kind = 'lattice', width = 20, height = 20", true),
        ("network = 'watts_strogatz(6, 0.1)', redraw_every = 30", false),
        ("kind = 'groups', size = 4, redraw_every = 30", false),
        (recorded, false),
    ] {
        let draft = Draft::new("S D", 5).size(400).line("disease.dead = ['D']").start("D", "ids = [7]");
        let mut simulation =
            begin(&draft.with_files_of_contacts().layer("net", &format!("{layer}, chance = 0")).compile());
        for agent in [7, 8, 9] {
            simulation.set_state(agent, "D").unwrap();
            for _ in 0..2 {
                assert_eq!(simulation.world().neighbours("net", agent).unwrap().is_empty(), !is_fixed, "{layer}");
                simulation.step().unwrap();
            }
        }
    }
}

#[test]
fn too_few_survivors_for_a_generator_are_all_linked() {
    let draft = Draft::new("S D", 3).size(50).line("disease.dead = ['D']").start("D", "count = 46");
    let mut simulation =
        begin(&draft.layer("net", "network = 'watts_strogatz(10, 0.1)', redraw_every = 1, chance = 0").compile());
    advance(&mut simulation, 3);
    assert_eq!(simulation.world().links("net").unwrap().pairs.len(), 6);
}

#[test]
fn no_contact_is_lost_where_nearly_all_partners_are_dead_or_are_the_agent_itself() {
    let mixing = [
        "matrix = [[0, 20], [20, 0]], by = 'old', bands = 1",
        "kind = 'well-mixed', meetings = 'poisson(20)', popularity = '1 + 1e9 * (not old)'",
    ];
    for layer in mixing {
        // One young case, and 99% of the old are dead.
        let draft = Draft::new("S E I D", 1)
            .size(100_000)
            .line("disease.dead = ['D']\npopulation.people = 'people.csv'")
            .file(
                "people.csv",
                &(0..100_000).fold("id,old\n".to_owned(), |rows, id| rows + &format!("{id},{}\n", id.min(1))),
            )
            .start("I", "ids = [0]")
            .start("D", "chance = 0.99")
            .transition("S", "E", "caught_from = 'I'")
            .layer("net", &format!("{layer}, chance = 1"));
        let infections = runs(&draft.compile(), 20).into_iter().map(|run| run.figures.infections as f64);
        // Some of the 1,000 who live are met twice.
        Estimate::mean(infections).is(19.8, layer).is_not(9.5);
    }
}
