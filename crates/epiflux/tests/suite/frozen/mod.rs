//! The draws of a seed do not change by accident: each case is held to the hashes in `tests/fixtures/frozen.txt`.
//!
//! To rewrite that table:
//!
//!     EPIFLUX_FREEZE=1 cargo test -p epiflux --test suite frozen
//!
//! This adds new cases and drops those that are gone. It changes a hash only once `DRAWS_VERSION` has been raised.
//! If you changed a case's scenario, and not the draws, delete its lines first.

mod crossed;
mod edits;
mod hashes;
mod large;
mod shipped;

use std::collections::BTreeMap;

use epiflux::DRAWS_VERSION;
use hashes::{COLUMNS, Hashes};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/frozen.txt");
const REWRITE: &str = "EPIFLUX_FREEZE=1 cargo test -p epiflux --test suite frozen";

/// The hashes of each case, under its group and its name.
#[derive(Default)]
struct Table(BTreeMap<(String, String), [String; COLUMNS.len()]>);

impl Table {
    fn add(&mut self, group: &str, name: &str, hashes: &Hashes) {
        assert!(hashes.infections > 0, "[{group}] {name} has no infection by contact, so it pins little");
        let earlier = self.0.insert((group.to_owned(), name.to_owned()), hashes.columns());
        assert!(earlier.is_none(), "two cases are named [{group}] {name}");
    }

    /// Gives the number of the draws too.
    fn read() -> (u32, Self) {
        let text = std::fs::read_to_string(FILE).unwrap();
        let mut lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let draws = lines.next().and_then(|line| line.strip_prefix("draws ")).expect("the first line is `draws N`");
        let mut table = Self::default();
        let mut group = "";
        for line in lines {
            if let Some(heading) = line.strip_prefix('[') {
                group = heading.strip_suffix(']').unwrap();
                continue;
            }
            let mut words = line.splitn(COLUMNS.len() + 1, ' ').map(str::to_owned);
            let hashes = COLUMNS.map(|_| words.next().unwrap());
            table.0.insert((group.to_owned(), words.next().unwrap()), hashes);
        }
        (draws.parse().unwrap(), table)
    }

    fn write(&self) {
        let mut text =
            format!("draws {DRAWS_VERSION}\n# {}, case. See tests/suite/frozen/mod.rs.\n", COLUMNS.join(", "));
        let mut last_group = "";
        for ((group, name), hashes) in &self.0 {
            if group != last_group {
                text += &format!("\n[{group}]\n");
                last_group = group;
            }
            text += &format!("{} {name}\n", hashes.join(" "));
        }
        std::fs::write(FILE, text).unwrap();
    }

    /// A line for each case that both have, and whose hashes differ.
    fn changed_since(&self, frozen: &Self) -> Vec<String> {
        let mut lines = Vec::new();
        for (case @ (group, name), hashes) in &self.0 {
            let Some(expected) = frozen.0.get(case) else { continue };
            let differing = (0..COLUMNS.len()).filter(|&column| hashes[column] != expected[column]);
            let columns: Vec<&str> = differing.map(|column| COLUMNS[column]).collect();
            if !columns.is_empty() {
                lines.push(format!("[{group}] {name}: {}", columns.join(", ")));
            }
        }
        lines
    }

    fn missing_from(&self, other: &Self) -> Vec<String> {
        let missing = self.0.keys().filter(|case| !other.0.contains_key(case));
        missing.map(|(group, name)| format!("[{group}] {name}")).collect()
    }
}

#[test]
fn every_case_has_its_frozen_hashes() {
    let mut table = Table::default();
    shipped::add_cases(&mut table);
    crossed::add_cases(&mut table);
    large::add_cases(&mut table);

    let (draws, frozen) = Table::read();
    let changed = table.changed_since(&frozen);
    assert!(draws <= DRAWS_VERSION, "the table has the draws {draws}, and that number never falls");
    assert!(
        changed.is_empty() || draws < DRAWS_VERSION,
        "{}\n\nThese {} of {} cases differ from their frozen hashes. If the draws are meant to change, raise \
         `DRAWS_VERSION`, which is {DRAWS_VERSION}. If a case's scenario changed, delete its lines from {FILE}. \
         Then run:\n{REWRITE}",
        changed.join("\n"),
        changed.len(),
        table.0.len(),
    );
    if std::env::var_os("EPIFLUX_FREEZE").is_some() {
        return table.write();
    }
    assert!(draws == DRAWS_VERSION, "the table has the draws {draws}, and not {DRAWS_VERSION}. Run:\n{REWRITE}");
    let new = table.missing_from(&frozen);
    assert!(new.is_empty(), "{}\n\nThese cases are not yet frozen. Run:\n{REWRITE}", new.join("\n"));
    let gone = frozen.missing_from(&table);
    assert!(gone.is_empty(), "{}\n\nThese frozen cases are gone. If that is meant, run:\n{REWRITE}", gone.join("\n"));
}
