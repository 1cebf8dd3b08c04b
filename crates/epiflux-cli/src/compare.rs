//! `epiflux compare`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use epiflux::compare::{Comparison, Findings, Pair};
use epiflux::{Ensemble, Error, ErrorKind, Model, Models, Result, Scenario};
use epiflux_experiment::Account;
use epiflux_report::Answer;
use serde_json::json;

use crate::answers::Outputs;
use crate::draws::DrawsOptions;
use crate::options::{self, RunOptions, ScenarioOptions, Setting, positive, setting};
use crate::progress::Progress;
use crate::r0::{self, R0Options};
use crate::run::provenance::Provenance;
use crate::{interrupt, report, terminal};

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
    /// The base and the alternative.
    fn scenarios(&self) -> Result<[Scenario; 2]> {
        let [mut base, mut alternative] = match &self.other {
            Some(other) => self.scenario.open_with(other)?,
            None if self.changes.is_empty() => {
                return Err(Error::bad_input("there is nothing to compare it with")
                    .help("add --vs NAME=VALUE, or name a second scenario"));
            }
            None => {
                let mut base = self.scenario.open()?;
                [base.keep_inputs().clone(), base]
            }
        };
        options::apply(&mut alternative, &self.changes, "--vs")?;
        self.runs.apply(&mut base);
        self.runs.apply(&mut alternative);
        // Both have the same disease, so what the alternative changes may change its R0.
        let measurement = r0::measurement(self.same_world.then_some(self.runs.seed), self.runs.threads);
        if let Some(found) = self.r0.apply(&self.scenario, &mut base, &measurement)?
            && self.changes.iter().all(|change| change.name != found.parameter)
        {
            alternative.set(&found.parameter, found.value)?;
        }
        Ok([base, alternative])
    }

    fn comparison(&self, [base, alternative]: &[Scenario; 2]) -> Result<Comparison> {
        let Some(draws) = self.draws.read(&self.scenario, base)? else {
            let models = |scenario| Model::compile(scenario).map(|model| Models::fixed(&model));
            return Ok(Comparison::new(models(base)?, models(alternative)?));
        };
        let unchanged = self.changes.iter().fold(draws.clone(), |draws, change| draws.without(&change.name));
        Ok(Comparison::new(draws.models(base, &self.ensemble())?, unchanged.models(alternative, &self.ensemble())?))
    }

    fn ensemble(&self) -> Ensemble {
        let mut ensemble = Ensemble::new(self.replicates.get());
        (ensemble.seed, ensemble.threads, ensemble.same_world) = (self.runs.seed, self.runs.threads, self.same_world);
        ensemble
    }
}

pub fn compare(options: &Options) -> Result<()> {
    options.outputs.check_formats()?;
    let scenarios = options.scenarios()?;
    let comparison = options.comparison(&scenarios)?;
    let (base, alternative) = (comparison.base.first(), comparison.alternative.first());
    let inputs = [base, alternative].map(|model| options.scenario.input_files(model));
    let mut files = options.outputs.create(inputs.concat(), &Pair::columns())?;
    alternative.warnings().iter().for_each(terminal::warn);

    let (ensemble, control) = (options.ensemble(), interrupt::control());
    let mut findings = Findings::new(&comparison);
    let progress = Progress {
        label: "Running",
        total: ensemble.replicates.saturating_mul(u64::from(base.steps()) + u64::from(alternative.steps())),
        done: &|| control.steps_done(),
        control,
        prints: files.use_standard_output(),
    };
    let deliver = |pair: Pair| {
        findings.add(&pair);
        files.push(pair.cells())?;
        if files.are_unwanted() {
            control.cancel();
        }
        Ok(())
    };
    let outcome = progress.show_during(|| comparison.stream(&ensemble, control, deliver));
    let mut record = record(&comparison, &ensemble);
    match outcome {
        Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
        _ if files.are_unwanted() => Ok(()),
        Err(error) => files.keep_finished(record, ensemble.replicates, "pair").and(Err(error)),
        Ok(()) => {
            let accounts = [Account::new(&scenarios[0], base), Account::new(&scenarios[1], alternative)];
            let answer = Answer::of_comparison(&findings, &accounts[0], &accounts[1], ensemble.seed);
            record["effects"] = json!(findings.effects());
            files.commit(&answer, record, &report::typed_command())
        }
    }
}

/// All that decides the rows.
pub fn record(comparison: &Comparison, ensemble: &Ensemble) -> serde_json::Value {
    let (base, alternative) = (comparison.base.first(), comparison.alternative.first());
    let record = |model| {
        let mut record = Provenance { model, ensemble }.record(ensemble.replicates, true);
        record.as_object_mut().map(|keys| keys.shift_remove("complete"));
        record
    };
    json!({ "version": epiflux::VERSION, "base": record(base), "alternative": record(alternative) })
}
