//! The types that keys have. Most keep their [`Item`] and dereference to it, so an error can point at its place.

use std::marker::PhantomData;
use std::ops::Deref;

use epiflux_data::Column;

use super::{Entry, Item, Primitive, Readable, Shape, Value};
use crate::error::Result;

/// Declares a type for formulas. Only the compiler can judge one, so these differ only in what the schema allows.
macro_rules! formula_type {
    ($(#[$doc:meta])+ $name:ident: $($primitive:ident)|+) => {
        $(#[$doc])+
        #[derive(Clone, Debug)]
        pub(crate) struct $name(Item);

        impl Readable for $name {
            fn read(item: &Item) -> Result<Self> {
                Ok(Self(item.clone()))
            }

            fn shape() -> Shape {
                Shape::Plain(&[$(Primitive::$primitive),+])
            }
        }

        impl Deref for $name {
            type Target = Item;

            fn deref(&self) -> &Item {
                &self.0
            }
        }
    };
}

formula_type! {
    /// A number, or a formula in quotes.
    Numeric: Number | Text
}
formula_type! {
    /// Also a truth: for conditions, and for what can be of any type.
    Scalar: Truth | Number | Text
}
formula_type! {
    /// A formula in quotes, where a constant would make no sense.
    Expression: Text
}

/// A finite number, and no formula.
#[derive(Clone, Debug)]
pub(crate) struct Real {
    pub number: f64,
    pub item: Item,
}

impl Readable for Real {
    fn read(item: &Item) -> Result<Self> {
        Ok(Self { number: item.number()?, item: item.clone() })
    }

    fn shape() -> Shape {
        Shape::Plain(&[Primitive::Number])
    }
}

/// Text in quotes: a name, a path or a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Text(Item);

impl Text {
    pub fn as_str(&self) -> &str {
        self.0.text().expect("it was read as text")
    }
}

impl Readable for Text {
    fn read(item: &Item) -> Result<Self> {
        item.text()?;
        Ok(Self(item.clone()))
    }

    fn shape() -> Shape {
        Shape::TEXT
    }
}

impl Deref for Text {
    type Target = Item;

    fn deref(&self) -> &Item {
        &self.0
    }
}

/// A list. A single value counts as a list of one.
#[derive(Clone, Debug)]
pub(crate) struct OneOrMore<T> {
    pub values: Vec<T>,
    item: Item,
}

/// Of states, layers, types of place and the like.
pub(crate) type Names = OneOrMore<Text>;

impl Names {
    pub fn to_strings(&self) -> Vec<String> {
        self.values.iter().map(|name| name.as_str().to_owned()).collect()
    }
}

impl<T: Readable> Readable for OneOrMore<T> {
    fn read(item: &Item) -> Result<Self> {
        Ok(Self { values: item.list().iter().map(T::read).collect::<Result<_>>()?, item: item.clone() })
    }

    fn shape() -> Shape {
        Shape::AnyOf(vec![Shape::List(Box::new(T::shape())), T::shape()])
    }
}

impl<T> Deref for OneOrMore<T> {
    type Target = Item;

    fn deref(&self) -> &Item {
        &self.item
    }
}

/// A table whose keys the user chooses, in the file's order.
#[derive(Clone, Debug)]
pub(crate) struct ByName<T>(Vec<Entry<T>>);

impl<T: Readable> Readable for ByName<T> {
    fn read(item: &Item) -> Result<Self> {
        let read = |entry: &Entry| {
            Ok(Entry { key: entry.key.clone(), key_place: entry.key_place.clone(), item: T::read_entry(entry)? })
        };
        item.entries()?.iter().map(read).collect::<Result<_>>().map(Self)
    }

    fn shape() -> Shape {
        Shape::ByName { entry: Box::new(T::shape()), except: None }
    }
}

impl<T> Default for ByName<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for ByName<T> {
    type Target = [Entry<T>];

    fn deref(&self) -> &[Entry<T>] {
        &self.0
    }
}

/// A single value, such as a word, or else a table.
#[derive(Clone, Debug)]
pub(crate) enum OrTable<P, T> {
    Plain(P),
    Table(T),
}

impl<P: Readable, T: Readable> Readable for OrTable<P, T> {
    fn read(item: &Item) -> Result<Self> {
        if item.is_table() { T::read(item).map(Self::Table) } else { P::read(item).map(Self::Plain) }
    }

    fn shape() -> Shape {
        Shape::AnyOf(vec![T::shape(), P::shape()])
    }
}

/// A fixed set of words, and what each stands for.
pub(crate) trait Options: Copy + 'static {
    /// As in "there is no order `random`".
    const WHAT: &'static str;
    const ALL: &'static [(&'static str, Self)];
}

/// One of some options, named itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<T>(pub T);

impl<T: Options> Readable for Word<T> {
    fn read(item: &Item) -> Result<Self> {
        item.one_of(T::WHAT, T::ALL).map(Self)
    }

    fn shape() -> Shape {
        Shape::Words(T::ALL.iter().map(|(word, _)| *word).collect())
    }
}

/// One of some options, named itself or through a parameter. `Compiler::choice` says which.
#[derive(Clone, Debug)]
pub(crate) struct Choice<T> {
    pub name: Text,
    /// A default means its option, even if a parameter has the same name.
    pub is_default: bool,
    options: PhantomData<T>,
}

impl<T: Options> Readable for Choice<T> {
    fn read(item: &Item) -> Result<Self> {
        Ok(Self { name: Text::read(item)?, is_default: false, options: PhantomData })
    }

    fn shape() -> Shape {
        Shape::AnyOf(vec![Word::<T>::shape(), Shape::TEXT])
    }

    fn read_default(item: &Item) -> Result<Self> {
        Ok(Self { is_default: true, ..Self::read(item)? })
    }
}

/// A file's column: its name, or its number from 1.
impl Readable for Column {
    fn read(item: &Item) -> Result<Self> {
        match item.value {
            Value::Number(number) if number >= 1.0 && number.fract() == 0.0 => Ok(Self::Number(number as usize)),
            Value::Text(ref name) => Ok(Self::Name(name.clone())),
            _ => Err(item.expected("a column's name, or its number from 1")),
        }
    }

    fn shape() -> Shape {
        Numeric::shape()
    }
}

impl<T: Readable> Readable for Option<T> {
    fn read(item: &Item) -> Result<Self> {
        T::read(item).map(Some)
    }

    fn shape() -> Shape {
        T::shape()
    }
}

/// A value that is left as it was written.
impl Readable for Item {
    fn read(item: &Item) -> Result<Self> {
        Ok(item.clone())
    }

    fn shape() -> Shape {
        Shape::Any
    }
}
