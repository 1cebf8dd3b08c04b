//! Many runs of epiflux: ensembles, sweeps, comparisons, R0 and fits.
//!
//! It is internal to the project. The crate `epiflux` re-exports the stable names. What else the front ends need
//! of a stable type is a free function or a view, so that it stays off that type's page.

mod account;
pub mod compare;
mod ensemble;
pub mod epidemiology;
mod executor;
pub mod fit;
mod models;
mod stopwatch;
pub mod sweep;
pub mod table;
mod tally;

pub use account::{Account, Setting};
pub use ensemble::{Ensemble, Timing, play, r0_for, set_vectors, vectors};
pub use models::Models;
pub use tally::{Estimate, percentile};
