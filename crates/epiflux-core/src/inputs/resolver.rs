//! The one way in for every file that a scenario names.

use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use epiflux_data::town::{Town, TownOptions, read_town};
use epiflux_data::{NetworkFile, NetworkOptions, size};
use sha2::{Digest, Sha256};

use crate::error::Result;
#[cfg(feature = "host")]
use crate::host;
use crate::memory::{self, Purpose};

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
        let name = path.display().to_string();
        let bytes = self.read(path)?;
        Ok((Arc::new(epiflux_data::read_network(&name, &bytes, options)?), Input::new(name, &bytes)))
    }

    /// Reads and builds the town of this name.
    pub(crate) fn town(&self, path: &Path, options: &TownOptions) -> Result<(Arc<Town>, Input)> {
        let name = path.display().to_string();
        let bytes = self.read(path)?;
        // A place takes more than a byte of any file.
        let _room = memory::claim(size::bytes_of_distances(bytes.len(), options), Purpose::Town)?;
        Ok((Arc::new(read_town(&name, &bytes, options)?), Input::new(name, &bytes)))
    }
}

/// Reads files from the disk.
#[cfg(feature = "host")]
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

#[cfg(feature = "host")]
impl Resolver for Disk {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let name = path.display().to_string();
        let room = |bytes| memory::claim_for_file(bytes, &name);
        let length = host::file_size(path);
        if length > size::HEAD_BYTES {
            size::check_size(&name, &host::read_head(path, size::HEAD_BYTES)?, length)?;
        }
        let file = room(length as f64).and_then(|_room| host::read(path))?;
        // The readers do not ask as they go, so a file that they could not parse is refused here.
        room(size::most_bytes_to_parse(&file)).or_else(|_| room(size::bytes_to_parse(&file)))?;
        Ok(file)
    }
}

/// The resolver of a new scenario.
#[cfg(feature = "host")]
pub(super) use Disk as DefaultResolver;

/// The resolver of a new scenario, where there is no disk.
#[cfg(not(feature = "host"))]
#[derive(Debug)]
pub(super) struct DefaultResolver;

#[cfg(not(feature = "host"))]
impl Resolver for DefaultResolver {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let message = format!("cannot read {}: this build of epiflux has no disk", path.display());
        Err(crate::error::Error::bad_input(message).help("give the scenario a resolver that holds its files"))
    }
}
