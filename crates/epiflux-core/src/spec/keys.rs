//! The `keys!` macro, and the two traits that it implements.

use super::{Entry, Item, Section, Shape, TableShape};
use crate::error::Result;

/// A type that a key's value can have.
pub(crate) trait Readable: Sized {
    fn read(item: &Item) -> Result<Self>;

    /// What the schema lets a file write for it.
    fn shape() -> Shape;

    /// Reads it under a name that the user chose. A type that restricts those names checks them here.
    fn read_entry(entry: &Entry) -> Result<Self> {
        Self::read(&entry.item)
    }

    /// Reads a default, which the user did not write.
    fn read_default(item: &Item) -> Result<Self> {
        Self::read(item)
    }
}

/// A struct of keys: a whole table, or a part of one.
pub(crate) trait Keys: Sized {
    const NAMES: &'static [&'static str];
    const SET: KeySet = KeySet { names: Self::NAMES, table: Self::table };

    fn table() -> TableShape;

    /// Reads its own keys, and ignores the section's others.
    fn read_from(section: &Section) -> Result<Self>;
}

/// The keys of one struct, as a value. A table that is made of several structs is a list of these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct KeySet {
    pub names: &'static [&'static str],
    /// Only the schema needs it. A reader takes the names, because a sweep or a fit compiles at every point.
    pub table: fn() -> TableShape,
}

impl KeySet {
    pub fn names_of(sets: impl IntoIterator<Item = Self>) -> Vec<&'static str> {
        sets.into_iter().flat_map(|set| set.names).copied().collect()
    }

    /// The first set says what the table is.
    pub fn table_of(sets: impl IntoIterator<Item = Self>) -> TableShape {
        sets.into_iter().map(|set| (set.table)()).reduce(TableShape::and).expect("a table has keys")
    }
}

/// Declares the keys of a table. The doc comments are what an editor shows.
///
/// ```text
/// keys! {
///     /// A change of state.
///     pub(crate) struct TransitionSpec as "a transition" {
///         /// The state that it leaves.
///         from: Names = required("from = \"S\""),
///         /// A condition. The key is a word of Rust's, so the field has another name.
///         condition as "where": Option<Scalar> = optional(),
///         /// A factor.
///         factor: Numeric = defaults_to(1.0),
///     }
/// }
/// ```
///
/// `required` takes the line that its error tells the user to add. An `optional` key is an `Option`, or a [`ByName`]
/// that is then empty. The struct also gets the field `section`, for errors about its keys.
///
/// With `as "a transition"`, its name in messages, the struct is a whole table: it is [`Readable`], and refuses other
/// keys. Without, it is a part of one: check the table against its [`KeySet`]s, and then call [`Keys::read_from`].
///
/// [`ByName`]: super::ByName
macro_rules! keys {
    (
        $(#[doc = $about:literal])+
        $visibility:vis struct $name:ident $(as $what:literal)? {
            $(
                $(#[doc = $doc:literal])+
                $field:ident $(as $key:literal)?: $type:ty = $presence:ident($($argument:expr)?),
            )+
        }
    ) => {
        $(#[doc = $about])+
        #[derive(Clone, Debug)]
        $visibility struct $name {
            $($(#[doc = $doc])+ pub $field: $type,)+
            #[allow(dead_code, reason = "not every table has errors of its own")]
            pub section: $crate::spec::Section,
        }

        impl $crate::spec::Keys for $name {
            const NAMES: &'static [&'static str] = &[$($crate::spec::keys!(@key $field $($key)?)),+];

            fn table() -> $crate::spec::TableShape {
                let keys = vec![$($crate::spec::KeyShape {
                    name: $crate::spec::keys!(@key $field $($key)?),
                    about: concat!($($doc),+).trim().to_owned(),
                    shape: <$type as $crate::spec::Readable>::shape(),
                    presence: $crate::spec::Presence::$presence($($argument)?),
                }),+];
                $crate::spec::TableShape { about: concat!($($about),+).trim(), keys }
            }

            fn read_from(section: &$crate::spec::Section) -> $crate::error::Result<Self> {
                Ok(Self {
                    $($field: section.$presence($crate::spec::keys!(@key $field $($key)?) $(, $argument)?)?,)+
                    section: section.clone(),
                })
            }
        }

        $(impl $crate::spec::Readable for $name {
            fn read(item: &$crate::spec::Item) -> $crate::error::Result<Self> {
                let section = item.section($what, <Self as $crate::spec::Keys>::NAMES)?;
                $crate::spec::Keys::read_from(&section)
            }

            fn shape() -> $crate::spec::Shape {
                $crate::spec::Shape::Table(<Self as $crate::spec::Keys>::table())
            }
        })?
    };
    (@key $field:ident) => { stringify!($field) };
    (@key $field:ident $key:literal) => { $key };
}

pub(crate) use keys;
