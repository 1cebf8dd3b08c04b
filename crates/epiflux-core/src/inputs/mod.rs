//! The files that a scenario names: where they come from, their checksums, and what is kept of them.

mod memo;
mod resolver;

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

pub use memo::Memo;
pub(crate) use memo::Same;
#[cfg(feature = "host")]
pub use resolver::Disk;
pub use resolver::{Input, Resolver};

/// How one scenario gets at its files.
#[derive(Clone, Debug)]
pub(crate) struct Files {
    /// Where the paths that it writes start.
    pub folder: PathBuf,
    pub resolver: Arc<dyn Resolver>,
    pub memo: Memo,
    /// For building a town. With none, all cores.
    pub threads: Option<NonZero<usize>>,
}

impl Default for Files {
    fn default() -> Self {
        Self {
            folder: PathBuf::new(),
            resolver: Arc::new(resolver::DefaultResolver),
            memo: Memo::default(),
            threads: None,
        }
    }
}
