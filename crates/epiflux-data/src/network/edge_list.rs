//! Reads a table with one link in each row.

use super::columns::{Columns, WeightSource};
use super::header::Head;
use super::links::{Pairs, Repeats};
use super::scan::Scan;
use super::weights::Weights;
use super::{NetworkFile, NetworkOptions, Reading, spell_options, warnings};
use crate::error::quoted;
use crate::graph::MAX_NODES;
use crate::table::{Row, Table, is_number};
use crate::{DataError, Ids};

/// Below this many rows, two columns may well share no id by chance.
const ROWS_TO_EXPECT_OVERLAP: usize = 50;

pub(super) fn read(
    table: &Table,
    head: &Head,
    options: &NetworkOptions,
    mut reading: Reading,
) -> Result<NetworkFile, DataError> {
    let columns = Columns::choose(table, head, options, &mut reading)?;
    let pairs = read_pairs(table, head, columns, options.header, &mut reading, |_| {})?;
    // KONECT's fourth column is a time, so two rows are two events.
    let never_mirrors = columns.konect.is_some_and(|konect| konect.is_undirected || head.width > 3);
    let repeats = match columns.weight {
        WeightSource::Records => Repeats::AreCounted,
        _ if never_mirrors => Repeats::AreAdded,
        _ => Repeats::MayMirror,
    };
    pairs.merge(table.name, repeats, reading)
}

pub(super) fn check_head(table: &Table, head: &Head, reading: &mut Reading) -> Result<(), DataError> {
    check_shape(table, head)?;
    describe_head(table, head, reading);
    Ok(())
}

/// `on_pair` sees each row that gives a pair.
pub(super) fn read_pairs(
    table: &Table,
    head: &Head,
    columns: Columns,
    has_header: Option<bool>,
    reading: &mut Reading,
    on_pair: impl FnMut(&Row),
) -> Result<Pairs, DataError> {
    let mut weights = Weights::new(table, head, columns.weight);
    let mut scan = Scan::new(table, head, columns);
    scan.read_rows(&mut weights, reading, on_pair)?;
    let weights = weights.finish(reading)?;

    let Scan { nodes, mut pairs, classes, .. } = scan;
    if columns.ends_are_assumed && reading.rows >= ROWS_TO_EXPECT_OVERLAP && nodes.overlap(0, 1) == 0.0 {
        let [from, to] = columns.ends.map(|column| head.describe(column));
        let option = spell_options(&[("from", &"COLUMN"), ("to", &"COLUMN")]);
        reading.warnings.push(format!(
            "no id is in both {from} and {to}; check that they are the ends of links, and say so with {option}"
        ));
    }
    let (ids, indices) = nodes.into_ids();
    check_ids(table, head, columns, &ids)?;
    reading.warnings.extend(warnings::stray_ids(&ids));
    reading.warnings.extend(warnings::lookalike_ids(&ids));
    for end in pairs.as_flattened_mut() {
        *end = indices[*end as usize];
    }
    if has_header.is_none() {
        let links_of =
            |id: &str| ids.find(id).map_or(0, |node| pairs.iter().filter(|pair| pair.contains(&(node as u32))).count());
        reading.warnings.extend(head.doubt(table, columns.ends, links_of));
    }
    let traits = classes
        .into_iter()
        .filter_map(|classes| classes.finish(table, &indices, ids.len(), &mut reading.warnings))
        .collect();
    Ok(Pairs { ids, pairs, weights, traits })
}

fn check_shape(table: &Table, head: &Head) -> Result<(), DataError> {
    let top = &table.sample[head.title_rows];
    let cause = if head.first_row == table.sample.len() {
        format!("the header {} has no rows below it", quoted(top.text))
    } else if head.width < 2 {
        format!("{} is a single cell, but a link needs two ids", quoted(top.text))
    } else {
        return Ok(());
    };
    Err(DataError::at(table.name, top.line, cause)
        .help("write one link on each line, as two ids with a comma, semicolon, tab, pipe or space between them"))
}

fn describe_head(table: &Table, head: &Head, reading: &mut Reading) {
    reading.note("separator", table.separator.name());
    let header = if head.has_header_row() {
        format!("line {}", table.sample[head.title_rows].line)
    } else {
        (if head.names.is_empty() { "none" } else { "in a comment" }).to_owned()
    };
    reading.note("header", header);
    if let Some(counts) = &head.count_row {
        return reading.warnings.push(counts.warning.clone());
    }
    reading.note_count("title lines skipped", head.title_rows);
    // Above text ids, a phrase could as well be a link with the wrong separator.
    if head.title_rows > 0 && !head.has_header_row() && !is_number(table.sample[head.first_row].cell(0)) {
        let Row { line, text, .. } = table.sample[0];
        reading
            .warnings
            .push(format!("line {line}, {}, was skipped as a title; if it is one, begin it with #", quoted(text)));
    }
}

fn check_ids(table: &Table, head: &Head, columns: Columns, ids: &Ids) -> Result<(), DataError> {
    if ids.len() > MAX_NODES {
        return Err(DataError::new(
            table.name,
            format!("there are {} nodes, more than the limit of {MAX_NODES}", ids.len()),
        ));
    }
    let Some((id, cause)) = warnings::impossible_id(ids) else { return Ok(()) };
    let mut rows = table.rows_after(head.first_row)?;
    let mut row = Row::default();
    while rows.read(&mut row)? && !columns.ends.iter().any(|&column| row.cell(column) == id) {}
    Err(DataError::at(table.name, row.line, cause)
        .help("write each id in one way only; for a node with no links, leave the second id empty"))
}
