//! `epiflux fit`.

mod options;
pub mod record;

use epiflux::fit::{Fit, Posterior};
use epiflux::{Disk, ErrorKind, Resolver, Result};
use epiflux_experiment::fit::{Sequence, most_steps, rounds};
use epiflux_report::FitAnswer;

use crate::output::{Claims, Table, commit, single, table};
use crate::progress::Progress;
use crate::text::{self, counted, printable};
use crate::{interrupt, report, terminal};
pub use options::Options;

pub fn fit(options: &Options) -> Result<()> {
    options.check_formats()?;
    let mut scenario = options.scenario.open()?;
    if let Some(threads) = options.threads {
        scenario.set_threads(threads);
    }
    let fit =
        Fit::new(&scenario, &options.data.display().to_string(), &Disk.read(&options.data)?, options.for_library()?)?;
    let claims =
        &mut Claims::of_inputs([options.scenario.input_files(fit.model()), vec![options.data.clone()]].concat());
    let draws = table(claims, "--out", options.out.as_deref())?;
    let mut plot = single(claims, "--plot", options.plot.as_deref())?;
    let mut page = single(claims, "--report", options.report.as_deref())?;
    draws.iter().try_for_each(|draws| draws.claim_partial(claims, "--out"))?;
    fit.model().warnings().iter().chain(fit.warnings()).for_each(terminal::warn);
    fit.notes().iter().for_each(|note| terminal::note(&format!("note: {note}")));

    let (control, mut sequence) = (interrupt::control(), Sequence::new(&fit));
    let progress =
        Progress { label: "Fitting", total: most_steps(&fit), done: &|| control.steps_done(), control, prints: false };
    let outcome = progress.show_during(|| sequence.run(control));
    let posterior = match (outcome, sequence.posterior()) {
        (Ok(()), Some(posterior)) => posterior,
        (Err(error), posterior) if error.kind() == ErrorKind::Cancelled => {
            return keep_finished(&fit, posterior, draws).and(Err(error));
        }
        (outcome, _) => return outcome,
    };

    let answer = FitAnswer::new(&fit, &posterior);
    if let Some(plot) = &mut plot {
        report::put_chart(plot, &answer.chart())?;
    }
    if let Some(page) = &mut page {
        page.put(answer.html(&report::typed_command()).as_bytes())?;
    }
    let mut outputs: Vec<_> = plot.into_iter().chain(page).collect();
    if let Some(mut draws) = draws {
        draws.rows.put(&posterior.draws.csv())?;
        outputs.splice(..0, draws.with_json(&record::json(&fit, &posterior, true))?);
    }
    if !outputs.iter().any(|output| output.is_standard()) {
        terminal::print(&summary(&fit, &answer))?;
    }
    posterior.warnings.iter().for_each(terminal::warn);
    terminal::note_written(&commit(outputs)?);
    Ok(())
}

pub fn summary(fit: &Fit, answer: &FitAnswer) -> String {
    let lines = |lines: &[String]| lines.iter().map(|line| printable(line) + "\n").collect::<String>();
    let heading = lines(&[fit.model().title().to_owned(), answer.extent()]);
    format!("{heading}\n{}\n{}", text::table(&answer.table()), lines(&answer.remarks()))
}

/// After Ctrl-C. Each generation is a fit of its own, only a looser one.
fn keep_finished(fit: &Fit, posterior: Option<Posterior>, draws: Option<Table>) -> Result<()> {
    let finished = counted(posterior.as_ref().map_or(0, |posterior| rounds(posterior).len() as u64), "generation");
    let mut kept = Vec::new();
    if let Some((posterior, draws)) = posterior.zip(draws) {
        let mut draws = draws.into_partial()?;
        draws.rows.put(&posterior.draws.csv())?;
        kept = commit(draws.with_json(&record::json(fit, &posterior, false))?.collect())?;
    }
    let outcome =
        if kept.is_empty() { "No file was written.".to_owned() } else { format!("Kept in {}", kept.join(", ")) };
    terminal::note(&format!("Interrupted with {finished} finished. {outcome}"));
    Ok(())
}
