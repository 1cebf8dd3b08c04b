//! What the reports and charts of all commands have in common.

use std::ffi::OsStr;

use epiflux::{Model, Result, Scenario};
use epiflux_experiment::Account;
use epiflux_report::{Chart, Report};

use crate::options::has_extension;
use crate::output::Output;
use crate::run::pictures::fault;

/// Each takes a value, and changes no result.
const SPEED_FLAGS: [&str; 2] = ["--threads", "--vectors"];

/// As PNG or SVG, by the output's name.
pub fn put_chart(out: &mut Output, chart: &Chart) -> Result<()> {
    if has_extension(out.name(), &["png"]) {
        out.put(&chart.png().map_err(fault)?)
    } else {
        out.put(chart.svg().as_bytes())
    }
}

/// The top of a page: the finding, and every reason to doubt it.
pub fn start(model: &Model, extent: &str, finding: &str, doubts: &[String]) -> Report {
    let mut page = Report::new(model.title(), extent);
    page.finding(finding);
    let of_model = model.warnings().iter().map(|warning| warning.message());
    of_model.chain(doubts.iter().map(String::as_str)).for_each(|doubt| _ = page.warning(doubt));
    page
}

/// Adds the parameters, the model and the command, and gives the file. `varied` says in words what became of each
/// parameter that had no one value.
pub fn finish(page: Report, scenario: &Scenario, model: &Model, varied: &[(String, String)]) -> String {
    finish_for(&typed_command(), page, scenario, model, varied)
}

/// As [`finish`], for another command than the one that is running.
pub fn finish_for(
    command: &str,
    mut page: Report,
    scenario: &Scenario,
    model: &Model,
    varied: &[(String, String)],
) -> String {
    let account = Account::new(scenario, model);
    page.model(&account, varied).how_to_repeat(command, &[&account]).html()
}

pub fn typed_command() -> String {
    command(crate::ARGUMENTS.get().into_iter().flatten())
}

/// For a POSIX shell. The speed flags are left out, so that the report is the same with any.
pub fn command(arguments: impl Iterator<Item = impl AsRef<OsStr>>) -> String {
    let mut words = vec!["epiflux".to_owned()];
    let mut arguments = arguments.map(|argument| quoted(argument.as_ref()));
    while let Some(word) = arguments.next() {
        if SPEED_FLAGS.contains(&word.as_str()) {
            arguments.next();
        } else if !word.split_once('=').is_some_and(|(flag, _)| SPEED_FLAGS.contains(&flag)) {
            words.push(word);
        }
    }
    words.join(" ")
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
