//! An output that is written to a draft, and takes its name only once it is complete.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use epiflux::{Error, Result};
use tempfile::NamedTempFile;

use super::target::{Target, unwritable};
use super::{draft, spare};

const BUFFER_BYTES: usize = 1 << 16;

/// One output under way. Dropped before [`Output::commit`], it leaves no file.
pub struct Output {
    name: PathBuf,
    target: Target,
    /// None once the reader of a pipe has gone.
    writer: Option<BufWriter<Box<dyn Write + Send>>>,
    draft: Option<NamedTempFile>,
}

impl Output {
    /// Opens a draft beside a regular file, or else the stream that the name leads to.
    pub fn create(name: &Path) -> Result<Self> {
        let target = Target::of(name)?;
        let stream = |path: &Path| File::options().append(true).open(path).map(|file| (file, None));
        let opened = match &target {
            Target::StandardOutput => stream(name),
            Target::Stream(path) => stream(path),
            Target::File(path) => draft::beside(path).and_then(|draft| Ok((draft.as_file().try_clone()?, Some(draft)))),
        };
        match opened {
            Ok((file, draft)) => Ok(Self::new(name, target, Box::new(file), draft)),
            Err(cause) if is_full(&cause) => Err(write_failure(explained(name, &cause))),
            Err(cause) => Err(unwritable(name, cause)),
        }
    }

    /// For a front end that has a standard output, which it gives as `sink`.
    pub fn standard(sink: impl Write + Send + 'static) -> Self {
        Self::new(Path::new("standard output"), Target::StandardOutput, Box::new(sink), None)
    }

    fn new(name: &Path, target: Target, sink: Box<dyn Write + Send>, draft: Option<NamedTempFile>) -> Self {
        Self { name: name.to_owned(), target, writer: Some(BufWriter::with_capacity(BUFFER_BYTES, sink)), draft }
    }

    /// Its name, as the user gave it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The regular file that it will become, if it is not a stream.
    pub fn file(&self) -> Option<&Path> {
        if let Target::File(path) = &self.target { Some(path) } else { None }
    }

    /// Whether it is standard output.
    pub fn is_standard(&self) -> bool {
        self.target == Target::StandardOutput
    }

    /// Whether it is a pipe that nobody reads any more. What is written to it then is dropped.
    pub fn is_closed(&self) -> bool {
        self.writer.is_none()
    }

    /// Makes it become another file of the same folder.
    pub fn redirect(&mut self, path: PathBuf) {
        self.name = path.clone();
        self.target = Target::File(path);
    }

    /// Appends bytes.
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(write_failure)
    }

    /// Removes the last bytes from a file. A stream keeps them.
    pub fn take_back(&mut self, bytes: u64) -> Result<()> {
        self.flush().map_err(write_failure)?;
        let Some(mut file) = self.draft.as_ref().map(NamedTempFile::as_file) else { return Ok(()) };
        let shortened = file.seek(SeekFrom::End(-(bytes as i64))).and_then(|length| file.set_len(length));
        shortened.map_err(|cause| write_failure(explained(&self.name, &cause)))
    }

    /// Completes all the outputs, and only then gives each file its name. If one is refused, no result is lost:
    /// the error says where they are.
    pub fn commit(mut outputs: Vec<Self>) -> Result<()> {
        for output in &mut outputs {
            output.flush().map_err(write_failure)?;
            output.writer = None;
            output
                .draft
                .iter()
                .try_for_each(draft::settle)
                .map_err(|cause| write_failure(explained(&output.name, &cause)))?;
        }
        let mut uninterrupted = draft::hold();
        let mut files = outputs.into_iter().filter_map(|output| match (output.draft, output.target) {
            (Some(draft), Target::File(path)) => Some((output.name, draft, path)),
            _ => None,
        });
        while let Some((name, draft, path)) = files.next() {
            if let Err(refusal) = draft.persist(&path) {
                let left = [(refusal.file, path)].into_iter().chain(files.map(|(_, draft, path)| (draft, path)));
                return Err(spare::keep(left.collect(), &explained(&name, &refusal.error), &mut uninterrupted));
            }
        }
        Ok(())
    }

    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match self.writer.as_mut().map_or(Ok(()), |writer| action(writer)) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe && self.draft.is_none() => {
                self.writer = None;
                Ok(())
            }
            outcome => outcome.map_err(|cause| explained(&self.name, &cause)),
        }
    }
}

/// Its errors name the output.
impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|writer| writer.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|writer| writer.flush())
    }
}

/// Writes one file with `fill`, and replaces the earlier one only if that succeeds.
pub fn write_with<T, E: From<Error>>(path: &Path, fill: impl FnOnce(&mut Output) -> Result<T, E>) -> Result<T, E> {
    let mut out = Output::create(path)?;
    let outcome = fill(&mut out)?;
    Output::commit(vec![out])?;
    Ok(outcome)
}

/// Writes several files, and replaces the earlier ones only once all are whole.
pub fn write_all(files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    let mut outputs = Vec::new();
    for (path, bytes) in files {
        let mut out = Output::create(path)?;
        out.put(bytes)?;
        outputs.push(out);
    }
    Output::commit(outputs)
}

/// For an error from writing to an [`Output`].
pub fn write_failure(cause: io::Error) -> Error {
    Error::failure(cause.to_string())
}

fn is_full(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)
}

fn explained(name: &Path, cause: &io::Error) -> io::Error {
    let cause = if is_full(cause) { "the disk is full".to_owned() } else { cause.to_string() };
    io::Error::other(format!("cannot write {}: {cause}", name.display()))
}
