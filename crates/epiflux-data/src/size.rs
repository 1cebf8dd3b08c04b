//! What a file's size says before it is parsed: whether it is past a limit, and the memory that reading will take.

use crate::DataError;
use crate::text::{check_length, is_workbook, stated_length};
use crate::town::{DEFAULT_ZONES, MAX_PLACES, MAX_ZONES, TownOptions, is_built_town, is_map};

/// The first bytes of a file that [`check_size`] needs. A block of bzip2 must be whole to be read.
pub const HEAD_BYTES: u64 = 4 << 20;
/// What the readers keep for each cell or word. It is more where nearly every id is a new one.
const WORD_BYTES: f64 = 20.0;
/// For text that cannot be looked at yet: itself, and a word for every six bytes.
const TO_PACKED_TEXT: f64 = 1.0 + WORD_BYTES / 6.0;
const TO_WORKBOOK: f64 = 16.0;
/// With its streets.
const PLACE_BYTES: f64 = 500.0;

/// Refuses a file of `size` bytes that starts with `head`, if it holds more text than any reader takes.
///
/// # Errors
/// If it is over 2 GiB, and neither a map nor a town.
pub fn check_size(name: &str, head: &[u8], size: u64) -> Result<(), DataError> {
    check_length(name, size.try_into().unwrap_or(usize::MAX))
        .or_else(|error| if is_map(head) || is_built_town(head) { Ok(()) } else { Err(error) })
}

/// The most that [`bytes_to_parse`] can be, found without a pass over the file.
pub fn most_bytes_to_parse(file: &[u8]) -> f64 {
    stated_length(file).map_or(TO_WORKBOOK * file.len() as f64, |text| TO_PACKED_TEXT * text as f64)
}

/// About the memory that parsing a table or a network takes. What a map takes depends on its crop, and is left out.
pub fn bytes_to_parse(file: &[u8]) -> f64 {
    if is_map(file) || is_built_town(file) {
        return 0.0;
    }
    if stated_length(file).is_some() || is_workbook(file) {
        return most_bytes_to_parse(file);
    }
    // The zeros of a matrix are not kept.
    let words = file.split(|byte| byte.is_ascii_whitespace() || b",;<>=\"".contains(byte));
    WORD_BYTES * words.filter(|word| !matches!(word, [] | [b'0'])).count() as f64
}

/// About the memory that making a town of this many places takes, with its distances.
pub fn bytes_to_build(places: usize, options: &TownOptions) -> f64 {
    PLACE_BYTES * places.min(MAX_PLACES) as f64 + bytes_of_distances(places, options)
}

/// The memory of the distances between the zones of up to this many places.
pub fn bytes_of_distances(places: usize, options: &TownOptions) -> f64 {
    4.0 * (options.zones.unwrap_or(DEFAULT_ZONES).min(places).min(MAX_ZONES) as f64).powi(2)
}
