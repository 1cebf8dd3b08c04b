//! Other names for finished results whose own are refused, as that of a file that is open in Excel is.

use std::io;
use std::path::{Path, PathBuf};

use epiflux::Error;
use tempfile::NamedTempFile;

/// Keeps each draft beside the file that it was to become, and gives the error that says where. `cause` is why the
/// first could not have its name. The others go with it, so that a table and its JSON stay a pair.
pub(super) fn keep(drafts: Vec<(NamedTempFile, PathBuf)>, cause: &io::Error, listed: &mut Vec<PathBuf>) -> Error {
    let is_free = |number: &u32| drafts.iter().all(|(_, path)| numbered(path, *number).symlink_metadata().is_err());
    let number = (2..).find(is_free).unwrap_or_default();
    let keep = |(draft, path): (NamedTempFile, PathBuf)| {
        let spare = numbered(&path, number);
        let Err(mut refusal) = draft.persist_noclobber(&spare) else { return spare.display().to_string() };
        refusal.file.disable_cleanup(true);
        listed.retain(|other| other != refusal.file.path());
        format!("{} (for {})", refusal.file.path().display(), path.display())
    };
    let names: Vec<String> = drafts.into_iter().map(keep).collect();
    Error::failure(cause.to_string()).help(format!("the results are kept in {}", names.join(", ")))
}

/// `runs-2.csv` for `runs.csv`.
fn numbered(path: &Path, number: u32) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.extend([".".as_ref(), extension]);
    }
    path.with_file_name(name)
}
