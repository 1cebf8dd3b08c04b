//! Reads the files that a user names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result, nearest};

/// A pipe or a device has no size, and may never end.
const MOST_STREAMED_BYTES: u64 = 1 << 30;

pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

/// In bytes, and 0 if that cannot be told without reading it.
pub(crate) fn file_size(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

/// Up to this many of a regular file's first bytes.
pub(crate) fn read_head(path: &Path, most: u64) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    let outcome = File::open(path).and_then(|file| file.take(most).read_to_end(&mut head));
    outcome.map(|_| head).map_err(|cause| unreadable(path, &cause))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_file(path, MOST_STREAMED_BYTES).map_err(|cause| unreadable(path, &cause))
}

fn unreadable(path: &Path, cause: &io::Error) -> Error {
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
    let help = match nearest(&wanted, &neighbours) {
        Some(near) => format!("did you mean {}?", path.with_file_name(near).display()),
        None => "a path in a scenario file starts at that file's folder, and any other at the current folder".into(),
    };
    Error::bad_input(format!("there is no file {name}")).help(help)
}

fn read_file(path: &Path, most_streamed: u64) -> io::Result<Vec<u8>> {
    if path.is_file() {
        return std::fs::read(path);
    }
    let mut stream = File::open(path)?;
    let mut bytes = Vec::new();
    let length = (&mut stream).take(most_streamed).read_to_end(&mut bytes)?;
    if length as u64 == most_streamed && stream.read(&mut [0])? > 0 {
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
