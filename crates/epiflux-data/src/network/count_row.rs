//! Recognises a first row that gives the numbers of nodes and links, as `3 2` or `3 3 2`.

use std::ops::Range;

use super::spell_options;
use crate::error::quoted;
use crate::graph::check_declared;
use crate::table::{Row, Table, whole_number};

pub(super) struct CountRow {
    /// The ids that it declares. None if the file's ids are not numbers.
    pub nodes: Range<u64>,
    pub warning: String,
}

/// The row must give exactly the number of rows below it, and no fewer nodes than they use.
pub(super) fn find(table: &Table) -> Option<CountRow> {
    let top = &table.sample[0];
    let numbers: Vec<_> =
        top.cells[..top.filled_width()].iter().map(|cell| whole_number(cell)).collect::<Option<_>>()?;
    let (nodes, links) = match numbers[..] {
        [nodes, links] => (nodes, links),
        [nodes, again, links] if nodes == again => (nodes, links),
        _ => return None,
    };
    check_declared(usize::try_from(nodes).ok()?, table.text.len()).ok()?;
    let mut rows = table.rows_after(1).ok()?;
    let mut row = Row::default();
    let mut count = 0;
    let mut lowest = 1;
    let mut highest = 0;
    let mut words = std::collections::BTreeSet::new();
    while rows.read(&mut row).ok()? {
        count += 1;
        for id in [row.cell(0), row.cell(1)] {
            match whole_number(id) {
                Some(number) => (lowest, highest) = (number.min(lowest), number.max(highest)),
                None => _ = words.insert(id.to_owned()),
            }
        }
        if count > links || highest >= nodes + lowest || words.len() as u64 > nodes {
            return None;
        }
    }
    // In a tiny file a link fits by chance, so there the number of nodes must be exact.
    let is_exact = highest + 1 == nodes + lowest || words.len() as u64 == nodes;
    let is_plain = count >= 10 || top.filled_width() != table.sample.get(1)?.filled_width();
    if count < links.max(1) || !(is_exact || is_plain) {
        return None;
    }
    let row = quoted(top.text);
    let option = spell_options(&[("header", &false)]);
    Some(CountRow {
        nodes: if words.is_empty() { lowest..lowest + nodes } else { 0..0 },
        warning: format!(
            "line {}, {row}, was read as the numbers of nodes and links; if it is a link, use {option}",
            top.line
        ),
    })
}
