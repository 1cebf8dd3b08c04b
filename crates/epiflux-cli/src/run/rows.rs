//! Runs the replicates, and writes the rows of each as it ends.

use epiflux::epidemiology::Tree;
use epiflux::{Control, Replicate, Result, Timing, csv};
use epiflux_app::draws::{DRAW, with_last_cell};
use epiflux_app::run::{Digest, Run};

use super::files::Files;
use crate::progress::Progress;

/// Some text for each of [`Files::growing`].
type Rows = [Vec<u8>; 5];

/// It cancels the run once `is_unread` says that nobody is left to read its results.
pub fn write(
    run: &Run,
    digest: &mut Digest<'_>,
    control: &Control,
    files: &mut Files,
    is_unread: impl Fn(&Files) -> bool + Sync,
) -> Result<Timing> {
    let model = run.model();
    let progress = Progress {
        label: "Running",
        total: run.steps(),
        done: &|| control.steps_done(),
        control,
        prints: files.use_standard_output(),
    };
    let [writes_counts, writes_events, writes_tree, writes_counters, _] = files.growing().map(|table| table.is_some());
    let format = |replicate: &Replicate, tree: Option<&Tree>| {
        let counts = if writes_counts { csv::counts(model, replicate) } else { Vec::new() };
        let counts = with_last_cell(counts, run.draw(replicate.number));
        let events = if writes_events { csv::events(model, replicate) } else { Vec::new() };
        let cases = tree.filter(|_| writes_tree).map(|tree| tree.csv(model)).unwrap_or_default();
        let counters = if writes_counters { csv::counters(model, replicate) } else { Vec::new() };
        [counts, events, cases, counters, csv::group_counts(model, replicate)]
    };
    // The headers go out with the first rows, so that a run that is refused prints nothing.
    let mut headers = Some(headers(run));
    let deliver = |rows: Rows| {
        if let Some(headers) = headers.take() {
            append(files, &headers)?;
        }
        append(files, &rows)?;
        if is_unread(files) {
            control.cancel();
        }
        Ok(())
    };
    progress.show_during(|| run.stream(control, digest, format, deliver))
}

fn headers(run: &Run) -> Rows {
    let model = run.model();
    let groups = run.ensemble().by.as_ref().map(|by| csv::group_counts_header(model, by)).unwrap_or_default();
    let mut headers = [
        csv::counts_header(model),
        csv::events_header(model),
        Tree::HEADER.into(),
        csv::counters_header(model),
        groups,
    ]
    .map(String::into_bytes);
    headers[0] = with_last_cell(std::mem::take(&mut headers[0]), run.draw(0).and(Some(DRAW)));
    headers
}

fn append(files: &mut Files, rows: &Rows) -> Result<()> {
    let mut tables = files.growing().into_iter().zip(rows);
    tables.try_for_each(|(table, rows)| table.as_mut().map_or(Ok(()), |table| table.rows.put(rows)))
}
