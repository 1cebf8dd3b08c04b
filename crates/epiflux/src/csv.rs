//! The result tables as CSV: a header and rows, in UTF-8, with `\n` line ends.
//!
//! A user's text that a spreadsheet would take for a formula gets a `'` in front, which the network reader strips.

#[doc(inline)]
pub use epiflux_core::csv::{
    counters, counters_header, counts, counts_header, events, events_header, group_counts, group_counts_header,
    write_network,
};
