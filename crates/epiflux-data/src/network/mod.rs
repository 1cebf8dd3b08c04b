//! Contact networks from files.

mod adjacency;
mod classes;
mod columns;
mod count_row;
mod edge_list;
mod from_graph;
mod header;
mod konect;
mod links;
mod matrix;
mod names;
mod nodes;
mod other_lists;
mod scan;
mod timed;
mod unnamed;
mod warnings;
mod weights;

pub use timed::{TimedContacts, TimedOptions, read_timed_contacts};

use header::Head;

use crate::graph::Format;
use crate::spelling::{Given, command, option_with};
use crate::table::{Table, refuse_other_formats};
use crate::{Column, DataError, Ids, TraitColumn, text};

const SAVE_AS_NETWORK: &str =
    "save the network as a CSV file with one link on each line, or as GraphML, GML, GEXF or Pajek";

/// What the user has said about a network file. Whatever is left out is worked out from its content.
#[derive(Default, Clone, Debug, PartialEq)]
pub struct NetworkOptions {
    /// The column with one end of each link.
    pub from: Option<Column>,
    /// The column with the other end.
    pub to: Option<Column>,
    /// The column, or the attribute, with each link's weight.
    pub weight: Option<Column>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
}

/// An undirected network. It does not depend on the order of the file's rows.
#[derive(Clone, Debug)]
pub struct NetworkFile {
    /// The nodes, including those with no links.
    pub ids: Ids,
    /// Distinct pairs of indices into `ids`, sorted, with the lower index first and no loops.
    pub links: Vec<[u32; 2]>,
    /// One finite weight of 0 or more for each link, if the file has weights.
    pub weights: Option<Vec<f64>>,
    /// What the file says about each node, in the order of `ids`.
    pub traits: Vec<TraitColumn>,
    /// How the file was read.
    pub reading: Reading,
}

/// How a file was read, and what was dropped.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// Rows of data: not the header, comments or empty lines.
    pub rows: usize,
    /// Rows that link a node to itself.
    pub loops: usize,
    /// Rows that repeat a pair, in either direction.
    pub repeats: usize,
    /// The kind of file, in words.
    pub layout: String,
    /// Further facts, each as a label and a value.
    pub details: Vec<(String, String)>,
    /// What the user should hear on every run.
    pub warnings: Vec<String>,
}

impl Reading {
    fn note(&mut self, label: &str, value: impl ToString) {
        self.details.push((label.to_owned(), value.to_string()));
    }

    fn note_count(&mut self, label: &str, count: usize) {
        if count > 0 {
            self.note(label, count);
        }
    }
}

/// Options as they are written in a scenario, and for the command that inspects a file if there is one.
fn spell_options(options: &[(&'static str, &dyn std::fmt::Display)]) -> String {
    let arguments: Vec<_> = options.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    let in_scenario = format!("`edge_list('FILE', {})`", arguments.join(", "));
    let Some(inspect) = command("inspect", &[]) else { return in_scenario };
    let spelled: Vec<_> =
        options.iter().map(|(key, value)| option_with(key, Given::Plain(&value.to_string()))).collect();
    format!("{in_scenario} (for `{inspect}`, `{}`)", spelled.join(" "))
}

/// Reads a network from the bytes of a file. `name` is used in messages only.
///
/// # Errors
/// If the file is in no format that is read, holds a bad value, or could be read in more than one way.
pub fn read_network(name: &str, bytes: &[u8], options: &NetworkOptions) -> Result<NetworkFile, DataError> {
    let decoded = text::decode_table(name, bytes)?;
    let mut reading = Reading::default();
    match decoded.sheets.first() {
        Some(sheet) => reading.note("sheet", crate::error::quoted(sheet)),
        None => reading.note("encoding", decoded.encoding),
    }
    reading.warnings.extend(decoded.other_sheets());
    if decoded.gzipped {
        reading.note("compression", "gzip");
    }
    let mut network = match Format::of(&decoded.text) {
        Some(format) => from_graph::read(name, &decoded.text, format, options, reading)?,
        None => read_table(name, &decoded, options, reading)?,
    };
    network.reading.warnings.extend(warnings::guessed_encoding(&network.ids, &decoded));
    Ok(network)
}

fn read_table(
    name: &str,
    decoded: &text::Decoded,
    options: &NetworkOptions,
    mut reading: Reading,
) -> Result<NetworkFile, DataError> {
    refuse_other_formats(name, &decoded.text).map_err(|error| error.help(SAVE_AS_NETWORK))?;
    let table = Table::of(name, decoded)?;
    let head = Head::find(&table, options.header);
    if options.from.is_none() {
        other_lists::refuse(&table, &head)?;
    }
    edge_list::check_head(&table, &head, &mut reading)?;
    if options.from.is_none() && matrix::is_matrix(&table, &head) {
        return adjacency::read(&table, &head, options, reading);
    }
    edge_list::read(&table, &head, options, reading)
}
