//! The findings of an experiment in words, a table and charts, for any front end.

mod comparison;
mod epidemiology;
mod fit;
mod fit_charts;
mod sweep;
mod sweep_charts;
mod words;

pub use epidemiology::EpidemiologyAnswer;
use epiflux_experiment::Account;
pub use fit::FitAnswer;

use crate::{Chart, Plot, Report};

/// What an experiment found, ready to show.
///
/// ```
/// use epiflux::sweep::{Findings, Plan, Sweep};
/// use epiflux::{Control, Scenario};
/// use epiflux_report::Answer;
///
/// let sweep = Sweep::new(&Scenario::open("small-world-sir")?, Plan::new(5).vary("avg_meetings", "0.1:0.5:5"))?;
/// let mut findings = Findings::new(sweep.layout(), None, None)?;
/// sweep.run(0..sweep.layout().runs(), &Control::default(), |row| findings.add(&row))?;
///
/// let answer = Answer::of_sweep(&findings);
/// assert!(answer.finding.starts_with("The mean attack rate rises through"));
/// assert!(answer.html("epiflux sweep ...").contains("<svg"));
/// # Ok::<(), epiflux::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The scenario's title.
    pub title: String,
    /// One line on what was run.
    pub extent: String,
    /// The answer in a few sentences.
    pub finding: String,
    /// Reasons for doubt that the runs gave. Those of the models are in their accounts.
    pub warnings: Vec<String>,
    /// The main figures, with the header first. Empty if there are too many to read.
    pub table: Vec<Vec<String>>,
    /// How to read them.
    note: String,
    /// The first is the main one.
    figures: Vec<Figure>,
    /// The model, then any alternative.
    accounts: Vec<Account>,
    varied: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
struct Figure {
    title: String,
    plots: Vec<Plot>,
    columns: usize,
}

impl Answer {
    /// The main chart, to stand by itself.
    pub fn chart(&self) -> Chart {
        let Figure { title, plots, columns } = &self.figures[0];
        Chart::of(title, &format!("{}. {}", self.title, self.extent), plots, *columns)
    }

    /// The whole report, with the command that repeats it.
    pub fn html(&self, command: &str) -> String {
        let mut page = Report::new(&self.title, &self.extent);
        page.finding(&self.finding);
        let of_model = self.accounts.last().into_iter().flat_map(|account| &account.warnings);
        of_model.chain(&self.warnings).for_each(|warning| _ = page.warning(warning));
        for Figure { title, plots, columns } in &self.figures {
            page.chart(&Chart::of(title, "", plots, *columns));
        }
        if let Some((header, rows)) = self.table.split_first() {
            page.table(&header.iter().map(String::as_str).collect::<Vec<_>>(), rows);
        }
        page.note(&self.note).model(&self.accounts[0], &self.varied);
        if let [base, alternative] = &self.accounts[..] {
            comparison::add_changes(&mut page, base, alternative);
        }
        page.how_to_repeat(command, &self.accounts.iter().collect::<Vec<_>>()).html()
    }
}
