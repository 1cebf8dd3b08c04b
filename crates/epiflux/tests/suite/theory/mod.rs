//! Results compared with what theory, or a published study, says that they should be.

mod classics;
mod distributions;
mod generators;
mod outbreaks;
mod spatial;
mod transitions;
