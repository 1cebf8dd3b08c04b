//! The figures that come from who infected whom, in words and charts.

use epiflux::Model;
use epiflux::epidemiology::{Findings, Measured, Period};
use epiflux_core::internal::TreeLimits;
use epiflux_experiment::epidemiology::{Assessment, without_single_type};
use epiflux_report::{Axis, Chart, Hue, Plot, Report, counted, readable};

use crate::table::{Column, Table};
use crate::text::{self, printable};

/// A name, a figure, and how to show its numbers.
type Figure = (&'static str, Option<Measured>, fn(f64) -> String);

const DEFINITIONS: &str = "R0 is the mean number that a typical lone case infects, with nobody immune and no policy. Real \
    cases compete for the same contacts, so they often infect fewer. A small k means that a few cases cause most \
    infections.";
const OFFSPRING_BARS: u32 = 60;

/// R0, the dispersion, the generation interval and the other figures that come from transmission trees.
#[derive(Clone, Debug)]
pub struct Epidemiology {
    findings: Findings,
    r0: Result<Assessment, String>,
    limits: TreeLimits,
}

fn number(value: f64) -> String {
    readable(value, 3)
}

fn percent(share: f64) -> String {
    format!("{}%", readable((share * 1000.0).round() / 10.0, 3))
}

fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    format!("{}{}.", letters.next().unwrap_or_default().to_uppercase(), letters.as_str())
}

impl Epidemiology {
    /// `r0` is the scenario's, or else the reason why there is none.
    pub(super) fn new(model: &Model, findings: Findings, r0: Result<Assessment, String>) -> Self {
        let mut limits = TreeLimits::of(model);
        // Hosts that only a trait tells apart show in the measurement of R0.
        limits.hosts_differ |= r0.as_ref().is_ok_and(|r0| r0.alternates);
        Self { findings: if limits.hosts_differ { without_single_type(findings) } else { findings }, r0, limits }
    }

    /// Why figures are missing or could mislead, for a front end that shows only the table.
    pub fn caveats(&self) -> Vec<String> {
        let of_r0 = self.r0.as_ref().map_or_else(|reason| vec![reason.clone()], |r0| crate::r0::caveats(&r0.remarks));
        of_r0.into_iter().chain(self.withheld().map(String::from)).collect()
    }

    fn withheld(&self) -> Option<&'static str> {
        const OF_HOSTS: &str = "there is no k, doubling time or chance that a line dies out: these take all cases to be \
            alike, and here there are different kinds of host";
        self.limits.why_no_r().or(self.limits.hosts_differ.then_some(OF_HOSTS))
    }

    /// A row for each figure: its name, its value, and the ends of its 90% interval.
    pub fn table(&self) -> Table {
        let figures = self.shown();
        let values = figures.map(|(_, figure, _)| figure);
        Table::new(vec![
            Column::texts("figure", figures.map(|(name, ..)| name)),
            Column::reals("value", values.map(|figure| Some(figure?.value))),
            Column::reals("low", values.map(|figure| Some(figure?.interval?.0))),
            Column::reals("high", values.map(|figure| Some(figure?.interval?.1))),
        ])
    }

    /// The figures and the notes on them, as plain text.
    pub fn text(&self) -> String {
        let header = ["", "value", "90% interval"].map(String::from);
        let notes: String = self.notes().iter().map(|note| format!("  {}\n", printable(note))).collect();
        format!("Who infected whom\n{}\n{notes}", text::table(&[vec![header], self.rows()].concat()))
    }

    fn shown(&self) -> [Figure; 10] {
        let found = &self.findings;
        let shrinks = found.growth_rate.is_some_and(|rate| rate.value < 0.0);
        [
            ("R0", self.r0.as_ref().ok().map(|found| found.r0), number),
            ("Infected by a first case", found.first_case_r, number),
            ("Infected by an early case", found.early_r, number),
            ("Dispersion k", found.dispersion, number),
            ("Caused by the top fifth", found.top_fifth_share, percent),
            ("Generation interval, days", found.generation_interval, number),
            ("Its standard deviation", found.generation_interval_sd, number),
            (if shrinks { "Halving time, days" } else { "Doubling time, days" }, found.doubling_time(), number),
            ("One case's line dies out", found.line_dies_out, percent),
            ("Runs that died out", found.runs_died_out, percent),
        ]
    }

    /// Each figure's name, value and 90% interval.
    fn rows(&self) -> Vec<[String; 3]> {
        let row = |(name, figure, show): Figure| {
            let interval = figure.and_then(|figure| figure.interval);
            let interval = interval.map(|(low, high)| format!("{} to {}", show(low), show(high)));
            [
                name.to_owned(),
                figure.map_or("none".to_owned(), |figure| show(figure.value)),
                interval.unwrap_or_default(),
            ]
        };
        self.shown().map(row).into()
    }

    /// Sentences on how to read the figures.
    fn notes(&self) -> Vec<String> {
        let found = &self.findings;
        let early: u64 = found.offspring.iter().map(|(_, cases)| cases).sum();
        let of_r0 = match &self.r0 {
            Ok(r0) => r0.remarks.iter().map(|remark| remark.text.as_str()).collect(),
            Err(reason) => vec![reason.as_str()],
        };
        let mut notes: Vec<String> = of_r0.into_iter().chain(self.withheld()).map(sentence).collect();
        if !self.limits.lacks_infectors {
            notes.push(format!(
                "Early cases are about the first {} of each run: {} in all.",
                counted(found.early_limit, "new infection"),
                readable(early as f64, 1)
            ));
        }
        if found.dispersion.is_none() && found.early_r.is_some() && !self.limits.hosts_differ {
            notes.push("There is no k: their offspring vary no more than a Poisson number.".to_owned());
        }
        if self.limits.lacks_cases {
            notes.push("To count the runs that died out, list the states of all cases as `infected`.".to_owned());
            return notes;
        }
        notes.push(format!("A run died out if it ended before {}.", counted(found.take_off, "new infection")));
        if found.undecided_runs > 0 {
            let runs = counted(found.undecided_runs, "run");
            notes.push(format!("Not counted: {runs} still going below that at the last step."));
        }
        if found.is_cut_short {
            notes.push(match found.periods.iter().rfind(|period| period.r.is_some()) {
                Some(last) => {
                    format!("R over time ends on day {}: later cases had no time to finish.", readable(last.day, 6))
                }
                None => "The runs end before their cases do, so most figures need more steps.".to_owned(),
            });
        }
        notes
    }

    /// Adds a section with the figures, the notes and the charts.
    pub(super) fn add_to(&self, page: &mut Report) {
        page.heading("Who infected whom").table(&["Figure", "Value", "90% interval"], &self.rows());
        page.note(DEFINITIONS).note(&self.notes().join(" "));
        [self.r_over_time(), self.offspring()].iter().flatten().for_each(|chart| _ = page.chart(chart));
    }

    /// The chart of R by the day of infection. None if too few cases had time to finish.
    fn r_over_time(&self) -> Option<Chart> {
        // The first cases start partway through, and a period of a few cases says little.
        let shown = |period: &Period| {
            period.r.and_then(|r| Some((period.day, r.value, r.interval?))).filter(|_| period.step > 0)
        };
        let points: Vec<(f64, f64, (f64, f64))> = self.findings.periods.iter().filter_map(shown).collect();
        let ends = [points.first()?.0, points.last()?.0];
        let plot = Plot::new(Axis::linear("Day of infection").with(0.0), Axis::linear("R").with(0.0))
            .height(260)
            .band(Hue::Series(0), "90% interval", points.iter().map(|&(day, _, (low, high))| [day, low, high]))
            .line(Hue::Ink, "R = 1", ends.map(|day| [day, 1.0]))
            .line(Hue::Series(0), "Mean", points.iter().map(|&(day, r, _)| [day, r]));
        Some(Chart::of("R over time", "How many each day's new cases went on to infect", &[plot], 1))
    }

    /// How many the early cases infected. None if none of them had time to finish.
    fn offspring(&self) -> Option<Chart> {
        let offspring = &self.findings.offspring;
        let width = offspring.last()?.0 / OFFSPRING_BARS + 1;
        let all = offspring.iter().map(|(_, cases)| cases).sum::<u64>() as f64;
        let bars = offspring.chunk_by(|one, next| one.0 / width == next.0 / width).map(|bar| {
            let left = f64::from(bar[0].0 / width * width);
            let cases = bar.iter().map(|(_, cases)| cases).sum::<u64>();
            [left - 0.4, left + f64::from(width) - 0.6, 0.0, cases as f64 / all]
        });
        let plot = Plot::new(Axis::whole("Agents infected"), Axis::percent("Share of early cases").with(0.0));
        Some(Chart::of("How many an early case infects", "", &[plot.height(220).bars(Hue::Series(0), "", bars)], 1))
    }
}
