//! Imports run one way.

use std::path::{Path, PathBuf};

/// A module may import those of its own stage and of the stages before it.
const STAGES: [&[&str]; 13] = [
    &["clock", "control", "error", "host", "limits", "memory", "prefetch", "workers"],
    &["random"],
    &["formula"],
    &["spec"],
    &["inputs"],
    &["parameter"],
    &["compiler"],
    &["population"],
    &["disease"],
    &["layers", "scenario", "model", "world"],
    &["engine"],
    &["record"],
    &["internal", "literal", "lib"],
];

fn stage(module: &str) -> Option<usize> {
    STAGES.iter().position(|modules| modules.contains(&module))
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn no_module_imports_from_a_later_stage() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../epiflux-core/src");
    for file in files(source.clone()).iter().filter(|file| file.extension().is_some_and(|its| its == "rs")) {
        let top = Path::new(file.strip_prefix(&source).unwrap().iter().next().unwrap());
        let own = stage(top.file_stem().unwrap().to_str().unwrap()).unwrap_or_else(|| panic!("{top:?} has no stage"));
        for line in std::fs::read_to_string(file).unwrap().lines().filter(|line| !line.trim().starts_with("//")) {
            let mut modules = line.split("crate::").skip(1).filter_map(|path| stage(path.split([':', ';']).next()?));
            assert!(modules.all(|other| other <= own), "{}: {line}", file.display());
        }
    }
}
