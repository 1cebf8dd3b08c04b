//! The keys of `[tables]`.

use epiflux_data::{Column, DateOrder};

use crate::error::Result;
use crate::spec::{ByName, Item, Numeric, OneOrMore, Options, Readable, Shape, Text, Value, Word, keys};

keys! {
    /// A file, and how to read it.
    pub(crate) struct FileSpec as "a table's file" {
        /// A file whose first column holds the keys. The path starts at this file's folder.
        file: Text = required("file = \"table.csv\""),
        /// The column of values, by name, or by number from 1.
        column: Option<Column> = optional(),
        /// How to read a date such as 03/04/2020.
        dates: Option<Word<DateOrder>> = optional(),
    }
}

impl Options for DateOrder {
    const WHAT: &str = "order of dates";
    const ALL: &[(&str, Self)] = &[("day-first", Self::DayFirst), ("month-first", Self::MonthFirst)];
}

/// One entry of `[tables]`.
#[derive(Clone, Debug)]
pub(crate) enum DataSpec {
    Path(Text),
    File(FileSpec),
    Rows(ByName<Numeric>),
    /// A list of lists.
    Matrix(Item),
}

impl DataSpec {
    /// That of a contact matrix, as a list of rows.
    pub fn matrix_shape() -> Shape {
        Shape::List(Box::new(OneOrMore::<Numeric>::shape()))
    }
}

impl Readable for DataSpec {
    fn read(item: &Item) -> Result<Self> {
        match &item.value {
            Value::Text(_) => Text::read(item).map(Self::Path),
            Value::List(_) => Ok(Self::Matrix(item.clone())),
            Value::Table(rows) if rows.iter().any(|row| row.key == "file") => FileSpec::read(item).map(Self::File),
            Value::Table(rows) if !rows.is_empty() => ByName::read(item).map(Self::Rows),
            _ => Err(item.expected("the path of a file, or rows such as { 0-17 = 0.1, \"18+\" = 0.3 }")),
        }
    }

    fn shape() -> Shape {
        let rows = Shape::ByName { entry: Box::new(Numeric::shape()), except: Some("file") };
        Shape::AnyOf(vec![FileSpec::shape(), rows, Text::shape(), Self::matrix_shape()])
    }
}
