//! Scenarios, models and single runs.

use std::num::NonZero;
use std::path::Path;

use epiflux::{
    Cause, Control, Counted, Date, Disk, Ensemble, Error, ErrorKind, Grouping, Input, Model, OutingWeights,
    ParameterKind, ParameterValue, Preset, Resolver, Result, Scenario, Simulation, VERSION, csv,
};

use crate::{VILLAGE, lines, village, village_model};

#[test]
fn a_scenario_is_read_and_set() -> Result<()> {
    let mut scenario = village()?;
    assert_eq!(scenario.title(), "A village");
    assert_eq!(scenario.about(), "Everyone knows their neighbours.");
    assert_eq!(scenario.text(), VILLAGE);
    scenario.set("beta", 0.5)?.set_after(3, "beta", 0)?.set_steps(9).set_stop_when_clear(true);
    scenario.set_threads(NonZero::<usize>::MIN).keep_inputs();
    let beta = &scenario.parameters()[0];
    assert_eq!(beta.kind, ParameterKind::Real);
    assert_eq!(beta.default, ParameterValue::Number(0.3));
    assert_eq!(beta.value.to_string(), "0.5");
    assert_eq!([beta.min, beta.max, beta.step], [Some(0.0), Some(1.0), Some(0.1)]);
    let model = Model::compile(&scenario)?;
    assert_eq!(model.steps(), 9);
    assert!(model.stops_when_clear());
    assert_eq!(VERSION, env!("CARGO_PKG_VERSION"));
    Ok(())
}

#[test]
fn presets_and_files_open() -> Result<()> {
    assert!(Preset::ALL.iter().any(|preset| preset.name == "sir"));
    assert_eq!(Scenario::open("sir")?.text(), Preset::named("sir")?.text.replace('\r', ""));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/scenario-format-1/village.toml");
    let model = Model::compile(&Scenario::from_file(&path)?)?;
    assert!(model.inputs().contains(&Input::new(path.display().to_string(), &Disk.read(&path)?)));
    Ok(())
}

#[test]
fn errors_and_warnings_have_lines() -> Result<()> {
    let error = Scenario::from_text("wrong.toml", "steps = 1\nstepz = 2").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert_eq!(error.line(), Some(2));
    assert!(error.to_string().contains(error.message()));
    let boxed: Box<dyn std::error::Error + Send + Sync> = Error::failure("it broke").help("mend it").into();
    assert!(boxed.to_string().contains("mend it"));

    let text = "steps = 1\nparameters.unused = 1\npopulation.size = 1\ndisease.states = ['S']";
    let model = Model::compile(&Scenario::from_text("idle.toml", text)?)?;
    let warning = model.warnings().iter().find(|warning| warning.message().contains("unused")).unwrap();
    assert_eq!(warning.line(), Some(2));
    Ok(())
}

#[test]
fn a_model_says_what_it_holds() -> Result<()> {
    let model = village_model()?;
    model.check_memory()?;
    assert!(model.describe().contains(model.title()));
    assert_eq!(model.agents(), 200);
    assert_eq!(model.dt(), 1.0);
    assert_eq!(model.start_date(), Some(Date::constant(2020, 3, 1)));
    assert_eq!(model.date_of(31).unwrap().to_string(), "2020-04-01");
    assert!(model.states()[usize::from(model.state("D")?)].dead);
    assert!(model.trait_names().eq(["age", "side"]));
    assert!(model.layer_names().eq(["street", "home"]));
    assert!(model.policy_names().eq(["masks"]));
    assert!(model.trait_is_word("side"));
    assert!(model.words().contains(&"east".to_owned()));
    assert_eq!(model.counters()[0].counted, Counted::Infections);
    assert_eq!(model.parameters()[0].name, "beta");
    assert_eq!(model.agent_id(0), Some("p0"));
    assert_eq!(model.grid_size(), None);
    Ok(())
}

#[test]
fn a_simulation_is_stepped_edited_and_branched() -> Result<()> {
    let model = village_model()?;
    let mut simulation = Simulation::new(&model, 1, 3)?;
    simulation.log_events();
    simulation.remember_contacts(2);
    assert!(simulation.step()?);
    assert_eq!(simulation.replicate(), 3);
    assert_eq!(u64::from(simulation.entries()[1]), simulation.infections());
    assert_eq!(simulation.counters().count(), model.counters().len());
    assert!(simulation.policies_fired().eq([false]));
    assert!(simulation.take_events().iter().all(|event| matches!(event.cause, Cause::Contact { .. })));
    let met: Vec<u32> = simulation.contacts_of(0, "street")?.iter().map(|contact| contact.agent).collect();
    assert_eq!(met, simulation.world().neighbours("street", 0)?);

    let newcomer = simulation.add_agent("S")?;
    simulation.add_agents(2, "R")?;
    simulation.set_state(newcomer, "I")?;
    simulation.set_trait(newcomer, "age", 30.0)?;
    assert_eq!(simulation.states()[newcomer as usize], model.state("I")?);
    assert_eq!(simulation.add_links("street", &[[newcomer, 0], [newcomer, 1]], None)?, 2);
    assert_eq!(simulation.remove_links("street", &[[newcomer, 1]])?, 1);
    let world = simulation.world();
    assert_eq!(world.agents(), world.model().agents() + 3);
    assert_eq!(world.trait_values("age")?[newcomer as usize], 30.0);
    assert_eq!(world.links("street")?.pairs.len(), 201);
    assert!(world.groups("home")?.is_some() && world.cells().is_none());

    let luck = simulation.random("mine", 0);
    let mut halted = simulation.clone();
    halted.set_parameters([("beta", 0)])?;
    simulation.set_parameter("beta", 0.9)?;
    assert_eq!(halted.parameters()[0].value, ParameterValue::Number(0.0));
    let mut record = simulation.begin_record()?;
    while simulation.step_on_record(&mut record)? {}
    assert!(simulation.is_over());
    assert_eq!(simulation.current_step(), 40);
    assert_eq!(record.first_step, 1);
    assert!(record.counts.ends_with(simulation.counts()));
    assert!(halted.run(&Control::default())?.figures.attack_rate < simulation.attack_rate());
    assert!((0.0..1.0).contains(&luck(7)));
    Ok(())
}

#[test]
fn a_town_takes_weights_and_shows_where_agents_went() -> Result<()> {
    let text = "steps = 2\npopulation.size = 50\ndisease = { states = ['S', 'I'], start.I = 5 }\n\
        transitions = { from = 'S', to = 'I', caught_from = 'I' }\n\
        contacts.town = { town = 'generated(places = 100)', chance = 0.1, \
        outings = { name = 'errand', types = 'commercial' } }";
    let mut simulation = Simulation::new(&Model::compile(&Scenario::from_text("town.toml", text)?)?, 1, 0)?;
    let nowhere = |metres: &[f64]| Ok::<_, Error>(vec![0.0; metres.len()]);
    simulation.weigh_outing(&OutingWeights::new(simulation.model(), "errand", nowhere)?)?;
    simulation.watch_outings();
    simulation.step()?;
    let outing = &simulation.whereabouts()[0];
    assert_eq!(outing.outing, "errand");
    assert_eq!(Some(outing.places.as_slice()), simulation.world().homes());
    Ok(())
}

#[test]
fn a_record_is_written_as_csv() -> Result<()> {
    let model = village_model()?;
    let grouping = Grouping::parse(&model, "side")?;
    let mut ensemble = Ensemble::new(1);
    ensemble.events = true;
    ensemble.by = Some(grouping.clone());
    let record = ensemble.run(&model)?.remove(0);
    assert!(!record.is_cut_short(&model));
    assert_eq!(f64::from(record.counter(&model, 0).sum::<u32>()), record.totals(&model)[0]);
    assert!(csv::counts_header(&model).starts_with("replicate,step,S,I,R,D"));
    assert!(csv::group_counts_header(&model, &grouping).contains(grouping.name()));
    assert!(csv::counters_header(&model).contains("infections_street"));
    assert!(csv::events_header(&model).starts_with("replicate,step,agent,from,to"));
    assert_eq!(lines(&csv::counts(&model, &record)), 41);
    assert_eq!(lines(&csv::counters(&model, &record)), 41);
    assert_eq!(lines(&csv::group_counts(&model, &record)), record.by_group.len());
    assert_eq!(lines(&csv::events(&model, &record)), record.events.len());

    let mut links = Vec::new();
    csv::write_network(ensemble.simulation(&model, 0)?.world(), &mut links).unwrap();
    assert!(links.starts_with(b"source,target,layer"));
    Ok(())
}
