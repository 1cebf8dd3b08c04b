//! The class or role that a table of contacts gives for the two people in each row.

use foldhash::HashMap;

use super::columns::{Columns, WeightSource, holds_amounts};
use super::header::Head;
use crate::TraitColumn;
use crate::error::quoted;
use crate::table::{Cells, Field, Row, Table};
use crate::traits::trait_name;

const SUFFIXES: [[&str; 2]; 5] = [["i", "j"], ["1", "2"], ["a", "b"], ["source", "target"], ["from", "to"]];

pub(super) struct Classes {
    name: String,
    columns: [usize; 2],
    /// By a node's key: its class, and the line that first gave it.
    of_node: HashMap<u32, (String, usize)>,
    conflict: Option<String>,
}

impl Classes {
    /// SocioPatterns' last two columns, or those named like `role_i` and `role_j`.
    pub fn find(table: &Table, head: &Head, columns: Columns) -> Vec<Self> {
        let new =
            |name: &str, columns| Self { name: name.to_owned(), columns, of_node: HashMap::default(), conflict: None };
        let body = &table.sample[head.first_row..];
        if head.names.is_empty() {
            let has_classes =
                head.width == 5 && columns.ends == [1, 2] && !holds_amounts(body, 3) && !holds_amounts(body, 4);
            return Vec::from_iter(has_classes.then(|| new("class", [3, 4])));
        }
        let names: Vec<_> = head.names.iter().take(100).map(|name| trait_name(name)).collect();
        let is_free = |column: usize| !columns.ends.contains(&column) && columns.weight != WeightSource::Column(column);
        let paired = |(column, name): (usize, &String)| {
            SUFFIXES.iter().find_map(|[one, other]| {
                // The ends must be told apart in the same way, or there is no saying whose class is whose.
                let [from, to] = columns.ends.map(|end| names.get(end).map_or("", |name| name));
                let stem = name.strip_suffix(one).filter(|_| from.contains(one) && to.contains(other))?;
                let partner = names.iter().position(|name| name.strip_suffix(other) == Some(stem))?;
                let stem = if stem == "c" { "class" } else { stem.trim_end_matches('_') };
                (is_free(column) && is_free(partner) && !stem.is_empty()).then(|| new(stem, [column, partner]))
            })
        };
        names.iter().enumerate().filter_map(paired).collect()
    }

    pub fn read(&mut self, row: &Row, keys: [u32; 2]) {
        for (key, class) in keys.into_iter().zip(self.columns.map(|column| row.cell(column))) {
            let (known, line) = self.of_node.entry(key).or_insert_with(|| (class.to_owned(), row.line));
            if known != class && self.conflict.is_none() {
                let name = quoted(&self.name);
                let known = quoted(known);
                let class = quoted(class);
                self.conflict = Some(format!(
                    "{name} is not a trait, as one node has {known} on line {line} and {class} on line {}",
                    row.line
                ));
            }
        }
    }

    /// `indices` gives each key's place among the `nodes`.
    pub fn finish(
        self,
        table: &Table,
        indices: &[u32],
        nodes: usize,
        warnings: &mut Vec<String>,
    ) -> Option<TraitColumn> {
        if let Some(conflict) = self.conflict {
            warnings.push(conflict);
            return None;
        }
        let mut known: Vec<_> =
            self.of_node.iter().map(|(&key, class)| (indices[key as usize] as usize, class)).collect();
        known.sort_unstable();
        let mut classes = vec![""; nodes];
        let mut lines = vec![1; nodes];
        for (node, (class, line)) in known {
            classes[node] = class;
            lines[node] = *line;
        }
        let cells: Cells = classes.into_iter().collect();
        let field =
            Field { file: table.name, name: &self.name, cells: &cells, lines: &lines, style: table.number_style(0) };
        Some(TraitColumn::read(&field, &Vec::from_iter(0..nodes), warnings))
    }
}
