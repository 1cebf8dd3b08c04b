//! Making errors and warnings.

use crate::error::{Error, Warning};

/// The error of work that was cancelled.
pub fn cancelled() -> Error {
    Error::cancelled()
}

/// With this text in front of its message.
pub fn prefixed(error: Error, prefix: &str) -> Error {
    error.prefixed(prefix)
}

/// Offers the nearest of `known` to `name`, or else lists them.
pub fn suggest<S: AsRef<str>>(error: Error, name: &str, known: impl IntoIterator<Item = S>) -> Error {
    error.suggest(name, known)
}

/// For a value that was typed by itself, and only read as a setting: the error shows no `set | name=`.
pub fn of_argument(error: Error) -> Error {
    error.of_argument()
}

/// A warning with the same message, place and advice.
pub fn warning(finding: Error) -> Warning {
    finding.into_warning()
}

/// Whether it says that a policy can never apply.
pub fn is_of_idle_policy(warning: &Warning) -> bool {
    warning.idle_policy.is_some()
}
