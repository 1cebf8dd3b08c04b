//! Tracing in crowds: whom a case recalls, and picking its whole group.

use crate::support::*;

const CROWDED: &str = "can infect more than half as many as it recalls";

/// One case is infectious for a day among 1,000 others. Those who are found are counted by their state.
fn one_day(layer: &str, whom: &str) -> Draft {
    let found = |state| format!("whom = {{ contacts_of = 'R', state = '{state}'{whom} }}, days = 1, transmission = 0");
    Draft::new("S E I R", 1)
        .size(1001)
        .start("I", "count = 1")
        .transition("S", "E", "caught_from = 'I'")
        .transition("I", "R", "after = 1")
        .layer("school", layer)
        .policy("infected", &found("E"))
        .policy("healthy", &found("S"))
}

/// The share found of the infected and of the healthy, and whether any run warned.
fn shares_found(draft: &Draft) -> (Estimate, Estimate, bool) {
    let model = draft.compile();
    let runs = runs(&model, 300);
    let share = |policy: &str, state| {
        let found: u32 = runs.iter().map(|run| counter(&model, run, &format!("{policy}_picked"))[1]).sum();
        Estimate::share(found as usize, runs.iter().map(|run| last(&model, run, state) as usize).sum())
    };
    (share("infected", "E"), share("healthy", "S"), runs.iter().any(|run| run.warnings.concat().contains(CROWDED)))
}

const CROWDS: [&str; 3] =
    ["kind = 'groups', size = 1001", "kind = 'well-mixed'", "kind = 'walkers', width = 1, height = 1"];

#[test]
fn where_those_recalled_cannot_hold_the_infections_the_infected_are_found_as_often_as_the_healthy() {
    for kind in CROWDS {
        let draft = one_day(&format!("{kind}, chance = 0.02"), "");
        let (infected, healthy, has_warned) = shares_found(&draft);
        infected.is(0.01, "found of the infected").is_not(1.0);
        healthy.is(0.01, "found of the healthy");
        assert!(has_warned);
        assert_warns(&draft.compile(), CROWDED);
    }
}

#[test]
fn where_they_can_all_the_infected_are_found_and_nothing_warns() {
    for keys in
        CROWDS.iter().flat_map(|kind| ["0.002", "0.02, recalled = 50"].map(|end| format!("{kind}, chance = {end}")))
    {
        let draft = one_day(&keys, "");
        let (infected, healthy, has_warned) = shares_found(&draft);
        assert!(infected.value == 1.0 && healthy.value < 0.06 && !has_warned, "{keys}");
        assert!(draft.compile().warnings().is_empty(), "{keys}");
    }
}

#[test]
fn a_run_warns_of_groups_whose_size_the_file_does_not_tell() {
    let town = "town = 'generated(places = 100)', outings = [{ name = 'out', types = ['commercial'] }]";
    for kind in ["kind = 'groups', by = 'school'", town] {
        let draft = one_day(&format!("{kind}, chance = 0.5"), "").with_trait("school", "uniform_whole(1, 2)");
        let (infected, healthy, has_warned) = shares_found(&draft);
        assert!(has_warned && infected.value < 0.5 && healthy.value > 0.0, "{kind}");
        assert!(draft.compile().warnings().is_empty());
    }
}

#[test]
fn a_default_that_short_steps_multiply_is_warned_of() {
    let model = |keys| one_day(&format!("kind = 'groups', rate = 0.001, {keys}"), "").line("dt = 0.25").compile();
    assert_warns(&model("size = 100"), "which is 40 a day");
    assert!(
        ["size = 100, recalled = '10 * dt'", "size = 5"].map(model).iter().all(|model| model.warnings().is_empty())
    );
}

#[test]
fn an_agent_recalls_as_many_of_a_group_however_many_of_it_are_dead() {
    let draft = Draft::new("S D", 1).size(2000).line("disease.dead = ['D']").start("D", "share = 0.5");
    let mut simulation = begin(&draft.layer("work", "kind = 'groups', size = 200, chance = 0").compile());
    simulation.remember_contacts(1);
    advance(&mut simulation, 1);
    let living = (0..2000).filter(|&agent| simulation.states()[agent as usize] == 0);
    Estimate::mean(living.map(|agent| simulation.contacts_of(agent, "work").unwrap().len() as u32))
        .is(10.0, "recalled")
        .is_not(5.0);
}

#[test]
fn a_whole_group_is_picked_however_its_members_meet() {
    let kinds = ["", ", degree = 4", ", meetings = 2"].map(|keys| format!("kind = 'groups', size = 1001{keys}"));
    for kind in kinds.iter().map(String::as_str).chain([CROWDS[2], "kind = 'households', size = 1001"]) {
        let draft = one_day(&format!("{kind}, chance = 0.02"), ", whole = 'school'");
        let (infected, healthy, has_warned) = shares_found(&draft);
        assert!(infected.value == 1.0 && healthy.value == 1.0 && !has_warned, "{kind}");
        assert!(draft.compile().warnings().is_empty());
    }
}

#[test]
fn a_whole_class_is_that_of_the_days_looked_back_on() {
    let draft = Draft::new("S I R", 3).size(600).start("I", "ids = [7]").with_trait("found", "0");
    let draft = draft.transition("S", "I", "caught_from = 'I'").transition("I", "R", "after = 3");
    let draft = draft.layer("class", "kind = 'groups', size = 30, degree = 3, redraw_every = 1, chance = 0");
    let draft = draft.layer("out", "kind = 'well-mixed', meetings = 50, chance = 0");
    let whom = "contacts_of = 'R', whole = 'class', traced.class = 1, days_back = 2";
    let draft = draft.policy("home", &format!("whom = {{ {whom} }}, set.found = 1"));
    let mut simulation = begin(&draft.compile());
    let mut mates = vec![0.0; 600];
    advance(&mut simulation, 1);
    while simulation.step().unwrap() {
        let groups = simulation.world().groups("class").unwrap().unwrap();
        (0..600).filter(|&other| other != 7 && groups[other] == groups[7]).for_each(|other| mates[other] = 1.0);
    }
    assert!(mates.iter().sum::<f64>() > 40.0 && draft.final_values("found") == mates);
    assert_says(simulation.model().describe(), "all of their group in class");
}

#[test]
fn a_whole_group_needs_a_layer_that_has_groups_and_is_traced() {
    let refusal = |layer, whom| one_day(layer, whom).layer("out", "kind = 'well-mixed', chance = 0").refusal();
    let groups = "kind = 'groups', size = 9, chance = 0";
    assert_says(refusal(groups, ", whole = 'out'"), "`out` has no groups");
    assert_says(refusal("network = 'erdos_renyi(0.01)', chance = 0", ", whole = 'school'"), "`school` has no groups");
    assert_says(refusal(groups, ", whole = 'school', traced.out = 1"), "`traced` leaves `school` out");
    assert_says(refusal(groups, ", whole = 'shcool'"), "there is no layer `shcool`");
}
