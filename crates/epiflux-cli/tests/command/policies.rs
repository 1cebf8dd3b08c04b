//! What the policies did, counts by group, and dates.

use crate::folder::*;

const SCENARIO: &str = r#"
steps = 6
start_date = 2020-02-27
population = { size = 100, traits = { age = "uniform(0, 80)", sex = "table('=f': 1, 'm': 1)" } }
disease = { states = ["S", "I"], start.I = 10 }
transitions = [{ from = "S", to = "I", caught_from = "I" }]
contacts.near = { network = "watts_strogatz(4, 0)", chance = 0.1 }
contacts.far = { kind = "well-mixed", meetings = 1, chance = 0.1 }
policies.shots = { whom.per_day = 30, vaccinate.efficacy = 0.5 }
policies.shut = { start = 2020-02-29, at_most = 2, close = ["far"] }
policies.unused = { enabled = false, scale.near = 0 }
"#;

fn column(rows: &[Row], name: &str) -> Vec<u32> {
    rows.iter().map(|row| row[name].parse().unwrap()).collect()
}

#[test]
fn counters_have_dates_and_agree_with_the_counts() {
    let folder = Folder::new();
    folder.write("a.toml", SCENARIO);
    let printed = folder.ok("run a.toml --out counts.csv --counters counters.csv");
    assert!(!printed.err.contains("fired"), "{}", printed.err);
    let counts = folder.rows("counts.csv");
    let counters = folder.rows("counters.csv");
    assert_eq!(column(&counters, "shots_doses"), [0, 30, 30, 30, 10, 0, 0]);
    assert_eq!(column(&counters, "shut_on"), [0, 0, 1, 1, 0, 0, 0]);
    assert_eq!([&counts[2]["date"], &counters[3]["date"]], ["2020-02-29", "2020-03-01"]);
    let near = column(&counters, "infections_near");
    let far = column(&counters, "infections_far");
    assert_eq!(near.iter().zip(&far).map(|(near, far)| near + far).collect::<Vec<_>>(), column(&counts, "new_I"));
    assert_eq!(far[2..4], [0, 0]);
}

#[test]
fn the_summary_and_the_plot_show_the_policies() {
    let folder = Folder::new();
    folder.write("a.toml", SCENARIO);
    let printed = folder.ok("run a.toml --replicates 3 --plot a.svg");
    assert_has(&printed.out, &["Infections in", "6 days on, 100 doses", "2 days on"]);
    let plot = String::from_utf8(folder.bytes("a.svg")).unwrap();
    assert_has(&plot, &[">shut<", ">shots<", "Days from 2020-02-27"]);
    assert!(!plot.contains("unused") && !printed.out.contains("unused"));
}

#[test]
fn a_comparison_does_not_report_policies_that_are_switched_off() {
    let printed =
        Folder::new().ok("compare city-covid --set num_agents=500 --vs test_prob=0.5 --steps 30 --replicates 4");
    assert!(!printed.err.contains("fired"), "{}", printed.err);
}

#[test]
fn counts_by_group_add_up_and_keep_words_as_text() {
    let folder = Folder::new();
    folder.write("a.toml", SCENARIO);
    for (by, groups) in [("age:18,65", &["under 18", "18 to under 65", "65 and over"][..]), ("sex", &["'=f", "m"])] {
        folder.ok(&format!("run a.toml --out counts.csv --by {by} --by-out by.csv"));
        let rows = folder.rows("by.csv");
        assert_eq!(rows[..groups.len()].iter().map(|row| &row[&by[..3]]).collect::<Vec<_>>(), groups);
        for name in ["S", "new_I"] {
            let sums: Vec<u32> = column(&rows, name).chunks(groups.len()).map(|step| step.iter().sum()).collect();
            assert_eq!(sums, column(&folder.rows("counts.csv"), name));
        }
    }
    folder.refuses("run a.toml --by agee --by-out x.csv", &["did you mean `age`"]);
    folder.refuses("run a.toml --by age:65,18 --by-out x.csv", &["rising order"]);
    folder.refuses("run a.toml --by sex:1,2 --by-out x.csv", &["holds words"]);
    folder.refuses("run a.toml --by sex", &["--by-out"]);
}
