//! The file of one shard: a heading, then one line for each finished run, in order.
//!
//! A line is a checksum, a space and the fields of the row as a JSON list. Whatever follows the last sound line is a
//! write that was cut short, and its runs are simply done again.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use epiflux_core::{Control, Error, Result};
use epiflux_data::spelling::option;

use super::folder::{Folder, unreadable, unwritable};
use super::{Layout, Row, Shard, Sweep};

/// At most this much finished work is lost to a kill.
const WRITE_EVERY: Duration = Duration::from_millis(50);
/// And this much to a power cut.
const SAVE_EVERY: Duration = Duration::from_secs(30);
const LONGEST_LINE: u64 = 1 << 24;

/// A shard's file, open for more rows. No other process can open it meanwhile.
#[derive(Debug)]
pub struct Log {
    path: PathBuf,
    file: BufWriter<File>,
    layout: Layout,
    shard: Shard,
    done: u64,
    written: Instant,
    saved: Instant,
}

impl Log {
    pub(super) fn open(folder: &Folder, shard: Shard) -> Result<Self> {
        let path = folder.file_of(shard);
        let failed = |cause| unwritable(&path, &cause);
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(&path).map_err(failed)?;
        // Some cluster file systems have no locks. Two writers would then write the same bytes to the same places.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::bad_input(format!("another process is writing {}", path.display()))
                .help(format!("wait for it to end, or give each job a {} of its own", option("shard"))));
        }
        let (done, length) = sound_part(folder, shard, &file)?;
        file.set_len(length).and_then(|()| file.seek(SeekFrom::Start(length))).map_err(failed)?;
        if length == 0 {
            file.write_all(heading(folder, shard).as_bytes()).map_err(failed)?;
        }
        let layout = folder.layout().clone();
        let now = Instant::now();
        Ok(Self { path, file: BufWriter::new(file), layout, shard, done, written: now, saved: now })
    }

    /// The part of the sweep that it is for.
    pub fn shard(&self) -> Shard {
        self.shard
    }

    /// How many rows it holds.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The number of the run that it takes next, unless it has them all.
    pub fn next_run(&self) -> Option<u64> {
        let runs = self.layout.runs();
        (self.done < self.shard.len(runs)).then(|| self.shard.run_at(self.done, runs))
    }

    /// Adds the row of [`Log::next_run`], wherever it was computed.
    pub fn append(&mut self, row: &Row) -> Result<()> {
        self.layout.check(row)?;
        if self.next_run() != Some(row.run) {
            return Err(Error::bad_input(format!(
                "run {} is not the next that {} needs",
                row.run,
                self.path.display()
            )));
        }
        let json = match &row.fired[..] {
            [] => serde_json::to_string(&(row.run, &row.cells)),
            fired => serde_json::to_string(&(row.run, &row.cells, fired)),
        };
        let json = json.map_err(|cause| Error::failure(cause.to_string()))?;
        let mut outcome = writeln!(self.file, "{:08x} {json}", crc32fast::hash(json.as_bytes()));
        self.done += 1;
        if self.written.elapsed() > WRITE_EVERY {
            outcome = outcome.and_then(|()| self.file.flush());
            self.written = Instant::now();
        }
        outcome.map_err(|cause| unwritable(&self.path, &cause))?;
        if self.saved.elapsed() > SAVE_EVERY { self.save() } else { Ok(()) }
    }

    /// Computes the runs that it still lacks, and appends them. `watch` sees each. However it ends, what was
    /// finished is on the disk.
    pub fn complete(&mut self, sweep: &Sweep, control: &Control, mut watch: impl FnMut(&Row) + Send) -> Result<()> {
        self.check_is_of(&sweep.layout)?;
        let shard = self.shard();
        let done = self.done();
        let runs = sweep.layout.runs();
        let keep = |row: Row| self.append(&row).map(|()| watch(&row));
        let outcome = sweep.run_each(shard.len(runs) - done, |job| shard.run_at(done + job, runs), control, keep);
        self.save().and(outcome)
    }

    /// Waits for all rows to reach the disk.
    pub fn save(&mut self) -> Result<()> {
        self.saved = Instant::now();
        match self.file.flush().and_then(|()| self.file.get_ref().sync_data()) {
            Err(cause) if cause.kind() != io::ErrorKind::Unsupported => Err(unwritable(&self.path, &cause)),
            _ => Ok(()),
        }
    }

    fn check_is_of(&self, layout: &Layout) -> Result<()> {
        let refusal = |difference| Error::bad_input(format!("{} was begun with {difference}", self.path.display()));
        self.layout.difference(layout).map(refusal).map_or(Ok(()), Err)
    }
}

fn heading(folder: &Folder, shard: Shard) -> String {
    format!("epiflux sweep {} shard {shard}\n", folder.fingerprint)
}

pub(super) fn start_of_rows(folder: &Folder, shard: Shard) -> u64 {
    heading(folder, shard).len() as u64
}

/// The number of sound rows, and the bytes up to their end.
pub(super) fn sound_part(folder: &Folder, shard: Shard, file: &File) -> Result<(u64, u64)> {
    let path = folder.file_of(shard);
    let runs = folder.layout().runs();
    let mut reader = Reader::at(&path, file, 0)?;
    match reader.line()? {
        None => return Ok((0, 0)),
        Some(line) if line == heading(folder, shard).as_bytes() => {}
        Some(_) => {
            return Err(Error::bad_input(format!(
                "{} is not shard {shard} of the sweep in its folder",
                path.display()
            ))
            .help("if it was copied or renamed, put it back; to run this shard again, delete it"));
        }
    }
    let mut done = 0;
    let mut length = reader.offset;
    while done < shard.len(runs) && reader.row()?.is_some_and(|row| row.run == shard.run_at(done, runs)) {
        done += 1;
        length = reader.offset;
    }
    Ok((done, length))
}

pub(super) struct Reader<'a, R> {
    path: &'a Path,
    file: BufReader<R>,
    line: Vec<u8>,
    pub offset: u64,
}

impl<'a, R: Read + Seek> Reader<'a, R> {
    pub fn at(path: &'a Path, mut file: R, offset: u64) -> Result<Self> {
        file.seek(SeekFrom::Start(offset)).map_err(|cause| unreadable(path, &cause))?;
        Ok(Self { path, file: BufReader::new(file), line: Vec::new(), offset })
    }

    /// The next line, unless it is cut short.
    fn line(&mut self) -> Result<Option<&[u8]>> {
        self.line.clear();
        let read = (&mut self.file).take(LONGEST_LINE).read_until(b'\n', &mut self.line);
        self.offset += read.map_err(|cause| unreadable(self.path, &cause))? as u64;
        Ok(self.line.ends_with(b"\n").then_some(&self.line))
    }

    /// The next row, unless it is damaged.
    pub fn row(&mut self) -> Result<Option<Row>> {
        let parse = |line: &[u8]| {
            let (checksum, json) = str::from_utf8(line).ok()?.strip_suffix('\n')?.split_once(' ')?;
            let is_sound = u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(json.as_bytes()));
            serde_json::from_str(json).ok().filter(|_| is_sound)
        };
        Ok(self.line()?.and_then(parse))
    }
}
