//! A run's summary, chart and report.

use epiflux::epidemiology::Findings;
use epiflux::{Error, Result};
use epiflux_core::internal;
use epiflux_experiment::Account;
use epiflux_report::Chart;

use super::digest::Summary;
use super::{Epidemiology, Run};
use crate::pictures::fault;
use crate::r0::Tuned;
use crate::report::Outline;
use crate::scenario::Setting;
use crate::text::{counted, printable};
use crate::{Answer, Provenance, draws};

/// What the replicates of a run show.
pub struct RunAnswer<'a> {
    pub(super) run: &'a Run,
    /// A warning for each policy that never acted.
    pub(super) warnings: Vec<String>,
    pub(super) summary: Option<Summary>,
    pub(super) transmission: Option<Findings>,
    pub(super) epidemiology: Option<Epidemiology>,
}

impl RunAnswer<'_> {
    /// What the transmission trees show, if R over time or the epidemiology was asked for.
    pub fn transmission(&self) -> Option<&Findings> {
        self.transmission.as_ref()
    }

    /// The epidemiology, if it was asked for.
    pub fn epidemiology(&self) -> Option<&Epidemiology> {
        self.epidemiology.as_ref()
    }

    /// The heading, the figures and the totals as plain text. The heading repeats these `settings`.
    pub fn figures_text(&self, settings: &[Setting]) -> String {
        let heading = self.heading(settings);
        let Some(Summary { figures, totals, .. }) = &self.summary else { return heading };
        format!("{heading}\n{}\n{}", figures.text(), totals.text(self.run.model()))
    }

    /// The epidemic curve, drawn in characters. With `colour`, the text holds ANSI codes.
    pub fn curve_text(&self, width: usize, colour: bool) -> Result<String> {
        self.summary()?.curves.terminal(width, colour).map_err(fault)
    }

    fn summary(&self) -> Result<&Summary> {
        self.summary.as_ref().ok_or_else(|| Error::failure("the curves of this run were not kept"))
    }

    /// One line on what was run.
    fn extent(&self) -> String {
        let model = self.run.model();
        let ensemble = self.run.ensemble();
        let replicates = match (ensemble.replicates, ensemble.first_replicate) {
            (count, 0) => counted(count, "replicate"),
            (1, first) => format!("replicate {first}"),
            (count, first) => format!("{} from number {first}", counted(count, "replicate")),
        };
        let agents = counted(model.agents().into(), "agent");
        let limit = if model.stops_when_clear() { "up to " } else { "" };
        let steps = counted(model.steps().into(), "step");
        let length = if model.dt() == 1.0 { String::new() } else { format!(" of {} days", model.dt()) };
        let world = if ensemble.same_world { " in one world" } else { "" };
        format!("{agents}, {limit}{steps}{length}, {replicates}{world}, seed {}", ensemble.seed)
    }

    fn heading(&self, settings: &[Setting]) -> String {
        let model = self.run.model();
        let mut changes: Vec<String> = settings.iter().chain(&self.run.draws.adopted).map(Setting::to_string).collect();
        changes.extend(draws::file_of(model).map(|file| format!("draws from {}", file.name)));
        for later in internal::later_settings(model) {
            changes.push(format!("{}={} after step {}", later.parameter.name, later.parameter.value, later.step));
        }
        let mut lines = vec![model.title().to_owned(), self.extent()];
        if !changes.is_empty() {
            lines.push(format!("With {}", changes.join(", ")));
        }
        if let Some(credit) = internal::town(model).and_then(|town| town.plan.credit.as_ref()) {
            lines.push(format!("Map data {credit}"));
        }
        lines.iter().map(|line| printable(line) + "\n").collect()
    }
}

impl Answer for RunAnswer<'_> {
    fn text(&self, _width: usize) -> String {
        self.figures_text(&[]) + &self.epidemiology.as_ref().map(Epidemiology::text).unwrap_or_default()
    }

    fn chart(&self) -> Result<Chart> {
        self.summary()?.curves.chart(self.run.model().title(), &self.extent()).map_err(fault)
    }

    fn chart_below_text(&self) -> Result<Chart> {
        self.summary()?.curves.chart("Agents in each state", "").map_err(fault)
    }

    fn report(&self, command: &str) -> Result<String> {
        let model = self.run.model();
        let Summary { figures, totals, .. } = self.summary()?;
        let chart = self.chart_below_text()?;
        let tuned = self.run.tuned().map(Tuned::in_report);
        let outline = Outline {
            extent: &self.extent(),
            finding: &figures.finding(model),
            warnings: &[&self.run.draws.warnings[..], &self.warnings].concat(),
            accounts: &[Account::new(&self.run.scenario, model)],
            varied: tuned.as_slice(),
            command,
        };
        Ok(outline.html(|page| {
            page.chart(&chart);
            figures.add_to(page);
            totals.add_to(model, page);
            if let Some(epidemiology) = &self.epidemiology {
                epidemiology.add_to(page);
            }
        }))
    }

    fn provenance(&self) -> Provenance {
        self.run.provenance()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}
