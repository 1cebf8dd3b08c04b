//! The attack rate, the peak and the other figures of a run, over its replicates.

use epiflux::{Figures, Model, Replicate};
use epiflux_experiment::percentile;
use epiflux_report::Report;

use crate::text::{self, grouped, rounded};

/// The ranges come from no more replicates than this, so that memory stays level.
const MOST_KEPT: usize = 100_000;

const ONE_RUN: &str = " Another run could differ widely: more replicates would show by how much.";
const DEFINITIONS: &str = "The attack rate is the share of agents who were ever infected, first cases included. \
    Infections leave out first cases, and count reinfections.";

struct Figure {
    label: &'static str,
    read: fn(&Figures) -> f64,
    show: fn(f64) -> String,
}

static FIGURES: [Figure; 5] = [
    Figure { label: "Attack rate", read: |run| run.attack_rate, show: percentage },
    Figure { label: "Infections", read: |run| run.infections as f64, show: rounded },
    Figure { label: "Peak infectious", read: |run| run.peak.into(), show: rounded },
    Figure { label: "Peak step", read: |run| run.peak_step.into(), show: rounded },
    Figure { label: "Deaths", read: |run| run.deaths.into(), show: rounded },
];

pub struct FigureSummary {
    /// Each figure that the model has, with its sum over all replicates.
    sums: Vec<(&'static Figure, f64)>,
    /// The figures of the first replicates, for the ranges.
    kept: Vec<Figures>,
    replicates: u64,
    /// The replicates whose outbreak was still going at the last step.
    cut_short: u64,
}

impl FigureSummary {
    pub fn new(model: &Model) -> Self {
        let has_deaths = model.states().iter().any(|state| state.dead);
        let figures = FIGURES.iter().filter(|figure| has_deaths || figure.label != "Deaths");
        Self { sums: figures.map(|figure| (figure, 0.0)).collect(), kept: Vec::new(), replicates: 0, cut_short: 0 }
    }

    pub fn add(&mut self, model: &Model, replicate: &Replicate) {
        let run = replicate.figures;
        self.cut_short += u64::from(replicate.is_cut_short(model));
        self.sums.iter_mut().for_each(|(figure, sum)| *sum += (figure.read)(&run));
        if self.kept.len() < MOST_KEPT {
            self.kept.push(run);
        }
        self.replicates += 1;
    }

    pub fn text(&self) -> String {
        let header = (self.replicates > 1).then(|| [String::new(), "mean".to_owned(), self.range_name()]);
        let notes: String = self.notes().map(|note| format!("  {note}\n")).collect();
        text::table(&header.into_iter().chain(self.rows()).collect::<Vec<_>>()) + &notes
    }

    /// Sentences on outbreaks that stayed small or were cut short, which a mean would hide.
    fn notes(&self) -> impl Iterator<Item = String> {
        let among = |some: u64, all: u64| match all {
            1 => String::new(),
            _ => format!(" in {} of {} replicates", grouped(some), grouped(all)),
        };
        let largest = self.kept.iter().map(|run| run.infections).max().unwrap_or(0);
        let small = self.kept.iter().filter(|run| 20 * run.infections < largest).count() as u64;
        let stayed_small = (small > 0 && largest >= 100).then(|| {
            format!("The outbreak stayed below a twentieth of the largest{}.", among(small, self.kept.len() as u64))
        });
        let cut_short = (self.cut_short > 0).then(|| {
            format!("The outbreak was still going at the last step{}.", among(self.cut_short, self.replicates))
        });
        stayed_small.into_iter().chain(cut_short)
    }

    pub fn add_to(&self, page: &mut Report) {
        if self.replicates > 1 {
            page.table(&["Figure", "Mean", &self.range_name()], &self.rows());
        } else {
            page.table(&["Figure", "Value"], &self.rows().iter().map(|row| &row[..2]).collect::<Vec<_>>());
        }
        page.note(&self.notes().chain([DEFINITIONS.into()]).collect::<Vec<_>>().join(" "));
    }

    pub fn finding(&self, model: &Model) -> String {
        let rows = self.rows();
        let average = if self.replicates > 1 { "On average, " } else { "In this one run, " };
        let caveat = if self.replicates > 1 { "" } else { ONE_RUN };
        let attack = &rows[0][1];
        let peak = &rows[2][1];
        let step = &rows[3][1];
        let range = if self.replicates > 1 { format!(" ({} in 9 runs out of 10)", rows[0][2]) } else { String::new() };
        let unit = if model.dt() == 1.0 { "on day" } else { "at step" };
        let deaths = rows.get(4).map(|row| format!(" By the end, {} had died.", row[1])).unwrap_or_default();
        format!(
            "{average}{attack} of the agents were infected{range}. \
             The number infectious peaked at {peak}, {unit} {step}.{deaths}{caveat}"
        )
    }

    fn range_name(&self) -> String {
        if self.replicates > self.kept.len() as u64 {
            format!("90% range of the first {}", grouped(self.kept.len() as u64))
        } else {
            "90% range".to_owned()
        }
    }

    /// Each figure's name, mean and range.
    fn rows(&self) -> Vec<[String; 3]> {
        let row = |(figure, sum): &(&Figure, f64)| {
            let mut values: Vec<f64> = self.kept.iter().map(figure.read).collect();
            values.sort_unstable_by(f64::total_cmp);
            let low = (figure.show)(percentile(&values, 5));
            let high = (figure.show)(percentile(&values, 95));
            let range = if self.replicates > 1 { format!("{low} to {high}") } else { String::new() };
            [figure.label.to_owned(), (figure.show)(sum / self.replicates as f64), range]
        };
        self.sums.iter().map(row).collect()
    }
}

/// A share in percent, with enough decimals that a few cases do not read as none, nor a few spared as all.
fn percentage(share: f64) -> String {
    let percent = share * 100.0;
    let margin = percent.min(100.0 - percent);
    let decimals = if margin > 0.0 { (-margin.log10()).ceil().clamp(0.0, 7.0) as usize + 1 } else { 0 };
    format!("{percent:.decimals$}%")
}
