//! Shards, and folders that were cut short.

use std::fs;

use epiflux::sweep::{Design, Plan, Row, Sweep};
use epiflux::{Control, DRAWS_VERSION};
use epiflux_experiment::sweep::{Definition, Folder, Merge, Shard};
use serde_json::{Map, Value};
use tempfile::TempDir;

use super::{functions, prepare, rows};
use crate::support::assert_says;

pub fn merged(folder: &Folder) -> epiflux::Result<Vec<Row>> {
    let mut rows = Vec::new();
    let keep = |row| {
        rows.push(row);
        Ok(())
    };
    Merge::new(std::slice::from_ref(folder))?.read(&Control::default(), keep)?;
    Ok(rows)
}

#[test]
fn shards_take_every_run_once() {
    for (runs, count) in [(1, 1), (3, 8), (100, 3), (1000, 7), (5000, 2)] {
        let shards = (1..=count).map(|number| Shard::new(number, count).unwrap());
        let mut all: Vec<u64> =
            shards.flat_map(|shard| (0..shard.len(runs)).map(move |place| shard.run_at(place, runs))).collect();
        all.sort_unstable();
        assert_eq!(all, (0..runs).collect::<Vec<_>>());
    }
}

#[test]
fn a_log_that_is_cut_or_damaged_anywhere_is_completed_to_the_same_bytes() {
    let mut plan = Plan::new(1);
    plan.design = Design::Sobol(3);
    let sweep = prepare(&functions(), plan.vary("a", "0:1").measure("y", "exp(a) / R"));
    let place = TempDir::new().unwrap();
    let folder = Folder::create(&place, sweep.layout()).unwrap();
    let path = place.path().join("shard-1-of-1.rows");
    let complete = || folder.log(Shard::ALL).unwrap().complete(&sweep, &Control::default(), |_| {}).unwrap();
    complete();
    let whole = fs::read(&path).unwrap();
    assert_eq!(merged(&folder).unwrap(), rows(&sweep));
    let heading = whole.iter().position(|&byte| byte == b'\n').unwrap();
    for index in (0..whole.len()).rev().step_by(5) {
        let flipped = [&whole[..index], &[whole[index] ^ 1], &whole[index + 1..]].concat();
        for damaged in [whole[..index].to_vec()].into_iter().chain((index > heading).then_some(flipped)) {
            fs::write(&path, damaged).unwrap();
            assert_says(merged(&folder).unwrap_err(), "unfinished: 1 (");
            complete();
            assert_eq!(fs::read(&path).unwrap(), whole);
        }
    }
}

#[test]
fn rows_from_elsewhere_go_into_a_log_in_order_and_one_writer_has_it() {
    let sweep = prepare(&functions(), Plan::new(2).vary("a", "0,1"));
    let place = TempDir::new().unwrap();
    let all = rows(&sweep);
    let folder = Folder::create(&place, sweep.layout()).unwrap();
    let mut log = folder.log(Shard::ALL).unwrap();
    assert_says(folder.log(Shard::ALL).unwrap_err(), "another process is writing");
    assert_says(log.append(&all[1]).unwrap_err(), "not the next");
    let other = prepare(&functions(), Plan::new(2).vary("a", "0,2"));
    assert_says(log.complete(&other, &Control::default(), |_| {}).unwrap_err(), "a=0,1, not a=0,2");
    while let Some(run) = log.next_run() {
        log.append(&all[run as usize]).unwrap();
    }
    log.save().unwrap();
    assert_eq!(merged(&folder).unwrap(), all);
}

/// Begins a folder, and edits the account in its manifest as another release would have written it.
fn begun_by_another_release(sweep: &Sweep, edit: impl FnOnce(&mut Map<String, Value>)) -> TempDir {
    let place = TempDir::new().unwrap();
    Folder::create(&place, sweep.layout()).unwrap();
    let path = place.path().join("epiflux-sweep.json");
    let mut manifest: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    let account = manifest["sweep"]["account"].as_object_mut().unwrap();
    assert_eq!(account["draws_version"], DRAWS_VERSION);
    account["version"] = "0.0.1".into();
    edit(account);
    fs::write(&path, manifest.to_string()).unwrap();
    place
}

#[test]
fn a_folder_of_another_release_is_added_to_if_it_draws_alike() {
    let sweep = prepare(&functions(), Plan::new(2).vary("a", "0,1"));
    let place = begun_by_another_release(&sweep, |_| {});
    let folder = Folder::create(&place, sweep.layout()).unwrap();
    folder.log(Shard::ALL).unwrap().complete(&sweep, &Control::default(), |_| {}).unwrap();
    assert_eq!(merged(&folder).unwrap(), rows(&sweep));
}

#[test]
fn a_folder_that_records_no_way_of_drawing_has_the_first() {
    let sweep = prepare(&functions(), Plan::new(2).vary("a", "0,1"));
    let place = begun_by_another_release(&sweep, |account| drop(account.remove("draws_version")));
    assert_eq!(Definition::of(Folder::open(&place).unwrap().layout()).account.draws_version, 1);
    assert_eq!(Folder::create(&place, sweep.layout()).is_ok(), DRAWS_VERSION == 1);
}

#[test]
fn a_folder_with_other_draws_is_merged_but_not_added_to() {
    let sweep = prepare(&functions(), Plan::new(2).vary("a", "0,1"));
    let place = begun_by_another_release(&sweep, |account| account["draws_version"] = (DRAWS_VERSION + 1).into());
    assert_says(Folder::create(&place, sweep.layout()).unwrap_err(), "draws differently");
    let folder = Folder::open(&place).unwrap();
    let mut log = folder.log(Shard::ALL).unwrap();
    assert_says(log.complete(&sweep, &Control::default(), |_| {}).unwrap_err(), "draws differently");
    rows(&sweep).iter().for_each(|row| log.append(row).unwrap());
    log.save().unwrap();
    assert_eq!(merged(&folder).unwrap(), rows(&sweep));
}
