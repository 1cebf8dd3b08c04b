//! A scenario over many values of its parameters.

mod answer;
mod charts;
mod provenance;

use std::num::NonZero;

use epiflux::sweep::{Design, Findings, Layout, Plan, Sweep};
use epiflux::{Error, Result, Scenario};
use epiflux_data::spelling::{Given, option, option_with};
use epiflux_experiment::sweep::{Definition, design_name};

use crate::command::Command;
use crate::r0::{self, Target, Tuned};
use crate::scenario::{Setting, check_not_set, limit_threads};
pub use answer::answer;
pub use provenance::provenance;

const GRID_REPLICATES: u64 = 20;
const SAMPLES: u64 = 512;

/// How the points of a sweep are chosen, less their number.
#[derive(Clone, Copy, Debug, Default)]
pub enum DesignKind {
    /// Every combination of the values.
    #[default]
    Grid,
    /// Samples from the ranges, by the design that this makes of a number of samples.
    Sampled(fn(u64) -> Design),
}

/// The names of the designs.
pub const DESIGNS: [(&str, DesignKind); 4] = [
    ("grid", DesignKind::Grid),
    ("latin-hypercube", DesignKind::Sampled(Design::LatinHypercube)),
    ("sobol", DesignKind::Sampled(Design::Sobol)),
    ("sensitivity", DesignKind::Sampled(Design::Sensitivity)),
];

/// The values of a varied parameter.
#[derive(Clone, Debug)]
pub enum Values {
    /// `FROM:TO:COUNT`, `FROM:TO` or `A,B,C`.
    Written(String),
    /// One by one, so that each may hold a comma or a colon.
    Listed(Vec<String>),
}

/// A sweep, as a user asks for it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The parameters that the user gave one value, which therefore cannot be varied or tuned.
    pub set: Vec<String>,
    /// Each varied parameter's name and values.
    pub vary: Vec<(String, Values)>,
    /// More columns, each with its formula.
    pub measures: Vec<Setting>,
    /// One of [`DESIGNS`].
    pub design: DesignKind,
    /// For a design other than the grid. 512 by default.
    pub samples: Option<u64>,
    /// The runs at each point: by default 20 on a grid, and else 1.
    pub replicates: Option<u64>,
    /// With a run's number, it decides every draw.
    pub seed: u64,
    /// Whether the runs at a point share its population and contacts.
    pub same_world: bool,
    /// All cores by default.
    pub threads: Option<NonZero<usize>>,
    /// An R0 for the scenario before any parameter is varied.
    pub r0: Option<Target>,
}

impl Request {
    /// Checks the request and lays out its runs. With the sweep comes the value that was found for a stated R0.
    pub fn prepare(&self, mut scenario: Scenario) -> Result<(Sweep, Option<Tuned>)> {
        let plan = self.plan()?;
        limit_threads(&mut scenario, self.threads);
        let tuned = self.r0.as_ref().map(|target| self.tune(target, &mut scenario)).transpose()?;
        Ok((Sweep::new(&scenario, &plan)?, tuned))
    }

    fn tune(&self, target: &Target, scenario: &mut Scenario) -> Result<Tuned> {
        target.check_against("vary", self.vary.iter().map(|(name, _)| name))?;
        target.tune(scenario, &self.set, &r0::measurement(self.same_world.then_some(self.seed), self.threads))
    }

    fn design(&self) -> Result<Design> {
        match (self.design, self.samples) {
            (DesignKind::Sampled(design), samples) => Ok(design(samples.unwrap_or(SAMPLES))),
            (DesignKind::Grid, None) => Ok(Design::Grid),
            (DesignKind::Grid, Some(_)) => {
                let sampled: Vec<&str> = DESIGNS[1..].iter().map(|(name, _)| *name).collect();
                let help = format!("add {}", option_with("design", Given::OneOf(&sampled)));
                Err(Error::bad_input(format!("a grid takes no {}", option("samples"))).help(help))
            }
        }
    }

    fn plan(&self) -> Result<Plan> {
        let design = self.design()?;
        let usual_replicates = if design == Design::Grid { GRID_REPLICATES } else { 1 };
        let mut plan = Plan::new(self.replicates.unwrap_or(usual_replicates));
        plan.design = design;
        plan.seed = self.seed;
        plan.same_world = self.same_world;
        plan.threads = self.threads;
        for (name, values) in &self.vary {
            check_not_set(name, &self.set, "varied", "vary")?;
            match values {
                Values::Written(text) => plan.vary(name, text),
                Values::Listed(values) => plan.vary_over(name, values),
            };
        }
        for Setting { name, value } in &self.measures {
            plan.measure(name, value);
        }
        Ok(plan)
    }
}

/// What the finding of a sweep is about. It changes no row, so it can be asked anew of a sweep that is done.
#[derive(Clone, Debug, Default)]
pub struct Question {
    /// The column. By default it is the first measure, or else the attack rate.
    pub focus: Option<String>,
    /// The threshold is where that column's mean passes this. By default it is halfway.
    pub level: Option<f64>,
}

impl Question {
    /// Findings with no rows yet.
    pub fn findings(&self, layout: &Layout) -> Result<Findings> {
        Findings::new(layout, self.focus.as_deref(), self.level)
    }

    /// The command that does the sweep in one go. It follows from the layout alone, so a report is the same however
    /// the runs were shared out.
    pub fn command(&self, layout: &Layout) -> Command {
        let definition = Definition::of(layout);
        let settings = fixed_parameters(layout).filter(|parameter| parameter.is_set);
        let samples = layout.design.samples();
        let mut command = Command::on("sweep", definition.account.inputs.first().map_or("", |input| &input.name));
        command
            .flags("set", settings.map(|parameter| format!("{}={}", parameter.name, parameter.value)))
            .flags("vary", definition.factors.iter().map(|factor| format!("{}={}", factor.name, factor.written)))
            .flags("measure", definition.measures.iter().map(|measure| format!("{}={}", measure.name, measure.formula)))
            .flags("design", samples.map(|_| design_name(layout.design)))
            .flags("samples", samples)
            .flags("steps", definition.steps)
            .flag("replicates", layout.replicates)
            .flag("seed", layout.seed)
            .flags("focus", &self.focus)
            .flags("level", self.level)
            .flag("report", "sweep.html")
            .switch("stop-when-clear", definition.stop_when_clear == Some(true))
            .switch("same-world", layout.same_world);
        command
    }
}

/// The parameters that are not varied.
fn fixed_parameters(layout: &Layout) -> impl Iterator<Item = &epiflux_experiment::Setting> {
    let is_varied = |name: &str| Definition::of(layout).factors.iter().any(|factor| factor.name == name);
    Definition::of(layout).account.parameters.iter().filter(move |parameter| !is_varied(&parameter.name))
}
