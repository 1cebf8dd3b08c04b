//! Reproduction numbers and their kin.

mod figures;
mod next_generation;
mod r0;
mod trees;

use epiflux::epidemiology::Measured;

use crate::support::Estimate;

/// With the standard error that its own interval claims.
fn estimate(figure: Option<Measured>) -> Estimate {
    let (figure, (low, high)) = figure.and_then(|figure| Some((figure, figure.interval?))).unwrap();
    Estimate::new(figure.value, (high - low) / 2.0 / 1.645)
}
