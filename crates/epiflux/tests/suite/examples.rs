//! Each example shows what it says that it shows.

use std::sync::Arc;

use epiflux::{Model, Preset, Scenario, Simulation};

use crate::support::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");

fn example(name: &str, settings: &str) -> Arc<Model> {
    open(&format!("{FOLDER}/{name}.toml"), settings)
}

fn read(file: &str) -> String {
    std::fs::read_to_string(format!("{FOLDER}/{file}")).unwrap().replace('\r', "")
}

fn names() -> Vec<String> {
    let files = std::fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = files.filter_map(|file| file.strip_suffix(".toml").map(str::to_owned)).collect();
    assert!(!names.is_empty());
    names
}

/// A run at its end, and for each agent whether it was infected by contact and how many it infected.
fn histories(model: &Arc<Model>) -> (Simulation, Vec<bool>, Vec<u32>) {
    let mut simulation = begin(model);
    simulation.log_events();
    let mut caught = vec![false; model.agents() as usize];
    let mut passed = vec![0; model.agents() as usize];
    for (_, source, target) in infections(&simulation.run(&Default::default()).unwrap()) {
        caught[target as usize] = true;
        passed[source as usize] += 1;
    }
    (simulation, caught, passed)
}

#[test]
fn every_example_has_a_test_a_row_in_the_table_and_a_command_at_its_head() {
    for name in names() {
        assert!(include_str!("examples.rs").contains(&format!("example(\"{name}\"")), "{name} has no test");
        assert_says(read("README.md"), &format!("({name}.toml)"));
        assert!(read(&format!("{name}.toml")).starts_with(&format!("# epiflux run examples/{name}.toml ")));
    }
}

#[test]
fn every_preset_and_example_has_a_title_and_no_warning() {
    let files = names().into_iter().map(|name| format!("{FOLDER}/{name}.toml"));
    for name in files.chain(Preset::ALL.iter().map(|preset| preset.name.to_owned())) {
        let scenario = Scenario::open(&name).unwrap();
        assert!(scenario.title() != name && !scenario.about().is_empty(), "{name}");
        let model = Model::compile(&scenario).unwrap();
        assert!(model.warnings().is_empty(), "{}", model.warnings()[0]);
    }
}

#[test]
fn the_settings_in_each_example_s_commands_are_accepted() {
    for name in names() {
        for command in read(&format!("{name}.toml")).lines().filter(|line| line.contains("epiflux run examples/")) {
            let settings = command.split("--set ").skip(1).filter_map(|rest| rest.split(' ').next());
            example(&name, &settings.collect::<Vec<_>>().join(";"));
        }
    }
}

#[test]
fn closing_the_school_lowers_the_peak() {
    let peak = |model| Estimate::mean(runs(&model, 100).iter().map(|run| run.figures.peak));
    peak(example("school-closure", "contact_when_closed=1")).exceeds(peak(example("school-closure", "")), "peak");
}

#[test]
fn fewer_neighbours_spread_more_slowly_and_settle_lower() {
    let model = example("three-topologies", "");
    let records = runs(&model, 10);
    let level = |state, steps: std::ops::Range<usize>| {
        let mean = |run| f64::from(curve(&model, run, state)[steps.clone()].iter().sum::<u32>()) / steps.len() as f64;
        Estimate::mean(records.iter().map(mean))
    };
    for steps in [20..25, 200..300] {
        level("I_mixed", steps.clone()).exceeds(level("I_eight", steps.clone()), "mean field and 8");
        level("I_eight", steps.clone()).exceeds(level("I_four", steps), "8 and 4");
    }
    level("I_mixed", 200..300).allowing(2.0).is(2500.0 * 0.7 * 8.0 / 17.0, "the mean-field square");
}

#[test]
fn a_front_travels_outward_and_returns_at_regular_times() {
    let model = example("travelling-waves", "");
    let cells = begin(&model).world().cells().unwrap();
    let found = infections(&logged(&model));
    let arrivals = |x: u32| -> Vec<u32> {
        found.iter().filter(|&&(_, _, agent)| cells[agent as usize] == 25 * 100 + x).map(|&(step, ..)| step).collect()
    };
    let first = [60, 75, 90].map(|x| arrivals(x)[0]);
    assert!(first[0] + 10 < first[1] && first[1] + 10 < first[2], "{first:?}");
    let gaps: Vec<u32> = arrivals(90).windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(gaps.len() >= 4 && gaps.iter().all(|gap| (17..=34).contains(gap)), "{gaps:?}");
}

#[test]
fn an_early_campaign_saves_more_lives_than_a_faster_late_one() {
    let deaths = |model| Estimate::mean(runs(&model, 20).iter().map(|run| run.figures.deaths));
    let late = deaths(example("early-or-late-vaccination", "first_day=30; doses_per_day=200"));
    late.exceeds(deaths(example("early-or-late-vaccination", "")), "deaths, late and early");
}

#[test]
fn one_shot_each_beats_two_unless_the_first_protects_little() {
    let attack = |settings| attack_rate(&example("one-shot-or-two", settings), 30);
    attack("").exceeds(attack("shots_each=1"), "two shots and one");
    attack("shots_each=1; first_efficacy=0.2").exceeds(attack("first_efficacy=0.2"), "one weak shot and two");
}

#[test]
fn children_catch_and_pass_on_less_and_the_old_die_more_often() {
    let model = example("age", "");
    let (simulation, caught, passed) = histories(&model);
    let ages = simulation.world().trait_values("age").unwrap();
    let aged = |from, to| (0..ages.len()).filter(move |&agent| (from..to).contains(&ages[agent]));
    let cases = |from, to| aged(from, to).filter(|&agent| caught[agent]);
    let catching = |from, to| Estimate::mean(aged(from, to).map(|agent| caught[agent]));
    let passing = |from, to| Estimate::mean(cases(from, to).map(|agent| passed[agent]));
    let dead = model.state("D").unwrap();
    let dying = |from, to| Estimate::mean(cases(from, to).map(|agent| simulation.states()[agent] == dead));
    catching(15.0, 90.0).exceeds(catching(0.0, 15.0), "infected adults and children");
    passing(15.0, 90.0).exceeds(passing(0.0, 15.0), "infections by an adult and by a child");
    dying(70.0, 90.0).exceeds(dying(50.0, 70.0), "fatality above and below 70");
}

#[test]
fn each_further_shot_lowers_the_chance_of_infection() {
    let (simulation, caught, _) = histories(&example("graded-efficacy", ""));
    let shots = simulation.world().trait_values("shots").unwrap();
    let risk =
        |count| Estimate::mean((0..shots.len()).filter(|&agent| shots[agent] == count).map(|agent| caught[agent]));
    for count in [0.0, 1.0, 2.0] {
        risk(count).exceeds(risk(count + 1.0), "risk with one shot fewer");
    }
}

#[test]
fn sirdv_moves_to_a_network_by_its_contacts_alone_and_spreads_less_there() {
    let rest = |text: &str| {
        let mut table: toml::Table = text.parse().unwrap();
        table.retain(|key, _| !["title", "about", "contacts"].contains(&key));
        table
    };
    assert_eq!(rest(&read("sirdv-on-a-network.toml")), rest(Preset::named("grid-sirdv").unwrap().text));
    let on_network = attack_rate(&example("sirdv-on-a-network", ""), 30);
    attack_rate(&open("grid-sirdv", ""), 30).exceeds(on_network, "walkers and network");
    on_network.exceeds(Estimate::new(0.02, 0.0), "network and first cases");
}

#[test]
fn closing_a_town_s_schools_empties_them_and_lowers_the_peak() {
    let closed = example("town-schools", "");
    let open = example("town-schools", "closure_days=0");
    let peak = |model| Estimate::mean(runs(model, 12).iter().map(|run| run.figures.peak));
    peak(&open).exceeds(peak(&closed), "peak");
    let at_school = |event: &epiflux::Event| event.place.is_some_and(|place| type_of(&closed, place) == "education");
    let days: Vec<u32> = logged(&closed).events.into_iter().filter(at_school).map(|event| event.step).collect();
    assert!(!days.is_empty() && days.iter().all(|day| !(10..70).contains(day)), "{days:?}");
}

#[test]
fn the_made_up_flu_gives_back_the_values_that_made_it() {
    use epiflux::fit::{Fit, Match, Options};
    assert_eq!(example("school-flu", "").dt(), 0.05);
    let free = [("beta", "0.3:4"), ("infectious_days", "1:8")].map(|(name, prior)| (name.into(), prior.into()));
    let mut options = Options::new(vec![Match::new("I", "in_bed")], free.into());
    options.particles = 150;
    options.simulations = 3000;
    let scenario = Scenario::open(format!("{FOLDER}/school-flu.toml")).unwrap();
    let fit = Fit::new(&scenario, "made-up-flu.csv", read("made-up-flu.csv").as_bytes(), options).unwrap();
    for (marginal, truth) in fit.run(&Default::default()).unwrap().marginals.iter().zip([1.2, 3.0]) {
        Estimate::new(marginal.mean, marginal.sd).is(truth, &marginal.name).is_not(2.0 * truth);
    }
}

#[test]
fn measles_spreads_below_the_herd_immunity_threshold_and_not_above() {
    attack_rate(&example("measles", ""), 5).exceeds(Estimate::new(0.1, 0.0), "below the threshold");
    Estimate::new(0.01, 0.0).exceeds(attack_rate(&example("measles", "coverage=0.98"), 20), "above the threshold");
}

#[test]
fn rings_avert_more_ebola_with_fewer_doses_than_a_random_campaign() {
    let [rings, random] = ["rings", "random"].map(|strategy| {
        let model = example("ebola-rings", &format!("strategy={strategy}"));
        let records = runs(&model, 6);
        let doses = |run| counter(&model, run, &format!("{strategy}_doses")).iter().sum::<u32>();
        (Estimate::mean(records.iter().map(|run| run.figures.attack_rate)), Estimate::mean(records.iter().map(doses)))
    });
    random.0.exceeds(rings.0, "attack rate");
    random.1.exceeds(rings.1, "doses");
}

#[test]
fn masks_on_the_staff_protect_the_patients() {
    let patients = |model: Arc<Model>| {
        let is_patient = |event: &&epiflux::Event| model.agent_id(event.agent).unwrap().starts_with('p');
        let mut ensemble = epiflux::Ensemble::new(100);
        ensemble.events = true;
        let caught =
            |run: &epiflux::Replicate| run.events.iter().filter(is_patient).filter(|event| event.from == 0).count();
        Estimate::mean(ensemble.run(&model).unwrap().iter().map(|run| caught(run) as f64))
    };
    patients(example("hospital-ward", "mask_efficacy=0")).exceeds(patients(example("hospital-ward", "")), "patients");
}

#[test]
fn a_late_variant_causes_a_second_wave_only_if_it_escapes_immunity() {
    let second = |model| Estimate::mean(runs(&model, 4).iter().map(|run| last(&model, run, "R_new")));
    second(example("two-variants", "")).exceeds(Estimate::new(5000.0, 0.0), "with escape");
    Estimate::new(200.0, 0.0).exceeds(second(example("two-variants", "cross_immunity=1")), "without");
}

#[test]
fn vaccinating_the_hubs_stops_what_random_doses_do_not() {
    attack_rate(&example("hubs", "hubs_first=false"), 6).exceeds(Estimate::new(0.3, 0.0), "at random");
    Estimate::new(0.02, 0.0).exceeds(attack_rate(&example("hubs", ""), 6), "hubs first");
}

#[test]
fn reinfection_keeps_the_disease_going_until_quarantine_ends_it() {
    let ill = |model| Estimate::mean(runs(&model, 8).iter().map(|run| last(&model, run, "I")));
    ill(example("small-world-quarantine", "quarantine_days=0")).exceeds(Estimate::new(50.0, 0.0), "endemic");
    Estimate::new(10.0, 0.0).exceeds(ill(example("small-world-quarantine", "")), "with quarantine");
}
