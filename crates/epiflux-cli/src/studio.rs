//! `epiflux studio`.

use std::path::PathBuf;

use clap::Args;
use epiflux::{Model, Result};
use epiflux_core::internal;
use epiflux_experiment::Account;
use epiflux_report::{Chart, Curves, State};
use epiflux_studio::{CommandLine, Finished, Studio};

use crate::options::whole;
use crate::run::pictures::{self, fault};
use crate::run::summary::{self, Summary};
use crate::{report, terminal};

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
    let studio = Studio::open(options.scenario.as_deref(), options.port, Commands)?;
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

struct Commands;

impl CommandLine for Commands {
    fn states(&self, model: &Model) -> Vec<State> {
        pictures::states(model)
    }

    fn command(&self, arguments: &[String]) -> String {
        report::command(arguments.iter())
    }

    fn chart(&self, run: &Finished<'_>) -> Result<Chart> {
        curves(run)?.chart(run.model.title(), &summary::extent(run.model, run.ensemble)).map_err(fault)
    }

    fn report(&self, run: &Finished<'_>) -> Result<String> {
        let Finished { scenario, model, ensemble, replicates, arguments, .. } = *run;
        let mut summary = Summary::new(model);
        replicates.iter().for_each(|replicate| summary.add(model, replicate));
        let has_fired = |policy| replicates.iter().any(|replicate| replicate.policies_fired[policy]);
        let fired: Vec<bool> = (0..model.policy_names().count()).map(has_fired).collect();
        let (extent, doubts) = (summary::extent(model, ensemble), internal::idle_policies(model, &fired));
        let mut page = summary.start_report(model, &extent, &curves(run)?, &doubts)?;
        let account = Account::new(scenario, model);
        Ok(page.model(&account, &[]).how_to_repeat(&self.command(arguments), &[&account]).html())
    }
}

fn curves(run: &Finished<'_>) -> Result<Curves> {
    let mut curves = Curves::new(&pictures::states(run.model), run.model.dt()).map_err(fault)?;
    run.replicates.iter().try_for_each(|replicate| curves.add_run(run.model, replicate)).map_err(fault)?;
    Ok(curves)
}
