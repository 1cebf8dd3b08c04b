//! Temporary files, which are removed however the work ends.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::target::folder_of;

/// Every draft made, since an exit from another thread runs no destructors.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this is held, [`discard_drafts_then`] waits.
pub(super) fn hold() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An empty file in the folder of `path`, with the permissions of the file there or else the ordinary ones.
pub(super) fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let mut drafts = hold();
    let create = |name: &Path| File::create_new(name);
    let draft = tempfile::Builder::new().prefix(".epiflux-").suffix(".tmp").make_in(folder_of(path), create)?;
    drafts.push(draft.path().to_owned());
    if let Ok(earlier) = path.metadata() {
        // Some file systems have no permissions to set.
        _ = draft.as_file().set_permissions(earlier.permissions());
    }
    Ok(draft)
}

/// Waits for the bytes to reach the disk: a network drive may say only now that it is full.
pub(super) fn settle(draft: &NamedTempFile) -> io::Result<()> {
    match draft.as_file().sync_data() {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
        outcome => outcome,
    }
}

/// Removes every unfinished output and calls `exit`, while no other thread can begin or rename one.
pub fn discard_drafts_then<T>(exit: impl FnOnce() -> T) -> T {
    let drafts = hold();
    for draft in drafts.iter() {
        _ = fs::remove_file(draft);
    }
    exit()
}
