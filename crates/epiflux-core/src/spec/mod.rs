//! The table of keys: one declaration of a scenario's table gives its struct, its reader and its schema.
//!
//! Start at [`keys!`]. Each folder declares its own keys, in its `spec.rs`.

mod dates;
mod document;
mod keys;
mod section;
mod shape;
mod values;

pub(crate) use dates::parse_date;
pub(crate) use document::{Entry, Item, Value, choose, parse_document};
pub(crate) use keys::{KeySet, Keys, Readable, keys};
pub(crate) use section::Section;
pub use shape::{KeyShape, Literal, Presence, Primitive, Shape, TableShape};
pub(crate) use values::{
    ByName, Choice, Expression, Names, Numeric, OneOrMore, Options, OrTable, Real, Scalar, Text, Word,
};
