//! Asks whether memory is free, so that what cannot fit is refused before it allocates.

use crate::error::{Error, Result};

/// Below this many bytes, asking the system would take longer than many a run.
pub const SURELY_FITS: f64 = 64e6;

/// For a part of a world whose size shows only once it is drawn. `what` names it in the plural.
pub(crate) fn refuse_unless_free(bytes: f64, what: &str) -> Result<()> {
    if bytes < SURELY_FITS || (bytes <= free_bytes() && can_reserve(bytes)) {
        return Ok(());
    }
    Err(Error::bad_input(format!("{what} need about {:.1} GB of memory, which is not free", bytes / 1e9))
        .help("use fewer agents or links, or a larger machine"))
}

/// Whether the process may have this many more bytes.
///
/// Reserving without touching costs nothing, and meets a cap on the address space that the system does not report.
pub fn can_reserve(bytes: f64) -> bool {
    Vec::<u8>::new().try_reserve_exact(bytes as usize).is_ok()
}

/// The bytes that are free: infinite where there is no system to ask.
pub fn free_bytes() -> f64 {
    #[cfg(feature = "host")]
    return crate::host::free_bytes();
    #[cfg(not(feature = "host"))]
    f64::INFINITY
}
