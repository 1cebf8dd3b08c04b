//! Tracing finds the meetings of each past step as they were then, whatever has changed since.

use epiflux::{Contact, Model, Scenario, Simulation};

use crate::support::*;

const CASES: u32 = 100;

/// The cases fall ill in step 8, and five days of their meetings are traced. Few meet the same agent twice.
fn falling_ill(meetings: &str) -> Draft {
    Draft::new("S E I", 8)
        .line("parameters.m = 10")
        .size(1_000_000)
        .start("E", &format!("count = {CASES}"))
        .transition("S", "E", "caught_from = 'I'")
        .transition("E", "I", "after = 8")
        .layer("out", &format!("kind = 'well-mixed', meetings = \"{meetings}\", chance = 0"))
        .policy("trace", "whom = { contacts_of = 'I', days_back = 5 }, days = 14, transmission = 0.5")
}

#[track_caller]
fn assert_finds(simulation: &mut Simulation, each: u32) {
    while simulation.step().unwrap() {}
    let column = simulation.model().counters().iter().position(|counter| counter.name == "trace_picked").unwrap();
    let found = simulation.counters().nth(column).unwrap();
    assert!((each * CASES * 99 / 100..=each * CASES).contains(&found), "{found} for {}", each * CASES);
}

#[test]
fn a_formula_reads_the_step_the_state_and_the_counts_of_that_day() {
    for (meetings, each) in [
        ("if(step < 8, m, 1)", 41),
        ("if(step < 8, 1, m)", 14),
        ("if(state == 'I', 1, m)", 50),
        ("days_in_state", 4 + 5 + 6 + 7 + 8),
        ("if(I > 0, 1, E / 10)", 50),
    ] {
        assert_finds(&mut begin(&falling_ill(meetings).compile()), each);
    }
}

#[test]
fn a_formula_reads_the_parameters_the_traits_and_the_policies_of_that_day() {
    let mut simulation = begin(&falling_ill("m").compile());
    advance(&mut simulation, 7);
    simulation.set_parameter("m", 1).unwrap();
    assert_finds(&mut simulation, 41);

    let late = "start = 7, whom.state = 'E'";
    let retiring = falling_ill("social").with_trait("social", "m").policy("retire", &format!("{late}, set.social = 1"));
    assert_finds(&mut begin(&retiring.compile()), 41);
    let staying = falling_ill("if(under.stay, 1, m)").policy("stay", late);
    assert_finds(&mut begin(&staying.compile()), 32);
}

#[test]
fn what_an_agent_recalls_of_a_step_never_changes_on_any_kind_of_layer() {
    let draft = Draft::new("S E I D", 6)
        .line("disease.dead = ['D']\npopulation.deaths = { chance = 0.1, to = 'D' }")
        .start("I", "count = 40")
        .transition("S", "E", "caught_from = 'I'")
        .transition("E", "I", "chance = 0.5")
        .transition("I", "D", "chance = 0.3")
        .policy("shuffle", "set.luck = 'uniform(0, 1)'");
    for (case, draft) in draft.on_every_kind_of_contact() {
        let draft = if case.contains("lattice") { draft } else { draft.line("population.births = 0.1") };
        let of_step_two = |simulation: &Simulation| -> Vec<Vec<Contact>> {
            let met = |agent| simulation.contacts_of(agent, "net").unwrap();
            (0..AGENTS).map(|agent| met(agent).into_iter().filter(|contact| contact.step == 2).collect()).collect()
        };
        let mut later = begin(&draft.compile());
        later.remember_contacts(6);
        advance(&mut later, 2);
        // A clone is asked, so that nothing is worked out early for the other.
        let then = of_step_two(&later.clone());
        advance(&mut later, 4);
        assert!(then.iter().any(|met| !met.is_empty()) && of_step_two(&later) == then, "{case}");
    }
}

#[test]
fn an_agent_has_the_meetings_of_the_turns_that_it_took_and_no_more() {
    // Those who are infected before their turn must not be given a second one.
    let draft = Draft::si(1).size(4000).start("I", "count = 2000");
    let draft = draft.layer("out", "kind = 'well-mixed', meetings = \"if(state == 'I', 0, 3)\", chance = 0");
    let draft = draft.layer("home", "kind = 'households', size = 20, chance = 1").order("shuffled");
    let mut simulation = begin(&draft.compile());
    let healthy: Vec<u32> = (0..4000).filter(|&agent| simulation.states()[agent as usize] == 0).collect();
    simulation.remember_contacts(1);
    advance(&mut simulation, 1);
    // About one in eleven has its turn before any of the cases in its household.
    Estimate::mean(healthy.iter().map(|&agent| !simulation.contacts_of(agent, "out").unwrap().is_empty()))
        .is(1.0 / 10.5, "still healthy at their turn")
        .is_not(1.0);
}

#[test]
fn a_number_of_meetings_that_cannot_be_is_an_error_only_when_tracing_needs_it() {
    let mut simulation = begin(&falling_ill("days_since_infection").compile());
    simulation.remember_contacts(1);
    advance(&mut simulation, 8);
    let healthy = simulation.states().iter().position(|&state| state == 0).unwrap() as u32;
    assert_says(simulation.contacts_of(healthy, "out").unwrap_err(), "tracing needs the meetings of agent");
}

#[test]
fn a_policy_that_is_enabled_later_sees_the_days_before_or_says_that_it_cannot() {
    let text = r#"
        steps = 8
        parameters.on = 0
        population.size = 1_000_000
        disease = { states = ["S", "E", "I"], start.E = 100 }
        transitions = [{ from = "S", to = "E", caught_from = "I" }, { from = "E", to = "I", after = 8 }]
        contacts.out = { kind = "well-mixed", meetings = 10, chance = 0 }
        policies.trace = { enabled = "on > 0", whom = { contacts_of = "I", days_back = 5 }, days = 1, transmission = 0 }
    "#;
    let mut scenario = Scenario::from_text("later", text).unwrap();
    let mut by_hand = begin(&Model::compile(&scenario).unwrap());
    assert_finds(&mut begin(&Model::compile(scenario.set_after(7, "on", 1).unwrap()).unwrap()), 50);

    advance(&mut by_hand, 7);
    by_hand.set_parameter("on", 1).unwrap();
    assert_finds(&mut by_hand, 10);
    assert_says(by_hand.begin_record().unwrap().warnings.concat(), "from before it was enabled");
}
