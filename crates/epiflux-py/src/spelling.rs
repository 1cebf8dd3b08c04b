//! The library's options as keywords.

use epiflux_data::spelling::{Given, Spelling, one_of};

pub struct Keywords;

impl Spelling for Keywords {
    fn option(&self, name: &'static str, given: Given<'_>) -> String {
        let keyword = match (name, given) {
            ("set", _) => return "the parameter's own keyword".to_owned(),
            // Only the command has shards, so there is no keyword to name.
            ("shard", Given::Word(shard)) => return format!("shard {shard} of `epiflux sweep`"),
            ("shard", _) => return "shard".to_owned(),
            ("matches", _) => "match",
            _ => name,
        };
        let quoted = |word: &&str| format!("\"{word}\"");
        match given {
            Given::Nothing => format!("`{keyword}`"),
            Given::Plain(value) => format!("{keyword}={value}"),
            Given::Word(word) => format!("{keyword}={}", quoted(&word)),
            Given::OneOf(words) => format!("{keyword}={}", one_of(&words.iter().map(quoted).collect::<Vec<_>>())),
            Given::Entry(key, value) => format!("{keyword}={{{}: {}}}", quoted(&key), quoted(&value)),
        }
    }
}
