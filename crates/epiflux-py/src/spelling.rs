//! The library's options as keywords.

use epiflux_data::spelling::{Given, Spelling, one_of};

pub struct Keywords;

impl Spelling for Keywords {
    fn option(&self, name: &'static str, given: Given<'_>) -> String {
        let keyword = match name {
            "set" => return "the parameter's own keyword".to_owned(),
            // Only the command has shards.
            "shard" => return epiflux_cli::Flags.option(name, given),
            "matches" => "match",
            _ => name,
        };
        let quoted = |word: &&str| format!("\"{word}\"");
        match given {
            Given::Nothing => format!("{keyword}="),
            Given::Plain(value) => format!("{keyword}={value}"),
            Given::Word(word) => format!("{keyword}={}", quoted(&word)),
            Given::OneOf(words) => format!("{keyword}={}", one_of(&words.iter().map(quoted).collect::<Vec<_>>())),
            Given::Entry(key, value) => format!("{keyword}={{{}: {}}}", quoted(&key), quoted(&value)),
        }
    }
}
