//! Faults that other simulators have shipped.

use std::num::NonZero;

use epiflux::{Ensemble, Model, Preset, Scenario, csv};
use sha2::{Digest, Sha256};

use crate::support::*;

fn outbreak(order: &str) -> Draft {
    let draft = Draft::sir(60, "chance = 0.1").size(2000).order(order).start("I", "count = 10");
    draft.layer("net", "network = 'watts_strogatz(6, 0.1)', chance = 0.05")
}

#[test]
fn a_campaign_that_reaches_nobody_gives_the_very_same_run() {
    for order in ORDERS {
        let campaign = |whom: &str| outbreak(order).policy("shots", &format!("whom = {{ {whom} }}, become = 'R'"));
        let plain = logged(&outbreak(order).compile());
        for nobody in ["share = 0", "chance = 0", "count = 0"] {
            assert_eq!(logged(&campaign(nobody).compile()).events, plain.events, "{order}, {nobody}");
        }
        assert_ne!(logged(&campaign("count = 1").compile()).events, plain.events);
    }
}

#[test]
fn a_policy_that_starts_on_day_40_gives_the_very_same_run_up_to_day_39() {
    for order in ORDERS {
        for action in ["scale = { net = 0 }", "whom = { state = 'S', share = 0.5 }, become = 'R'"] {
            let plain = logged(&outbreak(order).compile());
            let changed = logged(&outbreak(order).policy("late", &format!("start = 40, {action}")).compile());
            let mut rows = plain.counts.chunks(3).zip(changed.counts.chunks(3));
            assert_eq!(rows.position(|(one, other)| one != other), Some(40), "{order}, {action}");
            let early = |event: &&epiflux::Event| event.step < 40;
            assert!(plain.events.iter().filter(early).eq(changed.events.iter().filter(early)));
        }
    }
}

#[test]
fn one_two_and_seven_threads_give_the_same_bytes() {
    // Many small runs share the threads, and one large run splits its steps among them.
    for (settings, replicates) in [("num_agents=500", 9), ("num_agents=100000; initial_infected=30000; steps=6", 1)] {
        let model = open("sir", settings);
        let bytes = |threads| -> Vec<u8> {
            let mut ensemble = Ensemble::new(replicates);
            ensemble.threads = NonZero::new(threads);
            ensemble.events = true;
            let records = ensemble.run(&model).unwrap();
            records.iter().flat_map(|run| [csv::counts(&model, run), csv::events(&model, run)].concat()).collect()
        };
        let alone = bytes(1);
        assert!(alone == bytes(2) && alone == bytes(7), "{settings}");
    }
}

#[test]
fn ten_replicates_all_differ_and_each_can_be_rerun_alone() {
    let model = outbreak("synchronous").compile();
    let all = runs(&model, 10);
    for (index, run) in all.iter().enumerate() {
        assert!(all[..index].iter().all(|earlier| earlier.counts != run.counts));
        let mut alone = Ensemble::new(1);
        alone.first_replicate = index as u64;
        assert_eq!(&alone.run(&model).unwrap()[0], run);
    }
}

#[test]
fn a_rate_of_a_half_for_two_days_takes_63_percent_at_any_step_length() {
    for order in ORDERS {
        for steps in [1, 2, 20] {
            let draft = Draft::new("A B", steps).size(50_000).order(order).line(&format!("dt = '2 / {steps}'"));
            share_ending_in(&draft.transition("A", "B", "rate = 0.5").compile(), "B")
                .is(1.0 - (-1.0_f64).exp(), &format!("rate over {steps} steps, {order}"))
                .is_not(0.65);
        }
    }
}

#[test]
fn certain_transmission_moves_one_hop_a_step_along_a_path() {
    let model = Draft::si(9).links("path", "0,1\n1,2\n2,3\n3,4\n", "chance = 1").start("I", "ids = [0]").compile();
    assert_eq!(infections(&logged(&model)), [(1, 0, 1), (2, 1, 2), (3, 2, 3), (4, 3, 4)]);
}

#[test]
fn two_infectious_neighbours_at_a_quarter_infect_43_75_percent_in_one_event() {
    let draft = Draft::si(1).size(40_002).start("I", "ids = [0, 1]");
    let rows: String = (2..40_002).map(|agent| format!("0,{agent}\n1,{agent}\n")).collect();
    let model = draft.links("net", &rows, "chance = 0.25").compile();
    let run = logged(&model);
    assert_eq!(run.events.len() as u32, last(&model, &run, "I") - 2);
    Estimate::share(run.events.len(), 40_000).is(0.4375, "two neighbours").is_not(0.4);
}

fn durations(formula: &str) -> Draft {
    Draft::new("A B", 40).size(50_000).transition("A", "B", &format!("after = '{formula}'"))
}

#[test]
fn a_normal_duration_is_never_negative_and_is_warned_of() {
    let model = durations("normal(1, 3)").compile();
    assert_warns(&model, "can come out negative, which counts as 0, or as 1 step in a state");
    let run = logged(&model);
    assert_eq!(run.events.len(), 50_000);
    // The chance that the draw plus a uniform is below 2.
    Estimate::mean(run.events.iter().map(|event| event.step == 1)).is(0.565_88, "durations of one step");
}

#[test]
fn each_agent_draws_its_own_duration() {
    let run = logged(&durations("gamma(mean = 10, sd = 2)").compile());
    // Fair rounding adds a sixth to the variance.
    Estimate::mean(run.events.iter().map(|event| (f64::from(event.step) - 10.0).powi(2)))
        .is(4.0 + 1.0 / 6.0, "variance of durations")
        .is_not(0.0);
}

#[test]
fn an_agent_named_as_both_a_first_case_and_immune_is_an_error_that_names_it() {
    let draft = Draft::sir(1, "chance = 0.1").links("net", "ann,bo\nbo,cy\ncy,ann\n", "chance = 1");
    let error = draft.start("I", "ids = ['bo']").start("R", "ids = ['cy', 'bo']").refusal();
    assert_says(error.message(), "'bo' is named to start both in I and in R");
}

#[test]
fn without_transmission_there_are_no_infections_and_first_cases_are_not_incidence() {
    let run = logged(&open("sir", "transmission_prob=0"));
    assert_eq!((run.figures.infections, run.figures.attack_rate, run.figures.peak), (0, 0.001, 10));
    assert!(run.entries.chunks(3).all(|row| row[1] == 0));
}

#[test]
fn a_hub_that_dies_infects_nobody_afterwards() {
    let star: String = (1..2000).map(|leaf| format!("0,{leaf}\n")).collect();
    for order in ORDERS {
        let draft = Draft::new("S I D", 30).order(order).line("disease.dead = ['D']").start("I", "ids = [0]");
        let draft = draft.transition("S", "I", "caught_from = 'I'").transition("I", "D", "after = 5");
        let run = logged(&draft.links("star", &star, "chance = 0.02").compile());
        let death = run.events.iter().find(|event| event.agent == 0).unwrap().step;
        assert_eq!(infections(&run).iter().map(|&(step, ..)| step).max(), Some(death), "{order}");
    }
}

#[test]
fn three_hundred_doses_for_a_hundred_people_vaccinate_a_hundred() {
    let campaign = "whom = { where = 'shots == 0', count = 300 }, set = { shots = 'shots + 1' }, become = 'V'";
    let mut simulation =
        begin(&Draft::new("S V", 3).size(100).with_trait("shots", "0").policy("all", campaign).compile());
    advance(&mut simulation, 3);
    assert_eq!(simulation.counts(), [0, 100]);
    assert_eq!(simulation.world().trait_values("shots").unwrap(), [1.0; 100]);
}

#[test]
fn a_misspelt_key_parameter_or_preset_is_an_error_that_offers_the_nearest_name() {
    assert_says(Draft::new("S", 1).line("population.szie = 3").refusal(), "did you mean `size`?");
    let mut scenario = Scenario::open("sir").unwrap();
    assert_says(scenario.set("transmision_prob", 0.1).unwrap_err(), "did you mean `transmission_prob`?");
    assert_says(Scenario::open("lattice-sir").unwrap_err(), "did you mean `lattice-sirs`?");
}

#[test]
fn a_policy_that_can_never_apply_is_warned_of() {
    let model = outbreak("synchronous").policy("late", "start = 61, scale = { net = 0 }").compile();
    assert_warns(&model, "`late` can never apply: its `start` holds in none of the 60 steps");
    assert_eq!(logged(&model).policies_fired, [false]);
}

#[test]
fn a_loop_and_a_repeat_leave_one_link_and_are_counted() {
    let rows = "1,1\n1,2\n2,1\n";
    let simulation = begin(&Draft::si(1).links("net", rows, "chance = 1").compile());
    assert_eq!([0, 1].map(|agent| simulation.world().neighbours("net", agent).unwrap()), [[1], [0]]);
    let file = epiflux_data::read_network("net.csv", rows.as_bytes(), &Default::default()).unwrap();
    assert_eq!((file.reading.loops, file.reading.repeats), (1, 1));
}

#[test]
fn the_links_1_2_and_2_3_make_three_agents() {
    let model = Draft::si(1).links("net", "1,2\n2,3\n", "chance = 1").compile();
    assert_eq!([0, 1, 2, 3].map(|agent| model.agent_id(agent)), [Some("1"), Some("2"), Some("3"), None]);
    assert_eq!(model.agents(), 3);
}

#[test]
fn watts_strogatz_refuses_an_odd_degree_and_a_ring_with_no_room() {
    let ring =
        |agents, generator| Draft::si(1).size(agents).layer("net", &format!("network = '{generator}', chance = 1"));
    assert_says(ring(100, "watts_strogatz(3, 0.1)").refusal(), "k is 3, which is odd");
    assert_says(ring(5, "watts_strogatz(4, 0.1)").refusal(), "needs at least 6 agents, and there are 5");
}

#[test]
fn a_mean_of_one_contact_each_gives_a_mean_of_one() {
    for meetings in ["poisson(1)", "exponential(mean = 1)", "uniform(0.5, 1.5)"] {
        let layer = format!("kind = 'well-mixed', meetings = '{meetings}', chance = 1");
        let model = Draft::si(1).size(2000).start("I", "count = 1").layer("all", &layer).compile();
        // One meeting in N is with someone already met.
        Estimate::mean(runs(&model, 4000).iter().map(|run| run.figures.infections as f64))
            .allowing(1.0 / 2000.0)
            .is(1.0, &format!("contacts from {meetings}"))
            .is_not(0.8);
    }
}

#[test]
fn a_model_keeps_the_parameters_and_the_checksum_that_a_result_must_record() {
    let model = Model::compile(Scenario::open("sir").unwrap().set("transmission_prob", 0.07).unwrap()).unwrap();
    let parameter = model.parameters().iter().find(|parameter| parameter.name == "transmission_prob").unwrap();
    assert_eq!([parameter.value.to_string(), parameter.default.to_string()], ["0.07", "0.05"]);
    let digest = Sha256::digest(Preset::named("sir").unwrap().text);
    assert_eq!(model.inputs()[0].sha256, digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
}
