//! Bytes to text: unpacking, then decoding.

mod container;
mod encoding;
mod limit;
mod lines;
mod workbook;

use std::borrow::Cow;

use limit::LIMIT;
pub(crate) use limit::check_ratio;
pub(crate) use lines::{LineCounter, last_line_number, numbered_lines};
pub(crate) use workbook::is_workbook;

use crate::DataError;
use crate::error::{listed, quoted};

/// A file's text, and how it was stored.
pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static str,
    /// A legacy code page is not marked in the file, so it can only be guessed.
    pub encoding_is_guessed: bool,
    pub gzipped: bool,
    /// The filled sheets of a workbook. The text is that of the first.
    pub sheets: Vec<String>,
}

impl Decoded<'_> {
    /// A warning, if a workbook has sheets that were not read.
    pub fn other_sheets(&self) -> Option<String> {
        let (first, others) = self.sheets.split_first().filter(|(_, others)| !others.is_empty())?;
        Some(format!("only the first sheet, {}, was read, and not {}", quoted(first), listed(others)))
    }
}

/// The text of a file, which may be gzipped, and in UTF-8, UTF-16 or a legacy code page.
///
/// A byte-order mark is removed, and line ends are left as they are. `name` is used in errors only.
///
/// # Errors
/// If the bytes are not text, are damaged or cut off, or hold more than 2 GiB.
pub fn decode_text<'a>(name: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, DataError> {
    decode(name, container::unpack(name, bytes, LIMIT)?).map(|decoded| decoded.text)
}

/// Refuses a file that is longer than any text may be.
pub(crate) fn check_length(name: &str, bytes: usize) -> Result<(), DataError> {
    LIMIT.check(name, bytes)
}

/// The length of a gzip file's text, by its own last bytes. It is 0 if the text is past a limit, and so never kept.
pub(crate) fn stated_length(file: &[u8]) -> Option<usize> {
    let length = u32::from_le_bytes(*file.strip_prefix(container::GZIP_SIGNATURE)?.last_chunk()?) as usize;
    Some(LIMIT.check_expansion("", file.len(), length).map_or(0, |()| length))
}

/// As `decode_text`, but an Excel workbook is read too.
pub(crate) fn decode_table<'a>(name: &str, bytes: &'a [u8]) -> Result<Decoded<'a>, DataError> {
    let content = container::unpack(name, bytes, LIMIT)?;
    if is_workbook(&content) { workbook::read(name, &content) } else { decode(name, content) }
}

fn decode<'a>(name: &str, content: Cow<'a, [u8]>) -> Result<Decoded<'a>, DataError> {
    container::refuse_containers(name, &content)?;
    let decoded = encoding::decode(name, content)?;
    LIMIT.check(name, decoded.text.len())?;
    Ok(decoded)
}
