//! The result of a fit in words, tables and charts.

use epiflux::Result;
use epiflux::fit::{Fit, Marginal, Posterior};
use epiflux_experiment::fit::{Round, fit_account, rounds};
use epiflux_report::{Chart, Report, counted, readable};

use super::{charts, provenance};
use crate::report::Outline;
use crate::text::{self, printable};
use crate::{Answer, Provenance};

const ROUNDS: [&str; 5] = ["Generation", "Tolerance", "Simulations", "Accepted", "Effective draws"];
/// From this correlation on, the data tell of two unknowns together much more than of each.
const STRONG_CORRELATION: f64 = 0.8;
const BANDS: &str =
    "The bands are those of the runs that came closest to the data. A fresh run with the same values can differ more.";
const METHOD: &str = "Each generation of this sequential approximate Bayesian computation kept the runs that came within \
    its tolerance of the data: the root mean square of the differences between the square roots of the counts.";

/// What a fit found.
#[derive(Clone, Copy, Debug)]
pub struct FitAnswer<'a> {
    fit: &'a Fit,
    posterior: &'a Posterior,
}

/// A value of an unknown, with enough digits to tell the ends of its interval apart.
fn shown(marginal: &Marginal, value: f64) -> String {
    let (low, high) = marginal.interval;
    let extra = libm::log10(marginal.median.abs() / (high - low)).floor().clamp(0.0, 6.0) as usize;
    readable(value, if marginal.is_whole { 15 } else { 3.max(2 + extra) })
}

fn interval(marginal: &Marginal) -> String {
    format!("{} to {}", shown(marginal, marginal.interval.0), shown(marginal, marginal.interval.1))
}

fn estimate(marginal: &Marginal) -> String {
    format!("{} ({})", shown(marginal, marginal.median), interval(marginal))
}

fn whole(number: f64) -> String {
    readable(number.round(), 1)
}

impl<'a> FitAnswer<'a> {
    /// Of a fit and its result.
    pub fn new(fit: &'a Fit, posterior: &'a Posterior) -> Self {
        Self { fit, posterior }
    }

    /// One line on what was fitted.
    fn extent(&self) -> String {
        let counts = counted(self.posterior.series.iter().map(|series| series.days.len() as u64).sum(), "count");
        let simulations = counted(self.posterior.simulations, "simulation");
        format!("Fitted to {counts} in {}, {simulations}, seed {}", self.fit.data().name, self.fit.options().seed)
    }

    /// The answer in two sentences.
    fn finding(&self) -> String {
        let marginals = self.posterior.marginals.iter();
        let mut each: Vec<String> = marginals.map(|each| format!("{} at {}", each.name, estimate(each))).collect();
        let last = each.pop().unwrap_or_default();
        let all = if each.is_empty() { last } else { format!("{} and {last}", each.join(", ")) };
        format!("The data put {all}. If the model is right, each range has a 90% chance to hold the true value.")
    }

    /// A row for each unknown, with the header first.
    fn table(&self) -> Vec<[String; 4]> {
        let row = |each: &Marginal| [each.name.clone(), shown(each, each.median), interval(each), each.prior.clone()];
        let header = ["Unknown", "Median", "90% interval", "Prior"].map(String::from);
        [header].into_iter().chain(self.posterior.marginals.iter().map(row)).collect()
    }

    /// Sentences on how far the fit got, and on unknowns that the data cannot tell apart.
    fn remarks(&self) -> Vec<String> {
        let Posterior { draws, correlations, effective_draws, .. } = self.posterior;
        let rounds = rounds(self.posterior);
        let mut remarks = vec![format!(
            "{} worth {} unweighted ones, after {}; last tolerance {}.",
            counted(draws.rows().len() as u64, "draw"),
            whole(*effective_draws),
            counted(rounds.len() as u64, "generation"),
            readable(rounds.last().map_or(f64::NAN, |round| round.tolerance), 3),
        )];
        for (index, (one, row)) in draws.names().iter().zip(correlations).enumerate() {
            let later = draws.names().iter().zip(row).skip(index + 1);
            for (other, correlation) in later.filter(|(_, correlation)| correlation.abs() >= STRONG_CORRELATION) {
                remarks.push(format!(
                    "{one} and {other} can make up for each other: their correlation is {correlation:.2}."
                ));
            }
        }
        remarks
    }

    fn add_results(&self, page: &mut Report) {
        let Self { fit, posterior } = *self;
        // The advice after a semicolon is for whoever runs the fit, and not for the report's reader.
        let assumed = fit.notes().iter().map(|note| note.rsplit_once(';').map_or(note.as_str(), |(fact, _)| fact));
        let assumed: String = assumed.map(|fact| format!(" Note that {fact}.")).collect();
        page.chart(&charts::over_data(fit, posterior, "The fit over the data")).note(&format!("{BANDS}{assumed}"));

        let table = self.table();
        page.heading("What the data say").table(&table[0].each_ref().map(String::as_str), &table[1..]);
        page.chart(&charts::marginals(posterior));
        if let Some(pairs) = charts::pairs(posterior) {
            page.chart(&pairs);
        }

        let correction = if posterior.is_adjusted { "then corrected by regression" } else { "not corrected" };
        page.heading("How the fit went");
        page.paragraph(&format!("{METHOD} The last draws were {correction} for the distance that was left."));
        page.paragraph(&self.remarks().join(" ")).table(&ROUNDS, &self.rounds());
    }

    fn rounds(&self) -> Vec<[String; 5]> {
        let row = |(number, round): (u64, &Round)| {
            let simulations = round.simulations as f64;
            let accepted = format!("{}%", readable(100.0 * round.accepted as f64 / simulations, 2));
            [
                number.to_string(),
                readable(round.tolerance, 3),
                whole(simulations),
                accepted,
                whole(round.effective_draws),
            ]
        };
        (0..).zip(rounds(self.posterior)).map(row).collect()
    }
}

impl Answer for FitAnswer<'_> {
    fn text(&self, _width: usize) -> String {
        let lines = |lines: &[String]| lines.iter().map(|line| printable(line) + "\n").collect::<String>();
        let heading = lines(&[self.fit.model().title().to_owned(), self.extent()]);
        format!("{heading}\n{}\n{}", text::table(&self.table()), lines(&self.remarks()))
    }

    fn chart(&self) -> Result<Chart> {
        Ok(charts::over_data(self.fit, self.posterior, self.fit.model().title()))
    }

    fn report(&self, command: &str) -> Result<String> {
        let warnings = self.fit.warnings().iter().chain(&self.posterior.warnings);
        let warnings: Vec<String> = warnings.map(|warning| warning.to_string().replace("\n  help: ", ": ")).collect();
        let fitted = |marginal: &Marginal| (marginal.name.clone(), format!("fitted: {}", estimate(marginal)));
        let outline = Outline {
            extent: &self.extent(),
            finding: &self.finding(),
            warnings: &warnings,
            accounts: &[fit_account(self.fit)],
            varied: &self.posterior.marginals.iter().map(fitted).collect::<Vec<_>>(),
            command,
        };
        Ok(outline.html(|page| self.add_results(page)))
    }

    fn provenance(&self) -> Provenance {
        provenance::of_fit(self.fit, self.posterior)
    }

    fn warnings(&self) -> Vec<String> {
        self.posterior.warnings.iter().map(ToString::to_string).collect()
    }
}
