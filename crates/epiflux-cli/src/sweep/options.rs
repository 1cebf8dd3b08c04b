//! The options of `sweep` and `merge`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use epiflux::sweep::{Design, Plan};
use epiflux::{Error, Result};
use epiflux_experiment::sweep::Shard;

use crate::answers::Outputs;
use crate::options::{RunOptions, ScenarioOptions, Setting, positive, setting};
use crate::r0::R0Options;

const EXAMPLES: &str = "\
Examples:
  epiflux sweep small-world-sir --vary avg_meetings=0.05:0.5:19 --plot threshold.svg
  epiflux sweep small-world-sir --vary avg_meetings=0:1:21 --vary avg_degree=4,6,10 --plot map.png
  epiflux sweep flu.toml --vary beta=0.01:0.1 --vary days=2:7 --design sensitivity --report s.html
  epiflux sweep flu.toml --vary beta=0.01:0.1:10 --measure 'sick_days=total(I)' --out runs.parquet
  epiflux sweep flu.toml --vary beta=0:0.1:1000 --folder long --shard 3/8";

const MERGE_EXAMPLES: &str = "\
Examples:
  epiflux merge long --out runs.csv --report sweep.html
  epiflux merge from-cluster from-laptop --out runs.parquet";

const DESIGN: &str = "Design";
const LONG: &str = "Long sweeps";
const GRID_REPLICATES: u64 = 20;
const SAMPLES: u64 = 512;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    pub r0: R0Options,
    #[command(flatten)]
    pub runs: RunOptions,

    /// Vary a parameter: FROM:TO:COUNT, A,B,C, or FROM:TO to sample. End a range with :log for a log scale
    #[arg(long, value_name = "NAME=VALUES", value_parser = setting, required = true, help_heading = DESIGN)]
    pub vary: Vec<Setting>,
    /// How the points are chosen
    #[arg(long, value_name = "KIND", default_value = "grid", help_heading = DESIGN)]
    design: DesignName,
    /// How many samples a design other than the grid takes [default: 512]
    #[arg(long, value_name = "N", help_heading = DESIGN)]
    #[arg(value_parser = positive::<NonZero<u64>>, allow_negative_numbers = true)]
    samples: Option<NonZero<u64>>,
    /// The runs at each point [default: 20 on a grid, else 1]
    #[arg(long, value_name = "N", help_heading = DESIGN)]
    #[arg(value_parser = positive::<NonZero<u64>>, allow_negative_numbers = true)]
    replicates: Option<NonZero<u64>>,
    /// Generate the population and its contacts once at each point, for all its replicates
    #[arg(long, help_heading = DESIGN)]
    same_world: bool,
    /// Add a column, such as 'beds=highest(H)' or 'fatality=deaths / infections'
    #[arg(long, value_name = "NAME=FORMULA", value_parser = setting, help_heading = DESIGN)]
    measure: Vec<Setting>,

    /// Keep the rows here as they finish. The same command goes on where it stopped
    #[arg(long, value_name = "FOLDER", help_heading = LONG)]
    pub folder: Option<PathBuf>,
    /// Run only part K of N, from 1; `epiflux merge` puts the parts together
    #[arg(long, value_name = "K/N", value_parser = shard, requires = "folder", help_heading = LONG)]
    #[arg(conflicts_with_all = ["out", "plot", "report", "focus", "level"])]
    pub shard: Option<Shard>,
    /// Say how large it is and how long it would take, and stop
    #[arg(long, help_heading = LONG)]
    pub dry_run: bool,

    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
#[command(after_help = MERGE_EXAMPLES)]
pub struct MergeOptions {
    /// The --folder of a sweep, or several that hold its shards between them
    #[arg(value_name = "FOLDER", required = true)]
    pub folders: Vec<PathBuf>,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct Question {
    /// The column that the finding and the charts are about [default: the first --measure, else attack_rate]
    #[arg(long, value_name = "COLUMN")]
    pub focus: Option<String>,
    /// The threshold is where that column's mean passes this [default: halfway]
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    pub level: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum DesignName {
    Grid,
    LatinHypercube,
    Sobol,
    Sensitivity,
}

fn shard(text: &str) -> Result<Shard, String> {
    text.parse().map_err(|error: Error| error.message().into())
}

impl Options {
    pub fn plan(&self) -> Result<Plan> {
        let samples = self.samples.map_or(SAMPLES, NonZero::get);
        let design = match self.design {
            DesignName::Grid if self.samples.is_some() => {
                return Err(Error::bad_input("a grid takes no --samples")
                    .help("add --design latin-hypercube, sobol or sensitivity"));
            }
            DesignName::Grid => Design::Grid,
            DesignName::LatinHypercube => Design::LatinHypercube(samples),
            DesignName::Sobol => Design::Sobol(samples),
            DesignName::Sensitivity => Design::Sensitivity(samples),
        };
        let usual = if design == Design::Grid { GRID_REPLICATES } else { 1 };
        let mut plan = Plan::new(self.replicates.map_or(usual, NonZero::get));
        (plan.design, plan.seed, plan.threads) = (design, self.runs.seed, self.runs.threads);
        plan.same_world = self.same_world;
        for Setting { name, value } in &self.vary {
            if self.scenario.settings.iter().any(|setting| setting.name == *name) {
                return Err(Error::bad_input(format!("`{name}` is both set and varied")).help("leave out its --set"));
            }
            plan.vary(name, value);
        }
        self.measure.iter().for_each(|Setting { name, value }| _ = plan.measure(name, value));
        Ok(plan)
    }
}
