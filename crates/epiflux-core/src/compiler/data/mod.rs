//! Reads `[tables]`. How a table is read depends on its use, so that waits until a formula or a layer names it.

mod source;
mod spec;
mod uses;

pub(crate) use source::{Tables, date_options};
pub(crate) use spec::DataSpec;
pub(crate) use uses::StatedMatrix;
