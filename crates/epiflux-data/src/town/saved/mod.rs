//! The saved town. `docs/town-files.md` gives the layout, which every later release must still open.

mod body;
mod write;

use super::{RoadClass, Town};
use crate::DataError;
use crate::spelling::{Given, command};

/// As in PNG, the first byte and the line ends show when a file has been treated as text.
const MAGIC: &[u8; 16] = b"\x89epiflux town\r\n\x1a";
const VERSION: u32 = 1;
/// The magic, the version, the length of the body and its checksum.
const HEADER_BYTES: usize = 32;
/// In the order of their codes.
const ROAD_CLASSES: [RoadClass; 4] = [RoadClass::Path, RoadClass::Street, RoadClass::Main, RoadClass::Express];

pub(super) fn is_saved(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC[..MAGIC.len() - "\r\n\x1a".len()])
}

pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Town, DataError> {
    let fault = |cause: &str| {
        let how = command("town TOWN", &[("out", Given::Word("FILE"))]).map(|line| format!(" with `{line}`"));
        DataError::new(name, format!("the saved town is {cause}"))
            .help(format!("copy the file again, or save it again{}", how.unwrap_or_default()))
    };
    let (header, body) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(|| fault("cut off"))?;
    let number = |from: usize, to: usize| header[from..to].iter().rfold(0, |high, &byte| high << 8 | u64::from(byte));
    let version = number(16, 20);
    let length = number(20, 28);
    let checksum = number(28, 32);
    if !header.starts_with(MAGIC) || version == 0 {
        return Err(fault("damaged: its header is wrong"));
    }
    if version > u64::from(VERSION) {
        let message =
            format!("the town was saved in format {version} by a newer epiflux; this one reads format {VERSION}");
        return Err(DataError::new(name, message).help("upgrade epiflux, or build the town again from its source"));
    }
    if (body.len() as u64) < length {
        return Err(fault("cut off"));
    }
    if body.len() as u64 > length || u64::from(crc32fast::hash(body)) != checksum {
        return Err(fault("damaged: it does not match its checksum"));
    }
    body::read(body).map_err(|cause| fault(&format!("damaged: {cause}")))
}
