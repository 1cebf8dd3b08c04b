//! Puts the rows of runs that were tried again in the place of their failures.
//!
//! They wait in a file beside the shard's, since a line cannot grow in the middle of a file. A kill at any moment
//! leaves the two files such that [`splice`] gives the right result.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use epiflux_core::Result;

use super::Shard;
use super::folder::{Folder, draft_in, sync, unreadable, unwritable};
use super::lines::{Reader, heading, start_of_rows, write_row};

/// Moves the waiting rows, if there are any, into the shard's `file`.
pub(super) fn splice(folder: &Folder, shard: Shard, mut file: &File) -> Result<()> {
    let path = folder.retries_of(shard);
    if !path.exists() {
        return Ok(());
    }
    let failed = |cause| unwritable(&path, &cause);
    let draft = draft_in(&folder.path).map_err(failed)?;
    if combine(folder, shard, file, &path, draft.as_file())? {
        // The waiting file takes every row first, so that the shard's can be overwritten in place and keep its lock.
        let mut whole = draft.persist(&path).map_err(|refusal| failed(refusal.error))?;
        let mut overwrite = || {
            whole.rewind()?;
            file.rewind()?;
            let length = io::copy(&mut whole, &mut file)?;
            file.set_len(length)?;
            sync(file)
        };
        overwrite().map_err(|cause| unwritable(&folder.file_of(shard), &cause))?;
    }
    fs::remove_file(&path).map_err(failed)
}

/// Writes each run's newer row to `out`. False if the waiting file is not of this shard.
fn combine(folder: &Folder, shard: Shard, file: &File, waiting: &Path, out: &File) -> Result<bool> {
    let heading = heading(folder, shard);
    let mut newer = Reader::at(waiting, File::open(waiting).map_err(|cause| unreadable(waiting, &cause))?, 0)?;
    if newer.line()? != Some(heading.as_bytes()) {
        return Ok(false);
    }
    let path = folder.file_of(shard);
    let mut older = Reader::at(&path, file, start_of_rows(folder, shard))?;
    let failed = |cause| unwritable(waiting, &cause);
    let mut out = BufWriter::new(out);
    out.write_all(heading.as_bytes()).map_err(failed)?;
    let runs = folder.layout().runs();
    let mut next = newer.row()?;
    for run in (0..shard.len(runs)).map(|place| shard.run_at(place, runs)) {
        let old = older.row()?.filter(|row| row.run == run);
        let new = next.take_if(|row| row.run == run);
        if new.is_some() {
            next = newer.row()?;
        }
        let Some(row) = new.or(old) else { break };
        write_row(&mut out, &row).map_err(failed)?;
    }
    out.flush().and_then(|()| sync(out.get_ref())).map_err(failed)?;
    Ok(true)
}
