//! `epiflux inspect`.

mod town;

use std::path::PathBuf;

use clap::Args;
use epiflux::{Disk, Error, Resolver, Result};
use epiflux_core::internal;
use epiflux_data::town::{TownOptions, is_town, read_town};
use epiflux_data::{Column, NetworkFile, NetworkOptions};
use serde_json::{Map, Value, json};

use crate::options::has_extension;
use crate::terminal;
use crate::text::{self, grouped, printable};

const EXAMPLES: &str = "\
Examples:
  epiflux inspect contacts.csv
  epiflux inspect log.txt.gz --from 2 --to 3 --json
  epiflux inspect map.osm
  epiflux inspect \"map('region.osm.pbf', lat = 47.14, lon = 9.52, radius = 2000)\"

A COLUMN is a number, counted from 1, or a name from the header. A scenario takes the same options as
edge_list('log.txt.gz', from = 2, to = 3).";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    /// A network or a town file; or a town as map('FILE', ...) or generated(...)
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The column with one end of each link
    #[arg(long, value_name = "COLUMN")]
    from: Option<Column>,
    /// The column with the other end
    #[arg(long, value_name = "COLUMN")]
    to: Option<Column>,
    /// The column, or the attribute, with each link's weight
    #[arg(long, value_name = "COLUMN")]
    weight: Option<Column>,
    /// Whether the first row names the columns
    #[arg(long, value_name = "true|false", hide_possible_values = true)]
    header: Option<bool>,
}

pub fn inspect(options: &Options) -> Result<()> {
    let Options { file, json, from, to, weight, header } = options;
    let layout = NetworkOptions { from: from.clone(), to: to.clone(), weight: weight.clone(), header: *header };
    let name = printable(&file.display().to_string());
    if has_extension(file, &["toml"]) {
        let error = Error::bad_input(format!("inspect reads data files, and {name} is named as a scenario"));
        return Err(error.help(format!("write: epiflux check {name}")));
    }
    if let Some(call) = file.to_str().filter(|text| is_call(text) && !file.exists()) {
        options.refuse_layout(&name)?;
        return town::print(&name, &internal::open_town(call).map_err(internal::of_argument)?.0.plan, *json);
    }
    let bytes = Disk.read(file)?;
    // A log of contacts may also say where they were. Naming both ends shows that it is meant as a network.
    if (from.is_none() || to.is_none()) && is_town(&bytes) {
        options.refuse_layout(&name)?;
        return town::print(&name, &read_town(&name, &bytes, &TownOptions::default())?.plan, *json);
    }
    let network = epiflux_data::read_network(&name, &bytes, &layout)?;
    terminal::print(&if *json { as_json(&name, &network) } else { in_words(&name, &network) })?;
    network.reading.warnings.iter().map(|warning| printable(warning)).for_each(terminal::warn);
    Ok(())
}

fn is_call(text: &str) -> bool {
    text.split_once('(').is_some_and(|(name, _)| ["map", "generated"].contains(&name.trim()))
}

impl Options {
    fn refuse_layout(&self, town: &str) -> Result<()> {
        let flags = [
            ("--from", self.from.is_some()),
            ("--to", self.to.is_some()),
            ("--weight", self.weight.is_some()),
            ("--header", self.header.is_some()),
        ];
        flags.iter().find(|(_, is_set)| *is_set).map_or(Ok(()), |(flag, _)| {
            Err(Error::bad_input(format!("{flag} is for networks, and {town} is a town"))
                .help("leave it out; to read a table as a network, give both --from and --to"))
        })
    }
}

struct Spread {
    mean: f64,
    min: f64,
    max: f64,
}

impl Spread {
    fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = values.len() as f64;
        Self {
            mean: values.clone().reduce(|sum, value| sum + value).map_or(0.0, |sum| sum / count),
            min: values.clone().reduce(f64::min).unwrap_or(0.0),
            max: values.reduce(f64::max).unwrap_or(0.0),
        }
    }

    fn in_words(&self) -> String {
        let decimals = if (0.0..1.0).contains(&self.mean) { 4 } else { 2 };
        // A sum of weights such as 0.143 + 0.143 should read as 0.286.
        let [min, max] = [self.min, self.max].map(|value| format!("{value:.12e}").parse().unwrap_or(value));
        format!("mean {:.decimals$}, min {min}, max {max}", self.mean)
    }
}

/// The spread of the degrees, and the number of nodes with no link.
fn degrees(network: &NetworkFile) -> (Spread, usize) {
    let mut degrees = vec![0_u32; network.ids.len()];
    network.links.iter().flatten().for_each(|&node| degrees[node as usize] += 1);
    (Spread::of(degrees.iter().map(|&degree| degree.into())), degrees.iter().filter(|&&degree| degree == 0).count())
}

fn weights(network: &NetworkFile) -> Option<Spread> {
    network.weights.as_ref().map(|weights| Spread::of(weights.iter().copied()))
}

fn traits(network: &NetworkFile) -> Vec<&str> {
    network.traits.iter().map(|column| &*column.name).collect()
}

fn in_words(name: &str, network: &NetworkFile) -> String {
    let (reading, (degree, isolated)) = (&network.reading, degrees(network));
    let row = |label: &str, value: String| [label.to_owned(), value];
    let count = |label, number: usize| row(label, grouped(number as u64));
    let content = [
        count("nodes", network.ids.len()),
        count("links", network.links.len()),
        count("nodes with no link", isolated),
        row("degree", degree.in_words()),
        row("weight", weights(network).map_or("none".to_owned(), |weight| weight.in_words())),
        row("traits", if network.traits.is_empty() { "none".to_owned() } else { traits(network).join(", ") }),
    ];
    let mut layout = vec![row("layout", reading.layout.clone()), count("rows of data", reading.rows)];
    layout.extend(reading.details.iter().map(|(label, value)| row(label, value.clone())));
    let dropped = [count("loops", reading.loops), count("repeated pairs", reading.repeats)];
    format!(
        "{name} is an undirected network\n{}\nHow it was read\n{}\nRows dropped or merged\n{}",
        text::table(&content),
        text::table(&layout),
        text::table(&dropped)
    )
}

fn as_json(name: &str, network: &NetworkFile) -> String {
    let (reading, (degree, isolated)) = (&network.reading, degrees(network));
    let details: Map<String, Value> =
        reading.details.iter().map(|(label, value)| (label.clone(), printable(value).into())).collect();
    text::json(&json!({
        "kind": "network",
        "file": name,
        "nodes": network.ids.len(),
        "edges": network.links.len(),
        "isolated_nodes": isolated,
        "degree": { "mean": degree.mean, "min": degree.min as u32, "max": degree.max as u32 },
        "weight": weights(network).map(|Spread { mean, min, max }| json!({ "mean": mean, "min": min, "max": max })),
        "traits": traits(network),
        "rows": reading.rows,
        "loops": reading.loops,
        "repeats": reading.repeats,
        "layout": printable(&reading.layout),
        "details": details,
        "warnings": reading.warnings.iter().map(|warning| printable(warning)).collect::<Vec<_>>(),
    }))
}
