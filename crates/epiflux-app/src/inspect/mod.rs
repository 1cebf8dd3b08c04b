//! What a data file holds, how it was read, and what was dropped.

mod network;
mod town;

use serde_json::Value;

/// What there is to say of a data file.
#[derive(Clone, Debug)]
pub struct Inspection {
    /// For people.
    pub text: String,
    /// For programs.
    pub json: Value,
    /// What may have been misread.
    pub warnings: Vec<String>,
}
