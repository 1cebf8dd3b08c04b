//! Rows that wait for their turn: a few in memory, and more on the disk.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

use epiflux::{Error, Result};

/// More than this goes to the disk.
const MOST_HELD_BYTES: usize = 256 << 10;

/// Pieces of text in order, each with the number of its table.
pub struct Spool<'a> {
    /// Where its file is made.
    folder: &'a Path,
    /// It has no name, so the system removes it however the process ends.
    file: Option<File>,
    pieces_in_file: u64,
    held: Vec<(u8, Vec<u8>)>,
    held_bytes: usize,
}

impl<'a> Spool<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, file: None, pieces_in_file: 0, held: Vec::new(), held_bytes: 0 }
    }

    pub fn add(&mut self, table: u8, text: Vec<u8>) {
        self.held_bytes += text.len();
        self.held.push((table, text));
    }

    pub fn is_full(&self) -> bool {
        self.held_bytes > MOST_HELD_BYTES
    }

    /// Moves what is in memory to the disk.
    pub fn spill(&mut self) -> Result<()> {
        self.write_held().map_err(|cause| self.failure(&cause))
    }

    /// Hands over all its pieces, and is empty again.
    pub fn drain(&mut self, mut put: impl FnMut(u8, &[u8]) -> Result<()>) -> Result<()> {
        if let Some(mut file) = self.file.take() {
            file.rewind().map_err(|cause| self.failure(&cause))?;
            let mut file = BufReader::new(file);
            let mut text = Vec::new();
            for _ in 0..std::mem::take(&mut self.pieces_in_file) {
                let table = read_piece(&mut file, &mut text).map_err(|cause| self.failure(&cause))?;
                put(table, &text)?;
            }
        }
        self.held_bytes = 0;
        self.held.drain(..).try_for_each(|(table, text)| put(table, &text))
    }

    fn write_held(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(self.folder)?),
        };
        self.held_bytes = 0;
        for (table, text) in self.held.drain(..) {
            file.write_all(&[&[table][..], &text.len().to_ne_bytes()].concat())?;
            file.write_all(&text)?;
            self.pieces_in_file += 1;
        }
        Ok(())
    }

    fn failure(&self, cause: &io::Error) -> Error {
        Error::failure(format!("cannot keep the rows of a replicate in {}: {cause}", self.folder.display()))
            .help("they wait there for the replicates before it; with --threads 1 none has to")
    }
}

/// Gives its table.
fn read_piece(file: &mut impl Read, text: &mut Vec<u8>) -> io::Result<u8> {
    let mut head = [0; 1 + size_of::<usize>()];
    file.read_exact(&mut head)?;
    let [table, length @ ..] = head;
    text.resize(usize::from_ne_bytes(length), 0);
    file.read_exact(text).map(|()| table)
}
