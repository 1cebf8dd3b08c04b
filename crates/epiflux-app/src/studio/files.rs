//! The files that were dropped on the page, and the resolver that confines a scenario to them.

use std::path::Path;
use std::sync::Mutex;

use bytes::Bytes;
use epiflux::{Disk, Error, Input, Resolver, Result};
use serde::Deserialize;

use crate::studio::limits;
use crate::studio::lru::locked;
use crate::studio::sources::Source;

/// How the page refers to a dropped file. The checksum keeps two files of one name apart.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct FileKey {
    pub name: String,
    pub sha256: String,
}

/// The dropped files by their checksums, in memory only. The last used comes last.
#[derive(Default)]
pub struct Dropped(Mutex<Vec<(String, Bytes)>>);

impl Dropped {
    /// Keeps a file, and gives its checksum.
    pub fn keep(&self, bytes: Bytes) -> String {
        let sha256 = Input::new("", &bytes).sha256;
        let mut files = locked(&self.0);
        files.retain(|(other, _)| *other != sha256);
        files.push((sha256.clone(), bytes));
        while files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() > limits::ALL_FILE_BYTES {
            files.remove(0);
        }
        sha256
    }

    pub fn get(&self, key: &FileKey) -> Option<Bytes> {
        let mut files = locked(&self.0);
        let index = files.iter().position(|(sha256, _)| *sha256 == key.sha256)?;
        files[index..].rotate_left(1);
        files.last().map(|(_, bytes)| bytes.clone())
    }
}

/// All that a scenario from the page can read.
#[derive(Debug)]
pub struct Confined {
    pub source: Source,
    /// Each dropped file's name and bytes. One with no bytes has been forgotten since it was dropped.
    pub dropped: Vec<(String, Option<Bytes>)>,
}

impl Resolver for Confined {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let dropped = |wanted: &Path| self.dropped.iter().find(|(name, _)| Path::new(name) == wanted);
        let on_disk = self.source.on_disk.get(path);
        // A browser does not tell in which folder a dropped file was.
        let bytes = match (dropped(path).or_else(|| dropped(path.file_name()?.as_ref())), on_disk) {
            (Some((_, bytes)), _) => bytes.as_deref(),
            (None, Some(file)) => return Disk.read(file),
            (None, None) => self.source.built_in(path),
        };
        bytes.map(<[u8]>::to_vec).ok_or_else(|| {
            let help = "drop it on the page: the studio reads only the files that were dropped since it started, \
                and those of the scenario that it was started with";
            Error::bad_input(format!("the studio does not have the file {}", path.display())).help(help)
        })
    }
}
