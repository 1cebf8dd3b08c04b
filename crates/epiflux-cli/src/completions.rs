//! `epiflux completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command};
use clap_complete::Shell;
use epiflux::{Preset, Result};

use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  source <(epiflux completions bash)    In ~/.bashrc
  source <(epiflux completions zsh)     In ~/.zshrc, after compinit
  epiflux completions fish | source     In ~/.config/fish/config.fish";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    /// The shell that will read it
    shell: Shell,
}

pub fn print(options: &Options, command: Command) -> Result<()> {
    let presets: Vec<&str> = Preset::ALL.iter().map(|preset| preset.name).collect();
    // In this copy alone: as values that clap allows, they would shut out files.
    let offer = |argument| match takes_preset(&argument) {
        true => argument.value_parser(PossibleValuesParser::new(&presets)),
        false => argument,
    };
    let mut command = command.mut_subcommands(|each| each.mut_args(offer));
    let mut script = Vec::new();
    clap_complete::generate(options.shell, &mut command, "epiflux", &mut script);
    let script = String::from_utf8_lossy(&script);
    let presets = presets.join(" ");
    terminal::print(&match options.shell {
        // It would offer no files beside them.
        Shell::Zsh => script.replace(&format!(":({presets})"), &format!(":{{compadd {presets}; _files}}")),
        // Its script has only the values of flags.
        Shell::Fish => {
            let takers = command.get_subcommands().filter(|each| each.get_arguments().any(takes_preset));
            let takers = takers.map(Command::get_name).collect::<Vec<_>>().join(" ");
            format!("{script}complete -c epiflux -n '__fish_seen_subcommand_from {takers}' -a '{presets}'\n")
        }
        _ => script.into_owned(),
    })
}

fn takes_preset(argument: &Arg) -> bool {
    let names = argument.get_value_names().unwrap_or_default();
    names.iter().any(|name| ["SCENARIO", "ALTERNATIVE", "PRESET"].contains(&name.as_str()))
}
