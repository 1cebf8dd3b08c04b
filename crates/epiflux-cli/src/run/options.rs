//! The options of `run`, and the checks that none of them is in vain.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use epiflux::{Ensemble, Error, Model, Result, Simulation};
use epiflux_app::files::formats::{check_csv, check_format, check_geojson, check_picture, check_report};
use epiflux_app::run::{Logged, Request};
use epiflux_app::scenario::Setting;
use epiflux_core::internal::{self, Vectors};

use crate::options::{DrawsOptions, R0Options, ScenarioOptions, later_setting, positive, whole};

const EXAMPLES: &str = "\
Examples:
  epiflux run sir
  epiflux run sir --set transmission_prob=0.08 --replicates 100 --out counts.csv
  epiflux run sir --set network=contacts.csv --replicates 200 --plot sir.svg
  epiflux run sir --r0 2.5 --r0-by transmission_prob --replicates 100 --epidemiology
  epiflux run city-covid --set test_prob=0.1 --counters tests.csv --by age:0,18,65 --by-out ages.csv
  epiflux run flu.toml --first-replicate 17 --events events.csv
  epiflux run lattice-sirs --snapshot day30.png --snapshot-step 30 --animation waves.gif
  epiflux run town-seir --set town=map.osm --animation town.gif --places-out places.geojson

With no --out, it prints a summary and a curve. Beside each CSV file goes a JSON file with the seed,
the parameters and the version. Ctrl-C keeps the finished replicates in NAME.partial.csv.";

const REPLICATES: &str = "Replicates";
const RESULTS: &str = "Results";
const WHO: &str = "Who infected whom";
const FIRST: &str = "Results of the first replicate";
const SPEED: &str = "Speed (the results stay the same)";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    /// Change a parameter in the course of each run, once this step is done; repeat for several
    #[arg(long = "set-after", value_name = "STEP:NAME=VALUE", value_parser = later_setting)]
    #[arg(conflicts_with = "epidemiology")]
    later: Vec<(u32, Setting)>,
    #[command(flatten)]
    r0: R0Options,
    #[command(flatten)]
    draws: DrawsOptions,
    /// End each replicate once no one is infected and the policies have finished
    #[arg(long)]
    pub stop_when_clear: bool,

    /// How many times to run it
    #[arg(long, value_name = "N", default_value = "1", help_heading = REPLICATES)]
    #[arg(value_parser = positive::<NonZero<u64>>, allow_negative_numbers = true)]
    replicates: NonZero<u64>,
    /// The same seed gives the same results
    #[arg(long, value_name = "N", default_value = "1", help_heading = REPLICATES)]
    #[arg(value_parser = whole::<u64>, allow_negative_numbers = true)]
    seed: u64,
    /// The number of the first replicate, to repeat any one alone
    #[arg(long, value_name = "N", default_value = "0", help_heading = REPLICATES)]
    #[arg(value_parser = whole::<u64>, allow_negative_numbers = true)]
    first_replicate: u64,
    /// Generate the population and its contacts once, for all replicates
    #[arg(long, help_heading = REPLICATES)]
    same_world: bool,

    /// Write the counts of each step; `-` is standard output
    #[arg(long, value_name = "FILE.csv", help_heading = RESULTS)]
    pub out: Option<PathBuf>,
    /// Write every change of state, with who infected whom
    #[arg(long, value_name = "FILE.csv", help_heading = RESULTS)]
    pub events: Option<PathBuf>,
    /// Write each step's infections by layer, and what each policy did: tests, doses, agents in quarantine
    #[arg(long, value_name = "FILE.csv", help_heading = RESULTS)]
    pub counters: Option<PathBuf>,
    /// The trait to split the counts by, as `sex`, or with the starts of bands, as `age:0,18,65`
    #[arg(long, value_name = "TRAIT", requires = "by_out", help_heading = RESULTS)]
    by: Option<String>,
    /// Write the counts of each step for each group of --by
    #[arg(long, value_name = "FILE.csv", requires = "by", help_heading = RESULTS)]
    pub by_out: Option<PathBuf>,
    /// Draw the curves, as .svg or .png
    #[arg(long, value_name = "FILE", help_heading = RESULTS)]
    pub plot: Option<PathBuf>,
    /// Write one page to hand on: the finding, the curves, the model and this command
    #[arg(long, value_name = "FILE.html", help_heading = RESULTS)]
    pub report: Option<PathBuf>,

    /// Show R0, the generation interval, the doubling time, the dispersion and the chance to die out
    #[arg(long, help_heading = WHO)]
    pub epidemiology: bool,
    /// Write R over time, pooled over the replicates
    #[arg(long, value_name = "FILE.csv", help_heading = WHO)]
    pub rt: Option<PathBuf>,
    /// Write the transmission trees: one row for each case
    #[arg(long, value_name = "FILE.csv", help_heading = WHO)]
    pub tree: Option<PathBuf>,

    /// Write the links of the network or lattice
    #[arg(long, value_name = "FILE.csv", help_heading = FIRST)]
    pub network_out: Option<PathBuf>,
    /// The step whose links it writes, or `last` [default: 0]
    #[arg(long, value_name = "N", requires = "network_out", help_heading = FIRST)]
    #[arg(value_parser = moment, allow_negative_numbers = true)]
    pub network_step: Option<Moment>,
    /// Write each agent's first and last state, and its traits
    #[arg(long, value_name = "FILE.csv", help_heading = FIRST)]
    pub agents_out: Option<PathBuf>,
    /// Write each agent's state with its cell at every step, or in a town its place at every outing
    #[arg(long, value_name = "FILE.csv", help_heading = FIRST)]
    pub positions: Option<PathBuf>,
    /// Write a town's places, with the infections at each
    #[arg(long, value_name = "FILE.geojson", help_heading = FIRST)]
    pub places_out: Option<PathBuf>,
    /// Draw the grid or the town at one step, as .png or (towns only) .svg
    #[arg(long, value_name = "FILE", help_heading = FIRST)]
    pub snapshot: Option<PathBuf>,
    /// The step of the snapshot, or `last` [default: last]
    #[arg(long, value_name = "N", requires = "snapshot", help_heading = FIRST)]
    #[arg(value_parser = moment, allow_negative_numbers = true)]
    pub snapshot_step: Option<Moment>,
    /// Draw the grid or the town through the whole run
    #[arg(long, value_name = "FILE.gif", help_heading = FIRST)]
    pub animation: Option<PathBuf>,
    /// The steps from one frame to the next [default: 1]
    #[arg(long, value_name = "N", requires = "animation", help_heading = FIRST)]
    #[arg(value_parser = positive::<NonZero<u32>>, allow_negative_numbers = true)]
    pub animation_every: Option<NonZero<u32>>,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", help_heading = SPEED)]
    #[arg(value_parser = positive::<NonZero<usize>>, allow_negative_numbers = true)]
    threads: Option<NonZero<usize>>,
    /// The vector instructions: off, avx2 or avx512 [default: the fastest]
    #[arg(long, value_name = "KIND", help_heading = SPEED, value_parser = vectors)]
    vectors: Option<Vectors>,
    /// Write the seconds spent on setting up and on simulating
    #[arg(long, value_name = "FILE.json", help_heading = SPEED)]
    pub timing: Option<PathBuf>,
}

/// A step of a run.
#[derive(Clone, Copy, Debug)]
pub enum Moment {
    Step(u32),
    Last,
}

impl Moment {
    pub fn has_come(self, simulation: &Simulation) -> bool {
        match self {
            Self::Step(step) => step == simulation.current_step(),
            Self::Last => simulation.is_over(),
        }
    }
}

fn moment(text: &str) -> Result<Moment, String> {
    match text {
        "last" => Ok(Moment::Last),
        _ => whole(text).map(Moment::Step).map_err(|help| format!("{help}, or `last`")),
    }
}

fn vectors(name: &str) -> Result<Vectors, String> {
    name.parse().map_err(|_| {
        let names: Vec<_> = Vectors::available().into_iter().map(Vectors::name).collect();
        format!("on this processor, write one of: {}", names.join(", "))
    })
}

impl Options {
    pub fn request(&self) -> Result<Request> {
        let logged = Logged {
            events: self.events.is_some(),
            trees: self.tree.is_some(),
            r_over_time: self.rt.is_some(),
            epidemiology: self.epidemiology,
        };
        Ok(Request {
            ensemble: self.ensemble(),
            set: self.scenario.set(),
            set_after: self.later.clone(),
            r0: self.r0.target(),
            draws: self.draws.read()?,
            by: self.by.clone(),
            logged,
        })
    }

    fn ensemble(&self) -> Ensemble {
        let mut ensemble = Ensemble::new(self.replicates.get());
        ensemble.first_replicate = self.first_replicate;
        ensemble.seed = self.seed;
        ensemble.same_world = self.same_world;
        ensemble.threads = self.threads;
        epiflux_experiment::set_vectors(&mut ensemble, self.vectors.unwrap_or_default());
        ensemble
    }

    /// Refuses a file whose name promises a format that it would not have.
    pub fn check_formats(&self) -> Result<()> {
        check_picture("--plot", self.plot.as_deref())?;
        check_format("--snapshot", self.snapshot.as_deref(), "PNG, or for a town SVG", &["png", "svg"])?;
        check_geojson("--places-out", self.places_out.as_deref())?;
        check_format("--animation", self.animation.as_deref(), "GIF", &["gif"])?;
        check_report("--report", self.report.as_deref())?;
        let tables = [
            ("--out", &self.out),
            ("--events", &self.events),
            ("--counters", &self.counters),
            ("--by-out", &self.by_out),
            ("--rt", &self.rt),
            ("--tree", &self.tree),
            ("--network-out", &self.network_out),
            ("--agents-out", &self.agents_out),
            ("--positions", &self.positions),
        ];
        tables.into_iter().try_for_each(|(flag, path)| check_csv(flag, path.as_deref()))
    }

    /// Refuses an output that this model cannot give.
    pub fn check_against(&self, model: &Model) -> Result<()> {
        let has_grid = model.grid_size().is_some();
        let has_town = internal::town(model).is_some();
        let of_spaces =
            [("--snapshot", &self.snapshot), ("--animation", &self.animation), ("--positions", &self.positions)];
        if let Some((flag, _)) = of_spaces.iter().find(|(_, path)| path.is_some() && !has_grid && !has_town) {
            return Err(Error::bad_input(format!("{flag} needs a grid or a town, and this scenario has neither"))
                .help("the presets lattice-sirs and grid-sirdv have a grid, and town-seir has a town"));
        }
        if !has_town {
            check_format("--snapshot", self.snapshot.as_deref(), "PNG for a grid", &["png"])?;
        }
        if self.places_out.is_some() && !has_town {
            return Err(Error::bad_input("--places-out needs a town, and this scenario has none")
                .help("the presets town-seir, town-workday and town-seiqrdv have one"));
        }
        if self.network_out.is_some() && !internal::has_links(model) {
            return Err(Error::bad_input("--network-out needs links, and this scenario has none")
                .help("only networks and lattices with neighbours have them; --events says who infected whom"));
        }
        self.check_moments(model.steps())
    }

    /// Refuses a step that comes after the last.
    pub fn check_moments(&self, last: u32) -> Result<()> {
        for (flag, moment) in [("--snapshot-step", self.snapshot_step), ("--network-step", self.network_step)] {
            if let Some(Moment::Step(step)) = moment
                && step > last
            {
                return Err(Error::bad_input(format!("{flag} is {step}, but the run ends at step {last}"))
                    .help(format!("write a step from 0 to {last}, or `last`")));
            }
        }
        Ok(())
    }
}
