//! `epiflux inspect`.

use std::path::PathBuf;

use clap::Args;
use epiflux::{Disk, Error, Resolver, Result};
use epiflux_app::files::has_extension;
use epiflux_app::inspect::Inspection;
use epiflux_app::text::{self, printable};
use epiflux_core::internal;
use epiflux_data::town::{TownOptions, is_town, read_town};
use epiflux_data::{Column, NetworkOptions, read_network};

use crate::terminal;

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
    let inspection = read(options)?;
    terminal::print(&if options.json { text::json(&inspection.json) } else { inspection.text })?;
    inspection.warnings.iter().for_each(terminal::warn);
    Ok(())
}

fn read(options: &Options) -> Result<Inspection> {
    let Options { file, from, to, weight, header, .. } = options;
    let layout = NetworkOptions { from: from.clone(), to: to.clone(), weight: weight.clone(), header: *header };
    let name = printable(&file.display().to_string());
    if has_extension(file, &["toml"]) {
        let error = Error::bad_input(format!("inspect reads data files, and {name} is named as a scenario"));
        return Err(error.help(format!("write: epiflux check {name}")));
    }
    if let Some(call) = file.to_str().filter(|text| is_call(text) && !file.exists()) {
        options.refuse_layout(&name)?;
        return Ok(Inspection::of_town(&name, &internal::open_town(call).map_err(internal::of_argument)?.0.plan));
    }
    let bytes = Disk.read(file)?;
    // A log of contacts may also say where they were. Naming both ends shows that it is meant as a network.
    if (from.is_none() || to.is_none()) && is_town(&bytes) {
        options.refuse_layout(&name)?;
        return Ok(Inspection::of_town(&name, &read_town(&name, &bytes, &TownOptions::default())?.plan));
    }
    Ok(Inspection::of_network(&name, &read_network(&name, &bytes, &layout)?))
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
