//! The one way in for every file that a scenario names.

use std::fmt::Debug;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use epiflux_data::town::{Town, TownOptions, read_town};
use epiflux_data::{NetworkFile, NetworkOptions};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

/// A pipe or a device has no size, and may never end.
const MOST_STREAMED_BYTES: u64 = 1 << 30;

/// A file that a result depends on.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Input {
    /// Its path.
    pub name: String,
    /// The SHA-256 of its bytes, in hexadecimal.
    pub sha256: String,
}

impl Input {
    /// Takes the checksum of `bytes`.
    pub fn new(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self { name: name.into(), sha256: Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect() }
    }
}

/// Supplies the files that a scenario names. Implement it to confine a scenario, or to hand over data from memory.
pub trait Resolver: Debug + Send + Sync {
    /// The bytes of a file. A path written in a scenario file already has that file's folder in front.
    fn read(&self, path: &Path) -> Result<Vec<u8>>;
}

impl dyn Resolver {
    /// Reads and parses the network of this name.
    pub(crate) fn network(&self, path: &Path, options: &NetworkOptions) -> Result<(Arc<NetworkFile>, Input)> {
        let (name, bytes) = (path.display().to_string(), self.read(path)?);
        Ok((Arc::new(epiflux_data::read_network(&name, &bytes, options)?), Input::new(name, &bytes)))
    }

    /// Reads and builds the town of this name.
    pub(crate) fn town(&self, path: &Path, options: &TownOptions) -> Result<(Arc<Town>, Input)> {
        let (name, bytes) = (path.display().to_string(), self.read(path)?);
        Ok((Arc::new(read_town(&name, &bytes, options)?), Input::new(name, &bytes)))
    }
}

/// Reads files from the disk.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Resolver for Disk {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        read_file(path, MOST_STREAMED_BYTES).map_err(|cause| {
            let name = path.display();
            if path.is_dir() {
                return Error::bad_input(format!("{name} is a folder")).help("name a file in it");
            }
            if cause.kind() != io::ErrorKind::NotFound {
                return Error::bad_input(format!("cannot read {name}: {cause}"));
            }
            let folder = path.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."));
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(10_000);
            let neighbours: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
            let wanted = path.file_name().unwrap_or_default().to_string_lossy();
            let help = match crate::error::nearest(&wanted, &neighbours) {
                Some(near) => format!("did you mean {}?", path.with_file_name(near).display()),
                None => {
                    "a path in a scenario file starts at that file's folder, and any other at the current folder".into()
                }
            };
            Error::bad_input(format!("there is no file {name}")).help(help)
        })
    }
}

fn read_file(path: &Path, most_streamed: u64) -> io::Result<Vec<u8>> {
    if path.is_file() {
        return std::fs::read(path);
    }
    let (mut stream, mut bytes) = (File::open(path)?, Vec::new());
    if (&mut stream).take(most_streamed).read_to_end(&mut bytes)? as u64 == most_streamed && stream.read(&mut [0])? > 0
    {
        return Err(io::Error::other(format!("it is a stream of more than the limit of {} MiB", most_streamed >> 20)));
    }
    Ok(bytes)
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_stream_without_end_is_refused() {
        let read = |path: &str| super::read_file(path.as_ref(), 1 << 20);
        assert!(read("/dev/zero").unwrap_err().to_string().contains("limit of 1 MiB"));
        assert!(read("/dev/null").unwrap().is_empty());
    }
}
