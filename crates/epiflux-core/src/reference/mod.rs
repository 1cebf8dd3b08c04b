//! A slow stepper that follows the rules literally, and the tests that hold the engine to it.

mod cases;
mod stepper;
mod tests;
