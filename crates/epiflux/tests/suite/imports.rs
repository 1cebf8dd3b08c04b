//! The folders of the core import each other in one direction only.
//!
//! It reads every path that starts with `crate` or `super`, and follows re-exports to the module that has the item.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path below the crate, or an item's.
type Name = Vec<String>;
/// Each module's code, without comments and tests.
type Modules = BTreeMap<Name, String>;

fn read_modules(folder: &Path, name: &Name, modules: &mut Modules) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let own = [&name[..], &[stem.to_owned()]].concat();
        if path.is_dir() {
            read_modules(&path, &own, modules);
        } else if stem != "tests" {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code: Vec<&str> = lines.filter(|line| !line.trim().starts_with("//")).collect();
            modules.insert(if ["mod", "lib"].contains(&stem) { name.clone() } else { own }, code.join("\n"));
        }
    }
}

/// The paths that `text` starts with, such as the two of `a::{b, c::d}`, and the text after them.
fn paths_at(text: &str) -> (Vec<Name>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        while !rest.trim_start().starts_with('}') {
            let (paths, after) = paths_at(rest);
            all.extend(paths);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return (all, &rest.trim_start()[1..]);
    }
    let (word, rest) = text.split_at(text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap());
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![Name::new()], rest), paths_at);
    (tails.into_iter().map(|tail| [vec![word.to_owned()], tail].concat()).collect(), rest)
}

/// The paths that follow each `lead` in a module's code, from the root of the crate.
fn paths_after(lead: &str, module: &Name, code: &str) -> Vec<Name> {
    let absolute = |path: Name| {
        let ups = path.iter().take_while(|part| *part == "super").count();
        if path[0] == "crate" { path[1..].to_vec() } else { [&module[..module.len() - ups], &path[ups..]].concat() }
    };
    let starts = code.match_indices(lead).map(|(at, _)| at).filter(|&at| !code[..at].ends_with("::"));
    let skipped = if lead.ends_with("::") { 0 } else { lead.len() };
    starts.flat_map(|at| paths_at(&code[at + skipped..]).0).map(absolute).collect()
}

/// The module that has the item of this path.
fn home(path: &Name, modules: &Modules) -> Name {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    let module = path[..depth].to_vec();
    let imports = paths_after("use ", &module, &modules[&module]);
    match imports.iter().find(|import| import.last() == path.get(depth) && *import != path) {
        Some(import) => home(import, modules),
        None => module,
    }
}

/// Each cycle among the top modules, or among the folders within one folder.
fn cycles(modules: &Modules) -> Vec<String> {
    let is_folder = |name: &[String]| modules.keys().any(|other| other.len() > name.len() && other.starts_with(name));
    let mut imports: BTreeMap<Name, BTreeSet<Name>> = BTreeMap::new();
    for (module, code) in modules {
        for path in ["crate::", "super::"].into_iter().flat_map(|lead| paths_after(lead, module, code)) {
            let other = home(&path, modules);
            let Some(fork) = module.iter().zip(&other).position(|(ours, theirs)| ours != theirs) else { continue };
            if fork == 0 || (is_folder(&module[..=fork]) && is_folder(&other[..=fork])) {
                imports.entry(module[..=fork].to_vec()).or_default().insert(other[..=fork].to_vec());
            }
        }
    }
    // Whatever imports nothing that is left, or is imported by nothing that is left, is on no cycle.
    while let Some(free) = imports
        .iter()
        .find(|(name, its)| {
            !its.iter().any(|other| imports.contains_key(other)) || !imports.values().any(|all| all.contains(*name))
        })
        .map(|(name, _)| name.clone())
    {
        imports.remove(&free);
    }
    let edges = imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let edges = edges.filter(|(_, to)| imports.contains_key(*to));
    edges.map(|(from, to)| format!("{} imports {}", from.join("/"), to.join("/"))).collect()
}

fn core() -> Modules {
    let mut modules = Modules::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../epiflux-core/src"), &Name::new(), &mut modules);
    modules
}

#[test]
fn no_folders_of_the_core_import_each_other() {
    assert_eq!(cycles(&core()), [""; 0]);
}

#[test]
fn a_cycle_is_found_however_its_import_is_written() {
    for (module, line, found) in [
        ("disease/state", "use crate::layers::Layers;", "disease imports layers"),
        ("disease/state", "use crate::{random::Key, run::{Run, RunState}};", "disease imports run"),
        ("formula/expr", "fn f(_: crate::Model) {}", "formula imports model"),
        ("population", "use super::context::Context;", "population imports context"),
        ("layers/partners/block", "use super::super::network::LISTING;", "layers/partners imports layers/network"),
    ] {
        let mut modules = core();
        modules.get_mut(&module.split('/').map(str::to_owned).collect::<Name>()).unwrap().push_str(line);
        assert!(cycles(&modules).iter().any(|edge| edge == found), "{line}");
    }
}
