use crate::{Cause, Model, Scenario, Simulation};

fn start(text: &str) -> Simulation {
    Simulation::new(&Model::compile(&Scenario::from_text("test", text).unwrap()).unwrap(), 1, 0).unwrap()
}

/// A clone that takes one more step, on this branch if there is one.
fn next(simulation: &Simulation, branch: Option<u64>) -> Simulation {
    let mut next = simulation.clone();
    branch.into_iter().for_each(|branch| next.fork(branch));
    assert!(next.step().unwrap());
    next
}

#[test]
fn changing_a_parameter_does_not_change_the_counts_that_a_later_edit_reads() {
    let text = r#"
            steps = 9
            parameters.pace = { value = 1 }
            population.size = 5
            disease.states = ["S", "I", "R"]
            transitions = [{ from = "I", to = "R", after = "pace * S" }, { from = "S", to = "R", chance = 1 }]
        "#;
    let model = Model::compile(&Scenario::from_text("edits", text).unwrap()).unwrap();
    let mut simulation = Simulation::new(&model, 1, 0).unwrap();
    simulation.step().unwrap();
    simulation.set_parameter("pace", 1).unwrap();
    simulation.set_state(0, "I").unwrap();
    while simulation.counts()[1] > 0 {
        assert!(simulation.step().unwrap());
    }
    // Step 1 began with five in S.
    assert_eq!(simulation.current_step(), 1 + 5);
}

#[test]
fn forks_draw_their_futures_independently_and_with_the_same_chances() {
    const AGENTS: usize = 20_000;
    for (order, chance) in [("synchronous", 0.3), ("shuffled", 0.3), ("sampled", 1.0 - (-0.3_f64).exp())] {
        let trunk = start(&format!(
            "steps = 9\norder = '{order}'\npopulation.size = {AGENTS}\ndisease.states = ['I', 'R']\n\
             transitions = [{{ from = 'I', to = 'R', chance = 0.3 }}]"
        ));
        let trunk = next(&trunk, None);
        let [plain, one, again, other] = [None, Some(1), Some(1), Some(2)].map(|branch| next(&trunk, branch));
        assert_eq!(one.states(), again.states());
        let ill: Vec<usize> = (0..AGENTS).filter(|&agent| trunk.states()[agent] == 0).collect();
        let assert_share = |runs: &[&Simulation], expected: f64| {
            let recovered = ill.iter().filter(|&&agent| runs.iter().all(|run| run.states()[agent] == 1));
            let share = recovered.count() as f64 / ill.len() as f64;
            let error = (expected * (1.0 - expected) / ill.len() as f64).sqrt();
            assert!((share - expected).abs() < 4.0 * error, "{order}: {share} for {expected}");
        };
        assert_share(&[&one], chance);
        assert_share(&[&one, &other], chance * chance);
        assert_share(&[&one, &plain], chance * chance);
    }
}

#[test]
fn forks_keep_running_timers_and_what_is_drawn_for_life() {
    let trunk = start(
        r#"
        steps = 9
        population = { size = 500, traits = { masked = false, immune = false, lucky = false } }
        disease.states = ["I", "R"]
        transitions = [{ from = "I", to = "R", after = "uniform(1, 3)" }]
        policies.masks = { whom.chance = 0.5 }
        policies.shot = { vaccinate = { efficacy = 0.5, protection = "all-or-nothing" } }
        policies.note = { set = { masked = "under.masks", immune = "protection.shot > 0", lucky = "bernoulli(0.5)" } }
        "#,
    );
    let [one, other] = [1, 2].map(|branch| next(&trunk, Some(branch)));
    let values = |run: &Simulation, name| run.world().trait_values(name).unwrap().to_vec();
    assert_eq!(one.states(), other.states());
    assert!(one.counts().iter().all(|&count| count > 50));
    for name in ["masked", "immune"] {
        assert_eq!(values(&one, name), values(&other, name));
        assert!((200.0..300.0).contains(&values(&one, name).iter().sum::<f64>()));
    }
    assert_ne!(values(&one, "lucky"), values(&other, "lucky"));
}

#[test]
fn sources_infect_only_neighbours_after_a_lattice_is_edited_and_grows() {
    let mut run = start(
        r#"
        steps = 9
        parameters.risk = { value = 0.0 }
        population.size = 60
        disease = { states = ["S", "I"], start.I = 20 }
        transitions = [{ from = "S", to = "I", caught_from = "I" }]
        contacts.near = { kind = "lattice", width = 9, height = 9, chance = "risk" }
        "#,
    );
    // As many links are added as the newcomer will have, so that their number does not show the change.
    let mut grown = run.clone();
    let newcomer = grown.add_agent("S").unwrap();
    let degree = grown.world().neighbours("near", newcomer).unwrap().len();
    let unlinked = (1..60).filter(|other| !run.world().neighbours("near", 0).unwrap().contains(other));
    let pairs: Vec<[u32; 2]> = unlinked.take(degree).map(|other| [0, other]).collect();
    assert!(run.add_links("near", &pairs, None).unwrap() > 0);
    run.step().unwrap();
    run.add_agent("S").unwrap();
    run.set_parameter("risk", 1).unwrap();
    run.log_events();
    run.step().unwrap();
    let events = run.take_events();
    assert!(events.len() > 10);
    for event in events {
        let Cause::Contact { source, .. } = event.cause else { panic!("{event:?}") };
        assert!(run.world().neighbours("near", source).unwrap().contains(&event.agent), "{event:?}");
    }
}

#[test]
fn a_stopped_test_does_not_ask_for_its_pace_as_its_last_results_come() {
    let mut run = start(
        r#"
        steps = 9
        population.size = 100
        disease = { states = ["S", "I"], infected = "I", start.I = 99 }
        policies.swabs = { stop = 6, whom.per_day = "10 * sqrt(5.5 - step)", test.delay = 1 }
        "#,
    );
    while run.step().unwrap() {}
    assert_eq!(run.current_step(), 9);
}
