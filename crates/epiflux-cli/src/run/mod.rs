//! `epiflux run`.

mod files;
mod first_replicate;
mod options;
pub mod pictures;
mod places;
pub mod provenance;
mod results;
pub mod summary;
pub mod totals;

use std::time::Instant;

use epiflux::{Control, ErrorKind, Grouping, Model, Models, Result};
use epiflux_core::internal;
use epiflux_report::EpidemiologyAnswer;
use serde_json::json;

use crate::options::Setting;
use crate::{answers, interrupt, r0, report, terminal};
use files::Files;
pub use options::Options;
use pictures::fault;
use provenance::Provenance;
use results::Results;

pub fn run(options: &Options) -> Result<()> {
    options.check_formats()?;
    let started = Instant::now();
    let mut scenario = options.scenario.open()?;
    if options.stop_when_clear {
        scenario.set_stop_when_clear(true);
    }
    if let Some(threads) = options.threads {
        scenario.set_threads(threads);
    }
    let mut ensemble = options.ensemble();
    let measurement = r0::measurement(ensemble.same_world.then_some(ensemble.seed), ensemble.threads);
    let calibration = options.r0.apply(&options.scenario, &mut scenario, &measurement)?;
    for (step, Setting { name, value }) in &options.later {
        scenario.set_after(*step, name, value)?;
    }
    let draws = options.draws.read(&options.scenario, &scenario)?;
    let models = match &draws {
        Some(draws) => draws.models(&scenario, &ensemble)?,
        None => Models::fixed(&Model::compile(&scenario)?),
    };
    let model = models.first().clone();
    let reading = started.elapsed();
    options.check_against(&model)?;
    ensemble.by = options.by.as_deref().map(|by| Grouping::parse(&model, by)).transpose()?;
    let mut files = Files::create(options, options.scenario.input_files(&model))?;
    let mut results = Results::new(&model, &files, options.epidemiology)?;
    model.warnings().iter().for_each(terminal::warn);

    let measure = || r0::beside(&scenario, &ensemble, draws.is_some(), &Control::default());
    let r0 = options.epidemiology.then(measure);

    let control = interrupt::control();
    let provenance = Provenance { model: &model, ensemble: &ensemble };
    first_replicate::write(options, &model, &ensemble, control, &mut files)?;
    let timing = match results.gather(&models, &ensemble, control, &mut files) {
        Err(error) if error.kind() == ErrorKind::Cancelled => {
            if results.are_unwanted(&files) {
                return Ok(());
            }
            keep_finished(files, &provenance, results.finished)?;
            return Err(error);
        }
        outcome => outcome?,
    };
    let mut doubts = internal::idle_policies(&model, &results.policies_fired);
    doubts.retain(|_| !results.are_unwanted(&files));
    doubts.iter().for_each(|doubt| terminal::warn(format!("{doubt}\n  help: check when it starts, and whom it picks")));

    let findings = results.cohorts.as_ref().map(|cohorts| cohorts.findings());
    if let (Some(rt), Some(findings)) = (&mut files.rt, &findings) {
        rt.rows.put(&findings.periods_csv())?;
    }
    let epidemiology = findings.zip(r0).map(|(findings, r0)| EpidemiologyAnswer::new(findings, r0));
    let extent = summary::extent(&model, &ensemble);
    if let (Some(plot), Some(curves)) = (&mut files.plot, &results.curves) {
        report::put_chart(plot, &curves.chart(model.title(), &extent).map_err(fault)?)?;
    }
    if let (Some(out), Some(summary), Some(curves)) = (&mut files.report, &results.summary, &results.curves) {
        let mut page = summary.start_report(&model, &extent, curves, &doubts)?;
        results.totals.add_to(&model, &mut page);
        epidemiology.iter().for_each(|figures| figures.add_to(&mut page));
        out.put(report::finish(page, &scenario, &model, &options.r0.in_words(calibration.as_ref())).as_bytes())?;
    }
    let (setup, simulate) = ((reading + timing.setup).as_secs_f64(), timing.simulate.as_secs_f64());
    let times = json!({ "setup_seconds": setup, "simulate_seconds": simulate, "vectors": epiflux_experiment::vectors(&ensemble).name() });
    if let (Some(summary), Some(curves), true) = (&results.summary, &results.curves, results.are_printed) {
        let heading = summary::heading(&model, &ensemble, &options.scenario.settings);
        let curve = curves.terminal(terminal::width(), terminal::has_colour()).map_err(fault)?;
        terminal::print(&format!("{heading}\n{}\n{}{curve}", summary.table(), results.totals.table(&model)))?;
    }
    match epidemiology.as_ref().map(summary::who_infected_whom) {
        Some(text) if files.use_standard_output() => terminal::note(&text),
        Some(text) => terminal::print(&format!("{}{text}", if results.are_printed { "\n" } else { "" }))?,
        None => {}
    }
    terminal::note_written(&files.commit(&provenance, &times)?);
    Ok(())
}

/// After Ctrl-C.
fn keep_finished(files: Files, provenance: &Provenance, finished: u64) -> Result<()> {
    let kept = if finished > 0 { files.commit_partial(&provenance.of_interrupted(finished))? } else { Vec::new() };
    answers::note_interrupted(finished, provenance.ensemble.replicates, "replicate", &kept);
    Ok(())
}
