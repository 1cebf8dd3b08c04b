//! The shell command that repeats some work, for a report or the studio's page.

use std::ffi::OsStr;
use std::fmt::{self, Display};

/// A call of `epiflux`. `Display` quotes it for a POSIX shell.
#[derive(Clone, Debug)]
pub struct Command {
    /// Each is quoted already.
    words: Vec<String>,
}

impl Command {
    /// With these arguments after the program's name.
    pub fn new(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        Self { words: arguments.into_iter().map(|argument| quoted(argument.as_ref())).collect() }
    }

    /// The start of a subcommand that takes a scenario.
    pub(crate) fn on(subcommand: &str, scenario: &str) -> Self {
        // A leading hyphen would make the name read as a flag.
        let folder = if scenario.starts_with('-') { "./" } else { "" };
        Self::new([subcommand, &format!("{folder}{scenario}")])
    }

    /// Adds a flag once for each of `values`, and so not at all for `None`.
    pub(crate) fn flags(&mut self, name: &str, values: impl IntoIterator<Item = impl Display>) -> &mut Self {
        for value in values {
            self.words.extend([flag(name), quoted(value.to_string().as_ref())]);
        }
        self
    }

    /// Adds a flag with its value.
    pub(crate) fn flag(&mut self, name: &str, value: impl Display) -> &mut Self {
        self.flags(name, [value])
    }

    /// Adds a flag that takes no value, if it is on.
    pub(crate) fn switch(&mut self, name: &str, is_on: bool) -> &mut Self {
        self.words.extend(is_on.then(|| flag(name)));
        self
    }
}

impl Display for Command {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("epiflux")?;
        self.words.iter().try_for_each(|word| write!(out, " {word}"))
    }
}

/// The flag of this name.
pub(crate) fn flag(name: &str) -> String {
    format!("--{name}")
}

fn quoted(word: &OsStr) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-+=:,./@%".contains(byte);
    let is_visible = |letter: char| letter.is_ascii_graphic() || letter == ' ' || letter.is_alphanumeric();
    match word.to_str() {
        // zsh takes a leading `=` for the path of a command.
        Some(text) if !text.is_empty() && !text.starts_with('=') && text.as_bytes().iter().all(is_plain) => text.into(),
        Some(text) if text.chars().all(is_visible) => format!("'{}'", text.replace('\'', r"'\''")),
        _ => {
            let spelt = |byte: &u8| if is_plain(byte) { char::from(*byte).into() } else { format!("\\{byte:03o}") };
            format!("$'{}'", word.as_encoded_bytes().iter().map(spelt).collect::<String>())
        }
    }
}
