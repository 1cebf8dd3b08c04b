//! The table of rules from tags to types of place.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::element::Tags;
use crate::error::{counted, quoted};
use crate::spelling::{Given, command};
use crate::table::{Row, Table, plain_name};
use crate::town::{MapOptions, PLACE_TYPES};
use crate::{DataError, decode_text};

/// The built-in rules from a map's tags to types of place, as a CSV table that a user can copy and edit.
pub const MAP_RULES: &str = include_str!("rules.csv");

/// Indices into [`PLACE_TYPES`].
pub(super) const HOME: u16 = 0;
pub(super) const COMMERCIAL: u16 = 1;
pub(super) const WORKPLACE: u16 = 2;
pub(super) const EDUCATION: u16 = 3;
pub(super) const HEALTHCARE: u16 = 4;
pub(super) const RELIGIOUS: u16 = 5;

const COLUMNS: [&str; 3] = ["key", "value", "type"];
const ANY_VALUE: &str = "*";
const DROP: &str = "none";
const MAX_OWN_TYPES: usize = 1000;

/// The command that prints the built-in rules, if the front end has one.
pub(super) fn printer() -> Option<String> {
    command("town", &[("rules", Given::Nothing)])
}

fn row_help() -> String {
    let source = printer().map(|line| format!("; `{line}` prints the built-in table")).unwrap_or_default();
    format!("write each row as key,value,type, such as `amenity,school,education`{source}")
}

struct Rule {
    key: String,
    value: String,
    type_name: String,
}

pub(super) struct Rules {
    pub types: Vec<String>,
    /// For each key and value, the rank of its first rule and the type that it gives.
    by_tag: HashMap<String, HashMap<String, (usize, Option<u16>)>>,
}

/// The tag that the first matching rule names.
pub(super) struct Match<'a> {
    pub key: &'a str,
    pub value: &'a str,
    /// None if the rule drops it.
    pub kind: Option<u16>,
}

impl Rules {
    pub fn new(map_name: &str, options: &MapOptions) -> Result<Self, DataError> {
        let mut rules = match &options.rules {
            Some((name, bytes)) => read_table(name, &decode_text(name, bytes)?)?,
            None if options.replace_rules => {
                let source =
                    printer().map(|line| format!("; `{line}` prints a table to start from")).unwrap_or_default();
                return Err(DataError::new(map_name, "`replace_rules` is set, but no rules are given")
                    .help(format!("add `rules = 'rules.csv'`{source}")));
            }
            None => Vec::new(),
        };
        if !options.replace_rules {
            rules.extend(read_table("the built-in rules", MAP_RULES)?);
        }
        let types: Vec<String> = PLACE_TYPES.into_iter().chain(own_types(&rules)).map(str::to_owned).collect();
        let mut by_tag: HashMap<String, HashMap<_, _>> = HashMap::default();
        for (rank, rule) in rules.into_iter().enumerate() {
            let kind = types.iter().position(|name| *name == rule.type_name).map(|index| index as u16);
            by_tag.entry(rule.key).or_default().entry(rule.value).or_insert((rank, kind));
        }
        Ok(Self { types, by_tag })
    }

    pub fn first_match<'a>(&self, tags: &Tags<'a>) -> Option<Match<'a>> {
        let mut first: Option<(usize, Match)> = None;
        for &(key, values) in tags {
            let Some(by_value) = self.by_tag.get(key) else { continue };
            for value in values.split(';').map(str::trim) {
                let wildcard = by_value.get(ANY_VALUE).filter(|_| value != "no");
                for &(rank, kind) in by_value.get(value).into_iter().chain(wildcard) {
                    if first.as_ref().is_none_or(|(best, _)| rank < *best) {
                        first = Some((rank, Match { key, value, kind }));
                    }
                }
            }
        }
        first.map(|(_, found)| found)
    }
}

fn own_types(rules: &[Rule]) -> BTreeSet<&str> {
    let names = rules.iter().map(|rule| rule.type_name.as_str());
    names.filter(|name| *name != DROP && !PLACE_TYPES.contains(name)).collect()
}

fn read_table(name: &str, text: &str) -> Result<Vec<Rule>, DataError> {
    let table = Table::open(name, text)?;
    let header = table.sample.iter().enumerate().find_map(|(index, row)| Some((index, header_columns(row)?)));
    // Rows above a header are a title, unless they are as wide as rules.
    let title =
        header.map_or(0, |(index, _)| table.sample[..index].iter().take_while(|row| row.filled_width() < 3).count());
    let (columns, width) =
        header.map_or(([0, 1, 2], 3), |(index, columns)| (columns, table.sample[index].filled_width()));
    let mut rows = table.rows_after(title)?;
    let mut row = Row::default();
    let mut rules = Vec::new();
    while rows.read(&mut row)? {
        if header_columns(&row).is_none() {
            let rule = read_rule(&row, columns, width);
            rules.push(rule.map_err(|cause| DataError::at(name, row.line, cause).help(row_help()))?);
        }
    }
    if rules.is_empty() {
        return Err(DataError::new(name, "the table has a header but no rules").help(row_help()));
    }
    if own_types(&rules).len() > MAX_OWN_TYPES {
        return Err(DataError::new(name, format!("the rules name more than the limit of {MAX_OWN_TYPES} new types")));
    }
    Ok(rules)
}

fn header_columns(row: &Row) -> Option<[usize; 3]> {
    let [key, value, kind] = COLUMNS.map(|name| row.cells.iter().position(|cell| plain_name(cell) == name));
    Some([key?, value?, kind?])
}

fn read_rule(row: &Row, columns: [usize; 3], width: usize) -> Result<Rule, String> {
    let cells @ [key, value, type_name] = columns.map(|column| row.cell(column));
    if row.filled_width() > width {
        return Err(format!("the rule {} has {}, not {width}", quoted(row.text), counted(row.filled_width(), "cell")));
    }
    if let Some(empty) = cells.iter().position(|cell| cell.is_empty()) {
        return Err(format!("the rule {} has no {}", quoted(row.text), COLUMNS[empty]));
    }
    if key.contains(['*', '=']) {
        return Err(format!("the key {} is not one key, such as `amenity`", quoted(key)));
    }
    if value != ANY_VALUE && value.contains(['*', ';']) {
        return Err(format!("the value {} is neither one value nor `*` alone", quoted(value)));
    }
    let is_simple = type_name.starts_with(|first: char| first.is_ascii_alphabetic())
        && type_name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    if !is_simple {
        return Err(format!("the type {} is not a letter followed by letters, digits and `_`", quoted(type_name)));
    }
    Ok(Rule { key: key.to_owned(), value: value.to_owned(), type_name: type_name.to_ascii_lowercase() })
}
