//! How much a file may hold, and how far a compressed one may expand.

use std::io::{self, Read};

use crate::DataError;

/// Sizes in bytes, after decompression.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: usize,
    pub at_any_ratio: usize,
}

pub(super) const LIMIT: Limit = Limit { most: 2 << 30, at_any_ratio: 256 << 20 };
/// Tables and maps shrink 3 to 30 times, and a file made to fill the memory a thousand times.
const MAX_RATIO: usize = 100;
const CHUNK_BYTES: u64 = 1 << 20;

impl Limit {
    pub fn check(self, name: &str, bytes: usize) -> Result<(), DataError> {
        if bytes <= self.most {
            return Ok(());
        }
        let most =
            if self.most >= 1 << 30 { format!("{} GiB", self.most >> 30) } else { format!("{} MiB", self.most >> 20) };
        Err(DataError::new(name, format!("the file holds more than the limit of {most} of text"))
            .help("leave out the columns and rows that are not needed"))
    }

    pub fn check_expansion(self, name: &str, packed: usize, unpacked: usize) -> Result<(), DataError> {
        check_ratio(name, packed, unpacked, self.at_any_ratio)
            .map_err(|error| error.help("if it really is a table, unpack it or save it as CSV first"))?;
        self.check(name, unpacked)
    }
}

/// Up to `at_any_ratio` bytes, any ratio of compression is allowed.
pub(crate) fn check_ratio(name: &str, packed: usize, unpacked: usize, at_any_ratio: usize) -> Result<(), DataError> {
    if unpacked <= at_any_ratio.max(packed.saturating_mul(MAX_RATIO)) {
        return Ok(());
    }
    let size = at_any_ratio >> 20;
    let message = format!("the file unpacks to more than the limit of {size} MiB and {MAX_RATIO} times its own size");
    Err(DataError::new(name, message))
}

/// Reads a little without keeping it, and says how much that was: 0 at the end.
pub(super) fn skip_chunk(source: &mut impl Read) -> io::Result<usize> {
    io::copy(&mut source.take(CHUNK_BYTES), &mut io::sink()).map(|bytes| bytes as usize)
}
