//! The library's options as flags.

use epiflux_data::spelling::{Given, Spelling, one_of};

/// The command line's names for the options.
pub struct Flags;

impl Spelling for Flags {
    fn option(&self, name: &'static str, given: Given<'_>) -> String {
        let flag = match name {
            "matches" => "--match".to_owned(),
            _ => format!("--{}", name.replace('_', "-")),
        };
        match given {
            Given::Nothing => flag,
            Given::Plain(value) | Given::Word(value) => format!("{flag} {value}"),
            Given::OneOf(words) => format!("{flag} {}", one_of(words)),
            Given::Entry(key, value) => format!("{flag} {key}={value}"),
        }
    }

    fn command(&self, words: &'static str) -> Option<String> {
        Some(format!("epiflux {words}"))
    }
}
