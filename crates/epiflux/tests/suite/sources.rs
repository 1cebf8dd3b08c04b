//! Rules about the library's own text.

use std::path::{Path, PathBuf};

/// The Rust files of one of the project's crates.
fn sources(name: &str) -> Vec<PathBuf> {
    fn files(path: PathBuf) -> Vec<PathBuf> {
        match path.read_dir() {
            Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
            Err(_) => vec![path],
        }
    }
    let mut all = files(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"));
    all.retain(|file| file.extension().is_some_and(|its| its == "rs"));
    assert!(!all.is_empty(), "{name} has no sources");
    all
}

const LIBRARIES: [&str; 8] = [
    "epiflux",
    "epiflux-app",
    "epiflux-core",
    "epiflux-data",
    "epiflux-experiment",
    "epiflux-py",
    "epiflux-report",
    "epiflux-studio",
];

fn assert_no_line(files: impl Iterator<Item = PathBuf>, is_wrong: fn(&str) -> bool, advice: &str) {
    for file in files {
        for line in std::fs::read_to_string(&file).unwrap().lines() {
            assert!(!is_wrong(line), "{}: {}\n{advice}", file.display(), line.trim());
        }
    }
}

/// Whether a word begins with two dashes and a letter, or with two dashes and a name to be filled in.
fn holds_a_flag(line: &str) -> bool {
    line.match_indices("--").any(|(start, _)| {
        let begins_a_word = !line[..start].ends_with(|letter: char| letter.is_alphanumeric() || "-!".contains(letter));
        begins_a_word && line[start + 2..].starts_with(|letter: char| letter.is_ascii_lowercase() || letter == '{')
    })
}

#[test]
fn no_library_names_a_flag() {
    assert!(["write --steps 5", "`--{key}`", "\"--dated-by-start is"].into_iter().all(holds_a_flag));
    assert!(!["  --> a.toml", "a--b", "<!--x"].into_iter().any(holds_a_flag));
    // It writes the command that repeats a result, which is no message.
    let files = LIBRARIES.into_iter().flat_map(sources).filter(|file| !file.ends_with("epiflux-app/src/command.rs"));
    assert_no_line(files, holds_a_flag, "Name the option with `epiflux_data::spelling::option`.");
}

#[test]
fn no_library_hides_an_item() {
    let files = LIBRARIES.into_iter().chain(["epiflux-cli"]).flat_map(sources);
    assert_no_line(
        files,
        |line| line.contains("doc(hidden)"),
        "Make it a free function that `epiflux` does not re-export.",
    );
}
