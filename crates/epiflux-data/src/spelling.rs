//! How a message names an option, in the words of whichever front end shows it.
//!
//! A message calls [`option`] with the name of the Rust field. The name is spelled there and then, and no finished
//! text is ever searched, so a user's own words cannot be taken for an option. It also leaves every message, warning
//! and note a plain string.
//!
//! A process has one front end, which calls [`set_spelling`] as it starts. This module is here because every other
//! crate depends on this one.
//!
//! ```
//! use epiflux_data::spelling::{Given, option, option_with};
//!
//! assert_eq!(format!("leave out {}", option("time_unit")), "leave out `time_unit`");
//! assert_eq!(option_with("time_unit", Given::OneOf(&["days", "weeks"])), "`time_unit` = days or weeks");
//! ```

use std::sync::{PoisonError, RwLock};

/// What a message gives to an option.
#[derive(Clone, Copy, Debug)]
pub enum Given<'a> {
    /// Nothing: the option is only named.
    Nothing,
    /// A number, or a placeholder such as `DAYS`.
    Plain(&'a str),
    /// A word, which a programming language would quote.
    Word(&'a str),
    /// Any of these words.
    OneOf(&'a [&'a str]),
    /// One entry of a mapping: a name and its value.
    Entry(&'a str, &'a str),
}

/// A front end's names for the options.
pub trait Spelling: Sync {
    /// How its user writes the option that Rust calls `name`.
    fn option(&self, name: &'static str, given: Given<'_>) -> String;

    /// How its user calls a command such as `inspect`, if it has commands.
    fn command(&self, _words: &'static str) -> Option<String> {
        None
    }
}

/// The fields and methods of the library itself.
struct Rust;

impl Spelling for Rust {
    fn option(&self, name: &'static str, given: Given<'_>) -> String {
        match given {
            Given::Nothing => format!("`{name}`"),
            Given::Plain(value) | Given::Word(value) => format!("`{name}` = {value}"),
            Given::OneOf(words) => format!("`{name}` = {}", one_of(words)),
            Given::Entry(key, value) => format!("({key}, {value}) in `{name}`"),
        }
    }
}

static SPELLING: RwLock<&dyn Spelling> = RwLock::new(&Rust);

/// Makes all later messages of this process use these names.
pub fn set_spelling(spelling: &'static dyn Spelling) {
    *SPELLING.write().unwrap_or_else(PoisonError::into_inner) = spelling;
}

fn spelling() -> &'static dyn Spelling {
    *SPELLING.read().unwrap_or_else(PoisonError::into_inner)
}

/// An option by itself.
pub fn option(name: &'static str) -> String {
    option_with(name, Given::Nothing)
}

/// An option with a value.
pub fn option_with(name: &'static str, given: Given<'_>) -> String {
    spelling().option(name, given)
}

/// A command with its options. Where the front end has no commands, the message leaves that advice out.
pub fn command(words: &'static str, options: &[(&'static str, Given<'_>)]) -> Option<String> {
    let mut line = spelling().command(words)?;
    for &(name, given) in options {
        line = format!("{line} {}", option_with(name, given));
    }
    Some(line)
}

/// "a, b or c".
pub fn one_of(words: &[impl AsRef<str>]) -> String {
    listed(words, "or")
}

/// "a, b and c".
pub fn all_of(words: &[impl AsRef<str>]) -> String {
    listed(words, "and")
}

fn listed(words: &[impl AsRef<str>], conjunction: &str) -> String {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => words.concat(),
    }
}
