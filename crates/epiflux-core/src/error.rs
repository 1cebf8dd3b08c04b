//! Errors and warnings that point at their place in the user's text.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The result of anything that can fail in epiflux.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario, a setting or a data file is wrong, or asks for too much.
    BadInput,
    /// The run was cancelled through its [`Control`](crate::Control).
    Cancelled,
    /// The input is fine, but the machine failed.
    Failure,
}

/// What went wrong, where, and what to write instead. `Display` shows all three.
#[derive(Clone, Debug)]
pub struct Error(Box<(ErrorKind, Note)>);

/// Something that runs, but may not be what the user meant.
#[derive(Clone, Debug)]
pub struct Warning {
    note: Note,
    /// The policy that can never apply, if that is what it says.
    pub(crate) idle_policy: Option<usize>,
}

#[derive(Clone, Debug)]
struct Note {
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new((kind, Note { message, place: None, help: None })))
    }

    /// An error in what the user gave.
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, message.into())
    }

    /// An error that is not the fault of the input.
    pub fn failure(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failure, message.into())
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the run was cancelled".into())
    }

    /// Adds advice on what to do.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.1.help = Some(help.into());
        self
    }

    pub(crate) fn prefixed(mut self, prefix: &str) -> Self {
        self.0.1.message.insert_str(0, prefix);
        self
    }

    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.0.1.place = Some(place.clone());
        self
    }

    /// Offers the nearest of `known` to `name`, or else lists them.
    pub(crate) fn suggest<S: AsRef<str>>(self, name: &str, known: impl IntoIterator<Item = S>) -> Self {
        let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
        match nearest(name, &known) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None if known.is_empty() => self,
            None => self.help(format!("write one of: {}", known.join(", "))),
        }
    }

    pub(crate) fn into_warning(self) -> Warning {
        Warning { note: self.0.1, idle_policy: None }
    }

    /// For a value that was typed by itself, and only read as a setting: the error shows no `set | name=`.
    #[must_use]
    pub(crate) fn of_argument(mut self) -> Self {
        self.0.1.place = self.0.1.place.and_then(Place::into_argument);
        self
    }

    /// Why it failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// The cause alone, without its place and the advice.
    pub fn message(&self) -> &str {
        &self.0.1.message
    }

    /// The line of the scenario file, from 1, where the error has one.
    pub fn line(&self) -> Option<usize> {
        self.0.1.line()
    }
}

impl From<epiflux_data::DataError> for Error {
    fn from(error: epiflux_data::DataError) -> Self {
        let line = error.line.map(|line| format!(", line {line}")).unwrap_or_default();
        let mut ours = Self::bad_input(format!("{}{line}: {}", error.file, error.message));
        ours.0.1.help = error.help;
        ours
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.1.fmt(out)
    }
}

impl Note {
    fn line(&self) -> Option<usize> {
        self.place.as_ref().filter(|place| matches!(place.text.source, Source::File(_))).map(Place::line)
    }
}

impl Warning {
    pub(crate) fn of_idle_policy(policy: usize, finding: Error) -> Self {
        Self { idle_policy: Some(policy), ..finding.into_warning() }
    }

    /// Adds it to these, unless one of them says the same of the same place.
    pub(crate) fn add_once(self, warnings: &mut Vec<Self>) {
        let start = |warning: &Self| warning.note.place.as_ref().map(Place::start);
        if !warnings.iter().any(|other| other.message() == self.message() && start(other) == start(&self)) {
            warnings.push(self);
        }
    }

    /// The line of the scenario file, from 1, where the warning has one.
    pub fn line(&self) -> Option<usize> {
        self.note.line()
    }

    /// The finding alone, without its place and the advice.
    pub fn message(&self) -> &str {
        &self.note.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.note.fmt(out)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", printable(&self.message))?;
        if let Some(place) = &self.place {
            place.show(out)?;
        }
        match &self.help {
            Some(help) => write!(out, "\n  help: {}", printable(help)),
            None => Ok(()),
        }
    }
}

/// With a space for each control character, since users' text must not drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// The position of `name`, or an error that offers the nearest.
pub fn find<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Result<usize> {
    let position = known.clone().position(|other| other == name);
    position.ok_or_else(|| Error::bad_input(format!("there is no {what} `{name}`")).suggest(name, known))
}

pub(crate) fn nearest<'a>(name: &str, known: &'a [String]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let distance = |other: &str| {
        let other = other.to_lowercase();
        let edits = strsim::damerau_levenshtein(&name, &other);
        let shorter = name.len().min(other.len());
        let longer = name.len().max(other.len());
        let part = shorter >= 4 && (other.contains(&name) || name.contains(&other));
        (edits * 3 <= longer || part).then_some(edits)
    };
    known.iter().filter_map(|other| Some((distance(other)?, other.as_str()))).min().map(|(_, other)| other)
}

#[derive(Debug)]
struct Text {
    source: Source,
    content: String,
}

/// Where a text was written.
#[derive(Debug)]
enum Source {
    File(String),
    /// `name=value`, with the offset of the value.
    Setting(usize),
    Argument,
}

/// A stretch of a scenario file or of a setting.
#[derive(Clone, Debug)]
pub struct Place {
    text: Arc<Text>,
    span: Range<usize>,
}

impl Place {
    pub(crate) fn file(name: &str, content: String) -> Self {
        Self { span: 0..0, text: Arc::new(Text { source: Source::File(name.to_owned()), content }) }
    }

    /// The value in `name=value`.
    pub fn setting(name: &str, value: &str) -> Self {
        let content = format!("{name}={value}");
        let start = name.len() + 1;
        Self { span: start..content.len(), text: Arc::new(Text { source: Source::Setting(start), content }) }
    }

    /// A setting's value alone. `None` if all of it is meant, since there is then nothing to point at.
    fn into_argument(self) -> Option<Self> {
        let Source::Setting(start) = self.text.source else { return Some(self) };
        let content = self.text.content[start..].to_owned();
        let span = self.span.start.saturating_sub(start)..self.span.end.saturating_sub(start);
        (span.len() < content.len()).then(|| Self { span, text: Arc::new(Text { source: Source::Argument, content }) })
    }

    pub(crate) fn whole_text(&self) -> &str {
        &self.text.content
    }

    pub(crate) fn text(&self) -> &str {
        self.text.content.get(self.span.clone()).unwrap_or_default()
    }

    pub(crate) fn start(&self) -> usize {
        self.span.start
    }

    pub(crate) fn with_span(&self, span: Range<usize>) -> Self {
        Self { text: Arc::clone(&self.text), span }
    }

    /// The part `span` of the string `content` written here. Escapes shift offsets: then it is the whole string.
    pub(crate) fn inside(&self, content: &str, span: Range<usize>) -> Self {
        match self.text().find(content) {
            Some(offset) => self.with_span(self.start() + offset + span.start..self.start() + offset + span.end),
            None => self.clone(),
        }
    }

    /// An error in the input, which points here.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::bad_input(message).at(self)
    }

    fn before(&self) -> &str {
        self.text.content.get(..self.start()).unwrap_or_default()
    }

    fn line(&self) -> usize {
        self.before().matches('\n').count() + 1
    }

    fn show(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const REACH: usize = 90;
        let lead: Vec<char> = self.before().rsplit('\n').next().unwrap_or_default().chars().collect();
        let rest = self.text.content[self.before().len()..].lines().next().unwrap_or_default();
        let shown_lead = &lead[lead.len().saturating_sub(REACH)..];
        let line: String = shown_lead.iter().copied().chain(rest.chars().take(REACH)).collect();
        let marked = self.text().chars().count().min(rest.chars().count()).clamp(1, REACH);
        let number = match &self.text.source {
            Source::File(file) => {
                write!(out, "\n  --> {}:{}:{}", printable(file), self.line(), lead.len() + 1)?;
                self.line().to_string()
            }
            Source::Setting(_) => "set".to_owned(),
            Source::Argument => String::new(),
        };
        write!(out, "\n  {number} | {}", printable(&line))?;
        write!(out, "\n  {} | {}{}", " ".repeat(number.len()), " ".repeat(shown_lead.len()), "^".repeat(marked))
    }
}
