//! Fits a scenario to counts of cases, by sequential approximate Bayesian computation.
//!
//! Each generation simulates values of the unknowns near the best of the last one, and keeps those whose counts come
//! within a tighter tolerance of the data. The result is a set of weighted [`Draws`].

mod adjust;
mod batch;
mod calendar;
mod data;
mod draws;
mod options;
mod output;
mod posterior;
mod prior;
mod proposal;
mod reports;
mod sequence;
mod unknowns;
mod warnings;
mod weighted;

use std::sync::Arc;

pub use batch::{Batch, Generation, Particle};
pub use draws::{Draws, draw_of};
use epiflux_core::{Control, Error, Input, Model, Result, Scenario, Warning, internal};
use epiflux_data::Date;
pub use options::{Match, Options, Period, TimeUnit, reading};
pub use posterior::{FittedSeries, Marginal, Posterior, band, rounds};
pub use sequence::{Round, Sequence};

use crate::Account;

/// A scenario, the data and the unknowns, all checked. It does not change, so any number of machines can hold one.
#[derive(Debug)]
pub struct Fit {
    scenario: Scenario,
    /// The model with the scenario's own values of the unknowns.
    model: Arc<Model>,
    options: Options,
    /// The parameters first, and then what is unknown about the reporting.
    priors: Vec<prior::Prior>,
    series: Vec<reports::Series>,
    /// For each of them, its rows that have no count. They get a band, and have no part in the distance.
    gaps: Vec<reports::Series>,
    /// The step that ends the last row with a count.
    last_step: u32,
    data: Input,
    start_date: Option<Date>,
    notes: Vec<String>,
    warnings: Vec<Warning>,
}

impl Fit {
    /// `bytes` hold a table of counts by date or step, and `name` stands for it in messages.
    pub fn new(scenario: &Scenario, name: &str, bytes: &[u8], options: Options) -> Result<Self> {
        options.check()?;
        let mut scenario = scenario.clone();
        internal::set_start_date(scenario.keep_inputs(), options.start_date);
        let model = Model::compile(&scenario)?;
        let mut priors = unknowns::of_parameters(&scenario, &options)?;
        let table = epiflux_data::read_series(name, bytes, &options.reading)?;
        let mut reader = data::Reader::new(name, &table, &model, &options)?;
        let (series, gaps): (Vec<_>, Vec<_>) =
            options.matches.iter().map(|each| reader.series(each, &mut priors)).collect::<Result<_>>()?;
        unknowns::check(&priors)?;
        options.check_size(reports::rows_in(&series) + reports::rows_in(&gaps))?;
        Ok(Self {
            last_step: reports::last_step(&series),
            data: Input::new(name, bytes),
            start_date: reader.calendar.start,
            notes: reader.notes,
            warnings: reader.warnings,
            scenario,
            model,
            options,
            priors,
            series,
            gaps,
        })
    }

    /// Does the whole fit on this machine.
    pub fn run(&self, control: &Control) -> Result<Posterior> {
        let mut sequence = Sequence::new(self);
        sequence.run(control)?;
        sequence.posterior().ok_or_else(|| Error::failure("the fit ended before its first generation"))
    }

    /// The scenario's model, with its own values of the unknowns.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The data's name and checksum.
    pub fn data(&self) -> &Input {
        &self.data
    }

    /// The date of step 0, if the rows have dates.
    pub fn start_date(&self) -> Option<Date> {
        self.start_date
    }

    /// What was assumed about the data, which a user should hear.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What may be wrong with the data.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn model_at(&self, values: &[f64]) -> Result<Arc<Model>> {
        let mut scenario = self.scenario.clone();
        for ((name, _), value) in self.options.free.iter().zip(values) {
            scenario.set(name, value)?;
        }
        let model = Model::compile(&scenario)?;
        if model.dt() != self.model.dt() || model.steps() < self.last_step {
            return Err(Error::bad_input("an unknown changes `dt`, or ends the run before the data"));
        }
        Ok(model)
    }
}

/// The model in words, with the data among its inputs.
pub fn fit_account(fit: &Fit) -> Account {
    let mut account = Account::new(&fit.scenario, &fit.model);
    account.inputs.push(fit.data.clone());
    account
}

/// What [`Control::steps_done`] comes to if all the simulations allowed are run.
pub fn most_steps(fit: &Fit) -> u64 {
    fit.options.simulations.saturating_mul(fit.last_step.into())
}
