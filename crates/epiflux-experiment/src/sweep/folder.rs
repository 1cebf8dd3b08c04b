//! The folder of a long sweep: a file that says which sweep it is, and one file of rows for each shard.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use epiflux_core::{Error, Input, Result};
use epiflux_data::spelling::{Given, option, option_with};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::layout::check_size;
use super::{Layout, Log, Shard};

const FORMAT: u32 = 1;
const MANIFEST: &str = "epiflux-sweep.json";

#[derive(Serialize, Deserialize)]
struct Manifest<Sweep> {
    format: u32,
    sweep: Sweep,
}

/// Where a sweep keeps its rows. Any number of jobs can share one, each with a [`Shard`] of its own.
#[derive(Clone, Debug)]
pub struct Folder {
    pub(super) path: PathBuf,
    layout: Layout,
    /// The start of the manifest's checksum. Each shard's file repeats it.
    pub(super) fingerprint: String,
}

impl Folder {
    /// Starts a folder for this sweep, or opens the one that is there. One for any other sweep is refused.
    pub fn create(path: impl AsRef<Path>, layout: &Layout) -> Result<Self> {
        let path = path.as_ref();
        fs::create_dir_all(path).map_err(|cause| match path.is_file() {
            true => Error::bad_input(format!("{} is a file, not a folder", path.display())),
            false => unwritable(path, &cause),
        })?;
        // In this order, because a job that starts beside this one writes the manifest before its shard.
        if shards_in(path)?.is_empty() && !path.join(MANIFEST).exists() {
            write_manifest(path, layout).map_err(|cause| unwritable(&path.join(MANIFEST), &cause))?;
        }
        let folder = Self::open(path)?;
        match folder.layout.difference(layout) {
            None => Ok(folder),
            Some(difference) => {
                let help = match folder.layout.account.draws_version == layout.account.draws_version {
                    true => "repeat it exactly as it was begun, or name a new folder",
                    false => "`merge` still reads its runs; to add any, use that version, or name a new folder",
                };
                Err(Error::bad_input(format!("the sweep in {} was begun with {difference}", path.display())).help(help))
            }
        }
    }

    /// Opens a folder that this or an earlier version wrote. It needs neither the scenario nor the input files.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let manifest = path.join(MANIFEST);
        if !manifest.exists() {
            let cause = if path.is_dir() { format!("it has no {MANIFEST}") } else { "there is no such folder".into() };
            return Err(Error::bad_input(format!("{} is not the folder of a sweep: {cause}", path.display())));
        }
        let bytes = fs::read(&manifest).map_err(|cause| unreadable(&manifest, &cause))?;
        let damaged = |cause: String| Error::bad_input(format!("{} is damaged: {cause}", manifest.display()));
        let Manifest::<serde::de::IgnoredAny> { format, .. } =
            serde_json::from_slice(&bytes).map_err(|cause| damaged(cause.to_string()))?;
        if format != FORMAT {
            let message = format!("{} is in format {format}, and this epiflux reads format {FORMAT}", path.display());
            return Err(Error::bad_input(message).help("install a newer epiflux"));
        }
        let Manifest::<Layout> { sweep: layout, .. } =
            serde_json::from_slice(&bytes).map_err(|cause| damaged(cause.to_string()))?;
        check_size(layout.design, &layout.factors, layout.replicates)
            .map_err(|error| damaged(error.message().into()))?;
        let fingerprint = Input::new("", &bytes).sha256[..16].into();
        Ok(Self { path: path.into(), layout, fingerprint })
    }

    /// The sweep that it is for.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The files of the sweep at this path, and those that one without shards would make. No output may replace them.
    pub fn files(path: impl AsRef<Path>) -> Vec<PathBuf> {
        let shards = shards_in(path.as_ref()).unwrap_or_default().into_iter().chain([Shard::ALL]);
        shards.map(Shard::file_name).chain([MANIFEST.into()]).map(|name| path.as_ref().join(name)).collect()
    }

    /// Opens a shard's file to go on from its last sound row.
    pub fn log(&self, shard: Shard) -> Result<Log> {
        match self.shards()?.into_iter().find(|other| other.count != shard.count).map(|other| other.count) {
            None => Log::open(self, shard),
            Some(1) => Err(Error::bad_input(format!("the sweep in {} was begun without shards", self.path.display()))
                .help(format!("leave out {}, or name a new folder", option("shard")))),
            Some(count) => {
                Err(Error::bad_input(format!("the sweep in {} was begun in {count} shards", self.path.display())).help(
                    format!(
                        "go on with {}, and put them together with `epiflux merge`",
                        option_with("shard", Given::Word(&format!("K/{count}")))
                    ),
                ))
            }
        }
    }

    pub(super) fn shards(&self) -> Result<Vec<Shard>> {
        shards_in(&self.path)
    }

    /// Where the rows of runs that were tried again wait for their place.
    pub(super) fn retries_of(&self, shard: Shard) -> PathBuf {
        self.file_of(shard).with_extension("retries")
    }

    pub(super) fn file_of(&self, shard: Shard) -> PathBuf {
        self.path.join(shard.file_name())
    }
}

fn shards_in(path: &Path) -> Result<Vec<Shard>> {
    let entries = fs::read_dir(path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let entries = entries.map_err(|cause| unreadable(path, &cause))?;
    let mut shards: Vec<Shard> =
        entries.iter().filter_map(|entry| Shard::of_file(entry.file_name().to_str()?)).collect();
    shards.sort_unstable();
    Ok(shards)
}

/// Writes it whole or not at all. Of jobs that start together, the first wins.
fn write_manifest(folder: &Path, layout: &Layout) -> io::Result<()> {
    let draft = draft_in(folder)?;
    writeln!(draft.as_file(), "{}", serde_json::to_string_pretty(&Manifest { format: FORMAT, sweep: layout })?)?;
    _ = draft.as_file().sync_data();
    match draft.persist_noclobber(folder.join(MANIFEST)) {
        Err(refusal) if refusal.error.kind() != io::ErrorKind::AlreadyExists => Err(refusal.error),
        _ => Ok(()),
    }
}

/// An empty file with the ordinary permissions, which is removed unless it is given a name.
pub(super) fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".epiflux-").suffix(".tmp").make_in(folder, |name| File::create_new(name))
}

/// Waits for a file's bytes to reach the disk, where the file system can tell.
pub(super) fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|cause| if cause.kind() == io::ErrorKind::Unsupported { Ok(()) } else { Err(cause) })
}

pub(super) fn unreadable(path: &Path, cause: &io::Error) -> Error {
    Error::bad_input(format!("cannot read {}: {cause}", path.display()))
}

pub(super) fn unwritable(path: &Path, cause: &io::Error) -> Error {
    use io::ErrorKind::*;
    let message = format!("cannot write {}: {cause}", path.display());
    match cause.kind() {
        IsADirectory | NotADirectory | NotFound | PermissionDenied | ReadOnlyFilesystem => Error::bad_input(message),
        StorageFull | QuotaExceeded => Error::failure(format!("cannot write {}: the disk is full", path.display())),
        _ => Error::failure(message),
    }
}
