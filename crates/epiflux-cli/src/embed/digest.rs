//! The summary, the chart and the report of a run.

use std::sync::Arc;

use epiflux::epidemiology::{Cohorts, Measured, Tree};
use epiflux::{Control, Ensemble, Model, Replicate, Result, Scenario};
use epiflux_core::internal;
use epiflux_report::{Curves, EpidemiologyAnswer, Ink};

use super::Shown;
use crate::run::pictures::{fault, states};
use crate::run::provenance::Provenance;
use crate::run::summary::{self, Summary};
use crate::run::totals::Totals;
use crate::{r0, report};

/// Its name, and its value if it has one.
pub type Figure = (&'static str, Option<Measured>);

/// Takes in the replicates of a run one by one.
pub struct Digest {
    model: Arc<Model>,
    summary: Summary,
    totals: Totals,
    curves: Curves,
    policies_fired: Vec<bool>,
    cohorts: Option<Cohorts>,
    epidemiology: Option<EpidemiologyAnswer>,
}

impl Digest {
    /// With `epidemiology`, each replicate needs its tree.
    pub fn new(model: &Arc<Model>, epidemiology: bool) -> Result<Self> {
        Ok(Self {
            model: Arc::clone(model),
            summary: Summary::new(model),
            totals: Totals::default(),
            curves: Curves::new(&states(model), model.dt()).map_err(fault)?,
            policies_fired: vec![false; model.policy_names().count()],
            cohorts: epidemiology.then(|| Cohorts::new(model)),
            epidemiology: None,
        })
    }

    /// Takes in the next.
    pub fn add(&mut self, replicate: &Replicate, tree: Option<&Tree>) -> Result<()> {
        self.policies_fired.iter_mut().zip(&replicate.policies_fired).for_each(|(ever, now)| *ever |= now);
        self.summary.add(&self.model, replicate);
        self.cohorts.iter_mut().zip(tree).for_each(|(cohorts, tree)| cohorts.add(tree));
        self.totals.add(&self.model, replicate);
        self.curves.add_run(&self.model, replicate).map_err(fault)
    }

    /// Adds the epidemiology, if that was asked for, and gives the CSV of R over time and the figures.
    pub fn measure(
        &mut self,
        scenario: &Scenario,
        ensemble: &Ensemble,
        has_draws: bool,
        control: &Control,
    ) -> Option<(Vec<u8>, Vec<Figure>)> {
        let findings = self.cohorts.as_ref()?.findings();
        let (periods, r0) = (findings.periods_csv(), r0::beside(scenario, ensemble, has_draws, control));
        Some((periods, self.epidemiology.insert(EpidemiologyAnswer::new(findings, r0)).figures()))
    }

    /// Once it has at least one replicate.
    pub fn show(&self, scenario: &Scenario, ensemble: &Ensemble, call: &str) -> Result<Shown> {
        let model = &*self.model;
        let (extent, doubts) = (summary::extent(model, ensemble), internal::idle_policies(model, &self.policies_fired));
        let mut page = self.summary.start_report(model, &extent, &self.curves, &doubts)?;
        self.totals.add_to(model, &mut page);
        self.epidemiology.iter().for_each(|figures| figures.add_to(&mut page));
        let more = self.epidemiology.as_ref().map(summary::who_infected_whom).unwrap_or_default();
        let totals = self.totals.table(model);
        Ok(Shown {
            text: format!("{}\n{}\n{totals}{more}", summary::heading(model, ensemble, &[]), self.summary.table()),
            chart: self.curves.chart("Agents in each state", "").map_err(fault)?.svg().into(),
            page: report::finish_for(call, page, scenario, model, &[]),
            record: Provenance { model, ensemble }.record(ensemble.replicates, true),
            doubts,
        })
    }
}

/// Each state's, as `#rrggbb`.
pub fn colours(model: &Model) -> Vec<String> {
    Ink::of_states(&states(model)).into_iter().map(|ink| ink.light).collect()
}
