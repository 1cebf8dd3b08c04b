//! Tables that are written while their replicates run.

use epiflux::epidemiology::Tree;
use epiflux::{Ensemble, Grouping, Model, Replicate, Scenario, csv};

use crate::folder::Folder;

type Format = fn(&Model, &Replicate) -> Vec<u8>;

/// About a third of the agents change state in every step.
pub const ENDEMIC: &str = r#"
parameters.size = 2000
steps = 80
population = { size = "size", traits.zone = "uniform_whole(1, 1000)" }
disease = { states = ["S", "I"], start.I.share = 0.3 }
transitions = [{ from = "S", to = "I", caught_from = "I" }, { from = "I", to = "S", chance = 0.3 }]
contacts.c = { kind = "well-mixed", meetings = 2, chance = 0.6 }
"#;

#[test]
fn tables_written_in_parts_are_those_of_the_whole_records_on_any_threads() {
    let model = Model::compile(&Scenario::from_text("s", ENDEMIC).unwrap()).unwrap();
    let mut ensemble = Ensemble::new(4);
    ensemble.first_replicate = 7;
    ensemble.events = true;
    ensemble.by = Some(Grouping::parse(&model, "zone").unwrap());
    let records = ensemble.run(&model).unwrap();
    let tree = |model: &Model, record: &Replicate| Tree::of(model, record).unwrap().csv(model);
    let formats: [(&str, Format); 5] = [
        ("out", csv::counts),
        ("events", csv::events),
        ("tree", tree),
        ("counters", csv::counters),
        ("by-out", csv::group_counts),
    ];
    let flags: String = formats.iter().map(|(name, _)| format!(" --{name} {name}.csv")).collect();
    for threads in [1, 4] {
        let folder = Folder::new();
        folder.write("s.toml", ENDEMIC);
        folder.ok(&format!("run s.toml --first-replicate 7 --replicates 4 --by zone --threads {threads}{flags}"));
        for (name, format) in formats {
            let whole: Vec<u8> = records.iter().flat_map(|record| format(&model, record)).collect();
            let written = folder.text(&format!("{name}.csv"));
            assert!(written.split_once('\n').unwrap().1.as_bytes() == whole, "{name} on {threads} threads");
        }
        assert!(folder.bytes("events.csv").len() > 4_000_000);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_takes_back_the_rows_of_an_unfinished_replicate() {
    use crate::unix::{Running, wait_until};

    let folder = Folder::new();
    folder.write("s.toml", ENDEMIC);
    let run = "run s.toml --steps 1000 --threads 1";
    folder.ok(&format!("{run} --events one.csv"));
    let one = folder.bytes("one.csv").len() as u64;
    let mut command = folder.command(&format!("{run} --replicates 1000 --events e.csv"));
    let mut running = Running(command.stdout(std::process::Stdio::null()).spawn().unwrap());
    wait_until(|| folder.names().iter().any(|name| folder.path(name).metadata().unwrap().len() > one + one / 5));
    running.interrupt();
    assert_eq!(running.exit_code(), Some(130));
    let last = String::from_utf8(folder.bytes("e.partial.csv")).unwrap().lines().next_back().unwrap().to_owned();
    assert_eq!(last.split(',').nth(1), Some("1000"), "{last}");
}
