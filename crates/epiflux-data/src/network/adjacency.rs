//! Reads an adjacency matrix, with or without labels. One whose sides name different nodes is a two-mode network.

use std::collections::{BTreeMap, BTreeSet};

use super::header::Head;
use super::{NetworkFile, NetworkOptions, Reading, from_graph, spell_options};
use crate::DataError;
use crate::error::{counted, quoted};
use crate::graph::Graph;
use crate::table::{NumberColumn, Row, Separator, Table, is_gap, is_number, plain_name};

pub(super) fn read(
    table: &Table,
    head: &Head,
    options: &NetworkOptions,
    mut reading: Reading,
) -> Result<NetworkFile, DataError> {
    if options.weight.is_some() || options.to.is_some() {
        return Err(DataError::new(table.name, "this is an adjacency matrix, which has no columns to pick")
            .help(as_edge_list()));
    }
    let layout = Layout::find(table, head.title_rows, options.header)?;
    let mut graph = Graph::default();
    let column_nodes = layout.add_nodes(table, &mut graph)?;
    let is_two_mode = graph.node_count() > layout.lines.len();
    reading.layout = if is_two_mode { "two-mode matrix" } else { "adjacency matrix" }.to_owned();
    reading.details.retain(|(label, _)| label != "header");

    let mut rows = table.rows_after(layout.first_row)?;
    let mut row = Row::default();
    let left = usize::from(layout.side.is_some());
    let mut node = 0;
    let mut numbers = NumberColumn::default();
    while rows.read(&mut row)? {
        let width = left + column_nodes.len();
        if row.filled_width() > width
            || (row.cells.len() < width && (left == 0 || table.separator == Separator::Spaces))
        {
            let message =
                format!("the row has {}, but the matrix has {width} columns", counted(row.cells.len(), "cell"));
            return Err(DataError::at(table.name, row.line, message).help(as_edge_list()));
        }
        for (cell, &other) in
            row.cells.iter().skip(left).zip(&column_nodes).filter(|(cell, _)| *cell != "0" && !is_gap(cell))
        {
            match numbers.read(cell, row.line) {
                Some(0.0) => numbers.forget_last(),
                Some(0.0..) => _ = graph.link([node, other], row.line),
                _ => {
                    return Err(DataError::at(
                        table.name,
                        row.line,
                        format!("{} is not a number of 0 or more", quoted(cell)),
                    ));
                }
            }
        }
        node += 1;
    }
    let weights = numbers.finish(table.name, table.number_style(layout.first_row), &mut reading.warnings)?;
    let attribute = graph.of_edges.slot("weight");
    weights.into_iter().zip(0..).for_each(|(weight, edge)| attribute.set(edge, &weight.to_string()));
    from_graph::convert(table.name, graph, &[], None, reading)
}

fn as_edge_list() -> String {
    format!("if it is a list of links, use {}", spell_options(&[("from", &1), ("to", &2)]))
}

struct Layout {
    /// The index of the first row of entries among the table's rows.
    first_row: usize,
    lines: Vec<usize>,
    columns: usize,
    above: Option<Vec<String>>,
    side: Option<Vec<String>>,
}

impl Layout {
    fn find(table: &Table, title_rows: usize, has_header: Option<bool>) -> Result<Self, DataError> {
        let mut rows = table.rows_after(title_rows)?;
        let mut row = Row::default();
        let mut firsts = Vec::new();
        let mut lines = Vec::new();
        let mut width = 0;
        while rows.read(&mut row)? {
            width = if lines.len() < 2 { row.filled_width() } else { width.max(row.filled_width()) };
            firsts.push(row.cell(0).to_owned());
            lines.push(row.line);
        }
        let top = &table.sample[title_rows];
        let top: Vec<_> = top.cells[..top.filled_width()].iter().map(|cell| cell.to_string()).collect();
        let is_word = |cell: &String| !is_gap(cell) && !is_number(cell);
        let distinct = |labels: &[String]| labels.iter().cloned().collect::<BTreeSet<_>>();
        let are_labels = |labels: &[String]| labels.len() > 2 && distinct(labels).len() == labels.len();
        let below = &firsts[1..];
        let has_corner = top[0].is_empty()
            && !below.iter().any(|cell| is_gap(cell) || (is_number(cell) && cell.contains(['.', ','])));
        // The first row of a symmetric matrix agrees with its first column too, but then has a number in the corner.
        let has_entry_in_corner = top.len() == width && is_number(&top[0]);
        let sides_agree = !has_entry_in_corner
            && are_labels(below)
            && top.len() >= below.len()
            && width > below.len()
            && distinct(&top[top.len() - below.len()..]) == distinct(below);
        let has_row_names = top.iter().all(is_word) && width == top.len() + 1;
        let has_side = has_row_names
            || has_corner
            || sides_agree
            || below.iter().all(is_word)
            || (width == lines.len() + 1 && are_labels(&firsts));
        let has_top = has_header.unwrap_or_else(|| {
            has_corner
                || sides_agree
                || top[1..].iter().any(is_word)
                || (!has_side && lines.len() == top.len() + 1 && are_labels(&top))
        });
        let skipped = usize::from(has_top);
        let left = usize::from(has_side);
        // R writes no corner above the row names.
        let corner = usize::from(has_side && (has_corner || top.len() >= width));
        let above = has_top.then(|| top[corner..].to_vec());
        let columns = above.as_ref().map_or(width.max(top.len()) - left, Vec::len);
        let side = has_side.then(|| firsts.split_off(skipped));
        Ok(Self { first_row: title_rows + skipped, lines: lines.split_off(skipped), columns, above, side })
    }

    /// Adds a node for each row, in order, and returns the node of each column.
    fn add_nodes(&self, table: &Table, graph: &mut Graph) -> Result<Vec<u32>, DataError> {
        let rows = self.lines.len();
        let top_line = table.sample[self.first_row.saturating_sub(1)].line;
        let fault = |message: String| DataError::at(table.name, top_line, message).help(as_edge_list());
        for labels in self.side.iter().chain(&self.above) {
            let mut seen = BTreeSet::new();
            if let Some(label) = labels.iter().find(|label| label.is_empty() || !seen.insert(*label)) {
                return Err(fault(format!("the matrix has a label, {}, that is empty or stands twice", quoted(label))));
            }
        }
        match self.side.as_ref().or(self.above.as_ref()) {
            Some(labels) => labels.iter().zip(&self.lines).for_each(|(label, &line)| _ = graph.push_node(label, line)),
            None => graph.push_numbered("", rows, top_line),
        }
        let not_square = || {
            fault(format!(
                "the matrix has {} and {}, but must be square",
                counted(rows, "row"),
                counted(self.columns, "column")
            ))
        };
        let in_order = || if rows == self.columns { Ok((0..rows as u32).collect()) } else { Err(not_square()) };
        let (Some(side), Some(above)) = (&self.side, &self.above) else { return in_order() };

        let node_of: BTreeMap<_, _> = side.iter().zip(0..).collect();
        let found: Vec<Option<u32>> = above.iter().map(|label| node_of.get(label).copied()).collect();
        // R makes `X1` or `V1` of `1`, and `Ann.Lee` of `Ann Lee`.
        let is_respelt = |(label, column): (&String, &String)| {
            [&**column, column.trim_start_matches(['X', 'V'])]
                .iter()
                .any(|column| plain_name(column) == plain_name(label))
        };
        match found.iter().position(Option::is_none) {
            None => in_order().map(|_| found.into_iter().flatten().collect()),
            Some(_) if rows == self.columns && side.iter().zip(above).all(is_respelt) => in_order(),
            Some(column) if found.iter().any(Option::is_some) => {
                Err(fault(format!("the matrix has a column {}, but no such row", quoted(&above[column]))))
            }
            Some(_) => {
                let columns = above.iter().map(|label| graph.push_node(label, top_line)).collect();
                graph.set_modes(rows);
                graph.warnings.push(
                    "the rows and the columns have different labels, so they were read as two kinds of node".to_owned(),
                );
                Ok(columns)
            }
        }
    }
}
