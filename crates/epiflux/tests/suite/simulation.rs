//! A run as a program sees it: stepped, edited, cloned, cancelled and asked who met whom.

use epiflux::{Cause, Control, Ensemble, ErrorKind, Simulation};

use crate::support::*;

fn finish(simulation: &mut Simulation) -> epiflux::Replicate {
    simulation.run(&Control::default()).unwrap()
}

#[test]
fn a_clone_goes_on_exactly_as_the_original_and_its_edits_stay_its_own() {
    for preset in ["network-sir", "lattice-sirs", "grid-sirdv"] {
        let model = open(preset, "steps=12");
        let mut original = begin(&model);
        advance(&mut original, 4);
        let mut twin = original.clone();
        let mut edited = original.clone();
        (0..50).for_each(|agent| edited.set_state(agent, "R").unwrap());
        let edited = finish(&mut edited);
        let original = finish(&mut original);
        assert_eq!(original, finish(&mut twin));
        assert_eq!(original.counts, runs(&model, 1)[0].counts[4 * model.states().len()..]);
        assert_ne!(original.counts, edited.counts);
    }
}

#[test]
fn an_imported_case_counts_as_an_infection_and_transmits_in_the_next_step() {
    let mut simulation = begin(&Draft::si(5).links("path", "0,1\n1,2\n", "chance = 1").compile());
    simulation.log_events();
    advance(&mut simulation, 2);
    simulation.set_state(0, "I").unwrap();
    advance(&mut simulation, 1);
    assert_eq!((simulation.states(), simulation.entries(), simulation.infections()), (&[1, 1, 0][..], &[0, 2][..], 2));
    assert_eq!(simulation.take_events().iter().map(|event| (event.step, event.cause)).next(), Some((3, Cause::Edit)));
}

#[test]
fn an_edited_trait_or_parameter_acts_from_the_next_step() {
    for order in ["synchronous", "shuffled"] {
        let draft = Draft::new("A B", 9).size(3).order(order).line("parameters.all = 0").with_trait("own", "0");
        let mut simulation = begin(&draft.transition("A", "B", "chance = 'max(all, own)'").compile());
        advance(&mut simulation, 2);
        simulation.set_trait(1, "own", 1.0).unwrap();
        advance(&mut simulation, 1);
        assert_eq!(simulation.states(), [0, 1, 0]);
        simulation.set_parameter("all", 1).unwrap();
        advance(&mut simulation, 1);
        assert_eq!(simulation.states(), [1, 1, 1]);
    }
}

#[test]
fn a_timer_that_is_already_drawn_ignores_a_changed_parameter() {
    let draft = Draft::new("A B", 9).size(1).line("parameters.days = 5").transition("A", "B", "after = 'days'");
    let mut simulation = begin(&draft.compile());
    simulation.log_events();
    simulation.set_parameter("days", 2).unwrap();
    simulation.add_agent("A").unwrap();
    let changes: Vec<_> = finish(&mut simulation).events.iter().map(|event| (event.agent, event.step)).collect();
    assert_eq!(changes, [(1, 2), (0, 5)]);
}

#[test]
fn a_refused_edit_says_why_and_changes_nothing() {
    let model = open("lattice-sirs", "steps=10");
    let mut simulation = begin(&model);
    assert_says(simulation.set_state(2500, "I").unwrap_err(), "numbered from 0 to 2499");
    assert_says(simulation.set_state(0, "Z").unwrap_err(), "there is no state `Z`");
    assert_says(simulation.set_trait(0, "b", f64::NAN).unwrap_err(), "cannot be NaN");
    assert_says(simulation.set_parameter("gamma", 2).unwrap_err(), "from 0 to 1");
    assert_says(simulation.set_parameter("width", 60).unwrap_err(), "read only when a run starts");
    assert_says(simulation.add_agent("S").unwrap_err(), "2501 agents do not fit");
    assert_eq!(finish(&mut simulation), runs(&model, 1)[0]);
}

#[test]
fn an_added_agent_can_be_infected() {
    for contacts in ["'well-mixed'", "'walkers', width = 1, height = 1", "'lattice', width = 2, height = 1"] {
        for order in ORDERS {
            let draft = Draft::si(20).size(1).order(order).start("I", "count = 1");
            let mut simulation = begin(&draft.layer("all", &format!("kind = {contacts}, chance = 1")).compile());
            advance(&mut simulation, 1);
            assert_eq!(simulation.add_agent("S").unwrap(), 1);
            assert_eq!(finish(&mut simulation).figures.infections, 1, "{contacts}, {order}");
        }
    }
}

#[test]
fn a_formula_that_fails_in_a_run_names_the_step_and_ends_the_run() {
    let mut simulation =
        begin(&Draft::new("A B", 9).size(5).transition("A", "B", "chance = '2 * (step > 2)'").compile());
    advance(&mut simulation, 2);
    let error = simulation.step().unwrap_err();
    assert_says(&error, "the chance is 2");
    assert_says(&error, "in step 3");
    assert_eq!(simulation.step().unwrap_err().message(), error.message());
}

#[test]
fn a_cancelled_run_can_be_taken_up_again() {
    let model = open("network-sir", "");
    let control = Control::default();
    let mut simulation = begin(&model);
    control.cancel();
    assert_eq!(simulation.run(&control).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(finish(&mut simulation), runs(&model, 1)[0]);
}

#[test]
fn a_cancelled_ensemble_delivers_the_replicates_that_had_finished() {
    let model = open("network-sir", "");
    let control = Control::default();
    let mut delivered = Vec::new();
    let mut ensemble = Ensemble::new(1000);
    ensemble.threads = std::num::NonZero::new(1);
    let prepare = |run: epiflux::Replicate| {
        if run.number == 2 {
            control.cancel();
        }
        run
    };
    let deliver = |run| {
        delivered.push(run);
        Ok(())
    };
    assert_eq!(ensemble.stream(&model, &control, prepare, deliver).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!((delivered, control.steps_done()), (runs(&model, 3), 300));
}

#[test]
fn replicates_share_their_world_only_when_asked() {
    let model = open("lattice-sirs", "");
    for same_world in [false, true] {
        let mut ensemble = Ensemble::new(2);
        ensemble.same_world = same_world;
        let [one, other] = [0, 1].map(|replicate| ensemble.simulation(&model, replicate).unwrap());
        assert_eq!(one.world().cells() == other.world().cells(), same_world);
        assert_ne!(one.states(), other.states());
    }
}

#[test]
fn a_scenario_s_files_come_from_its_resolver_and_not_from_the_disk() {
    // Tests run in the crate's folder, where this file exists.
    let error = Draft::si(1).layer("net", "network = 'Cargo.toml', chance = 1").refusal();
    assert_eq!((error.message(), error.line()), ("Cargo.toml is not in memory", Some(3)));
}

#[test]
fn on_a_network_the_contacts_are_the_neighbours_in_each_remembered_step() {
    let mut simulation = begin(&Draft::si(9).links("path", "0,1\n1,2\n2,3\n", "chance = 0").compile());
    simulation.remember_contacts(2);
    advance(&mut simulation, 5);
    let met: Vec<_> = simulation.contacts_of(1, "path").unwrap().iter().map(|met| (met.step, met.agent)).collect();
    assert_eq!(met, [(4, 0), (4, 2), (5, 0), (5, 2)]);
}

#[test]
fn in_a_crowd_the_contacts_are_a_sample_of_the_stated_mean_size() {
    for crowd in ["kind = 'well-mixed'", "kind = 'walkers', width = 5, height = 5"] {
        for (recalled, mean) in [("", 10.0), (", recalled = 3", 3.0)] {
            let draft = Draft::si(1).size(5000).layer("all", &format!("{crowd}, chance = 0{recalled}"));
            let mut simulation = begin(&draft.compile());
            simulation.remember_contacts(1);
            advance(&mut simulation, 1);
            Estimate::mean((0..5000).map(|agent| simulation.contacts_of(agent, "all").unwrap().len() as u32))
                .is(mean, &format!("recalled contacts, {crowd}"))
                .is_not(mean * 1.1);
        }
    }
}

#[test]
fn both_parties_to_an_infection_recall_each_other_and_remembering_changes_no_result() {
    for preset in ["sir", "mixing-seir", "network-sir", "small-world-sir", "lattice-sirs", "grid-sirdv"] {
        let model = open(preset, "steps=8");
        let mut simulation = begin(&model);
        simulation.log_events();
        simulation.remember_contacts(8);
        let run = finish(&mut simulation);
        let layer = model.layer_names().next().unwrap();
        assert_eq!(run, logged(&model), "{preset}");
        assert!(!infections(&run).is_empty());
        for (step, source, target) in infections(&run) {
            for (one, other) in [(source, target), (target, source)] {
                let met = simulation.contacts_of(one, layer).unwrap();
                assert!(met.iter().any(|met| (met.step, met.agent) == (step, other)), "{preset}");
            }
        }
    }
}

#[test]
fn an_agent_who_dies_in_the_morning_is_nobody_s_contact_that_day() {
    for layer in ["network = 'erdos_renyi(1)'", "kind = 'well-mixed'"] {
        let draft = Draft::new("S D", 1).size(3).line("disease.dead = ['D']");
        let draft = draft.layer("all", &format!("{layer}, chance = 0"));
        let mut simulation = begin(&draft.policy("cull", "time = 'morning', whom.count = 1, become = 'D'").compile());
        simulation.remember_contacts(1);
        advance(&mut simulation, 1);
        for (agent, &state) in (0..).zip(simulation.states()) {
            assert_eq!(simulation.contacts_of(agent, "all").unwrap().len(), usize::from(state == 0));
        }
    }
}
