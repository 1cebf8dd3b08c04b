//! Time within a run.

/// How agents take their turns within a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Synchronous,
    Shuffled,
    Sampled,
}
