//! Where a path leads, and whether anything else has a claim to it.

use std::io;
use std::path::{Path, PathBuf};

use epiflux::{Error, Result};

use super::system::{are_one_name, check_not_held};

const MOST_LINKS: usize = 40;

#[derive(Clone, PartialEq)]
pub(super) enum Target {
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Stream(PathBuf),
    /// A regular file, present or not. The path is not a symbolic link.
    File(PathBuf),
}

impl Target {
    pub fn of(name: &Path) -> Result<Self> {
        let mut path = name.to_owned();
        for _ in 0..MOST_LINKS {
            if ["-", "/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path.as_path()) {
                return Ok(Self::StandardOutput);
            }
            // These stand for files that the shell has opened, and perhaps for appending.
            if ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|opened| path.starts_with(opened)) {
                return Ok(Self::Stream(path));
            }
            match path.read_link() {
                Ok(next) => path = folder_of(&path).join(next),
                Err(_) => return Self::at(name, path),
            }
        }
        Err(unwritable(name, "its symbolic links go round in a circle"))
    }

    fn at(name: &Path, path: PathBuf) -> Result<Self> {
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(unwritable(name, "it is a folder").help("name a file in it"));
        }
        let folder = folder_of(&path);
        match path.metadata() {
            Ok(file) if !file.is_file() => Ok(Self::Stream(path)),
            Ok(file) if file.permissions().readonly() => Err(unwritable(name, "it is read-only")),
            Ok(_) => match check_not_held(&path) {
                Ok(()) => Ok(Self::File(path)),
                Err(cause) => Err(unwritable(name, cause).help("if it is open in a program such as Excel, close it")),
            },
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(unwritable(name, cause)),
            Err(_) if folder.is_dir() => Ok(Self::File(path)),
            Err(_) => Err(unwritable(name, format!("there is no folder {}", folder.display())).help("create it first")),
        }
    }

    /// A canonical form, which is equal for all paths that lead to one place.
    fn identity(&self) -> Self {
        let full = |path: &Path| {
            let absent =
                |_| folder_of(path).canonicalize().map(|folder| folder.join(path.file_name().unwrap_or_default()));
            path.canonicalize().or_else(absent).unwrap_or_else(|_: io::Error| path.to_owned())
        };
        match self {
            Self::StandardOutput => Self::StandardOutput,
            Self::Stream(path) => Self::Stream(full(path)),
            Self::File(path) => Self::File(full(path)),
        }
    }

    /// Of two identities. A file that is yet to be made has no canonical spelling, so its folder is asked.
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(one), Self::File(other)) if one != other && one.parent() == other.parent() => {
                one.file_name().zip(other.file_name()).is_some_and(|(a, b)| are_one_name(folder_of(one), a, b))
            }
            _ => self == other,
        }
    }
}

/// Whether a name stands for standard output: `-`, or a path that leads there.
pub fn is_standard_output(name: &Path) -> bool {
    Target::of(name).is_ok_and(|target| target == Target::StandardOutput)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn unwritable(name: &Path, cause: impl std::fmt::Display) -> Error {
    Error::bad_input(format!("cannot write {}: {cause}", name.display()))
}

/// The places that a command reads or will write, each with its use.
pub struct Claims(Vec<(Target, String)>);

impl Claims {
    /// Starts with the files that are read, which no output may replace.
    pub fn of_inputs(inputs: Vec<PathBuf>) -> Self {
        Self(inputs.into_iter().map(|path| (Target::File(path).identity(), "an input".to_owned())).collect())
    }

    /// Refuses a path that cannot be written, or that has another use.
    pub fn add(&mut self, name: &Path, purpose: String) -> Result<()> {
        let target = Target::of(name)?.identity();
        if target == Target::Stream("/dev/null".into()) {
            return Ok(());
        }
        if let Some((_, earlier)) = self.0.iter().find(|(other, _)| other.is_same(&target)) {
            let place = if target == Target::StandardOutput { Path::new("standard output") } else { name };
            let message = format!("{} would be both {earlier} and {purpose}", place.display());
            return Err(Error::bad_input(message).help("give each output a name of its own"));
        }
        self.0.push((target, purpose));
        Ok(())
    }
}
