//! All that the core asks of an operating system. Without the feature `host` it asks nothing, as in a browser.
//!
//! The crate's `clippy.toml` forbids files, threads and clocks anywhere else.
#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod files;
mod large_pages;
mod memory;

pub(crate) use files::{file_size, is_file, read, read_head};
pub use large_pages::LargePages;
pub use large_pages::when_exhausted;
pub(crate) use large_pages::{give_back, may_fail};
pub(crate) use memory::{Room, caps_addresses, fit_threads, free};
