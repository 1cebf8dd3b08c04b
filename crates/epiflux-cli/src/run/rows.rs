//! Runs the replicates, and writes their rows in order as they come.
//!
//! The replicate whose turn it is writes to the tables as it runs, and each later one spools its rows.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use epiflux::epidemiology::Tree;
use epiflux::{Control, Replicate, Result, Timing, csv};
use epiflux_app::draws::{DRAW, with_last_cell};
use epiflux_app::run::{Digest, Rows, Run};
use epiflux_experiment::epidemiology::{Numbered, cases_csv};

use super::files::Files;
use super::spool::Spool;
use crate::progress::Progress;

type Format = fn(&Run, &Replicate) -> Vec<u8>;

/// For each of [`Files::growing`], how a part of a record becomes its rows.
const FORMATS: [Option<Format>; 5] = [
    Some(|run, part| with_last_cell(csv::counts(run.model(), part), run.draw(part.number))),
    Some(|run, part| csv::events(run.model(), part)),
    None,
    Some(|run, part| csv::counters(run.model(), part)),
    Some(|run, part| csv::group_counts(run.model(), part)),
];
/// The tree's place among them.
const TREE: u8 = 2;

/// It cancels the run once `is_unread` says that nobody is left to read its results.
pub fn write(
    run: &Run,
    digest: &mut Digest<'_>,
    control: &Control,
    files: &mut Files,
    is_unread: impl Fn(&Files) -> bool + Sync,
) -> Result<Timing> {
    let progress = Progress {
        label: "Running",
        total: run.steps(),
        done: &|| control.steps_done(),
        control,
        prints: files.use_standard_output(),
    };
    let shared = Shared {
        run,
        is_wanted: files.growing().map(|table| table.is_some()),
        spool_folder: spool_folder(files),
        turn: run.ensemble().first_replicate.into(),
        after_writing: &|files| {
            if is_unread(files) {
                control.cancel();
            }
        },
        tables: Mutex::new(Tables { files, headers: Some(headers(run)), unfinished: [0; 5] }),
    };
    let begin = |number| Writer { shared: &shared, number, spool: Spool::new(&shared.spool_folder), sent: [0; 5] };
    let outcome = progress.show_during(|| run.stream(control, digest, begin, Writer::finish));
    let taken_back = shared.tables().take_back_unfinished();
    taken_back.and(outcome)
}

fn headers(run: &Run) -> [Vec<u8>; 5] {
    let model = run.model();
    let groups = run.ensemble().by.as_ref().map(|by| csv::group_counts_header(model, by)).unwrap_or_default();
    let counts = with_last_cell(csv::counts_header(model).into(), run.draw(0).and(Some(DRAW)));
    [counts, csv::events_header(model).into(), Tree::HEADER.into(), csv::counters_header(model).into(), groups.into()]
}

/// Beside a table if one is a file, since the system's temporary folder may be small, or lie in memory.
fn spool_folder(files: &mut Files) -> PathBuf {
    let [counts, events, tree, counters, groups] = files.growing();
    let mut largest_first = [events, groups, tree, counts, counters].into_iter().flatten();
    let folder = largest_first.find_map(|table| table.rows.file()?.parent().map(|folder| Path::new(".").join(folder)));
    folder.unwrap_or_else(std::env::temp_dir)
}

struct Shared<'a> {
    run: &'a Run,
    is_wanted: [bool; 5],
    spool_folder: PathBuf,
    /// The replicate that may write to the tables.
    turn: AtomicU64,
    after_writing: &'a (dyn Fn(&Files) + Sync),
    tables: Mutex<Tables<'a>>,
}

impl<'a> Shared<'a> {
    fn tables(&self) -> MutexGuard<'_, Tables<'a>> {
        self.tables.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Tables<'a> {
    files: &'a mut Files,
    /// They go out with the first rows, so that a run that is refused prints nothing.
    headers: Option<[Vec<u8>; 5]>,
    /// For each table, the bytes that it has of the replicate whose turn it is.
    unfinished: [u64; 5],
}

impl Tables<'_> {
    /// `text` starts `offset` bytes into its replicate's rows. A replicate that is run again for lack of memory gives
    /// the same text again, so what the table has already is left out.
    fn put(&mut self, table: usize, offset: u64, text: &[u8]) -> Result<()> {
        let known = (self.unfinished[table] - offset).min(text.len() as u64);
        self.unfinished[table] += text.len() as u64 - known;
        self.files.growing()[table].iter_mut().try_for_each(|table| table.rows.put(&text[known as usize..]))
    }

    fn put_headers(&mut self) -> Result<()> {
        let mut tables = self.files.growing().into_iter().zip(self.headers.take().into_iter().flatten());
        tables.try_for_each(|(table, header)| table.iter_mut().try_for_each(|table| table.rows.put(&header)))
    }

    /// So that what Ctrl-C keeps has only whole replicates.
    fn take_back_unfinished(&mut self) -> Result<()> {
        let tables = self.files.growing().into_iter().zip(std::mem::take(&mut self.unfinished));
        let mut tables = tables.filter(|&(_, bytes)| bytes > 0);
        tables.try_for_each(|(table, bytes)| table.iter_mut().try_for_each(|table| table.rows.take_back(bytes)))
    }
}

/// Writes the rows of one replicate.
struct Writer<'a, 'b> {
    shared: &'a Shared<'b>,
    number: u64,
    spool: Spool<'a>,
    /// For each table, the bytes that have left the spool.
    sent: [u64; 5],
}

impl Writer<'_, '_> {
    fn has_turn(&self) -> bool {
        self.shared.turn.load(Relaxed) == self.number
    }

    fn send(&mut self) -> Result<()> {
        let mut tables = self.shared.tables();
        tables.put_headers()?;
        self.spool.drain(|table, text| {
            let sent = &mut self.sent[usize::from(table)];
            tables.put(table.into(), std::mem::replace(sent, *sent + text.len() as u64), text)
        })?;
        (self.shared.after_writing)(tables.files);
        Ok(())
    }

    fn make_room(&mut self) -> Result<()> {
        match self.spool.is_full() {
            true if self.has_turn() => self.send(),
            true => self.spool.spill(),
            false => Ok(()),
        }
    }

    /// The replicate has ended, and so has each before it.
    fn finish(mut self) -> Result<()> {
        // Ctrl-C may have cut short the one whose turn it was.
        if !self.has_turn() {
            self.shared.tables().take_back_unfinished()?;
        }
        self.send()?;
        self.shared.tables().unfinished = [0; 5];
        self.shared.turn.store(self.number + 1, Relaxed);
        Ok(())
    }
}

impl Rows for Writer<'_, '_> {
    fn add_part(&mut self, part: &Replicate) -> Result<()> {
        for (table, (format, is_wanted)) in (0..).zip(FORMATS.into_iter().zip(self.shared.is_wanted)) {
            format.filter(|_| is_wanted).inspect(|format| self.spool.add(table, format(self.shared.run, part)));
        }
        self.make_room()
    }

    fn add_cases(&mut self, cases: &[Numbered]) -> Result<()> {
        self.spool.add(TREE, cases_csv(self.shared.run.model(), self.number, cases.iter().copied()));
        self.make_room()
    }
}
