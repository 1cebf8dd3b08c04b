//! The format of a file of rows: a heading, then one line for each finished run, in order.
//!
//! A line is a checksum, a space and the fields of the row as a JSON list. Whatever follows the last sound line is a
//! write that was cut short, and its runs are simply done again.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use epiflux_core::{Error, Result};

use super::folder::{Folder, unreadable};
use super::mishap::is_mishap;
use super::{Row, Shard};

const LONGEST_LINE: u64 = 1 << 24;

pub(super) fn heading(folder: &Folder, shard: Shard) -> String {
    format!("epiflux sweep {} shard {shard}\n", folder.fingerprint)
}

pub(super) fn start_of_rows(folder: &Folder, shard: Shard) -> u64 {
    heading(folder, shard).len() as u64
}

pub(super) fn write_row(out: &mut impl Write, row: &Row) -> io::Result<()> {
    let json = match &row.fired[..] {
        [] => serde_json::to_string(&(row.run, &row.cells))?,
        fired if !row.warnings.is_empty() => serde_json::to_string(&(row.run, &row.cells, fired, &row.warnings))?,
        fired => serde_json::to_string(&(row.run, &row.cells, fired))?,
    };
    writeln!(out, "{:08x} {json}", crc32fast::hash(json.as_bytes()))
}

/// A shard's file, up to its first damaged line.
#[derive(Default)]
pub(super) struct SoundPart {
    pub rows: u64,
    pub bytes: u64,
    /// The runs among them that are worth another try.
    pub mishaps: Vec<u64>,
}

pub(super) fn sound_part(folder: &Folder, shard: Shard, file: &File) -> Result<SoundPart> {
    let path = folder.file_of(shard);
    let runs = folder.layout().runs();
    let mut reader = Reader::at(&path, file, 0)?;
    match reader.line()? {
        None => return Ok(SoundPart::default()),
        Some(line) if line == heading(folder, shard).as_bytes() => {}
        Some(_) => {
            return Err(Error::bad_input(format!(
                "{} is not shard {shard} of the sweep in its folder",
                path.display()
            ))
            .help("if it was copied or renamed, put it back; to run this shard again, delete it"));
        }
    }
    let mut part = SoundPart { bytes: reader.offset, ..SoundPart::default() };
    while part.rows < shard.len(runs)
        && let Some(row) = reader.row()?.filter(|row| row.run == shard.run_at(part.rows, runs))
    {
        part.rows += 1;
        part.bytes = reader.offset;
        part.mishaps.extend(is_mishap(&row).then_some(row.run));
    }
    Ok(part)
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
    pub fn line(&mut self) -> Result<Option<&[u8]>> {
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
