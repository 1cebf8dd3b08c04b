//! Reads `[tables]`. How a table is read depends on its use, so that waits until a formula or a layer names it.

mod source;
mod uses;

pub(crate) use source::{DATE_ORDERS, Tables, date_options};
