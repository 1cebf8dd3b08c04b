//! The options of `sweep` and `merge`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use epiflux::Error;
use epiflux_app::scenario::Setting;
use epiflux_app::sweep::{DESIGNS, DesignKind, Question, Request, Values};
use epiflux_experiment::sweep::Shard;

use crate::answers::Outputs;
use crate::options::{R0Options, RunOptions, ScenarioOptions, choice, positive, setting};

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

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    r0: R0Options,
    #[command(flatten)]
    pub runs: RunOptions,

    /// Vary a parameter: FROM:TO:COUNT, A,B,C, or FROM:TO to sample. End a range with :log for a log scale
    #[arg(long, value_name = "NAME=VALUES", value_parser = setting, required = true, help_heading = DESIGN)]
    vary: Vec<Setting>,
    /// How the points are chosen
    #[arg(long, value_name = "KIND", default_value = "grid", value_parser = choice(&DESIGNS), help_heading = DESIGN)]
    design: DesignKind,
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
    pub question: QuestionOptions,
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
    pub question: QuestionOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct QuestionOptions {
    /// The column that the finding and the charts are about [default: the first --measure, else attack_rate]
    #[arg(long, value_name = "COLUMN")]
    focus: Option<String>,
    /// The threshold is where that column's mean passes this [default: halfway]
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    level: Option<f64>,
}

impl QuestionOptions {
    pub fn question(&self) -> Question {
        Question { focus: self.focus.clone(), level: self.level }
    }
}

fn shard(text: &str) -> Result<Shard, String> {
    text.parse().map_err(|error: Error| error.message().into())
}

impl Options {
    pub fn request(&self) -> Request {
        let varied = |Setting { name, value }: &Setting| (name.clone(), Values::Written(value.clone()));
        Request {
            set: self.scenario.set(),
            vary: self.vary.iter().map(varied).collect(),
            measures: self.measure.clone(),
            design: self.design,
            samples: self.samples.map(NonZero::get),
            replicates: self.replicates.map(NonZero::get),
            seed: self.runs.seed,
            same_world: self.same_world,
            threads: self.runs.threads,
            r0: self.r0.target(),
        }
    }
}
