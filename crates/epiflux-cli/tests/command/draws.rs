//! `--draws`.

use std::fs;

use crate::folder::{Folder, assert_has};

const SCENARIO: &str = r#"
steps = 5
start_date = 2024-01-01
disease = { states = ["S", "I"], start.I = 1 }
transitions = [{ from = "S", to = "I", caught_from = "I" }]
contacts.c = { network = "links", chance = "beta * if(masks, 0.5, 1)" }
[parameters]
beta = { value = 0.5, min = 0, max = 1 }
masks = false
other = 1.0
links = { value = "two.csv", type = "network" }
"#;

/// With the draws `d.csv`, of a fit that set a truth, a file and the start date.
fn fitted() -> Folder {
    let folder = Folder::new();
    folder.write("s.toml", SCENARIO);
    folder.write("two.csv", "1,2\n");
    folder.write("four.csv", "1,2\n2,3\n3,4\n");
    folder.write("cases.csv", "date,ill\n2024-03-02,1\n2024-03-04,2\n");
    folder
        .ok("fit s.toml --set masks=true --set links=four.csv --start-date 2024-03-01 --data cases.csv --match I=ill \
         --free beta=0:1 --reporting 0.5:1 --particles 50 --simulations 200 --out d.csv");
    folder
}

#[test]
fn each_replicate_runs_with_one_of_the_draws() {
    let folder = Folder::new();
    folder.write("d.csv", "transmission_prob,weight\n0,1\n0.3,1\n");
    let counts = |flags: &str| folder.ok(&format!("run network-sir --replicates 20 --steps 9 --out - {flags}")).out;
    let drawn = counts("--draws d.csv");
    let plain = [0.0, 0.3].map(|chance| counts(&format!("--set transmission_prob={chance}")));
    assert_eq!(drawn.lines().next().unwrap(), format!("{},draw", plain[0].lines().next().unwrap()));
    let mut rows = [0; 2];
    for (index, line) in drawn.lines().enumerate().skip(1) {
        let (counts, draw) = line.rsplit_once(',').unwrap();
        let draw: usize = draw.parse().unwrap();
        assert_eq!(Some(counts), plain[draw].lines().nth(index));
        rows[draw] += 1;
    }
    assert!(rows[0] > 30 && rows[1] > 30 && rows[0] + rows[1] == 200);
    folder.ok("run network-sir --draws d.csv --out c.csv");
    assert_eq!(folder.json("c.json")["parameters"]["transmission_prob"]["draws"], "d.csv");

    folder.refuses("run network-sir --draws d.csv --set transmission_prob=0.1", &["both by --set and by --draws"]);
    folder.refuses("run network-sir --draws d.csv --out d.csv", &["an input"]);
    folder.refuses("run network-sir --draws d.csv --same-world", &["--same-world"]);
    for (table, words) in [
        ("transmision_prob\n0.1\n", "did you mean `transmission_prob`"),
        ("transmission_prob\n0.1\n7\n", "bad.csv, line 3"),
        ("transmission_prob,weight\n0.1,1\n0.2,-1\n", "below 0"),
        ("transmission_prob,weight\n0.1,0\n", "add up"),
        ("transmission_prob,weight\n", "bad.csv"),
    ] {
        folder.write("bad.csv", table);
        folder.refuses("run network-sir --draws bad.csv", &[words]);
    }
}

#[test]
fn both_arms_of_a_comparison_take_the_same_draw_unless_the_alternative_sets_it() {
    let folder = Folder::new();
    folder.write("d.csv", "transmission_prob\n0\n1\n");
    let pairs = |change: &str| -> Vec<[bool; 2]> {
        folder.ok(&format!("compare network-sir --draws d.csv --replicates 30 --vs {change} --out c.csv"));
        folder
            .rows("c.csv")
            .iter()
            .map(|row| ["infections_base", "infections_alt"].map(|arm| row[arm] != "0"))
            .collect()
    };
    let spread = pairs("recovery_prob=0.2");
    assert!(
        spread.contains(&[true; 2]) && spread.contains(&[false; 2]) && spread.iter().all(|[base, other]| base == other)
    );
    assert!(folder.rows("c.csv").iter().all(|row| (row["draw"] == "1") == (row["infections_base"] != "0")));
    assert!(folder.header("c.csv").ends_with("attack_rate_alt,draw"));
    assert_eq!(pairs("transmission_prob=1"), spread.iter().map(|&[base, _]| [base, true]).collect::<Vec<_>>());
}

#[test]
fn a_projection_has_the_settings_of_its_fit() {
    let folder = fitted();
    let printed = folder.ok("run s.toml --draws d.csv --replicates 9 --out c.csv");
    assert_has(&printed.err, &["fit that made d.csv: masks=true, links=four.csv, step 0 on 2024-03-01"]);
    assert_has(&printed.err, &["no use of `ill.reporting`"]);
    assert!(!printed.err.contains("may not hold"));
    assert!(folder.header("c.csv").ends_with(",date,draw"));

    fs::copy(folder.path("d.csv"), folder.path("bare.csv")).unwrap();
    folder.write("march.toml", SCENARIO.replace("01-01", "03-01"));
    let by_hand =
        folder.ok("run march.toml --draws bare.csv --set masks=true --set links=four.csv --replicates 9 --out -");
    assert_eq!(by_hand.out, folder.text("c.csv"));
    assert_has(&by_hand.err, &["bare.csv has no record of a fit"]);

    let printed = folder.ok("compare s.toml --draws d.csv --vs masks=false --out p.csv");
    let record = folder.json("p.json");
    let arms = ["base", "alternative"].map(|arm| (&record[arm]["agents"], &record[arm]["parameters"]["masks"]));
    assert!(*arms[0].0 == 4 && *arms[1].0 == 4 && *arms[0].1 == true && *arms[1].1 == false);
    assert!(!printed.err.contains("may not hold"));
    folder.refuses("compare s.toml --draws d.csv --vs masks=false --out d.parquet", &["d.json", "an input"]);
}

#[test]
fn whatever_differs_from_the_fit_is_warned_of() {
    let folder = fitted();
    let warns = |flags: &str, words: &str| {
        for command in ["run", "compare --vs beta=0"] {
            let printed = folder.ok(&format!("{command} {flags} --draws d.csv --report r.html"));
            assert_has(&printed.err, &["the draws in d.csv may not hold here", words]);
            assert_has(&folder.text("r.html"), &["may not hold here"]);
        }
    };
    warns("s.toml --set masks=false", "masks = true, which --set overrides with false");
    // What the fit took from its scenario does not override an edit.
    folder.write("edited.toml", SCENARIO.replace("other = 1.0", "other = 2.5"));
    warns("edited.toml", "not that of edited.toml; other = 1.0, not 2.5");
    folder.write("four.csv", "1,2\n2,3\n");
    warns("s.toml", "other contents in four.csv");
    fs::remove_file(folder.path("four.csv")).unwrap();
    warns("s.toml", "links = four.csv, not two.csv");
}

#[test]
fn a_record_of_the_first_release_shows_its_settings_if_the_scenario_is_the_same() {
    let folder = fitted();
    let mut record = folder.json("d.json");
    record["fit"].as_object_mut().unwrap().retain(|key, _| key != "set" && key != "start_date");
    folder.write("d.json", record.to_string());
    let printed = folder.ok("run s.toml --draws d.csv");
    assert_has(&printed.out, &["4 agents", "With masks=true, links=four.csv, draws from d.csv"]);
    assert_has(&printed.err, &["step 0 on 2024-03-01, not 2024-01-01"]);
    folder.write("s.toml", format!("{SCENARIO}# edited"));
    assert_has(&folder.ok("run s.toml --draws d.csv").err, &["masks = true, not false"]);
}
