//! `epiflux run`.

mod files;
mod first_replicate;
mod options;
mod rows;
mod spool;

use std::time::Instant;

use epiflux::{Control, ErrorKind, Result};
use epiflux_app::run::{Digest, Run, RunAnswer};
use epiflux_app::{Answer, scenario};
use serde_json::json;

use crate::answers::part_of;
use crate::output::put_answer;
use crate::{interrupt, terminal, typed};
use files::Files;
pub use options::Options;

pub fn run(options: &Options) -> Result<()> {
    options.check_formats()?;
    let started = Instant::now();
    let scenario = options.scenario.open_to_run(options.stop_when_clear)?;
    let run = options.request()?.prepare(scenario)?;
    let reading = started.elapsed();
    terminal::note_tuned(run.tuned());
    options.check_against(run.model())?;
    let mut files = Files::create(options, scenario::files_of(run.model()))?;
    let prints_summary = files.counts.is_none() && !files.use_standard_output();
    let needs_summary = prints_summary || files.plot.is_some() || files.report.is_some();
    let mut digest = if needs_summary { Digest::new(&run)? } else { Digest::without_summary(&run) };
    terminal::note_each(run.note());
    run.warnings().iter().for_each(terminal::warn);
    // There is nothing to keep yet, so Ctrl-C may still end the process at once.
    let r0 = run.measure_r0(&Control::default());

    let control = interrupt::control();
    let is_unread = |files: &Files| !prints_summary && !options.epidemiology && files.are_closed();
    first_replicate::write(options, &run, control, &mut files)?;
    let timing = match rows::write(&run, &mut digest, control, &mut files, is_unread) {
        Err(error) if error.kind() != ErrorKind::Cancelled => return Err(error),
        Err(_) if is_unread(&files) => return Ok(()),
        Err(error) => return keep_finished(files, &run, digest.replicates()).and(Err(error)),
        Ok(timing) => timing,
    };

    let answer = digest.finish(r0);
    if !is_unread(&files) {
        for idle_policy in answer.warnings() {
            terminal::warn(format!("{idle_policy}\n  help: check when it starts, and whom it picks"));
        }
    }
    if let Some(rt) = &mut files.rt
        && let Some(transmission) = answer.transmission()
    {
        rt.rows.put(&transmission.periods_csv())?;
    }
    put_answer(&answer, files.plot.as_mut(), files.report.as_mut(), &typed::command())?;
    show(&answer, options, &files, prints_summary)?;
    let times = json!({
        "setup_seconds": (reading + timing.setup).as_secs_f64(),
        "simulate_seconds": timing.simulate.as_secs_f64(),
        "vectors": epiflux_experiment::vectors(run.ensemble()).name(),
    });
    terminal::note_written(&files.commit(&run, &times)?);
    Ok(())
}

fn show(answer: &RunAnswer<'_>, options: &Options, files: &Files, prints_summary: bool) -> Result<()> {
    if prints_summary {
        let curve = answer.curve_text(terminal::width(), terminal::has_colour())?;
        terminal::print(&(answer.figures_text(&options.scenario.settings) + &curve))?;
    }
    let Some(epidemiology) = answer.epidemiology() else { return Ok(()) };
    if files.use_standard_output() {
        terminal::note(&epidemiology.text());
        return Ok(());
    }
    terminal::print(&format!("{}{}", if prints_summary { "\n" } else { "" }, epidemiology.text()))
}

/// After Ctrl-C, keeps the rows of the `finished` replicates.
fn keep_finished(files: Files, run: &Run, finished: u64) -> Result<()> {
    let provenance = run.provenance().interrupted(finished, "replicate");
    let kept = if finished > 0 { files.commit_partial(&provenance)? } else { Vec::new() };
    terminal::note_interrupted(&part_of(finished, run.ensemble().replicates, "replicate"), &kept);
    Ok(())
}
