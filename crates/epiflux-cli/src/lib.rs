//! The `epiflux` command: its arguments, its terminal and its files. The work is done in `epiflux_app`.
//!
//! It is a library only so that the Python package can bring the command too. Nothing in it is a stable interface.

mod answers;
mod check;
mod compare;
mod completions;
mod fit;
mod inspect;
mod interrupt;
mod options;
mod output;
mod presets;
mod progress;
mod run;
mod schema;
mod spelling;
mod studio;
mod sweep;
mod terminal;
mod town;
mod typed;

use std::ffi::OsString;
use std::io::{IsTerminal, Write};

use clap::{CommandFactory, Parser, Subcommand};
use epiflux::ErrorKind;
use epiflux_app::files::discard_drafts_then;
use epiflux_app::text;
use epiflux_core::internal::memory;

const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  epiflux run sir                       Run a preset and see its curve
  epiflux studio                        Watch and change outbreaks in a browser
  epiflux run sir --set network=contacts.csv --replicates 200 --plot sir.svg
  epiflux new sir > flu.toml            Start a scenario of your own
  epiflux check flu.toml                Read back what it does";

/// A fast, repeatable agent-based epidemic simulator
#[derive(Parser)]
#[command(name = "epiflux", bin_name = "epiflux", version = epiflux::VERSION, after_help = EXAMPLES, max_term_width = 100)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a preset or a scenario file
    Run(Box<run::Options>),
    /// Run it over many values of its parameters: thresholds, phase diagrams and sensitivity
    Sweep(Box<sweep::Options>),
    /// Put together the shards of a long sweep
    Merge(sweep::MergeOptions),
    /// Find what a change averts, from paired runs
    Compare(Box<compare::Options>),
    /// Find the parameters that fit counts of cases, with their uncertainty
    Fit(Box<fit::Options>),
    /// Watch an outbreak in a browser, move a slider, and see the answer at once
    Studio(studio::Options),
    /// List the built-in scenarios
    Presets,
    /// Print a preset as a commented file to edit
    #[command(after_help = "Example:\n  epiflux new sir > flu.toml")]
    New {
        /// A name from `epiflux presets`
        preset: String,
    },
    /// Find mistakes in a scenario without running it, and say what it does
    #[command(after_help = "Examples:\n  epiflux check flu.toml\n  epiflux check sir --set network=contacts.csv")]
    Check(options::ScenarioOptions),
    /// Say what a network file or a town holds, how it is read, and what is dropped
    Inspect(inspect::Options),
    /// Save a town, or draw its map
    Town(town::Options),
    /// Print the JSON Schema of scenario files, for an editor to complete and check them
    #[command(after_help = schema::EXAMPLE)]
    Schema,
    /// Print a script with which a shell completes commands, flags and presets
    Completions(completions::Options),
}

/// Runs the command with the arguments that follow its name, and gives the exit code. Call it once in a process.
pub fn main(arguments: Vec<OsString>) -> u8 {
    epiflux_data::spelling::set_spelling(&spelling::Flags);
    let words = std::iter::once("epiflux".into()).chain(typed::keep(arguments).iter().cloned());
    let command = match CommandLine::try_parse_from(words) {
        Ok(line) => line.command,
        Err(mistake) if mistake.use_stderr() => {
            // The message quotes the user's words.
            terminal::note(&mistake.to_string());
            return BAD_INPUT;
        }
        // Only clap can colour it, but clap passes over a failed write.
        Err(help) if std::io::stdout().is_terminal() => help.exit(),
        Err(help) => return exit_code(terminal::print(&help.to_string())),
    };
    memory::make_ready();
    memory::when_exhausted(end_without_memory);
    interrupt::listen();
    exit_code(match command {
        Command::Run(options) => run::run(&options),
        Command::Sweep(options) => sweep::sweep(&options),
        Command::Merge(options) => sweep::merge(&options),
        Command::Compare(options) => compare::compare(&options),
        Command::Fit(options) => fit::fit(&options),
        Command::Studio(options) => studio::studio(&options),
        Command::Presets => presets::list(),
        Command::New { preset } => presets::print(&preset),
        Command::Check(options) => check::check(&options),
        Command::Inspect(options) => inspect::inspect(&options),
        Command::Town(options) => town::town(&options),
        Command::Schema => schema::print(),
        Command::Completions(options) => completions::print(&options, CommandLine::command()),
    })
}

/// For memory that nothing has counted. It may allocate nothing itself.
fn end_without_memory(bytes: usize) -> ! {
    discard_drafts_then(|| {
        let advice = "use smaller files, or fewer agents or steps, or allow the process more memory";
        _ = writeln!(std::io::stderr(), "error: {}{bytes} more bytes\n  help: {advice}", memory::SHORT_OF_MEMORY);
        std::process::exit(BAD_INPUT.into())
    })
}

fn exit_code(outcome: epiflux::Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    if error.kind() == ErrorKind::Cancelled {
        return interrupt::EXIT_CODE;
    }
    terminal::note(&format!("error: {error}"));
    if error.kind() == ErrorKind::BadInput { BAD_INPUT } else { FAILURE }
}
