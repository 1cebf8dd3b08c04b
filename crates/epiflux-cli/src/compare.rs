//! `epiflux compare`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use epiflux::compare::Pair;
use epiflux::{Ensemble, Error, ErrorKind, Result, Scenario};
use epiflux_app::compare::{Comparison, Request};
use epiflux_app::scenario::{Overrides, Setting};

use crate::answers::Outputs;
use crate::options::{self, DrawsOptions, R0Options, RunOptions, ScenarioOptions, positive, setting};
use crate::progress::Progress;
use crate::{interrupt, terminal, typed};

const EXAMPLES: &str = "\
Examples:
  epiflux compare sir --vs transmission_prob=0.04
  epiflux compare grid-sirdv --set vaccination_rate=0 --vs vaccination_rate=0.05 --report vaccine.html
  epiflux compare open.toml closed.toml --replicates 500 --out pairs.csv

Both runs of a pair share their random draws, so a small effect shows in few runs.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    scenario: ScenarioOptions,
    /// A second scenario, as the alternative
    #[arg(value_name = "ALTERNATIVE")]
    other: Option<PathBuf>,
    /// Set a parameter in the alternative alone; several together make one alternative
    #[arg(long = "vs", value_name = "NAME=VALUE", value_parser = setting)]
    changes: Vec<Setting>,
    /// How many pairs to run
    #[arg(long, value_name = "N", default_value = "100")]
    #[arg(value_parser = positive::<NonZero<u64>>, allow_negative_numbers = true)]
    replicates: NonZero<u64>,
    /// Generate the population and its contacts once, for all replicates
    #[arg(long)]
    same_world: bool,
    #[command(flatten)]
    r0: R0Options,
    #[command(flatten)]
    draws: DrawsOptions,
    #[command(flatten)]
    runs: RunOptions,
    #[command(flatten)]
    outputs: Outputs,
}

impl Options {
    /// The base and the alternative, with their settings made.
    fn scenarios(&self) -> Result<(Scenario, Scenario)> {
        if self.other.is_none() && self.changes.is_empty() {
            return Err(Error::bad_input("there is nothing to compare it with")
                .help("add --vs NAME=VALUE, or name a second scenario"));
        }
        let mut base = options::open(&self.scenario.name)?;
        let mut alternative = match &self.other {
            Some(other) => options::open(other)?,
            None => base.keep_inputs().clone(),
        };
        self.scenario.overrides(self.runs.stop_when_clear)?.apply_to_both(&mut base, &mut alternative)?;
        let settings = options::distinct(&self.changes, "--vs")?;
        Overrides { settings, ..Overrides::default() }.apply(&mut alternative)?;
        Ok((base, alternative))
    }

    fn prepare(&self) -> Result<Comparison> {
        let (base, alternative) = self.scenarios()?;
        let mut ensemble = Ensemble::new(self.replicates.get());
        ensemble.seed = self.runs.seed;
        ensemble.same_world = self.same_world;
        ensemble.threads = self.runs.threads;
        let request = Request {
            ensemble,
            set: self.scenario.set(),
            changed: options::names(&self.changes),
            r0: self.r0.target(),
            draws: self.draws.read()?,
        };
        request.prepare(base, alternative)
    }
}

pub fn compare(options: &Options) -> Result<()> {
    options.outputs.check_formats()?;
    let comparison = options.prepare()?;
    terminal::note_tuned(comparison.tuned());
    let mut files = options.outputs.create(comparison.input_files(), &comparison.columns())?;
    terminal::note_each(comparison.note());
    comparison.warnings().iter().for_each(terminal::warn);

    let control = interrupt::control();
    let mut findings = comparison.findings();
    let progress = Progress {
        label: "Running",
        total: comparison.steps(),
        done: &|| control.steps_done(),
        control,
        prints: files.use_standard_output(),
    };
    let deliver = |pair: Pair| {
        findings.add(&pair);
        files.push(comparison.cells(&pair))?;
        if files.are_unwanted() {
            control.cancel();
        }
        Ok(())
    };
    match progress.show_during(|| comparison.stream(0..comparison.pairs(), control, deliver)) {
        Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
        _ if files.are_unwanted() => Ok(()),
        Err(error) => files.keep_finished(comparison.provenance(), comparison.pairs(), "pair").and(Err(error)),
        Ok(()) => files.commit(&comparison.answer(&findings), &typed::command()),
    }
}
