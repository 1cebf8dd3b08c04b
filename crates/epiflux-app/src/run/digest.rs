//! Gathers what a run's answer needs from each replicate, in level memory.

use std::collections::BTreeSet;

use epiflux::epidemiology::Cohorts;
use epiflux::{Model, Replicate, Result};
use epiflux_core::internal;
use epiflux_core::internal::memory::{self, Purpose};
use epiflux_experiment::epidemiology::{Assessment, RunCohorts};
use epiflux_report::Curves;

use super::figures::FigureSummary;
use super::totals::Totals;
use super::{Epidemiology, Run, RunAnswer};
use crate::pictures::{self, fault};

/// What drawing the curves takes for each step.
const CHART_BYTES: f64 = 56.0;

/// Takes in the replicates of a run one by one.
pub struct Digest<'a> {
    run: &'a Run,
    replicates: u64,
    /// For each policy, whether it acted in any replicate.
    policies_fired: Vec<bool>,
    /// Those of any replicate.
    warnings: BTreeSet<String>,
    summary: Option<Summary>,
    cohorts: Option<Cohorts>,
}

/// What the text, the chart and the report are made from.
pub(super) struct Summary {
    pub figures: FigureSummary,
    pub totals: Totals,
    pub curves: Curves,
}

impl Summary {
    fn new(model: &Model) -> Result<Self> {
        let curves = Curves::new(&pictures::states(model), model.dt()).map_err(fault)?;
        Ok(Self { figures: FigureSummary::new(model), totals: Totals::default(), curves })
    }

    fn add(&mut self, model: &Model, replicate: &Replicate) -> Result<()> {
        let steps = replicate.counts.len() / model.states().len();
        let _room = memory::claim(memory::bytes_of(replicate) + CHART_BYTES * steps as f64, Purpose::Steps)?;
        self.figures.add(model, replicate);
        self.totals.add(model, replicate);
        self.curves.add_run(model, replicate).map_err(fault)
    }
}

impl<'a> Digest<'a> {
    /// For an answer in every form.
    pub fn new(run: &'a Run) -> Result<Self> {
        memory::check_room_for_counts(run.model())?;
        Ok(Self { summary: Some(Summary::new(run.model())?), ..Self::without_summary(run) })
    }

    /// For an answer with no figures, chart or report, which saves keeping the curves.
    pub fn without_summary(run: &'a Run) -> Self {
        Self {
            run,
            replicates: 0,
            policies_fired: vec![false; run.model().policy_names().count()],
            warnings: BTreeSet::new(),
            summary: None,
            cohorts: run.logged.needs_cohorts().then(|| Cohorts::new(run.model())),
        }
    }

    /// The number of replicates taken in so far.
    pub fn replicates(&self) -> u64 {
        self.replicates
    }

    /// Whether it reads the counts of every step.
    pub(super) fn needs_counts(&self) -> bool {
        self.summary.is_some()
    }

    pub(super) fn add(&mut self, replicate: &Replicate, own_cohorts: Option<&RunCohorts>) -> Result<()> {
        self.replicates += 1;
        for (ever, now) in self.policies_fired.iter_mut().zip(&replicate.policies_fired) {
            *ever |= now;
        }
        self.warnings.extend(internal::new_warnings(self.run.model(), &replicate.warnings).cloned());
        if let Some((own, all)) = own_cohorts.zip(self.cohorts.as_mut()) {
            own.add_to(all)?;
        }
        self.summary.as_mut().map_or(Ok(()), |summary| summary.add(self.run.model(), replicate))
    }

    /// The answer, once there is at least one replicate. `r0` comes from [`Run::measure_r0`].
    pub fn finish(self, r0: Option<Result<Assessment, String>>) -> RunAnswer<'a> {
        let transmission = self.cohorts.map(|cohorts| cohorts.findings());
        let epidemiology =
            transmission.as_ref().zip(r0).map(|(found, r0)| Epidemiology::new(self.run.model(), found.clone(), r0));
        let idle_policies = internal::idle_policies(self.run.model(), &self.policies_fired);
        RunAnswer {
            run: self.run,
            warnings: idle_policies.into_iter().chain(self.warnings).collect(),
            summary: self.summary,
            transmission,
            epidemiology,
        }
    }
}
