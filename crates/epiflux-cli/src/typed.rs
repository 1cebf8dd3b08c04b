//! The command as it was typed, which a report gives as the way to repeat it.

use std::ffi::OsString;
use std::sync::OnceLock;

use epiflux_app::command::Command;

/// Each takes a value, and changes no result.
const SPEED_FLAGS: [&str; 2] = ["--threads", "--vectors"];

/// The arguments of the process will not do: under Python they begin with the interpreter's.
static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

pub fn keep(arguments: Vec<OsString>) -> &'static [OsString] {
    ARGUMENTS.get_or_init(|| arguments)
}

/// The command less its speed flags, so that a report is the same with any.
pub fn command() -> String {
    let mut kept = Vec::new();
    let mut arguments = ARGUMENTS.get().into_iter().flatten();
    while let Some(argument) = arguments.next() {
        let word = argument.to_string_lossy();
        if SPEED_FLAGS.contains(&&*word) {
            arguments.next();
        } else if !word.split_once('=').is_some_and(|(flag, _)| SPEED_FLAGS.contains(&flag)) {
            kept.push(argument);
        }
    }
    Command::new(kept).to_string()
}
