//! What some work found, in each form that a front end gives it.

mod experiment;
pub(crate) mod words;

use epiflux::Result;
use epiflux_report::Chart;

use crate::Provenance;
pub use experiment::ExperimentAnswer;
pub(crate) use experiment::Figure;

/// What a run, a sweep, a comparison or a fit found.
pub trait Answer {
    /// The summary as plain text, with its paragraphs wrapped at `width`.
    fn text(&self, width: usize) -> String;

    /// The main chart, with the titles that let it stand by itself.
    fn chart(&self) -> Result<Chart>;

    /// The main chart, for a place right below [`Answer::text`].
    fn chart_below_text(&self) -> Result<Chart> {
        self.chart()
    }

    /// The report, as one HTML page. `command` is the command or the call that repeats the work.
    fn report(&self, command: &str) -> Result<String>;

    /// All that decided the numbers.
    fn provenance(&self) -> Provenance;

    /// The reasons for doubt that the runs gave. Those known beforehand come with the prepared request.
    fn warnings(&self) -> Vec<String>;
}
