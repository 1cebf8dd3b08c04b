//! Scenario files mean in every later version what they meant in the first.
//!
//! Never edit or regenerate the fixtures: they stand for the files that users have. For a new key, add a file.
//! `expected.csv` has each column of `--out` and `--counters` summed over a run's steps: the mean and the standard
//! deviation of that sum in 4,000 runs of version 0.1.0.

use epiflux::{Model, Replicate, Scenario};

use crate::support::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/scenario-format-1");
const RECORDED_RUNS: f64 = 4000.0;

fn total(model: &Model, run: &Replicate, column: &str) -> f64 {
    let sum = |values: Vec<u32>| values.into_iter().map(f64::from).sum();
    match column.strip_prefix("new_").map(|state| usize::from(model.state(state).unwrap())) {
        Some(state) => sum(run.entries.iter().skip(state).step_by(model.states().len()).copied().collect()),
        None if model.state(column).is_ok() => sum(curve(model, run, column)),
        None => sum(counter(model, run, column)),
    }
}

/// The columns whose means are over 4.5 standard errors from the recorded ones.
fn departures(name: &str, settings: &str, replicates: u32) -> Vec<String> {
    let model = open(&format!("{FOLDER}/{name}.toml"), settings);
    let runs = runs(&model, replicates.into());
    let count = f64::from(replicates);
    let expected = std::fs::read_to_string(format!("{FOLDER}/expected.csv")).unwrap();
    let rows: Vec<Vec<&str>> = expected.lines().map(|row| row.split(',').collect()).collect();
    let rows: Vec<_> = rows.iter().filter(|row| row[0] == name).collect();
    assert!(rows.len() > 2 * model.states().len());
    let departure = |row: &Vec<&str>| {
        let [mean, sd] = [row[2], row[3]].map(|number| number.parse::<f64>().unwrap());
        let found = runs.iter().map(|run| total(&model, run, row[1])).sum::<f64>() / count;
        let error = sd * (1.0 / count + 1.0 / RECORDED_RUNS).sqrt();
        ((found - mean).abs() > 4.5 * error).then(|| format!("{}: {found}, not {mean}", row[1]))
    };
    rows.into_iter().filter_map(departure).collect()
}

#[test]
fn scenarios_of_the_first_format_mean_the_same() {
    for (name, replicates) in [("city", 50), ("village", 3000), ("town", 300)] {
        assert_eq!(departures(name, "", replicates), [""; 0], "{name}");
    }
}

#[test]
fn another_meaning_would_show() {
    assert!(departures("city", "beta=0.08", 10).iter().any(|column| column.starts_with("infections_home")));
}

#[test]
fn a_newer_format_is_refused_by_name_whatever_its_keys() {
    let error = Scenario::from_text("next.toml", "a_later_key = 1\nformat = 2").unwrap_err();
    for gist in ["next.toml:2", "in format 2", "reads format 1", "install a newer epiflux"] {
        assert_says(&error, gist);
    }
}
