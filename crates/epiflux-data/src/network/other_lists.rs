//! Recognises lists of nodes or of neighbours, whose rows would pass for links.

use std::collections::BTreeSet;

use super::header::Head;
use super::names::find_ends;
use super::{SAVE_AS_NETWORK, spell_options};
use crate::DataError;
use crate::table::{Table, filled_lines, plain_name};

const LINES_EXAMINED: usize = 10_000;

pub(super) fn refuse(table: &Table, head: &Head) -> Result<(), DataError> {
    let lines: Vec<_> = filled_lines(table.text).take(LINES_EXAMINED).collect();
    let format = if table.comments.get(1).is_some_and(|comment| comment.starts_with("GMT ")) {
        "an adjacency list from networkx"
    } else if is_lgl(&lines) {
        "an LGL file"
    } else if is_tgf(&lines) {
        "a TGF file"
    } else if is_node_table(&head.names) {
        "a table of nodes"
    } else {
        return Ok(());
    };
    let option = spell_options(&[("from", &1), ("to", &2)]);
    Err(DataError::new(table.name, format!("this seems to be {format}, not a list of links"))
        .help(format!("{SAVE_AS_NETWORK}; if each row is a link, use {option}")))
}

fn word(line: &str, index: usize) -> &str {
    line.split_whitespace().nth(index).unwrap_or("")
}

/// `# ann`, then each of her neighbours on a line, with or without a weight.
fn is_lgl(lines: &[&str]) -> bool {
    if !lines.first().is_some_and(|line| line.starts_with("# ")) {
        return false;
    }
    let mut owner = "";
    let mut owners = BTreeSet::new();
    let mut links = BTreeSet::new();
    let fits = lines.iter().all(|line| {
        let is_new = match word(line, 0) {
            "#" => {
                owner = word(line, 1);
                owners.insert(owner)
            }
            neighbour => links.insert((owner, neighbour)),
        };
        is_new && word(line, 2).is_empty()
    });
    fits && owners.len() > 1 && links.iter().any(|(_, neighbour)| owners.contains(neighbour))
}

/// Nodes with their labels, a lone `#`, and then the links.
fn is_tgf(lines: &[&str]) -> bool {
    let Some(mark) = lines.iter().position(|line| *line == "#") else { return false };
    let nodes = &lines[..mark];
    let links = &lines[mark + 1..];
    let ids: BTreeSet<_> = nodes.iter().map(|line| word(line, 0)).collect();
    ids.len() == nodes.len()
        && !links.is_empty()
        && nodes.iter().any(|line| !ids.contains(word(line, 1)))
        && links.iter().all(|line| ids.contains(word(line, 0)) && ids.contains(word(line, 1)))
}

/// Gephi exports one beside its table of links.
fn is_node_table(names: &[String]) -> bool {
    matches!(names, [id, label, ..] if plain_name(id) == "id" && matches!(&*plain_name(label), "label" | "name"))
        && find_ends(names).is_none()
}
