//! The files that a command's flags name.

mod parquet;
mod table;

use epiflux::Result;
use epiflux_app::Answer;
use epiflux_app::files::Output;
use epiflux_app::pictures::chart_file;

pub use parquet::Parquet;
pub use table::{Table, commit, single, table};

/// Fills the outputs of `--plot` and `--report`, if they were asked for.
pub fn put_answer(
    answer: &impl Answer,
    plot: Option<&mut Output>,
    report: Option<&mut Output>,
    command: &str,
) -> Result<()> {
    if let Some(plot) = plot {
        plot.put(&chart_file(&answer.chart()?, plot.name())?)?;
    }
    if let Some(report) = report {
        report.put(answer.report(command)?.as_bytes())?;
    }
    Ok(())
}
