//! The counts of work done that a [`Control`] carries.

use crate::control::Control;

/// The runs of a sweep that are done so far, failed ones included.
pub fn runs_done(control: &Control) -> u64 {
    control.runs_done()
}

/// Counts one more run of a sweep as done.
pub fn add_run(control: &Control) {
    control.add_run();
}

/// Counts steps as done that [`Simulation::run`](crate::Simulation::run) did not take.
pub fn add_steps(control: &Control, steps: u32) {
    control.add_steps(steps);
}
