//! Files that a request reads, and outputs that replace earlier files only when all are complete.

mod draft;
pub mod formats;
mod output;
mod spare;
mod system;
mod target;

use std::path::{Path, PathBuf};

use epiflux::{Disk, Resolver, Result};

pub use draft::discard_drafts_then;
pub use output::{Output, write_all, write_failure, write_with};
pub use target::{Claims, is_standard_output};

/// A table that is no part of a scenario, such as counts of cases or posterior draws.
#[derive(Clone, Debug)]
pub struct DataFile {
    /// What messages and reports call it.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl DataFile {
    /// Reads it from the disk.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self { name: path.display().to_string(), bytes: Disk.read(path)? })
    }
}

/// The JSON file that says where a table came from.
pub fn json_beside(table: &Path) -> PathBuf {
    with_ending(table, ".json")
}

/// Only the extension of a table gives way, so that `run.1` and `run.2` stay apart.
pub fn with_ending(table: &Path, ending: &str) -> PathBuf {
    let stem = if has_extension(table, &["csv", "parquet"]) { table.with_extension("") } else { table.into() };
    let mut name = stem.into_os_string();
    name.push(ending);
    name.into()
}

/// Whether a name ends in one of these extensions, in either case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|its| extensions.iter().any(|extension| its.eq_ignore_ascii_case(extension)))
}
