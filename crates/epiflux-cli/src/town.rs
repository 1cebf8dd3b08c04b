//! `epiflux town`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use epiflux::Result;
use epiflux_app::files::Claims;
use epiflux_app::files::formats::{check_picture, check_saved_town};
use epiflux_app::pictures::map_file;
use epiflux_core::internal;
use epiflux_data::town::MAP_RULES;

use crate::output::{commit, single};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  epiflux town map.osm --map map.png
  epiflux town \"map('region.osm.pbf', lat = 47.14, lon = 9.52, radius = 2000)\" --out my.town
  epiflux town \"generated(places = 5000)\" --out my.town --map my.svg
  epiflux town --rules > rules.csv

A saved town opens at once: epiflux run town-seir --set town=my.town";

#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("task").required(true).multiple(true))]
#[command(override_usage = "epiflux town <TOWN> [--out <FILE.town>] [--map <FILE>]\n       epiflux town --rules")]
pub struct Options {
    /// A map, a table of places or another town file; or map('FILE', ...) or generated(...)
    #[arg(required_unless_present = "rules")]
    town: Option<String>,
    /// Save the town, with its distances
    #[arg(long, value_name = "FILE.town", group = "task")]
    out: Option<PathBuf>,
    /// Draw its streets and places, as .png or .svg
    #[arg(long, value_name = "FILE", group = "task")]
    map: Option<PathBuf>,
    /// Print the built-in rules from a map's tags to types of place, to edit
    #[arg(long, group = "task", conflicts_with_all = ["town", "out", "map"])]
    rules: bool,
}

pub fn town(options: &Options) -> Result<()> {
    let Some(name) = &options.town else { return terminal::print(MAP_RULES) };
    check_saved_town("--out", options.out.as_deref())?;
    check_picture("--map", options.map.as_deref())?;
    let (town, inputs, warnings) = internal::open_town(name).map_err(internal::of_argument)?;
    let mut claims = Claims::of_inputs(inputs.iter().map(|input| PathBuf::from(&input.name)).collect());
    let mut saved = single(&mut claims, "--out", options.out.as_deref())?;
    let mut map = single(&mut claims, "--map", options.map.as_deref())?;
    warnings.iter().for_each(terminal::warn);
    if let Some(saved) = &mut saved {
        saved.put(&town.to_bytes())?;
    }
    if let Some(map) = &mut map {
        // The town's own file is read after its rules.
        let file = inputs.last().and_then(|input| Path::new(&input.name).file_name());
        let title = file.map_or("A generated town".into(), |file| file.to_string_lossy());
        map.put(&map_file(&title, &town.plan, map.name())?)?;
    }
    terminal::note_written(&commit(saved.into_iter().chain(map).collect())?);
    Ok(())
}
