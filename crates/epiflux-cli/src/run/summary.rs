//! The figures of a run, in words.

use epiflux::{Ensemble, Figures, Model, Replicate, Result};
use epiflux_core::internal;
use epiflux_experiment::percentile;
use epiflux_report::{Curves, EpidemiologyAnswer, Report};

use crate::options::Setting;
use crate::text::{self, counted, grouped, printable, rounded};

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

pub struct Summary {
    /// Each figure that the model has, with its sum over all replicates.
    sums: Vec<(&'static Figure, f64)>,
    kept: Vec<Figures>,
    replicates: u64,
    cut_short: u64,
}

impl Summary {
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

    pub fn table(&self) -> String {
        let header = (self.replicates > 1).then(|| [String::new(), "mean".to_owned(), self.range_name()]);
        let notes: String = self.notes().map(|note| format!("  {note}\n")).collect();
        text::table(&header.into_iter().chain(self.rows()).collect::<Vec<_>>()) + &notes
    }

    /// What the means hide.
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

    /// A run's report, up to and with its figures.
    pub fn start_report(&self, model: &Model, extent: &str, curves: &Curves, doubts: &[String]) -> Result<Report> {
        let mut page = crate::report::start(model, extent, &self.finding(model), doubts);
        page.chart(&curves.chart("Agents in each state", "").map_err(super::fault)?);
        self.add_to(&mut page);
        Ok(page)
    }

    fn add_to(&self, page: &mut Report) {
        if self.replicates > 1 {
            page.table(&["Figure", "Mean", &self.range_name()], &self.rows());
        } else {
            page.table(&["Figure", "Value"], &self.rows().iter().map(|row| &row[..2]).collect::<Vec<_>>());
        }
        page.note(&self.notes().chain([DEFINITIONS.into()]).collect::<Vec<_>>().join(" "));
    }

    pub fn finding(&self, model: &Model) -> String {
        let rows = self.rows();
        let (average, caveat) = if self.replicates > 1 { ("On average, ", "") } else { ("In this one run, ", ONE_RUN) };
        let [attack, peak, step] = [0, 2, 3].map(|row| &rows[row][1]);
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
            let [low, high] = [5, 95].map(|percent| (figure.show)(percentile(&values, percent)));
            let range = if self.replicates > 1 { format!("{low} to {high}") } else { String::new() };
            [figure.label.to_owned(), (figure.show)(sum / self.replicates as f64), range]
        };
        self.sums.iter().map(row).collect()
    }
}

/// With enough decimals that a few cases do not read as none, nor a few spared as all.
pub fn percentage(share: f64) -> String {
    let percent = share * 100.0;
    let margin = percent.min(100.0 - percent);
    let decimals = if margin > 0.0 { (-margin.log10()).ceil().clamp(0.0, 7.0) as usize + 1 } else { 0 };
    format!("{percent:.decimals$}%")
}

/// One line on what was run.
pub fn extent(model: &Model, ensemble: &Ensemble) -> String {
    let replicates = match (ensemble.replicates, ensemble.first_replicate) {
        (count, 0) => counted(count, "replicate"),
        (1, first) => format!("replicate {first}"),
        (count, first) => format!("{} from number {first}", counted(count, "replicate")),
    };
    format!(
        "{}, {}{}{}, {replicates}{}, seed {}",
        counted(model.agents().into(), "agent"),
        if model.stops_when_clear() { "up to " } else { "" },
        counted(model.steps().into(), "step"),
        if model.dt() == 1.0 { String::new() } else { format!(" of {} days", model.dt()) },
        if ensemble.same_world { " in one world" } else { "" },
        ensemble.seed
    )
}

/// The lines above the table.
pub fn heading(model: &Model, ensemble: &Ensemble, settings: &[Setting]) -> String {
    let drawn = crate::draws::file_of(model).map(|file| format!("draws from {}", file.name));
    let later = internal::later_settings(model).iter();
    let later =
        later.map(|later| format!("{}={} after step {}", later.parameter.name, later.parameter.value, later.step));
    let settings: Vec<String> =
        settings.iter().map(|Setting { name, value }| format!("{name}={value}")).chain(drawn).chain(later).collect();
    let settings =
        if settings.is_empty() { String::new() } else { format!("With {}\n", printable(&settings.join(", "))) };
    let credit = internal::town(model).and_then(|town| town.plan.credit.as_deref());
    let credit = credit.map_or(String::new(), |credit| format!("Map data {}\n", printable(credit)));
    format!("{}\n{}\n{settings}{credit}", printable(model.title()), extent(model, ensemble))
}

pub fn who_infected_whom(answer: &EpidemiologyAnswer) -> String {
    let header = ["", "value", "90% interval"].map(String::from);
    let notes: String = answer.notes().iter().map(|note| format!("  {}\n", printable(note))).collect();
    format!("Who infected whom\n{}\n{notes}", text::table(&[vec![header], answer.rows()].concat()))
}
