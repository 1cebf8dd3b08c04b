//! The options that several commands share.

use std::collections::BTreeSet;
use std::num::{IntErrorKind, NonZero, ParseIntError};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use epiflux::{Error, Result, Scenario};
use epiflux_app::draws::DrawsFile;
use epiflux_app::files::has_extension;
use epiflux_app::r0::Target;
use epiflux_app::scenario::{Overrides, Setting};

#[derive(Args)]
pub struct ScenarioOptions {
    /// A name from `epiflux presets`, or a TOML file
    #[arg(value_name = "SCENARIO")]
    pub name: PathBuf,
    /// Set a parameter; repeat for several. `epiflux check SCENARIO` lists them
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<Setting>,
    /// The number of steps, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = whole::<u32>, allow_negative_numbers = true)]
    steps: Option<u32>,
}

impl ScenarioOptions {
    /// The scenario with the settings made.
    pub fn open(&self) -> Result<Scenario> {
        self.open_to_run(false)
    }

    /// As [`ScenarioOptions::open`], for a command that has `--stop-when-clear`.
    pub fn open_to_run(&self, stop_when_clear: bool) -> Result<Scenario> {
        let mut scenario = open(&self.name)?;
        self.overrides(stop_when_clear)?.apply(&mut scenario)?;
        Ok(scenario)
    }

    pub fn overrides(&self, stop_when_clear: bool) -> Result<Overrides> {
        let settings = distinct(&self.settings, "--set")?;
        Ok(Overrides { settings, steps: self.steps, stop_when_clear: stop_when_clear.then_some(true) })
    }

    /// The parameters that `--set` names.
    pub fn set(&self) -> Vec<String> {
        names(&self.settings)
    }
}

/// The settings that were given with `flag`, unless two name one parameter.
pub fn distinct(settings: &[Setting], flag: &str) -> Result<Vec<Setting>> {
    let mut seen = BTreeSet::new();
    if let Some(Setting { name, .. }) = settings.iter().find(|setting| !seen.insert(&setting.name)) {
        return Err(Error::bad_input(format!("`{name}` is set twice")).help(format!("keep one {flag} for it")));
    }
    Ok(settings.to_vec())
}

pub fn names(settings: &[Setting]) -> Vec<String> {
    settings.iter().map(|setting| setting.name.clone()).collect()
}

/// Opens a preset or a scenario file. For a map or a network in its place, the error says how to use that.
pub fn open(name: &Path) -> Result<Scenario> {
    let is_file_of = |extensions| name.is_file() && has_extension(name, extensions);
    Scenario::open(name).map_err(|error| {
        if is_file_of(&["osm", "pbf", "graphmlz", "town"]) {
            error.help(format!("to run in it, write: epiflux run town-seir --set town={}", name.display()))
        } else if is_file_of(&["csv", "tsv", "edges", "edgelist"]) {
            error.help(format!("if it is a network, write: epiflux run sir --set network={}", name.display()))
        } else {
            error
        }
    })
}

/// How `sweep` and `compare` make their runs.
#[derive(Args)]
pub struct RunOptions {
    /// End each run once no one is infected and the policies have finished
    #[arg(long)]
    pub stop_when_clear: bool,
    /// The same seed gives the same results
    #[arg(long, value_name = "N", default_value = "1", value_parser = whole::<u64>, allow_negative_numbers = true)]
    pub seed: u64,
    /// The number of threads, which changes no result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = positive::<NonZero<usize>>, allow_negative_numbers = true)]
    pub threads: Option<NonZero<usize>>,
}

#[derive(Args)]
pub struct R0Options {
    /// State R0: the mean number that a lone case infects, with nobody immune and no policy
    #[arg(long, value_name = "R0", requires = "r0_by", allow_negative_numbers = true)]
    r0: Option<f64>,
    /// The parameter to tune to that R0, such as transmission_prob
    #[arg(long, value_name = "NAME", requires = "r0")]
    r0_by: Option<String>,
}

impl R0Options {
    pub fn target(&self) -> Option<Target> {
        Some(Target { r0: self.r0?, parameter: self.r0_by.clone()? })
    }
}

#[derive(Args)]
pub struct DrawsOptions {
    /// Give each replicate its parameters from a row of this table, picked by weight, as `fit --out` writes it
    #[arg(long, value_name = "FILE.csv", conflicts_with_all = ["same_world", "r0"])]
    draws: Option<PathBuf>,
}

impl DrawsOptions {
    pub fn read(&self) -> Result<Option<DrawsFile>> {
        self.draws.as_deref().map(DrawsFile::read).transpose()
    }
}

/// Parses one of these names into the value beside it.
pub fn choice<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).try_map(|chosen| {
        choices.iter().find(|(name, _)| *name == chosen).map(|(_, value)| *value).ok_or("it is not among the choices")
    })
}

pub fn setting(text: &str) -> Result<Setting, &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => {
            Ok(Setting { name: name.trim().to_owned(), value: value.trim().to_owned() })
        }
        _ => Err("write NAME=VALUE with no spaces, such as --set num_agents=5000"),
    }
}

pub fn later_setting(text: &str) -> Result<(u32, Setting), &'static str> {
    let parts = text.split_once(':').and_then(|(step, rest)| Some((whole(step.trim()).ok()?, setting(rest).ok()?)));
    parts.ok_or("write STEP:NAME=VALUE, such as --set-after 20:transmission_prob=0.01")
}

/// Parses a whole number of 0 or more.
pub fn whole<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, &'static str> {
    number(text, "write a whole number of 0 or more")
}

/// Parses a whole number of 1 or more into a `NonZero`.
pub fn positive<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, &'static str> {
    number(text, "write a whole number of 1 or more")
}

fn number<T: FromStr<Err = ParseIntError>>(text: &str, advice: &'static str) -> Result<T, &'static str> {
    text.replace('_', "").parse().map_err(|fault: ParseIntError| match fault.kind() {
        IntErrorKind::PosOverflow => "the number is too large",
        _ => advice,
    })
}
