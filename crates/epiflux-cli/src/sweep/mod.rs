//! `epiflux sweep` and `epiflux merge`.

mod options;
mod results;

use std::path::Path;
use std::time::Duration;

use epiflux::sweep::Sweep;
use epiflux::{Control, Error, ErrorKind, Result};
use epiflux_app::scenario::files_among;
use epiflux_app::text::{counted, grouped};
use epiflux_core::internal;
use epiflux_experiment::sweep::{Definition, Folder, Merge, Shard, first_model, may_be_long, point_in_words};
use indicatif::HumanDuration;

use crate::answers::part_of;
use crate::progress::Progress;
use crate::{interrupt, terminal};
pub use options::{MergeOptions, Options};
use results::Results;

/// A longer sweep must have a folder, since one mishap would lose it all.
const LONGEST_WITHOUT_FOLDER: Duration = Duration::from_secs(24 * 3600);
/// A sweep of fewer runs gets no estimate of its time, since the trial run would add too much to it.
const FEWEST_TO_TIME: u64 = 50;

pub fn sweep(options: &Options) -> Result<()> {
    options.outputs.check_formats()?;
    let scenario = options.scenario.open_to_run(options.runs.stop_when_clear)?;
    let (sweep, tuned) = options.request().prepare(scenario)?;
    terminal::note_tuned(tuned.as_ref());
    if tuned.is_some() {
        terminal::note(
            "note: that is before --vary; every point keeps this value, so a varied parameter may change R0",
        );
    }
    let layout = sweep.layout();
    let runs = sweep.layout().runs();
    if let Some(folder) = options.folder.as_ref().filter(|folder| options.outputs.any_lies_in(folder)) {
        // If this fails, trying the outputs says why.
        _ = std::fs::create_dir_all(folder);
    }
    let mut inputs = files_among(&Definition::of(layout).account.inputs);
    inputs.extend(options.folder.iter().flat_map(Folder::files));
    let create = || Results::new(layout, &options.question, &options.outputs, inputs.clone());
    // The outputs are tried now, but opened for good only after a long sweep, so that a kill leaves no draft behind.
    drop(create()?);
    Definition::of(layout).account.warnings.iter().for_each(terminal::warn);
    let control = interrupt::control();
    if options.dry_run {
        let own = options.shard.unwrap_or(Shard::ALL).len(runs);
        return terminal::print(&format!("{}\n", size(&sweep, own, Some(sweep.estimate_time(own, control)?))));
    }
    if let Some(path) = &options.folder {
        let folders = [fill(&sweep, path, options.shard, control)?];
        if options.shard.is_some() {
            return Ok(());
        }
        return create()?.gather_from(&Merge::new(&folders)?, control);
    }
    if announce(&sweep, runs, control)? > Some(LONGEST_WITHOUT_FOLDER) {
        return Err(Error::bad_input("this sweep is too large to finish in one go").help(
            "take fewer values or replicates, or sample with --design sobol; to run it anyway, add --folder NAME, \
             and --shard K/N on a cluster",
        ));
    }
    let mut results = create()?;
    let prints = results.files.use_standard_output();
    let outcome =
        with_progress(&sweep, runs, control, prints, || sweep.run(0..runs, control, |row| results.add(row, control)));
    results.end(outcome)
}

pub fn merge(options: &MergeOptions) -> Result<()> {
    options.outputs.check_formats()?;
    let folders: Vec<Folder> = options.folders.iter().map(Folder::open).collect::<Result<_>>()?;
    let merge = Merge::new(&folders)?;
    let mut inputs = files_among(&Definition::of(merge.layout()).account.inputs);
    inputs.extend(options.folders.iter().flat_map(Folder::files));
    let results = Results::new(merge.layout(), &options.question, &options.outputs, inputs)?;
    Definition::of(merge.layout()).account.warnings.iter().for_each(terminal::warn);
    results.gather_from(&merge, interrupt::control())
}

/// Runs what the folder lacks of a shard, or of the whole sweep.
fn fill(sweep: &Sweep, path: &Path, shard: Option<Shard>, control: &Control) -> Result<Folder> {
    let folder = Folder::create(path, sweep.layout())?;
    let mut log = folder.log(shard.unwrap_or(Shard::ALL))?;
    let earlier = log.done();
    let own = log.shard().len(sweep.layout().runs());
    if earlier > 0 {
        terminal::note(&format!("{} already holds {}.", path.display(), part_of(earlier, own, "run")));
    }
    if log.retries().len() > 0 {
        let runs = counted(log.retries().len() as u64, "run");
        terminal::note(&format!("Trying again {runs} that failed for lack of memory or of a worker."));
    }
    let left = log.left();
    let mut has_warned = false;
    let watch = |row: &epiflux::sweep::Row| {
        if let Some(reason) = row.failure().filter(|_| !std::mem::replace(&mut has_warned, true)) {
            terminal::warn(format!(
                "a run failed, and the rest go on: with {}, {reason}",
                point_in_words(Definition::of(sweep.layout()).factors, &row.cells)
            ));
        }
    };
    let outcome = announce(sweep, left, control)
        .and_then(|_| with_progress(sweep, left, control, false, || log.complete(sweep, control, watch)));
    match (&outcome, shard) {
        (Err(error), _) if error.kind() == ErrorKind::Cancelled => {
            let kept = format!("{}: the same command goes on from there.", path.display());
            terminal::note_interrupted(&part_of(log.done(), own, "run"), &[kept]);
        }
        (Ok(()), Some(shard)) => {
            terminal::note(&format!("Shard {shard} is complete. Once all are, run: epiflux merge {}", path.display()));
        }
        _ => {}
    }
    outcome.map(|()| folder)
}

/// Says how large a sweep is that may be long, and gives its time if that was estimated.
fn announce(sweep: &Sweep, runs: u64, control: &Control) -> Result<Option<Duration>> {
    if !may_be_long(sweep, runs) {
        return Ok(None);
    }
    let time = (runs >= FEWEST_TO_TIME).then(|| sweep.estimate_time(runs, control)).transpose()?;
    terminal::note(&size(sweep, runs, time));
    Ok(time)
}

fn size(sweep: &Sweep, own: u64, time: Option<Duration>) -> String {
    let layout = sweep.layout();
    let points = counted(layout.points(), "point");
    let replicates = counted(layout.replicates, "replicate");
    let part = if own == layout.runs() { String::new() } else { format!(", with {} to do here", grouped(own)) };
    let time = time.map(|time| format!(" That will take about {}.", HumanDuration(time.max(Duration::from_secs(1)))));
    format!("{points} × {replicates} = {}{part}.{}", counted(layout.runs(), "run"), time.unwrap_or_default())
}

fn with_progress<T>(sweep: &Sweep, runs: u64, control: &Control, prints: bool, work: impl FnOnce() -> T) -> T {
    // A few long runs would move the bar in leaps. Steps do not, but a run that fails takes none.
    let by_steps = runs < FEWEST_TO_TIME;
    let done = || if by_steps { control.steps_done() } else { internal::runs_done(control) };
    let total = runs * if by_steps { first_model(sweep).steps().into() } else { 1 };
    let earlier = done();
    Progress { label: "Sweeping", total, done: &|| done() - earlier, control, prints }.show_during(work)
}
