//! A folder's runs that failed for lack of memory or of a worker are tried again.

use std::fs;

use epiflux::Control;
use epiflux::sweep::{Plan, Row, Sweep};
use epiflux::table::Value;
use epiflux_experiment::sweep::{Folder, Merge, Shard, lost_row};
use tempfile::TempDir;

use super::folders::merged;
use super::{functions, prepare, rows};
use crate::support::assert_says;

const FILE: &str = "shard-1-of-1.rows";
const WAITING: &str = "shard-1-of-1.retries";

fn sweep() -> Sweep {
    prepare(&functions(), Plan::new(2).vary("a", "0:1:4").measure("y", "exp(a) / R"))
}

fn failed(sweep: &Sweep, run: u64, reason: &str) -> Row {
    let mut row = lost_row(sweep.layout(), run);
    *row.cells.last_mut().unwrap() = Value::Text(reason.into());
    row
}

fn holding(sweep: &Sweep, rows: &[Row]) -> (TempDir, Folder) {
    let place = TempDir::new().unwrap();
    let folder = Folder::create(&place, sweep.layout()).unwrap();
    let mut log = folder.log(Shard::ALL).unwrap();
    rows.iter().for_each(|row| log.append(row).unwrap());
    (place, folder)
}

/// The runs that it took.
fn resume(sweep: &Sweep, folder: &Folder) -> Vec<u64> {
    let mut runs = Vec::new();
    folder.log(Shard::ALL).unwrap().complete(sweep, &Control::default(), |row| runs.push(row.run)).unwrap();
    runs
}

#[test]
fn mishaps_of_any_release_are_tried_again_after_the_new_runs_and_other_failures_are_not() {
    let sweep = sweep();
    let mut expected = rows(&sweep);
    expected[2] = failed(&sweep, 2, "`memory` cannot be 3");
    let mut earlier = expected[..6].to_vec();
    earlier[0] = lost_row(sweep.layout(), 0);
    assert_eq!(earlier[0].cells[..2], expected[0].cells[..2]);
    earlier[3] = failed(&sweep, 3, "this run needs more memory than the machine has");
    earlier[5] = failed(&sweep, 5, "900000000 links need about 7.2 GB of memory, which is not free");
    let (_place, folder) = holding(&sweep, &earlier);
    assert_eq!(resume(&sweep, &folder), [6, 7, 0, 3, 5]);
    assert_eq!(merged(&folder).unwrap(), expected);
    assert_eq!(resume(&sweep, &folder), [0; 0]);
}

#[test]
fn a_kill_at_any_point_of_the_retries_loses_no_row() {
    let sweep = sweep();
    let all = rows(&sweep);
    let whole = fs::read(holding(&sweep, &all).0.path().join(FILE)).unwrap();
    let mut earlier = all.clone();
    [1, 4].into_iter().for_each(|run| earlier[run] = lost_row(sweep.layout(), run as u64));
    let (place, folder) = holding(&sweep, &earlier);
    let read = |name| fs::read(place.path().join(name)).unwrap();
    let with_failures = read(FILE);
    assert_says(Merge::new(std::slice::from_ref(&folder)).unwrap().advice().unwrap(), "try only those again");
    folder.log(Shard::ALL).unwrap().append(&all[1]).unwrap();
    let waiting = read(WAITING);
    assert_eq!(merged(&folder).unwrap(), earlier);

    let half_overwritten = [&whole[..200], &with_failures[200..]].concat();
    for (file, waiting, left) in [
        (&with_failures[..], &waiting[..], &[4][..]),
        (&with_failures, &waiting[..waiting.len() - 3], &[1, 4]),
        (&with_failures, &waiting[..9], &[1, 4]),
        (&with_failures, &whole, &[]),
        (&half_overwritten, &whole, &[]),
        (&whole, &whole, &[]),
    ] {
        fs::write(place.path().join(FILE), file).unwrap();
        fs::write(place.path().join(WAITING), waiting).unwrap();
        assert_eq!(resume(&sweep, &folder), left);
        assert_eq!(read(FILE), whole);
        assert_eq!(place.path().read_dir().unwrap().count(), 2);
    }
    assert_eq!(Merge::new(std::slice::from_ref(&folder)).unwrap().advice(), None);
}
