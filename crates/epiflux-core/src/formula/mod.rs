//! Formulas: their syntax, their compiled form, and the range of values that one can take.

mod bounds;
mod columns;
mod cycles;
mod expr;
mod operators;
mod subject;
mod syntax;
mod tables;
mod tokens;

pub(crate) use bounds::Bounds;
pub(crate) use cycles::Cycles;
pub(crate) use expr::{Expr, Field, Party, Variable};
pub(crate) use operators::{Binary, Unary, share_of};
pub(crate) use subject::Subject;
pub(crate) use syntax::{Argument, Label, Node, Syntax, parse};
pub(crate) use tables::{Lookup, Lottery, OpenTable};
pub(crate) use tokens::is_name;
