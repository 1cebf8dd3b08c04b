//! Every preset's disease on every kind of contact, under every update order.

use std::sync::Arc;

use epiflux::{Model, Preset, Scenario};
use toml::Table;

use crate::support::*;

/// Each preset's name and text. One with clinics comes again without them, since they need a town.
fn diseases() -> impl Iterator<Item = (&'static str, &'static str)> {
    Preset::ALL.iter().flat_map(|preset| {
        let without_clinics = preset.text.split_once("[policies.clinics]").map(|(before, _)| before);
        [Some(preset.text), without_clinics].into_iter().flatten().map(|text| (preset.name, text))
    })
}

fn combine(disease: &str, contacts: &str, order: &str) -> epiflux::Result<Arc<Model>> {
    let mut file: Table = disease.parse().unwrap();
    file.extend(format!("steps = 25\norder = '{order}'\ncontacts.home = {{ {contacts} }}").parse::<Table>().unwrap());
    file["population"]["size"] = AGENTS.into();
    let population = file["population"].as_table_mut().unwrap();
    let traits = population.entry("traits").or_insert(Table::new().into()).as_table_mut().unwrap();
    traits.insert("luck".into(), "uniform(0, 1)".into());
    let files = Arc::new(Draft::default().with_files_of_contacts());
    Model::compile(Scenario::from_text("combined", &file.to_string())?.set_resolver(files))
}

/// Every combination that has no meaning.
fn reason_to_refuse(disease: &str, contacts: &str, order: &str) -> Option<&'static str> {
    let in_town = contacts.starts_with("town");
    let reasons = [
        (in_town && order != "synchronous", "in a town, where all go out together"),
        (order == "sampled" && contacts.contains("rate ="), "a day has no fixed number of turns"),
        (!in_town && disease.contains("\nplaces ="), "only a town has places"),
        (contacts.contains("lattice") && disease.contains("\nbirths ="), "the dead keep their cells"),
    ];
    reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
}

#[test]
fn every_disease_runs_on_every_kind_of_contact_under_every_order() {
    for (name, disease) in diseases() {
        for (contacts, order) in CONTACTS.iter().flat_map(|contacts| ORDERS.map(|order| (contacts, order))) {
            let case = format!("{name}, {order}, {contacts}");
            let model = combine(disease, contacts, order);
            if let Some(reason) = reason_to_refuse(disease, contacts, order) {
                assert!(model.unwrap_err().message().contains(reason), "{case}");
                continue;
            }
            let model = model.unwrap_or_else(|error| panic!("{case}: {error}"));
            let mut simulation = begin(&model);
            simulation.log_events();
            let mut replayed = simulation.states().to_vec();
            while simulation.step().unwrap_or_else(|error| panic!("{case}: {error}")) {
                for event in simulation.take_events() {
                    assert_eq!(std::mem::replace(&mut replayed[event.agent as usize], event.to), event.from, "{case}");
                }
                assert_eq!(replayed, simulation.states(), "{case}");
                let mut counted = vec![0; model.states().len()];
                replayed.iter().for_each(|&state| counted[usize::from(state)] += 1);
                assert_eq!((simulation.counts(), counted.iter().sum()), (&counted[..], AGENTS), "{case}");
            }
            assert!(simulation.infections() > 0, "{case}");
        }
    }
}

#[test]
fn every_kind_of_contact_has_a_line() {
    let refusal = Draft::si(1).size(1).layer("all", "kind = '?'").refusal().to_string();
    for kind in refusal.split_once("write one of: ").unwrap().1.split(", ") {
        assert!(CONTACTS.iter().any(|contacts| contacts.contains(kind)), "{kind}");
    }
}

#[test]
fn each_kind_of_contact_honours_or_refuses_each_key_that_layers_share() {
    let disease =
        Draft::sir(6, "chance = 0.1").size(AGENTS).with_trait("luck", "uniform(0, 1)").start("I", "count = 20");
    let events = |keys: &str| {
        let model = disease.clone().with_files_of_contacts().layer("net", keys).try_compile()?;
        Ok::<_, epiflux::Error>(logged(&model).events)
    };
    for contacts in CONTACTS {
        let plain = events(contacts).unwrap();
        for (key, value) in [("meetings", "0.1"), ("turn", "'both'"), ("redraw_every", "1")] {
            match (!contacts.contains(key)).then(|| events(&format!("{key} = {value}, {contacts}"))) {
                Some(Ok(changed)) => assert!(changed != plain, "{key} is ignored in {contacts}"),
                Some(Err(refusal)) => assert_says(refusal, &format!("`{key}` has no meaning")),
                None => {}
            }
        }
    }
}
