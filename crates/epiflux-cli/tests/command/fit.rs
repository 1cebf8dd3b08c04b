//! `fit`.

use crate::folder::{Folder, assert_has};

const FIT: &str = "fit network-sir --particles 50 --simulations 600 --free transmission_prob=0.005:0.3";
const CASES: &str =
    "date,ill,new\n2024-03-01,7,2\n2024-03-02,9,2\n2024-03-03,NA,4\n2024-03-04,1500,5\n2024-03-05,22,6\n";

fn with_cases() -> Folder {
    let folder = Folder::new();
    folder.write("cases.csv", CASES.replace("1500", "16"));
    folder
}

#[test]
fn a_fit_writes_the_same_draws_record_plot_and_report_at_any_threads() {
    let folder = with_cases();
    let fit = |threads: u32| {
        let matches =
            "--data cases.csv --match I=ill --match new_I=new --reporting new=0.3:1 --free initial_infected=1:9";
        let printed =
            folder.ok(&format!("{FIT} {matches} --out d.csv --plot p.svg --report r.html --threads {threads}"));
        (printed.out, printed.err, folder.contents())
    };
    let first = fit(1);
    assert!(first == fit(3));
    assert_has(&first.0, &["9 counts in cases.csv", "90% interval", "new.reporting"]);
    assert_has(&first.1, &["step 0 is taken to be 2024-02-29"]);
    assert_eq!(folder.header("d.csv"), "transmission_prob,initial_infected,new.reporting,weight");
    let total: f64 = folder.rows("d.csv").iter().map(|row| row["weight"].parse::<f64>().unwrap()).sum();
    assert!((total - 1.0).abs() < 1e-9);
    let record = folder.json("d.json");
    assert!(record["seed"] == 1 && record["data"]["start_date"] == "2024-02-29" && record["complete"] == true);
    assert!(record["parameters"].get("transmission_prob").is_none() && record["parameters"]["num_agents"] == 100);
    assert_has(
        &folder.text("r.html"),
        &["The data put transmission_prob at", "How the fit went", "epiflux fit network-sir"],
    );
    assert_has(&folder.text("p.svg"), &["ill, as I", "2024-03-03"]);
    folder.ok("run network-sir --draws d.csv --replicates 3");
}

#[test]
fn data_as_people_keep_them_give_the_draws_of_a_clean_file() {
    let folder = Folder::new();
    folder.write("clean.csv", CASES);
    let kept = "Ward report\n\nDate;Ill;New\n05.03.2024;22;6\n04.03.2024;1.500,0;5\n03.03.2024;;4\n02.03.2024;9;2\n01.03.2024;7;2\n";
    folder.write("kept.csv", kept);
    let draws = |data: &str| folder.ok(&format!("{FIT} --match I=ill --out - --data {data}")).out;
    assert_eq!(draws("kept.csv --dates day-first"), draws("clean.csv"));
    folder.write("either.csv", "date,ill\n01/02/2024,3\n02/03/2024,4\n");
    folder.refuses(&format!("{FIT} --match I=ill --data either.csv"), &["either.csv", "--dates day-first"]);
}

#[test]
fn mistakes_in_a_fit_are_refused_with_their_cause() {
    let folder = with_cases();
    folder.write("odd.csv", "day,new,less\n0,3,1\n2,4,-1\n5,4,1\n");
    let refuses = |flags: &str, words: &[&str]| folder.refuses(&format!("{FIT} --out d.csv {flags}"), words);
    for (flags, word) in [
        ("--match I=il", "`ill`"),
        ("--match new_i=new", "did you mean `new_I`"),
        ("--match I+new_I=ill", "cannot be added"),
        ("--match I=ill --match R=ill", "matched twice"),
        ("--match I=ill --free recovery_prob=0:1.5", "a number from 0 to 1"),
        ("--match I=ill --free recovery_prob=0.5:0.1", "must rise"),
        ("--match I=ill --free recovery_prob=0.1", "not a range"),
        ("--match I=ill --free recovery_prob=log_uniform(0,1)", "above 0"),
        ("--match I=ill --free recovery_prob=normal(3,1)", "lies outside"),
        ("--match I=ill --free recovery_prob=gamma(3,1)", "gamma(mean = "),
        ("--match I=ill --free initial_infected=0.5:3", "a whole number"),
        ("--match I=ill --free recovery=0:1", "did you mean `recovery_prob`"),
        ("--match I=ill --free transmission_prob=0:1", "free twice"),
        ("--match I=ill --set transmission_prob=0.1", "both set and free"),
        ("--match I=ill --steps 3", "line 5: 2024-03-04 is after the end of the run, which is 2024-03-03"),
        ("--match I=ill --start-date 2024-03-02", "line 2: the count of 2024-03-01 comes too early"),
        ("--match I=ill --reporting 30", "up to 1"),
        ("--match I=ill --delay new=3", "which no --match does"),
        ("--match I=ill --delay 3 --delay-sd 1", "cannot have a spread"),
        ("--match I=ill --period 7", "cannot have a period"),
        ("--match I=ill --dated-by-start", "rows of new cases"),
        ("--match I=ill --time-unit days", "holds dates"),
        ("--match new_I=new --period 7", "no longer than the gap"),
        ("--match I=ill --plot cases.csv", "SVG or PNG"),
    ] {
        refuses(&format!("--data cases.csv {flags}"), &[word]);
    }
    refuses("--data odd.csv --match I=less", &["odd.csv, line 3", "cannot be a count"]);
    refuses("--data odd.csv --match new_I=new", &["--period"]);
    refuses("--data odd.csv --match new_I=new --period 1", &["line 2", "come in step 1"]);
    refuses("--data odd.csv --match I=new --start-date 2024-01-01", &["no dates"]);
    folder.refuses(&format!("{FIT} --data cases.csv --match I=ill --out cases.csv"), &["an input"]);
    folder.refuses("fit sir --data cases.csv --match I=ill", &["nothing to fit"]);
}
