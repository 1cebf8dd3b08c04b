//! `--folder`, `--shard` and `merge`.

use std::fs;

use crate::folder::{Folder, assert_has};
use crate::sweeps::SWEEP;

fn outputs(folder: &Folder, command: &str) -> [Vec<u8>; 3] {
    folder.ok(&format!("{command} --out s.csv --report s.html"));
    ["s.csv", "s.json", "s.html"].map(|name| folder.bytes(name))
}

#[test]
fn shards_merge_to_the_bytes_of_one_go_and_faults_are_named() {
    let folder = Folder::new();
    let command = format!("{SWEEP} --vary avg_meetings=0.1:0.5:9 --vary avg_degree=5,6 --replicates 11");
    let shard = |number: u32, place: &str| folder.command(&format!("{command} --folder {place} --shard {number}/5"));
    // Jobs of an array start together.
    let jobs = [1, 4].map(|number| shard(number, "a").stderr(std::process::Stdio::null()).spawn().unwrap());
    assert!(jobs.map(|mut job| job.wait().unwrap().success()) == [true; 2]);
    let cut = &folder.bytes("a/shard-4-of-5.rows")[..200];
    folder.write("a/shard-4-of-5.rows", cut);
    folder.refuses("merge a --out s.csv", &["5 shards", "missing: 2-3,5", "unfinished: 4 (", "for K in 2-5"]);
    for (number, place) in [(2, "b"), (3, "b"), (4, "a"), (5, "b"), (1, "c")] {
        assert!(shard(number, place).output().unwrap().status.success());
    }
    folder.refuses("merge a b c", &["repeated: 1 (in a and c)"]);
    assert!(outputs(&folder, "merge b a") == outputs(&folder, &command));

    folder.refuses(&format!("{command} --folder a --shard 1/4"), &["begun in 5 shards"]);
    folder.refuses(&format!("{command} --folder a --shard 0/5"), &["from 1 to 5"]);
    folder.refuses(&format!("{command} --shard 1/5"), &["--folder"]);
    folder.refuses(&format!("{command} --folder a --shard 1/5 --out x.csv"), &["--shard", "--out"]);
    folder.refuses("merge a b --out a/epiflux-sweep.csv", &["an input"]);
    folder.refuses("merge nowhere", &["no such folder"]);
    folder.ok(&format!("{command} --seed 2 --folder d --shard 1/5"));
    folder.refuses("merge b d", &["another seed: 2, not 1"]);
    folder.write("a/shard-1-of-5.rows", folder.bytes("d/shard-1-of-5.rows"));
    folder.refuses("merge a b", &["shard-1-of-5.rows is not shard 1/5"]);
}

#[cfg(target_os = "linux")]
#[test]
fn runs_that_lacked_memory_are_tried_again_and_give_the_bytes_of_one_go() {
    let (small, large) = (Folder::new().under("-d 60000"), Folder::new());
    let command = "sweep mixing-seir --vary num_agents=100,3000000,200 --steps 1 --replicates 1 --threads 1";
    let place = small.path("f").display().to_string();
    let shard = |number: u32| format!("{command} --folder {place} --shard {number}/2");
    for number in [1, 2, 2] {
        small.ok(&shard(number));
    }
    assert_has(&large.ok(&format!("merge {place}")).err, &["1 of 3 runs failed", "--shard K/2, for K in 2"]);
    assert_has(&large.ok(&shard(2)).err, &["Trying again 1 run that failed"]);
    assert!(outputs(&large, &format!("merge {place}")) == outputs(&large, command));
}

#[test]
fn a_folder_is_not_resumed_under_anything_else() {
    let folder = Folder::new();
    let scenario = folder.ok("new sir").out;
    let links = "1,2\n2,3\n";
    folder.write("flu.toml", &scenario);
    ["x.csv", "y.csv"].iter().for_each(|name| folder.write(name, links));
    let command = "sweep flu.toml --set initial_infected=1 --vary network=x.csv,y.csv --folder f --out f/s.csv";
    folder.ok(command);
    let rows = folder.bytes("f/shard-1-of-1.rows");
    for (flags, words) in [
        ("--seed 2", "another seed: 1, not 2"),
        ("--replicates 3", "another number of replicates: 20, not 3"),
        ("--set recovery_prob=1", "another `recovery_prob`"),
        ("--steps 5", "another number of steps"),
        ("--stop-when-clear", "--stop-when-clear"),
        ("--same-world", "another --same-world"),
        ("--measure x=1", "other measures: none, not x=1"),
        ("--vary recovery_prob=0,1", "other values to vary"),
        ("--design sobol", "another design"),
    ] {
        folder.refuses(&format!("{command} {flags}"), &[words, "new folder"]);
    }
    let manifest = folder.text("f/epiflux-sweep.json");
    for (name, changed, words) in [
        ("y.csv", "1,2\n2,4\n".into(), "another input file: y.csv"),
        ("flu.toml", scenario.replace("150", "151"), "another scenario: flu.toml"),
        ("f/epiflux-sweep.json", manifest.replace("\"draws_version\": ", "\"draws_version\": 99"), "another version"),
        (
            "f/epiflux-sweep.json",
            manifest.replace("\"draws_version\": ", "\"draws_version\": 99"),
            "`merge` still reads",
        ),
        ("f/epiflux-sweep.json", manifest.replace("\"format\": 1", "\"format\": 9"), "f is in format 9"),
        ("f/epiflux-sweep.json", manifest[..99].into(), "is damaged"),
    ] {
        let earlier = folder.bytes(name);
        folder.write(name, changed);
        folder.refuses(command, &[words]);
        folder.write(name, earlier);
    }
    assert_has(&folder.ok(command).err, &["already holds 40 of 40 runs"]);
    assert_eq!(folder.bytes("f/shard-1-of-1.rows"), rows);
}

#[test]
fn a_merge_records_the_way_of_drawing_of_its_folder() {
    let folder = Folder::new();
    let sweep = format!("{SWEEP} --vary avg_meetings=0.1,0.5 --replicates 2 --folder f");
    folder.ok(&format!("{sweep} --out ours.csv"));
    let other = epiflux::DRAWS_VERSION + 1;
    let mut manifest = folder.json("f/epiflux-sweep.json");
    manifest["sweep"]["account"]["draws_version"] = other.into();
    // The file of rows begins with the start of the manifest's checksum.
    let fingerprint = || epiflux::Input::new("", &folder.bytes("f/epiflux-sweep.json")).sha256[..16].to_owned();
    let earlier = fingerprint();
    folder.write("f/epiflux-sweep.json", manifest.to_string());
    folder.write("f/shard-1-of-1.rows", folder.text("f/shard-1-of-1.rows").replace(&earlier, &fingerprint()));

    folder.refuses(&sweep, &["draws differently"]);
    folder.ok("merge f --out s.csv --report s.html");
    assert_eq!(folder.text("s.csv"), folder.text("ours.csv"));
    assert_eq!(folder.json("s.json")["draws_version"], other);
    assert_has(&folder.text("s.html"), &[&format!("(draws version {other})")]);
}

/// Never regenerate the fixture: it stands for the folders that users have.
#[test]
fn a_folder_of_the_first_format_still_opens() {
    let folder = Folder::new();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/sweep-format-1");
    let merged = folder.command("merge --out s.csv --report s.html").arg(fixture).output().unwrap();
    assert!(merged.status.success(), "{merged:?}");
    assert_eq!(folder.text("s.csv"), fs::read_to_string(format!("{fixture}/expected.csv")).unwrap());
    assert_has(&folder.text("s.html"), &["With epiflux 0.1.0", "Transitions"]);
}

/// Nor this one.
#[test]
fn a_folder_of_the_first_format_still_knows_its_world_and_its_policies() {
    let folder = Folder::new();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/sweep-format-1-policy");
    let merged = folder.command("merge --out s.csv").arg(fixture).output().unwrap();
    assert_has(&String::from_utf8_lossy(&merged.stderr), &["`unmet` fired in no replicate"]);
    assert!(!String::from_utf8_lossy(&merged.stderr).contains("`met`"));
    assert_eq!(folder.json("s.json")["same_world"], true);
}

#[test]
fn an_output_may_not_be_the_rows_that_are_still_to_come() {
    let folder = Folder::new();
    let printed = folder.exits(2, &format!("{SWEEP} --vary beta=0,1 --folder f --out f/shard-1-of-1.rows"));
    assert_has(&printed.err, &["an input", "--out"]);
}

#[cfg(unix)]
mod signals {
    use std::process::Stdio;
    use std::time::Duration;

    use super::*;
    use crate::unix::{Running, wait_until};

    #[test]
    fn a_sweep_killed_at_random_moments_ends_with_the_same_bytes() {
        let folder = Folder::new();
        let command = format!("{SWEEP} --vary avg_meetings=0.1:0.5:40 --replicates 100");
        let resumed = format!("{command} --folder f");
        let rows = || fs::read_to_string(folder.path("f/shard-1-of-1.rows")).unwrap_or_default().lines().count();
        let mut random = 1_u64;
        let mut cut_short = 0;
        for round in 0..14 {
            let earlier = rows();
            let _killed_on_drop =
                Running(folder.command(&format!("{resumed} --out s.csv")).stderr(Stdio::null()).spawn().unwrap());
            // The first rounds strike during the start, and the others once rows are flowing, however slow the machine.
            if round >= 6 && earlier <= 4000 {
                wait_until(|| rows() > earlier.max(1));
            }
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            std::thread::sleep(Duration::from_micros(random >> 50));
            cut_short += usize::from((2..4000).contains(&rows()));
        }
        assert!(cut_short > 0);
        assert!(outputs(&folder, &resumed) == outputs(&folder, &command));
    }

    #[test]
    fn ctrl_c_keeps_the_finished_rows() {
        let long = format!("{SWEEP} --vary beta=0:1:1000 --replicates 1000 --out s.csv");
        let cases = [
            (long.clone(), &["s.csv", "s.partial.csv", "s.partial.json"][..], "finished_runs"),
            (
                "compare network-sir --vs transmission_prob=0 --replicates 999999999 --out s.csv".into(),
                &["s.csv", "s.partial.csv", "s.partial.json"],
                "finished_pairs",
            ),
            (format!("{long} --folder f"), &["f", "s.csv"], ""),
        ];
        for (command, names, key) in cases {
            let folder = Folder::new();
            folder.write("s.csv", "earlier");
            let mut run = Running(folder.command(&command).stderr(Stdio::piped()).spawn().unwrap());
            let has_rows =
                |name: &String| folder.path(name).metadata().is_ok_and(|file| file.is_file() && file.len() > 1000);
            wait_until(|| folder.names().iter().chain([&"f/shard-1-of-1.rows".into()]).any(has_rows));
            run.interrupt();
            assert_eq!(run.exit_code(), Some(130));
            assert_eq!(folder.names(), names);
            assert_eq!(folder.text("s.csv"), "earlier");
            let finished =
                folder.text(if key.is_empty() { "f/shard-1-of-1.rows" } else { "s.partial.csv" }).lines().count() - 1;
            let said = std::io::read_to_string(run.0.stderr.take().unwrap()).unwrap();
            assert_has(&said.replace(',', ""), &[&format!("Interrupted with {finished} of")]);
            assert!(key.is_empty() || folder.json("s.partial.json")[key] == finished);
        }
    }
}
