//! `--epidemiology`, `--rt`, `--tree` and `--r0`.

use crate::folder::{Folder, assert_has};

const SMALL: &str = "sir --set num_agents=500 --set recovery_prob=0.5 --set transmission_prob=0.15";

#[test]
fn the_tree_and_r_over_time_agree_with_the_events_at_any_threads() {
    let folder = Folder::new();
    let run = |threads: u32| {
        let files = "--events e.csv --tree t.csv --rt r.csv --report p.html";
        let printed = folder.ok(&format!("run {SMALL} --replicates 5 --epidemiology {files} --threads {threads}"));
        (printed.out, folder.contents())
    };
    let (out, files) = run(1);
    assert!((out.clone(), files) == run(3));
    assert_has(&out, &["R0", "Generation interval, days", "Runs that died out"]);
    assert_has(&folder.text("p.html"), &["Who infected whom", "R over time"]);
    let links = |name: &str| -> Vec<[String; 4]> {
        let rows = folder.rows(name).into_iter().filter(|row| !row["source"].is_empty());
        rows.map(|row| ["replicate", "step", "source", "agent"].map(|column| row[column].clone())).collect()
    };
    assert!(links("t.csv").len() > 100 && links("t.csv") == links("e.csv"));
    let cases: usize = folder.rows("r.csv").iter().map(|row| row["cases"].parse::<usize>().unwrap()).sum();
    assert_eq!(cases, links("e.csv").len() + 5 * 10);
    assert_eq!(folder.json("t.json"), folder.json("r.json"));
}

#[test]
fn a_stated_r0_sets_the_parameter_that_it_prints() {
    let folder = Folder::new();
    let scenario = "sir --set num_agents=2000 --set recovery_prob=1";
    let printed = folder.ok(&format!("run {scenario} --r0 2 --r0-by transmission_prob --out a.csv"));
    let chance = folder.json("a.json")["parameters"]["transmission_prob"].as_f64().unwrap();
    // Ten neighbours for one step.
    assert!((chance - 0.2).abs() < 0.005, "{chance}");
    assert_has(&printed.err, &[&format!("transmission_prob={chance} gives R0 2")]);
    folder.ok(&format!("run {scenario} --set transmission_prob={chance} --out b.csv"));
    assert_eq!(folder.text("a.csv"), folder.text("b.csv"));
}

#[test]
fn an_r0_that_could_not_take_effect_is_refused() {
    let folder = Folder::new();
    folder.refuses("run sir --r0 2", &["--r0-by"]);
    folder.refuses("run sir --r0-by transmission_prob", &["--r0 <R0>"]);
    folder.refuses("run sir --r0 nan --r0-by transmission_prob", &["above 0"]);
    folder.refuses(&format!("run {SMALL} --r0 2 --r0-by transmission_prob"), &["both by --set and by --r0"]);
    folder.refuses("run sir --tree tree.json", &["--tree writes CSV"]);
}

#[test]
fn a_sweep_and_both_arms_of_a_comparison_take_the_value_that_gives_the_base_its_r0() {
    let folder = Folder::new();
    let scenario = "sir --set num_agents=200 --set recovery_prob=1 --replicates 3";
    let r0 = "--r0 2 --r0-by transmission_prob";
    folder.ok(&format!("run {scenario} {r0} --out a.csv"));
    let set = format!("--set transmission_prob={}", folder.json("a.json")["parameters"]["transmission_prob"]);
    for (command, change) in [("sweep", "--vary initial_infected=5,50"), ("compare", "--vs network=erdos_renyi(0.02)")]
    {
        let table = |flags: &str| folder.ok(&format!("{command} {scenario} {change} {flags} --out -")).out;
        assert!(table(r0) == table(&set) && table(&set) != table(""), "{command}");
    }
    folder.refuses(&format!("sweep sir {r0} --vary transmission_prob=0.1,0.2"), &["both by --vary and by --r0"]);
}

#[test]
fn what_r0_assumes_or_why_there_is_none_is_said() {
    let folder = Folder::new();
    let scenario = |meetings: &str, transition: &str, policy: &str| {
        let text = format!(
            "steps = 30\nparameters.beta = 0.5\npopulation = {{ size = 2000, traits.W = 0 }}\n\
             disease = {{ states = ['S', 'I', 'R'], start.I = 5 }}\n\
             transitions = [{{ from = 'S', to = 'I', caught_from = 'I' }}, {{ from = 'I', to = 'R', after = 4 }}, {transition}]\n\
             contacts.all = {{ kind = 'well-mixed', meetings = '{meetings}', chance = 1 }}\n{policy}"
        );
        folder.write("s.toml", text);
    };
    scenario("beta * (day % 7 < 5) * (1 + cos(day / 58))", "", "");
    let printed = folder.ok("run s.toml --epidemiology --r0 2 --r0-by beta");
    for text in [&printed.out, &printed.err] {
        assert_has(text, &["throughout a cycle of 7 days", "at the start of the run"]);
    }
    scenario("beta", "{ from = 'S', to = 'I', rate = 'W' }", "policies.water.set.W = 'I / N'");
    let printed = folder.ok("run s.toml --epidemiology --rt r.csv");
    assert_has(&printed.out, &["by way of the policy `water`", "There is no R over time"]);
    assert_has(&printed.err, &["there is no R over time"]);
    assert!(folder.rows("r.csv").iter().all(|row| row["r"].is_empty()));
    folder.refuses("run s.toml --r0 2 --r0-by beta", &["by way of the policy `water`"]);
}
