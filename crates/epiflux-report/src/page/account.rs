//! The end of every report: the parameters, the model, and how to repeat it.

use epiflux_experiment::{Account, Setting};

use super::Report;

impl Report {
    /// Adds the parameters and what the model does. `varied` names each parameter that had no one value, and says in
    /// words what became of it.
    pub fn model(&mut self, account: &Account, varied: &[(String, String)]) -> &mut Self {
        let words_for = |name: &str| {
            let given = varied.iter().find(|(other, _)| other == name).map(|(_, words)| words.clone());
            let file = account.parameters.iter().find(|other| other.name == name)?.drawn_from.as_ref();
            given.or(file.map(|file| format!("drawn from {file}")))
        };
        let row = |Setting { name, value, default, about, .. }: &Setting| {
            let usual = if value == default { value.to_string() } else { format!("{value} (default {default})") };
            [name.clone(), words_for(name).unwrap_or(usual), about.clone()]
        };
        if !account.parameters.is_empty() {
            let rows: Vec<_> = account.parameters.iter().map(row).collect();
            self.heading("Parameters").table(&["Name", "Value", "Meaning"], &rows);
        }
        self.heading("What the model does");
        if !account.about.is_empty() {
            self.paragraph(&account.about);
        }
        let shown = account.parameters.iter().filter(|parameter| words_for(&parameter.name).is_some());
        let shown: Vec<String> = shown.map(|Setting { name, value, .. }| format!("{name} = {value}")).collect();
        if !shown.is_empty() {
            self.note(&format!("The figures below are for {}.", shown.join(", ")));
        }
        self.outline(&account.description)
    }

    /// Adds the command, with the version and the checksums of these models' inputs.
    pub fn how_to_repeat(&mut self, command: &str, accounts: &[&Account]) -> &mut Self {
        let mut inputs = Vec::new();
        for input in accounts.iter().flat_map(|account| &account.inputs).map(|input| [&input.name, &input.sha256]) {
            if !inputs.contains(&input) {
                inputs.push(input);
            }
        }
        let version = accounts.first().map_or(epiflux::VERSION, |account| &account.version);
        self.heading("How to repeat it").command(command);
        self.paragraph(&format!("With epiflux {version} and these inputs, it gives the same numbers on any machine."));
        self.table(&["Input", "SHA-256"], &inputs)
    }
}
