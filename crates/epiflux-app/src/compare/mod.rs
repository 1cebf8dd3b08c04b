//! What a change averts, from pairs of runs with common random numbers.

mod answer;

use std::ops::Range;
use std::path::PathBuf;

use epiflux::compare::{Findings, Pair};
use epiflux::table::{Column, Kind, Value};
use epiflux::{Control, Ensemble, Models, Result, Scenario};
use epiflux_experiment::table::column;

use crate::Provenance;
use crate::draws::{DRAW, DrawsFile, ParameterDraws};
use crate::r0::{Target, Tuned};
use crate::scenario::{self, limit_threads};

/// A comparison, as a user asks for it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The pairs, with their seed and threads.
    pub ensemble: Ensemble,
    /// The parameters that the user gave a value in both arms, which therefore cannot be drawn or tuned.
    pub set: Vec<String>,
    /// The parameters that the alternative sets. There they keep their values, whatever is drawn or tuned.
    pub changed: Vec<String>,
    /// An R0 for the base. The alternative takes the same value of the parameter, and so may have another R0.
    pub r0: Option<Target>,
    /// Posterior draws. Both runs of a pair take the same row.
    pub draws: Option<DrawsFile>,
}

/// A comparison that has been checked and compiled.
pub struct Comparison {
    base: Scenario,
    alternative: Scenario,
    arms: epiflux::compare::Comparison,
    ensemble: Ensemble,
    tuned: Option<Tuned>,
    draws: ParameterDraws,
    warnings: Vec<String>,
}

impl Request {
    /// Checks the request and compiles both scenarios, which have their settings already.
    pub fn prepare(self, mut base: Scenario, mut alternative: Scenario) -> Result<Comparison> {
        let Self { ensemble, set, changed, r0, draws } = self;
        limit_threads(&mut base, ensemble.threads);
        limit_threads(&mut alternative, ensemble.threads);
        let measurement = epiflux_experiment::r0_for(&ensemble);
        let tuned = r0.map(|target| target.tune(&mut base, &set, &measurement)).transpose()?;
        if let Some(tuned) = &tuned
            && !changed.contains(tuned.parameter())
        {
            alternative.set(tuned.parameter(), tuned.value())?;
        }
        let mut draws = ParameterDraws::read(draws.as_ref(), &mut base, &set)?;
        draws.adopt_in(&mut alternative, &changed);
        let base_models = draws.models(&base, &ensemble, &[])?;
        draws.check(base_models.first(), &set);
        let alternative_models = draws.models(&alternative, &ensemble, &changed)?;
        let warnings = [draws.warnings.clone(), scenario::warnings(alternative_models.first())].concat();
        let arms = epiflux::compare::Comparison::new(base_models, alternative_models);
        Ok(Comparison { base, alternative, arms, ensemble, tuned, draws, warnings })
    }
}

impl Comparison {
    /// The number of pairs.
    pub fn pairs(&self) -> u64 {
        self.ensemble.replicates
    }

    /// The steps of all runs together, for a progress bar.
    pub fn steps(&self) -> u64 {
        let of_pair = u64::from(self.arms.base.first().steps()) + u64::from(self.arms.alternative.first().steps());
        self.pairs().saturating_mul(of_pair)
    }

    /// The value that was found for a stated R0.
    pub fn tuned(&self) -> Option<&Tuned> {
        self.tuned.as_ref()
    }

    /// What is doubtful in the draws and in the alternative. The answer tells of the base.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What was taken from the fit that made the draws.
    pub fn note(&self) -> Option<&str> {
        self.draws.note.as_deref()
    }

    /// Those of the table of pairs.
    pub fn columns(&self) -> Vec<Column> {
        let draw = self.draws.draw(&self.ensemble, 0).map(|_| column(DRAW, Kind::Whole));
        Pair::columns().into_iter().chain(draw).collect()
    }

    /// One for each of [`Comparison::columns`].
    pub fn cells(&self, pair: &Pair) -> Vec<Value> {
        let draw = self.draws.draw(&self.ensemble, pair.base.number).map(|draw| Value::Whole(draw.into()));
        pair.cells().into_iter().chain(draw).collect()
    }

    /// The paths of the files that either arm was made from.
    pub fn input_files(&self) -> Vec<PathBuf> {
        [scenario::files_of(self.arms.base.first()), scenario::files_of(self.arms.alternative.first())].concat()
    }

    /// Findings with no pairs yet.
    pub fn findings(&self) -> Findings {
        Findings::new(&self.arms)
    }

    /// Runs the pairs with these numbers, and delivers them in order.
    pub fn stream(
        &self,
        pairs: Range<u64>,
        control: &Control,
        deliver: impl FnMut(Pair) -> Result<()> + Send,
    ) -> Result<()> {
        let mut ensemble = self.ensemble.clone();
        ensemble.first_replicate = pairs.start;
        ensemble.replicates = pairs.end - pairs.start;
        self.arms.stream(&ensemble, control, deliver)
    }

    /// All that decides the rows.
    pub fn provenance(&self) -> Provenance {
        let of_arm =
            |arm: &Models| Provenance::of_ensemble(arm.first(), &self.ensemble).without("complete").into_part();
        Provenance::of_this_version()
            .with("base", of_arm(&self.arms.base))
            .with("alternative", of_arm(&self.arms.alternative))
    }
}
