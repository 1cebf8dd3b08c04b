//! `epiflux fit`.

mod options;

use epiflux::fit::{Fit, Posterior};
use epiflux::{ErrorKind, Result};
use epiflux_app::files::Claims;
use epiflux_app::fit::{self, FitAnswer};
use epiflux_app::text::counted;
use epiflux_app::{Answer, scenario};
use epiflux_experiment::fit::{Sequence, most_steps, rounds};

use crate::output::{Table, commit, put_answer, single, table};
use crate::progress::Progress;
use crate::{interrupt, terminal, typed};
pub use options::Options;

pub fn fit(options: &Options) -> Result<()> {
    options.check_formats()?;
    let scenario = options.scenario.open()?;
    let fit = options.request()?.prepare(scenario)?;
    let claims = &mut Claims::of_inputs([scenario::files_of(fit.model()), vec![options.data.clone()]].concat());
    let draws = table(claims, "--out", options.out.as_deref())?;
    let mut plot = single(claims, "--plot", options.plot.as_deref())?;
    let mut page = single(claims, "--report", options.report.as_deref())?;
    draws.iter().try_for_each(|draws| draws.claim_partial(claims, "--out"))?;
    fit::warnings(&fit).iter().for_each(terminal::warn);
    terminal::note_each(fit.notes());

    let control = interrupt::control();
    let mut sequence = Sequence::new(&fit);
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
    put_answer(&answer, plot.as_mut(), page.as_mut(), &typed::command())?;
    let mut outputs = Vec::new();
    if let Some(mut draws) = draws {
        draws.rows.put(&posterior.draws.csv())?;
        outputs.extend(draws.with_provenance(&answer.provenance())?);
    }
    outputs.extend(plot.into_iter().chain(page));
    if !outputs.iter().any(|output| output.is_standard()) {
        terminal::print(&answer.text(terminal::width()))?;
    }
    answer.warnings().iter().for_each(terminal::warn);
    terminal::note_written(&commit(outputs)?);
    Ok(())
}

/// After Ctrl-C, keeps the last finished generation. Each is a fit of its own, only a looser one.
fn keep_finished(fit: &Fit, posterior: Option<Posterior>, draws: Option<Table>) -> Result<()> {
    let finished = counted(posterior.as_ref().map_or(0, |posterior| rounds(posterior).len() as u64), "generation");
    let mut kept = Vec::new();
    if let Some((posterior, draws)) = posterior.zip(draws) {
        let provenance = FitAnswer::new(fit, &posterior).provenance().with("complete", false);
        let mut draws = draws.into_partial()?;
        draws.rows.put(&posterior.draws.csv())?;
        kept = commit(draws.with_provenance(&provenance)?.collect())?;
    }
    terminal::note_interrupted(&finished, &kept);
    Ok(())
}
