//! The file of one shard, open for the rows that it lacks.

use std::collections::VecDeque;
use std::fs::{File, TryLockError};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use epiflux_core::{Control, Error, Result};
use epiflux_data::spelling::option;

use super::folder::{Folder, sync, unwritable};
use super::lines::{heading, sound_part, write_row};
use super::retries::splice;
use super::{Layout, Row, Shard, Sweep};

/// At most this much finished work is lost to a kill.
const WRITE_EVERY: Duration = Duration::from_millis(50);
/// And this much to a power cut.
const SAVE_EVERY: Duration = Duration::from_secs(30);

/// A shard's file, open for more rows. No other process can open it meanwhile.
///
/// It takes the runs that it has no row of, and then those that had failed for lack of memory or of a worker. In that
/// order, a run that will never fit cannot hold up the rest.
#[derive(Debug)]
pub struct Log {
    folder: Folder,
    shard: Shard,
    file: Locked,
    done: u64,
    retries: VecDeque<u64>,
    /// The rows of retries that are not yet in `file`.
    retried: Option<BufWriter<File>>,
    written: Instant,
    saved: Instant,
}

#[derive(Debug)]
struct Locked(BufWriter<File>);

impl Drop for Locked {
    /// To close the file is not enough: a process that was forked meanwhile shares the lock.
    fn drop(&mut self) {
        _ = self.0.flush();
        _ = self.0.get_ref().unlock();
    }
}

impl Log {
    pub(super) fn open(folder: &Folder, shard: Shard) -> Result<Self> {
        let path = folder.file_of(shard);
        let failed = |cause| unwritable(&path, &cause);
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path).map_err(failed)?;
        // Some cluster file systems have no locks. Two writers would then write the same bytes to the same places.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::bad_input(format!("another process is writing {}", path.display()))
                .help(format!("wait for it to end, or give each job a {} of its own", option("shard"))));
        }
        let locked = Locked(BufWriter::new(file));
        let mut file = locked.0.get_ref();
        splice(folder, shard, file)?;
        let sound = sound_part(folder, shard, file)?;
        file.set_len(sound.bytes).and_then(|()| file.seek(SeekFrom::Start(sound.bytes))).map_err(failed)?;
        if sound.bytes == 0 {
            file.write_all(heading(folder, shard).as_bytes()).map_err(failed)?;
        }
        let now = Instant::now();
        Ok(Self {
            folder: folder.clone(),
            shard,
            file: locked,
            done: sound.rows,
            retries: sound.mishaps.into(),
            retried: None,
            written: now,
            saved: now,
        })
    }

    /// The part of the sweep that it is for.
    pub fn shard(&self) -> Shard {
        self.shard
    }

    /// How many rows it holds, those of [`Log::retries`] included.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The runs that had failed for lack of memory or of a worker, and are still to be tried again.
    pub fn retries(&self) -> impl ExactSizeIterator<Item = u64> {
        self.retries.iter().copied()
    }

    /// How many runs it still takes.
    pub fn left(&self) -> u64 {
        self.unwritten() + self.retries.len() as u64
    }

    fn unwritten(&self) -> u64 {
        self.shard.len(self.layout().runs()) - self.done
    }

    /// The number of the run that it takes next, unless it has them all.
    pub fn next_run(&self) -> Option<u64> {
        let new = (self.unwritten() > 0).then(|| self.shard.run_at(self.done, self.layout().runs()));
        new.or(self.retries().next())
    }

    /// Adds the row of [`Log::next_run`], wherever it was computed.
    pub fn append(&mut self, row: &Row) -> Result<()> {
        self.layout().check(row)?;
        if self.next_run() != Some(row.run) {
            return Err(Error::bad_input(format!(
                "run {} is not the next that {} needs",
                row.run,
                self.path().display()
            )));
        }
        self.write(row).map_err(|cause| unwritable(&self.path(), &cause))
    }

    fn write(&mut self, row: &Row) -> io::Result<()> {
        if self.unwritten() > 0 {
            write_row(&mut self.file.0, row)?;
            self.done += 1;
        } else {
            let retried = match &mut self.retried {
                Some(retried) => retried,
                none => {
                    let mut file = File::create(self.folder.retries_of(self.shard))?;
                    file.write_all(heading(&self.folder, self.shard).as_bytes())?;
                    none.insert(BufWriter::new(file))
                }
            };
            write_row(retried, row)?;
            self.retries.pop_front();
        }
        if self.written.elapsed() > WRITE_EVERY { self.flush(self.saved.elapsed() > SAVE_EVERY) } else { Ok(()) }
    }

    fn flush(&mut self, to_disk: bool) -> io::Result<()> {
        for out in [&mut self.file.0].into_iter().chain(&mut self.retried) {
            out.flush()?;
            if to_disk {
                sync(out.get_ref())?;
                self.saved = Instant::now();
            }
        }
        self.written = Instant::now();
        Ok(())
    }

    /// Computes the runs that it still takes, and appends them. `watch` sees each. However it ends, what was
    /// finished is on the disk.
    pub fn complete(&mut self, sweep: &Sweep, control: &Control, mut watch: impl FnMut(&Row) + Send) -> Result<()> {
        self.check_is_of(&sweep.layout)?;
        let (shard, done, new, left) = (self.shard, self.done, self.unwritten(), self.left());
        let runs = sweep.layout.runs();
        let retries = self.retries.clone();
        let run_of = |job| if job < new { shard.run_at(done + job, runs) } else { retries[(job - new) as usize] };
        let keep = |row: Row| self.append(&row).map(|()| watch(&row));
        let outcome = sweep.run_each(left, run_of, control, keep);
        self.save().and(outcome)
    }

    /// Waits for all rows to reach their places on the disk.
    pub fn save(&mut self) -> Result<()> {
        self.flush(true).map_err(|cause| unwritable(&self.path(), &cause))?;
        self.retried = None;
        splice(&self.folder, self.shard, self.file.0.get_ref())
    }

    fn layout(&self) -> &Layout {
        self.folder.layout()
    }

    fn path(&self) -> PathBuf {
        self.folder.file_of(self.shard)
    }

    fn check_is_of(&self, layout: &Layout) -> Result<()> {
        let refusal = |difference| Error::bad_input(format!("{} was begun with {difference}", self.path().display()));
        self.layout().difference(layout).map(refusal).map_or(Ok(()), Err)
    }
}
