//! Standard output for results, and standard error for all else. A closed pipe is no error on either.

use std::fmt::Display;
use std::io::{self, Write};

use console::Term;
use epiflux::Result;
use epiflux_app::files::Output;
use epiflux_app::r0::Tuned;
use epiflux_app::text::printable;

pub fn print(text: &str) -> Result<()> {
    let mut out = Output::standard(io::stdout());
    out.put(text.as_bytes())?;
    Output::commit(vec![out])
}

/// Writes lines to standard error.
pub fn note(text: &str) {
    let lines: String = text.lines().map(|line| printable(line) + "\n").collect();
    // There is nowhere left to report a failure.
    _ = io::stderr().write_all(lines.as_bytes());
}

pub fn note_written(files: &[String]) {
    if !files.is_empty() {
        note(&format!("Wrote {}", files.join(", ")));
    }
}

pub fn note_tuned(tuned: Option<&Tuned>) {
    note_each(tuned.map(Tuned::note));
}

/// What was assumed.
pub fn note_each(notes: impl IntoIterator<Item = impl Display>) {
    notes.into_iter().for_each(|each| note(&format!("note: {each}")));
}

/// After Ctrl-C. `progress` says how much was finished, and `kept` names the files that hold it.
pub fn note_interrupted(progress: &str, kept: &[String]) {
    let outcome =
        if kept.is_empty() { "No file was written.".to_owned() } else { format!("Kept in {}", kept.join(", ")) };
    note(&format!("Interrupted with {progress} finished. {outcome}"));
}

pub fn warn(warning: impl Display) {
    note(&format!("warning: {warning}"));
}

/// The columns that a drawing on standard output may take.
pub fn width() -> usize {
    Term::stdout().size_checked().map_or(80, |(_, columns)| usize::from(columns).min(100))
}

/// Whether to draw in colour: only on a terminal, and never with `NO_COLOR`.
pub fn has_colour() -> bool {
    Term::stdout().features().colors_supported()
}
