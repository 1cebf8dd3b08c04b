//! Mixing by a contact matrix, and by each agent's own rate.

use super::*;

/// Reciprocal for bands of a quarter, a half and a quarter of the agents.
const MATRIX: [[f64; 3]; 3] = [[6.0, 4.0, 0.5], [2.0, 4.0, 1.0], [0.5, 2.0, 1.0]];

fn by_age(draft: Draft, chance: f64) -> Draft {
    let draft =
        draft.size(8000).line("tables.ages = { 0-19 = 25, 20-59 = 50, 60-79 = 25 }").with_trait("age", "draw(ages)");
    draft.layer("net", &format!("matrix = {MATRIX:?}, by = 'age', bands = [0, 20, 60], chance = {chance}"))
}

fn bands(world: &World) -> Vec<usize> {
    world.trait_values("age").unwrap().iter().map(|&age| usize::from(age >= 20.0) + usize::from(age >= 60.0)).collect()
}

#[test]
fn the_contacts_of_a_day_give_the_matrix_back_at_any_step_length() {
    for steps in [1, 4] {
        let mut simulation = start(&by_age(Draft::si(steps).line(&format!("dt = '1 / {steps}'")), 0.0));
        simulation.remember_contacts(steps as usize);
        advance(&mut simulation, steps);
        let bands = bands(simulation.world());
        let mut met = vec![[0; 3]; 8000];
        for (agent, met) in (0..).zip(&mut met) {
            simulation
                .contacts_of(agent, "net")
                .unwrap()
                .iter()
                .for_each(|contact| met[bands[contact.agent as usize]] += 1);
        }
        for (row, column) in (0..9).map(|cell| (cell / 3, cell % 3)) {
            let contacts =
                Estimate::mean((0..8000).filter(|&agent| bands[agent] == row).map(|agent| met[agent][column]));
            contacts.allowing(0.01).is(MATRIX[row][column], "contacts").is_not(1.3 * MATRIX[row][column]);
        }
    }
}

#[test]
fn the_attack_rates_by_age_follow_the_matrix_s_final_size_equation() {
    let sizes = |contacts: fn(usize, usize) -> f64| {
        (0..500).fold([1.0; 3], |sizes: [f64; 3], _| {
            let hazard = |own| (0..3).map(|other| 0.25 * contacts(own, other) * sizes[other]).sum::<f64>();
            [0, 1, 2].map(|own| 1.0 - 0.99 * (-hazard(own)).exp())
        })
    };
    let right = sizes(|own, other| MATRIX[own][other]);
    let transposed = sizes(|own, other| MATRIX[other][own]);
    let model = by_age(Draft::sir(50, "after = 1").start("I", "share = 0.01"), 0.25).compile();
    assert!(model.warnings().is_empty());
    let outbreak = |replicate| {
        let mut simulation = Simulation::new(&model, 1, replicate).unwrap();
        advance(&mut simulation, 50);
        let bands = bands(simulation.world());
        let of_band = |band| bands.iter().zip(simulation.states()).filter(move |(its, _)| **its == band);
        [0, 1, 2].map(|band| Estimate::mean(of_band(band).map(|(_, &state)| state > 0)).value)
    };
    let outbreaks: Vec<[f64; 3]> = (0..30).map(outbreak).collect();
    for band in 0..3 {
        Estimate::mean(outbreaks.iter().map(|rates| rates[band]))
            .is(right[band], "attack rate")
            .is_not(transposed[band]);
    }
}

#[test]
fn a_matrix_transposed_for_groups_of_900_and_100_is_warned_of() {
    let people: String = (0..1000).map(|id| format!("{id},{}\n", if id < 900 { "many" } else { "few" })).collect();
    let draft = Draft::si(1).line("population.people = 'people.csv'").file("people.csv", &format!("id,side\n{people}"));
    let model = |matrix| {
        let keys = format!("matrix = {matrix}, by = 'side', bands = ['many', 'few'], chance = 0.1");
        draft.clone().start("I", "count = 1").layer("net", &keys).compile()
    };
    assert!(model("[[5, 1], [9, 2]]").warnings().is_empty());
    assert_warns(&model("[[5, 9], [1, 2]]"), "not reciprocal: band 1 has 8100 contacts a day with band 2");
    assert_warns(&model("[[5, 9], [1, 2]]"), "it looks transposed");
}

#[test]
fn each_agent_calls_at_its_own_rate_and_is_called_on_by_its_popularity() {
    let draft = Draft::si(1).size(6000).with_trait("pace", "table(1: 1, 3: 1)");
    let keys = "kind = 'well-mixed', meetings = 'poisson(pace)', popularity = 'pace', chance = 0";
    let mut simulation = start(&draft.layer("net", keys));
    simulation.remember_contacts(1);
    advance(&mut simulation, 1);
    let pace = simulation.world().trait_values("pace").unwrap();
    let met = |agent: u32| simulation.contacts_of(agent, "net").unwrap();
    let fast = (0..6000).filter(|&agent| pace[agent as usize] == 3.0);
    Estimate::mean(fast.map(|agent| met(agent).len() as f64)).is(3.0, "calls").is_not(2.0);
    let is_fast = (0..6000).flat_map(met).map(|contact| pace[contact.agent as usize] == 3.0);
    Estimate::mean(is_fast).allowing(0.01).is(0.75, "calls on the fast").is_not(0.5);
}
