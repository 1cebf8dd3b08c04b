//! The library's options as the page's controls.

use epiflux_data::spelling::{Given, Spelling, one_of};

/// The page's names for the options. A transport sets them before the first question.
pub struct Controls;

impl Spelling for Controls {
    fn option(&self, name: &'static str, given: Given<'_>) -> String {
        let control = match name {
            "set" => return "the parameter's control in the sidebar".to_owned(),
            "vary" => return "axis".to_owned(),
            "seed" => "the field Seed".to_owned(),
            "steps" => "the field Steps".to_owned(),
            "replicates" => "the number of replicates".to_owned(),
            _ => format!("the command line's {}", name.replace('_', " ")),
        };
        match given {
            Given::Nothing => control,
            Given::Plain(value) | Given::Word(value) => format!("{control} set to {value}"),
            Given::OneOf(words) => format!("{control} set to {}", one_of(words)),
            Given::Entry(key, value) => format!("{control} set to {key}={value}"),
        }
    }
}
