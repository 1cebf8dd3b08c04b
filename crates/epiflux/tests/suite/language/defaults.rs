//! A default in the table of keys is what a file gets that leaves the key out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use epiflux::{Event, Model, Result, Scenario};
use epiflux_core::internal::{self, Literal, Presence, Shape};
use toml::Value;

use crate::support::*;

/// Files rely on these, so they can never change.
const RELEASED: [&str; 17] = [
    "dt = 1",
    "order = \"synchronous\"",
    "stop_when_clear = false",
    "contacts.recalled = 10",
    "contacts.wrap = true",
    "contacts.topology = \"lattice4\"",
    "contacts.moves = 8",
    "contacts.outings.fixed = false",
    "policies.whom.traced = 1",
    "policies.whom.days_back = 3",
    "policies.whom.rings = 1",
    "policies.test.sensitivity = 1",
    "policies.test.specificity = 1",
    "policies.test.delay = 0",
    "policies.test.again_after = 90",
    "policies.vaccinate.onset = 0",
    "policies.vaccinate.protection = \"leaky\"",
];

/// A key with a default, in one table of a file.
struct Site {
    /// The keys and indices that lead to the table.
    path: Vec<String>,
    key: &'static str,
    default: Value,
    /// As in [`RELEASED`].
    label: String,
}

fn toml_of(literal: Literal) -> Value {
    match literal {
        // As the schema writes it. A description quotes a formula as it was written.
        Literal::Number(number) if number.fract() == 0.0 => (number as i64).into(),
        Literal::Number(number) => number.into(),
        Literal::Truth(truth) => truth.into(),
        Literal::Word(word) => word.into(),
    }
}

/// The labels of all defaults under this shape.
fn declared(shape: &Shape, prefix: &str) -> BTreeSet<String> {
    match shape {
        Shape::List(inner) | Shape::ByName { entry: inner, .. } => declared(inner, prefix),
        Shape::AnyOf(shapes) => shapes.iter().flat_map(|each| declared(each, prefix)).collect(),
        Shape::Table(table) => {
            let mut labels = BTreeSet::new();
            for key in &table.keys {
                if let Presence::Default(default) = key.presence {
                    labels.insert(format!("{prefix}{} = {}", key.name, toml_of(default)));
                }
                labels.extend(declared(&key.shape, &format!("{prefix}{}.", key.name)));
            }
            labels
        }
        _ => BTreeSet::new(),
    }
}

fn sites(shape: &Shape, value: &Value, path: &[String], prefix: &str) -> Vec<Site> {
    let under = |step: String| [path, &[step]].concat();
    match (shape, value) {
        (Shape::AnyOf(shapes), _) => shapes.iter().flat_map(|each| sites(each, value, path, prefix)).collect(),
        (Shape::List(item), Value::Array(values)) => {
            (0..).zip(values).flat_map(|(index, each)| sites(item, each, &under(format!("{index}")), prefix)).collect()
        }
        (Shape::ByName { entry, .. }, Value::Table(values)) => {
            values.iter().flat_map(|(name, each)| sites(entry, each, &under(name.clone()), prefix)).collect()
        }
        (Shape::Table(table), Value::Table(values)) => {
            let mut found = Vec::new();
            for key in &table.keys {
                if let Presence::Default(default) = key.presence {
                    let default = toml_of(default);
                    let label = format!("{prefix}{} = {default}", key.name);
                    found.push(Site { path: path.to_vec(), key: key.name, default, label });
                }
                if let Some(inner) = values.get(key.name) {
                    found.extend(sites(&key.shape, inner, &under(key.name.into()), &format!("{prefix}{}.", key.name)));
                }
            }
            found
        }
        _ => Vec::new(),
    }
}

/// The file with the site's key set to `value`, or left out.
fn edited(file: &Value, site: &Site, value: Option<&Value>) -> Value {
    let mut file = file.clone();
    let table = site.path.iter().fold(&mut file, |outer, step| match outer {
        Value::Array(values) => &mut values[step.parse::<usize>().unwrap()],
        table => &mut table[step],
    });
    let table = table.as_table_mut().unwrap();
    match value {
        Some(value) => table.insert(site.key.into(), value.clone()),
        None => table.remove(site.key),
    };
    file
}

/// What the model says of itself, and the counters and events of one run.
fn behaviour(path: &Path, file: &Value) -> Result<(String, Vec<u32>, Vec<Event>)> {
    let text = toml::to_string(file).unwrap();
    let model = Model::compile(&internal::scenario_from_bytes(path, text.as_bytes())?)?;
    let run = logged(&model);
    Ok((model.describe(), run.counters, run.events))
}

/// Between them, they must have every table that has a default.
fn fixtures() -> impl Iterator<Item = PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/scenario-format-1");
    folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|its| its == "toml"))
}

#[test]
fn writing_a_default_out_changes_nothing() {
    let shape = Shape::Table(internal::scenario_shape());
    let mut tried = BTreeSet::new();
    for path in fixtures() {
        let file = Value::Table(std::fs::read_to_string(&path).unwrap().parse().unwrap());
        for site in sites(&shape, &file, &[], "") {
            let written = match behaviour(&path, &edited(&file, &site, Some(&site.default))) {
                // Such as `wrap` in a network.
                Err(error) if error.message().contains(&format!("`{}` has no meaning", site.key)) => continue,
                written => written.unwrap(),
            };
            let left_out = behaviour(&path, &edited(&file, &site, None)).unwrap();
            assert!(written == left_out, "{} at {:?} of {}", site.label, site.path, path.display());
            tried.insert(site.label);
        }
    }
    assert_eq!(tried, declared(&shape, ""), "each default needs a fixture in which its key has a meaning");
}

#[test]
fn the_released_defaults_stay() {
    let defaults = declared(&Shape::Table(internal::scenario_shape()), "");
    for default in RELEASED {
        assert!(defaults.contains(default), "{default} is not among {defaults:?}");
    }
}

#[test]
fn a_parameter_cannot_capture_a_default_of_its_name() {
    let describe = |order: &str| {
        let text = format!(
            "{order}\nsteps = 1\npopulation.size = 1\ndisease.states = ['S']\n\
             parameters.synchronous = {{ value = 'shuffled', choices = ['shuffled'] }}"
        );
        Model::compile(&Scenario::from_text("test.toml", &text).unwrap()).unwrap().describe()
    };
    assert_says(describe(""), "All agents act at once");
    assert_says(describe("order = 'synchronous'"), "in a fresh random order");
}
