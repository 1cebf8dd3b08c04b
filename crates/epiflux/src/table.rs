//! Tables whose columns are known only once the user has asked, as those of a sweep are.

#[doc(inline)]
pub use epiflux_experiment::table::{Column, Kind, Value, csv_header, csv_row};
