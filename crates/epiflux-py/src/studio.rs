//! The studio's server, which `epiflux.studio` runs in a process of its own.

use std::path::PathBuf;

use epiflux_studio::Studio;
use pyo3::prelude::*;

use crate::failure::Result;
use crate::work::detached;

/// Tells `announce` the address, and then answers until the process ends.
#[pyfunction]
pub fn serve_studio(scenario: Option<PathBuf>, port: Option<u16>, announce: &Bound<'_, PyAny>) -> Result<()> {
    let studio = detached(announce.py(), || Ok(Studio::open(scenario.as_deref(), port)?))?;
    announce.call1((studio.url(),))?;
    detached(announce.py(), || Ok(studio.serve()?))
}
