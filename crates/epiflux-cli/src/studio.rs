//! `epiflux studio`.

use std::path::PathBuf;

use clap::Args;
use epiflux::Result;
use epiflux_studio::Studio;

use crate::options::whole;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  epiflux studio
  epiflux studio town-seir
  epiflux studio flu.toml --port 8000 --no-open

It prints its address, answers only this computer, and runs until Ctrl-C.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    /// A name from `epiflux presets`, or a TOML file. Without one, it starts with a gallery
    scenario: Option<PathBuf>,
    /// The port; 0 takes any free one [default: the first free one from 7878]
    #[arg(long, value_name = "P", value_parser = whole::<u16>, allow_negative_numbers = true)]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
}

pub fn studio(options: &Options) -> Result<()> {
    let studio = Studio::open(options.scenario.as_deref(), options.port)?;
    let url = studio.url();
    terminal::print(&format!("{url}\n"))?;
    terminal::note("The studio is open at this address. Ctrl-C stops it.");
    if !options.no_open {
        // Some browsers return only when they close.
        std::thread::spawn(move || {
            if open::that(url).is_err() {
                terminal::note("note: no browser could be started, so open the address in one yourself");
            }
        });
    }
    studio.serve()
}
