//! Checks a plan against a scenario, and tries enough points to know the inputs and the warnings of all.

use std::sync::Arc;

use epiflux_core::internal::{self, FIGURES, Key, Measures, find_parameter};
use epiflux_core::{Error, Model, ParameterKind, Result, Scenario};
use epiflux_data::spelling::option;

use super::layout::{check_size, point_in_words};
use super::{Design, Factor, Layout, Plan, Sweep, written};
use crate::account::Account;
use crate::table::{Column, Kind, Value};

/// How many points are tried in search of one that compiles.
const TRIALS: u64 = 64;

impl Sweep {
    /// Checks the plan and reads the input files. The plan's values override any that the scenario has been set to.
    /// It is an error if no point that it tries is valid.
    pub fn new(scenario: &Scenario, plan: &Plan) -> Result<Self> {
        let mut scenario = scenario.clone();
        scenario.keep_inputs();
        if let Some(threads) = plan.threads {
            scenario.set_threads(threads);
        }
        let parameter =
            |name: &str| find_parameter(scenario.parameters(), name).map(|index| &scenario.parameters()[index]);
        let read = |(name, text): &(String, String)| written::read(parameter(name)?, text, plan.design == Design::Grid);
        let factors: Vec<Factor> = plan.varied.iter().map(read).collect::<Result<_>>()?;
        check_size(plan.design, &factors, plan.replicates)?;
        let columns = columns(&factors, plan)?;

        let trials = Trials { scenario: &scenario, factors: &factors, plan };
        let first = trials.find(false, |_| {})?;
        let last = trials.find(true, |_| {})?;
        let mut account = Account::new(&scenario, &first.1);
        account.warnings = warnings(&factors, &first, &last);
        for (index, factor) in factors.iter().enumerate() {
            if !matches!(
                parameter(&factor.name)?.kind,
                ParameterKind::Network | ParameterKind::Town | ParameterKind::Table
            ) {
                continue;
            }
            let models = (0..factor.levels().unwrap_or(0))
                .filter_map(|level| trials.find(false, |values| values[index] = factor.level(level)).ok());
            for (_, model) in models {
                let new = model.inputs().iter().filter(|input| !account.inputs.contains(input));
                account.inputs.extend(new.cloned().collect::<Vec<_>>());
                for message in model.warnings().iter().map(|warning| warning.message()) {
                    if !account.warnings.iter().any(|known| known.ends_with(message)) {
                        account.warnings.push(message.into());
                    }
                }
            }
        }
        let size = |model: &Model| f64::from(model.agents()) * f64::from(model.steps());
        let measures: Vec<(&str, &str)> = plan.measures.iter().map(|each| (&*each.name, &*each.formula)).collect();
        let overrides = internal::overrides(&scenario);
        Ok(Self {
            measures: Measures::compile(&measures, &scenario, &first.1)?,
            agent_steps: size(&first.1).max(size(&last.1)),
            layout: Layout {
                account,
                steps: overrides.steps,
                stop_when_clear: overrides.stop_when_clear,
                factors,
                design: plan.design,
                replicates: plan.replicates,
                seed: plan.seed,
                same_world: plan.same_world,
                policies: first.1.policy_names().map(str::to_owned).collect(),
                measures: plan.measures.clone(),
                columns,
            },
            threads: plan.threads,
            first: first.1,
            scenario,
        })
    }
}

pub(super) fn compile(scenario: &Scenario, factors: &[Factor], values: &[Value]) -> Result<Arc<Model>> {
    let mut scenario = scenario.clone();
    for (factor, value) in factors.iter().zip(values) {
        scenario.set(&factor.name, value)?;
    }
    Model::compile(&scenario)
}

type Point = (Vec<Value>, Arc<Model>);

struct Trials<'a> {
    scenario: &'a Scenario,
    factors: &'a [Factor],
    plan: &'a Plan,
}

impl Trials<'_> {
    /// A point that compiles once it is edited: one near an end if possible. Else the error of the first.
    fn find(&self, from_the_end: bool, edit: impl Fn(&mut [Value])) -> Result<Point> {
        let Plan { design, seed, .. } = *self.plan;
        let points = design.points(self.factors) as u64;
        let attempt = |trial: u64| {
            let point = match trial {
                _ if points <= TRIALS || trial == 0 => trial,
                1 => points - 1,
                _ => Key::default().below(trial, points),
            };
            let mut values = design.values(self.factors, seed, if from_the_end { points - 1 - point } else { point });
            edit(&mut values);
            compile(self.scenario, self.factors, &values).map(|model| (values, model))
        };
        attempt(0).or_else(|error| (1..points.min(TRIALS)).find_map(|trial| attempt(trial).ok()).ok_or(error))
    }
}

/// The warnings of the sweep's first and last point. One that holds at only one of them names that point.
fn warnings(factors: &[Factor], first: &Point, last: &Point) -> Vec<String> {
    let gist = |message: &str| message.replace(|letter: char| letter.is_ascii_digit() || letter == '.', "");
    let mut all = Vec::new();
    for (is_first, (values, model), (_, other)) in [(true, first, last), (false, last, first)] {
        for message in model.warnings().iter().map(|warning| warning.message()) {
            if !other.warnings().iter().any(|warning| gist(warning.message()) == gist(message)) {
                all.push(format!("with {}, {message}", point_in_words(factors, values)));
            } else if is_first {
                all.push(message.into());
            }
        }
    }
    all
}

fn columns(factors: &[Factor], plan: &Plan) -> Result<Vec<Column>> {
    let varied = factors.iter().map(|factor| (factor.name.as_str(), factor.kind()));
    let figures = FIGURES.iter().map(|&(name, is_whole, _)| (name, if is_whole { Kind::Whole } else { Kind::Real }));
    let measures = plan.measures.iter().map(|measure| (measure.name.as_str(), Kind::Real));
    let mut columns: Vec<Column> = Vec::new();
    for (name, kind) in
        varied.chain([("replicate", Kind::Whole)]).chain(figures).chain(measures).chain([("error", Kind::Text)])
    {
        if columns.iter().any(|column| column.name == name) {
            let help = if columns.len() < factors.len() {
                format!("keep one {} for it", option("vary"))
            } else {
                "give yours another name".into()
            };
            return Err(Error::bad_input(format!("two columns would be named `{name}`")).help(help));
        }
        columns.push(Column { name: name.into(), kind });
    }
    Ok(columns)
}
