//! Under a cap on memory, a command ends with its result or with an error that names the cause.

use crate::folder::{Folder, assert_has};
use crate::streaming::ENDEMIC;

const CAP: &str = "-d 80000";
const SIR: &str = r#"
disease = { states = ["S", "I", "R"], start.I = 10 }
transitions = [{ from = "S", to = "I", caught_from = "I" }, { from = "I", to = "R", after = 7 }]
"#;
const MIXED: &str = r#"contacts.c = { kind = "well-mixed", meetings = 1, chance = 0.1 }"#;

/// With `s.toml`, which has these lines.
fn capped(lines: &[&str]) -> Folder {
    let folder = Folder::new().under(CAP);
    folder.write("s.toml", lines.join("\n"));
    folder
}

#[test]
fn a_run_that_cannot_start_is_refused_for_its_greatest_part() {
    let walkers = r#"contacts.c = { kind = "walkers", width = 60000, height = 50000, chance = 0.1 }"#;
    let network = r#"contacts.c = { network = "watts_strogatz(2000, 0.1)", chance = 0.1 }"#;
    for (size, steps, layer, words) in [
        (100, 5, walkers, ["for the 3000000000 cells of the layer `c`", "smaller width"]),
        (50_000, 5, network, ["for the links of the layer `c`", "fewer links"]),
        (100, 9_000_000, MIXED, ["for the counts of 9000000 steps", "fewer steps"]),
        (50_000_000, 5, MIXED, ["for 50000000 agents", "fewer agents"]),
    ] {
        let folder = capped(&[&format!("steps = {steps}\npopulation.size = {size}"), SIR, layer]);
        folder.refuses("run s.toml", &[words[0], words[1], "is free under `ulimit -d`"]);
    }
}

#[test]
fn births_and_links_that_explode_are_refused() {
    let births = capped(&["steps = 100\npopulation = { size = 1000, births = 0.5 }", SIR, MIXED]);
    let forming = r#"contacts.c = { network = "erdos_renyi(0.0001)", forming = 30, breaking = 0, chance = 0 }"#;
    let links = capped(&["steps = 1000\npopulation.size = 30000", SIR, forming]);
    for threads in [1, 4] {
        let run = format!("run s.toml --replicates 4 --threads {threads} --out c.csv");
        births.refuses(&run, &["not enough memory for the agents who are born"]);
        links.refuses(&run, &["not enough memory for the links"]);
    }
}

#[test]
fn a_run_that_outgrows_the_memory_is_one_row_of_a_sweep_on_any_threads() {
    let folder = capped(&["steps = 30\nparameters.b = 0.0\npopulation = { size = 1000, births = \"b\" }", SIR, MIXED]);
    for threads in [1, 4] {
        folder
            .ok(&format!("sweep s.toml --vary b=0.22,0.9,0.1 --replicates 2 --threads {threads} --out {threads}.csv"));
    }
    assert_eq!(folder.text("1.csv"), folder.text("4.csv"));
    for row in folder.rows("1.csv") {
        match row["b"].as_str() {
            "0.9" => assert_has(&row["error"], &["not enough memory for the agents who are born"]),
            _ => assert_eq!(row["error"], ""),
        }
    }
}

#[test]
fn the_contacts_that_tracing_remembers_are_counted() {
    let mixed = r#"contacts.c = { kind = "well-mixed", meetings = 60, turn = "both", chance = 0.005 }"#;
    let redrawn = r#"contacts.c = { network = "watts_strogatz(60, 0.1)", redraw_every = 1, chance = 0.005 }"#;
    for layer in [mixed, redrawn] {
        let tracing =
            r#"policies.t = { whom = { contacts_of = "I", days_back = "back" }, days = 5, transmission = 1 }"#;
        let folder = capped(&["steps = 25\npopulation.size = 20000\nparameters.back = 25", SIR, layer, tracing]);
        folder.refuses("run s.toml --threads 1", &["not enough memory for the contacts that tracing remembers"]);
        folder.ok("run s.toml --threads 1 --steps 4 --set back=2");
    }
}

#[test]
fn what_goes_to_a_file_is_not_kept() {
    // Kept whole, each of these takes more than the cap.
    for (size, options) in [
        (40_000, "--steps 250 --events /dev/null --threads 1"),
        (40_000, "--steps 250 --events /dev/null --replicates 3 --threads 3"),
        (2000, "--steps 500 --by zone --by-out /dev/null"),
        (10_000, "--steps 700 --epidemiology --tree /dev/null"),
    ] {
        let folder = capped(&[ENDEMIC]);
        folder.ok(&format!("run s.toml --set size={size} --out c.csv {options}"));
        assert!(folder.rows("c.csv").last().unwrap()["I"].parse::<u32>().unwrap() > size / 3, "{options}");
    }
}

#[test]
fn a_long_run_and_large_groups_fit_where_little_of_them_is_kept() {
    let long = capped(&["steps = 2_000_000\npopulation.size = 10", SIR, MIXED]);
    long.ok("run s.toml --out /dev/null");
    let groups = r#"contacts.c = { kind = "groups", size = 10000, chance = 0.00001 }"#;
    let crowded = capped(&["steps = 2\npopulation.size = 30000", &SIR.replace("I = 10", "I = 9000"), groups]);
    assert_has(&crowded.ok("run s.toml").out, &["Attack rate"]);
}

#[test]
fn a_replicate_that_fits_only_alone_is_run_again_and_written_once() {
    let growing = ENDEMIC.replace("size = \"size\"", "size = \"size\", births = 0.45");
    let [free, tight] = [Folder::new(), Folder::new().under(CAP)].map(|folder| {
        folder.write("s.toml", &growing);
        folder.ok("run s.toml --set size=40000 --steps 6 --replicates 4 --threads 4 --events e.csv");
        folder.bytes("e.csv")
    });
    assert!(free.len() > 4_000_000 && free == tight);
}

#[test]
fn contacts_towns_and_files_that_cannot_fit_are_refused() {
    let dense = r#"contacts.c = { kind = "groups", size = 10000, chance = 0.9 }"#;
    let crowded = capped(&["steps = 2\npopulation.size = 30000", &SIR.replace("I = 10", "I = 9000"), dense]);
    crowded.refuses("run s.toml", &["not enough memory for the contacts that infect in one step"]);

    let folder = Folder::new().under(CAP);
    folder.refuses("town generated(20000,zones=10000) --out t.town", &["not enough memory for the town"]);
    folder.write("links.csv", "1,2\n".repeat(2_000_000));
    folder.refuses("inspect links.csv", &["not enough memory for the file links.csv"]);
    std::fs::File::create(folder.path("huge.csv")).unwrap().set_len(2200 << 20).unwrap();
    assert_has(&folder.exits(2, "inspect huge.csv").err, &["huge.csv", "the limit of 2 GiB"]);
}

#[test]
fn memory_that_nothing_has_counted_still_ends_in_an_error_and_leaves_no_file() {
    let folder = Folder::new().under("-d 50000");
    // Ids that are all new take far more than a reader's estimate.
    folder.write("links.csv", (0..300_000).map(|row| format!("a{row},b{row}\n")).collect::<String>());
    folder.refuses("run sir --set network=links.csv --out c.csv", &["not enough memory for", "more bytes"]);
}
