//! One pass over the rows of an edge list.

use super::classes::Classes;
use super::columns::Columns;
use super::header::Head;
use super::konect::Sizes;
use super::names::is_own_export;
use super::nodes::Nodes;
use super::weights::Weights;
use super::{Reading, warnings};
use crate::DataError;
use crate::error::{counted, quoted};
use crate::ids::without_guard;
use crate::table::{Row, Rows, Table, whole_number};

pub(super) struct Scan<'t> {
    table: &'t Table<'t>,
    head: &'t Head,
    columns: Columns,
    pub nodes: Nodes,
    /// The keys of the ends of each row that is not a loop.
    pub pairs: Vec<[u32; 2]>,
    loops: Tally,
    unlinked: Tally,
    repeated_headers: usize,
    pub classes: Vec<Classes>,
}

/// A count of rows, and the line of the first.
#[derive(Default)]
struct Tally {
    count: usize,
    first_line: usize,
}

impl Tally {
    fn add(&mut self, line: usize) {
        if self.count == 0 {
            self.first_line = line;
        }
        self.count += 1;
    }
}

impl<'t> Scan<'t> {
    pub fn new(table: &'t Table<'t>, head: &'t Head, columns: Columns) -> Self {
        let nodes = Nodes::new(table.text.len());
        Self {
            table,
            head,
            columns,
            nodes,
            pairs: Vec::new(),
            loops: Tally::default(),
            unlinked: Tally::default(),
            repeated_headers: 0,
            classes: Classes::find(table, head, columns),
        }
    }

    pub fn read_rows(
        &mut self,
        weights: &mut Weights,
        reading: &mut Reading,
        mut on_pair: impl FnMut(&Row),
    ) -> Result<(), DataError> {
        let table = self.table;
        let head = self.head;
        let header = head.has_header_row().then(|| &table.sample[head.title_rows]);
        let mut rows = table.rows_after(head.first_row)?;
        let mut row = Row::default();
        let sizes = self.columns.konect.and_then(|konect| konect.sizes).filter(|_| self.columns.ends == [0, 1]);
        let mut fits_sizes = true;
        while rows.read(&mut row)? {
            // Files joined end to end repeat their header.
            if header.is_some_and(|header| header.cells == row.cells) {
                self.repeated_headers += 1;
                continue;
            }
            head.check_width(table, &row)?;
            let [from, to] = self.columns.ends.map(|column| row.cell(column));
            fits_sizes &= sizes.is_none_or(|sizes| sizes.allows([from, to]));
            if from.is_empty() || to.is_empty() {
                self.check_unlinked(&row, weights)?;
                self.key(from, 0);
                self.unlinked.add(row.line);
                continue;
            }
            let pair = [self.key(from, 0), self.key(to, 1)];
            weights.read(&row, pair[0] != pair[1])?;
            self.classes.iter_mut().for_each(|classes| classes.read(&row, pair));
            if pair[0] == pair[1] {
                self.loops.add(row.line);
            } else {
                self.pairs.push(pair);
                on_pair(&row);
            }
        }
        for number in head.count_row.iter().flat_map(|counts| counts.nodes.clone()) {
            self.key(&number.to_string(), 0);
        }
        self.report(&rows, reading);
        match sizes {
            Some(Sizes { rows: stated, .. }) if reading.rows < stated => reading.warnings.push(format!(
                "the file may be cut off: it has {}, but its second line calls for {stated}",
                counted(reading.rows, "row")
            )),
            Some(Sizes { nodes, .. }) if fits_sizes => {
                (0..2).for_each(|end| (1..=nodes[end]).for_each(|number| _ = self.key(&number.to_string(), end)));
            }
            _ => {}
        }
        if reading.rows == 0 {
            return Err(DataError::new(table.name, "the file holds nothing but its header"));
        }
        Ok(())
    }

    #[inline(always)]
    fn key(&mut self, id: &str, end: usize) -> u32 {
        if self.columns.is_two_mode() {
            return self.nodes.key_of(&format!("{}-{id}", ["left", "right"][end]), None, end);
        }
        self.nodes.key_of(without_guard(id), whole_number(id), end)
    }

    /// A row with only its first id names a node with no links, unless it shows signs of being something else.
    fn check_unlinked(&self, row: &Row, weights: &Weights) -> Result<(), DataError> {
        let [from, to] = self.columns.ends;
        let empty = match row.cell(from) {
            "" => from,
            _ if is_own_export(&self.head.names) || (weights.cell(row).is_empty() && !row.is_total()) => return Ok(()),
            _ => to,
        };
        Err(DataError::at(
            self.table.name,
            row.line,
            format!("the row {} has no id in {}", quoted(row.text), self.head.describe(empty)),
        )
        .help("fill it in or remove the row; for a node with no links, write its id first and leave the rest empty"))
    }

    fn report(&self, rows: &Rows, reading: &mut Reading) {
        reading.rows = self.pairs.len() + self.loops.count + self.unlinked.count;
        reading.loops = self.loops.count;
        reading.note_count("rows that name a node with no links", self.unlinked.count);
        reading.note_count("comment lines skipped", rows.skipped.comments);
        reading.note_count("empty lines skipped", rows.skipped.empty_lines);
        reading.note_count("repeated headers skipped", self.repeated_headers);
        if let Tally { count: count @ 1.., first_line } = self.loops {
            reading.warnings.push(warnings::dropped_loops(count, first_line));
        }
        if let (Tally { count: count @ 1.., first_line }, false) = (&self.unlinked, is_own_export(&self.head.names)) {
            let rows = counted(*count, "row");
            reading
                .warnings
                .push(format!("read {rows} with no second id as a node with no links, the first on line {first_line}"));
        }
        // Above the header, a comment is surely a comment.
        let top_line = self.table.sample[self.head.title_rows].line;
        let is_among_rows = |&(line, _): &(usize, &str)| line > top_line || self.head.names.is_empty();
        if let Some((line, comment)) = rows.skipped.row_like_comment.filter(is_among_rows) {
            let comment = quoted(comment);
            reading.warnings.push(format!(
                "line {line}, {comment}, was skipped as a comment; if it is a link, put its first id in quotes"
            ));
        }
    }
}
