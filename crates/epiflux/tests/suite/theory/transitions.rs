//! Which of several ways out of a state is taken, and who the infector is.

use crate::support::*;

fn two_ways(steps: u32, order: &str, to_b: &str, to_c: &str) -> std::sync::Arc<epiflux::Model> {
    let draft = Draft::new("A B C", steps).size(100_000).order(order);
    draft.transition("A", "B", to_b).transition("A", "C", to_c).compile()
}

#[test]
fn rates_compete_as_hazards() {
    for order in ORDERS {
        let model = two_ways(2, order, "rate = 0.2", "rate = 0.6");
        let left = 1.0 - (-1.6_f64).exp();
        // Tried in the file's order, the first would take more than its quarter.
        let in_order = left * (1.0 - (-0.2_f64).exp()) / (1.0 - (-0.8_f64).exp());
        share_ending_in(&model, "B").is(left / 4.0, &format!("slower rate, {order}")).is_not(in_order);
        share_ending_in(&model, "C").is(left * 0.75, &format!("faster rate, {order}"));
    }
}

#[test]
fn chances_are_tried_in_the_order_of_the_file() {
    for order in ORDERS {
        let model = two_ways(40, order, "chance = 0.3", "chance = 0.5");
        share_ending_in(&model, "B").is(0.3 / 0.65, &format!("first chance, {order}")).is_not(0.3 / 0.8);
    }
}

#[test]
fn the_earliest_timer_wins() {
    let model = two_ways(4, "synchronous", "after = 3", "after = 'table(2: 0.3, 4: 0.7)'");
    share_ending_in(&model, "C").is(0.3, "earlier timer").is_not(0.32);
    let run = logged(&model);
    assert_eq!(run.events.len(), 100_000);
    assert!(run.events.iter().all(|event| event.step == if event.to == 1 { 3 } else { 2 }));
}

#[test]
fn a_duration_is_rounded_fairly() {
    let run = logged(&Draft::new("A B", 5).size(50_000).transition("A", "B", "after = 2.3").compile());
    assert!(run.events.iter().all(|event| (2..=3).contains(&event.step)));
    Estimate::mean(run.events.iter().map(|event| event.step)).is(2.3, "rounded duration").is_not(2.33);
}

#[test]
fn branches_are_taken_by_their_chances() {
    let draft = Draft::new("A B C D", 1).size(100_000);
    let model = draft.transition("A", "{ B = 0.1, C = 'rest', D = 0.3 }", "chance = 0.5").compile();
    for (state, share) in [("B", 0.05), ("C", 0.3), ("D", 0.15)] {
        share_ending_in(&model, state).is(share, &format!("branch to {state}")).is_not(share + 0.015);
    }
}

#[test]
fn a_chance_that_changes_acts_at_once() {
    for order in ["synchronous", "shuffled"] {
        let draft = Draft::new("A B", 4).size(100_000).order(order);
        let model = draft.transition("A", "B", "chance = 'if(step <= 3, 0.1, 0.5)'").compile();
        share_ending_in(&model, "A").is(0.729 * 0.5, &format!("changed chance, {order}")).is_not(0.729 * 0.9);
    }
}

#[test]
fn the_infector_is_drawn_in_proportion_to_its_hazard() {
    let weak = -0.7_f64.ln();
    let strong = -0.1_f64.ln();
    for contacts in ["network = 'erdos_renyi(1)'", "kind = 'well-mixed'"] {
        let model = Draft::new("S Weak Strong Caught", 1)
            .size(3)
            .start("Weak", "ids = [0]")
            .start("Strong", "ids = [1]")
            .transition("S", "Caught", "caught_from = ['Weak', 'Strong']")
            .layer("all", &format!("{contacts}, chance = \"if(source.state == 'Weak', 0.3, 0.9)\""))
            .compile();
        let mut ensemble = epiflux::Ensemble::new(20_000);
        ensemble.events = true;
        let found: Vec<_> = ensemble.run(&model).unwrap().iter().flat_map(infections).collect();
        Estimate::share(found.len(), 20_000).is(0.93, &format!("{contacts}: infected by either"));
        // The wrong rules: in proportion to the chance, and a fair coin where both succeed.
        Estimate::mean(found.iter().map(|&(_, source, _)| source == 0))
            .is(weak / (weak + strong), &format!("{contacts}: infected by the weaker"))
            .is_not(0.25)
            .is_not((0.03 + 0.27 / 2.0) / 0.93);
    }
}
