//! The private binding under the Python package, which checks the arguments and shapes the results.
//!
//! It is transport alone: the work is done in `epiflux_app`. Tables cross as typed columns.

mod batch;
mod columns;
mod compare;
mod failure;
mod files;
mod fit;
mod outcome;
mod run;
mod scenario;
mod simulation;
mod spelling;
mod studio;
mod sweep;
mod work;

use std::ffi::OsString;
use std::io::Write;

use epiflux_core::internal::memory::{self, Purpose};
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: epiflux::LargePages = epiflux::LargePages;

/// Runs the command line, and gives its exit code.
#[pyfunction(name = "main")]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> failure::Result<u8> {
    work::detached(py, || {
        let code = epiflux_cli::main(arguments);
        // A Rust program does this as it exits, and Python does not.
        _ = std::io::stdout().flush();
        Ok(code)
    })
}

/// Lets this process keep no more than this many bytes, as a worker of a cluster may. `None` lifts the limit.
#[pyfunction]
fn limit_memory(bytes: Option<u64>) {
    memory::limit_process(bytes);
}

/// Refuses a data frame of this many bytes if there is no room for it.
#[pyfunction]
fn check_room(bytes: f64) -> failure::Result<()> {
    Ok(memory::claim(bytes, Purpose::Copy).map(drop)?)
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        epiflux_data::spelling::set_spelling(&crate::spelling::Keywords);
        Ok(())
    }

    #[pymodule_export]
    const VERSION: &str = epiflux::VERSION;

    #[pymodule_export]
    const DRAWS_VERSION: u32 = epiflux::DRAWS_VERSION;

    #[pymodule_export]
    use super::{
        check_room, command,
        compare::Comparison,
        files::{read_draws, read_file, write_files, write_report},
        fit::Fit,
        limit_memory,
        run::run,
        scenario::{Scenario, presets, read_scenario},
        simulation::Simulation,
        studio::serve_studio,
        sweep::{Sweep, merge},
    };
}
