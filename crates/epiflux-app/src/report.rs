//! Puts every report together: the finding and its warnings, the results, the model, and how to repeat it.

use epiflux_experiment::{Account, Setting};
use epiflux_report::Report;

/// The parts that every report has.
pub struct Outline<'a> {
    /// One line on what was run.
    pub extent: &'a str,
    /// The answer in a few sentences.
    pub finding: &'a str,
    /// The warnings of the work. Those of the model are in its account.
    pub warnings: &'a [String],
    /// The model, then any alternative.
    pub accounts: &'a [Account],
    /// Each parameter that had no one value, and what became of it in words.
    pub varied: &'a [(String, String)],
    /// The command or the call that repeats the work.
    pub command: &'a str,
}

impl Outline<'_> {
    /// The whole page. `add_results` adds the charts and tables, which come between the finding and the model.
    pub fn html(&self, add_results: impl FnOnce(&mut Report)) -> String {
        let mut page = Report::new(&self.accounts[0].title, self.extent);
        page.finding(self.finding);
        // A comparison's own warnings tell of what is amiss in its base alone.
        let of_model = self.accounts.last().into_iter().flat_map(|account| &account.warnings);
        for warning in of_model.chain(self.warnings) {
            page.warning(warning);
        }
        add_results(&mut page);
        self.add_parameters(&mut page);
        self.add_description(&mut page);
        if let [base, alternative] = self.accounts {
            add_changes(&mut page, base, alternative);
        }
        self.add_how_to_repeat(&mut page);
        page.html()
    }

    /// What became of a parameter, if it had no one value.
    fn variation(&self, parameter: &Setting) -> Option<String> {
        let given = self.varied.iter().find(|(name, _)| *name == parameter.name).map(|(_, words)| words.clone());
        given.or_else(|| parameter.drawn_from.as_ref().map(|file| format!("drawn from {file}")))
    }

    fn add_parameters(&self, page: &mut Report) {
        let row = |parameter: &Setting| {
            let Setting { name, value, default, about, .. } = parameter;
            let fixed = if value == default { value.to_string() } else { format!("{value} (default {default})") };
            [name.clone(), self.variation(parameter).unwrap_or(fixed), about.clone()]
        };
        let rows: Vec<_> = self.accounts[0].parameters.iter().map(row).collect();
        if !rows.is_empty() {
            page.heading("Parameters").table(&["Name", "Value", "Meaning"], &rows);
        }
    }

    fn add_description(&self, page: &mut Report) {
        let account = &self.accounts[0];
        page.heading("What the model does");
        if !account.about.is_empty() {
            page.paragraph(&account.about);
        }
        let varied = account.parameters.iter().filter(|parameter| self.variation(parameter).is_some());
        let values: Vec<String> = varied.map(|Setting { name, value, .. }| format!("{name} = {value}")).collect();
        if !values.is_empty() {
            page.note(&format!("The figures below are for {}.", values.join(", ")));
        }
        page.outline(&account.description);
    }

    fn add_how_to_repeat(&self, page: &mut Report) {
        let mut inputs = Vec::new();
        for input in self.accounts.iter().flat_map(|account| &account.inputs) {
            let row = [&input.name, &input.sha256];
            if !inputs.contains(&row) {
                inputs.push(row);
            }
        }
        let Account { version, draws_version, .. } = &self.accounts[0];
        page.heading("How to repeat it").command(self.command);
        page.paragraph(&format!(
            "With epiflux {version} (draws version {draws_version}) and these inputs, it gives the same numbers on any \
             machine."
        ));
        page.table(&["Input", "SHA-256"], &inputs);
    }
}

/// Adds the lines in which the descriptions of two models differ, and the parameters that only the alternative has.
fn add_changes(page: &mut Report, base: &Account, alternative: &Account) {
    let only_in = |heading: &str, ours: &Account, theirs: &Account| {
        let own = ours.description.lines().filter(|line| !theirs.description.lines().any(|other| other == *line));
        // A line that is not indented is a heading, unless it ends as a sentence does.
        let own = own.filter(|line| line.starts_with(' ') || line.ends_with('.'));
        let lines: String = own.map(|line| format!("\n  {}", line.trim())).collect();
        (!lines.is_empty()).then(|| format!("{heading}{lines}"))
    };
    let blocks =
        [only_in("Only in the base", base, alternative), only_in("Only in the alternative", alternative, base)];
    let blocks: Vec<String> = blocks.into_iter().flatten().collect();
    if !blocks.is_empty() {
        page.heading("What the alternative changes").outline(&blocks.join("\n\n"));
    }
    let is_new = |name: &str| base.parameters.iter().all(|known| known.name != name);
    let new = alternative.parameters.iter().filter(|parameter| is_new(&parameter.name));
    let rows: Vec<_> =
        new.map(|parameter| [parameter.name.clone(), parameter.value.to_string(), parameter.about.clone()]).collect();
    if !rows.is_empty() {
        page.table(&["Parameter of the alternative alone", "Value", "Meaning"], &rows);
    }
}
