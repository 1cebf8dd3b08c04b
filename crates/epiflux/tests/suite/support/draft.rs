//! A scenario written piece by piece, with its network files in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use epiflux::{Error, Model, Resolver, Result, Scenario};

#[derive(Clone, Debug, Default)]
pub struct Draft {
    text: String,
    transitions: Vec<String>,
    files: BTreeMap<PathBuf, String>,
}

impl Draft {
    /// `states` are separated by spaces.
    pub fn new(states: &str, steps: u32) -> Self {
        let states: Vec<&str> = states.split(' ').collect();
        Self::default().line(&format!("steps = {steps}\ndisease.states = {states:?}"))
    }

    /// S catches I, and nothing else happens.
    pub fn si(steps: u32) -> Self {
        Self::new("S I", steps).transition("S", "I", "caught_from = 'I'")
    }

    pub fn sir(steps: u32, recovery: &str) -> Self {
        Self::new("S I R", steps).transition("S", "I", "caught_from = 'I'").transition("I", "R", recovery)
    }

    pub fn line(mut self, line: &str) -> Self {
        self.text += &format!("{line}\n");
        self
    }

    pub fn size(self, agents: u32) -> Self {
        self.line(&format!("population.size = {agents}"))
    }

    pub fn order(self, order: &str) -> Self {
        self.line(&format!("order = '{order}'"))
    }

    pub fn with_trait(self, name: &str, formula: &str) -> Self {
        self.line(&format!("population.traits.{name} = \"{formula}\""))
    }

    pub fn start(self, state: &str, selection: &str) -> Self {
        self.line(&format!("disease.start.{state} = {{ {selection} }}"))
    }

    /// `to` is a state, or a table of branches.
    pub fn transition(mut self, from: &str, to: &str, keys: &str) -> Self {
        let to = if to.starts_with('{') { to.to_owned() } else { format!("'{to}'") };
        self.transitions.push(format!("{{ from = '{from}', to = {to}, {keys} }}"));
        self
    }

    pub fn layer(self, name: &str, keys: &str) -> Self {
        self.line(&format!("contacts.{name} = {{ {keys} }}"))
    }

    /// A layer whose links are the rows of a file.
    pub fn links(self, name: &str, rows: &str, keys: &str) -> Self {
        self.file(&format!("{name}.csv"), rows).layer(name, &format!("network = '{name}.csv', {keys}"))
    }

    pub fn policy(self, name: &str, keys: &str) -> Self {
        self.line(&format!("policies.{name} = {{ {keys} }}"))
    }

    pub fn file(mut self, name: &str, content: &str) -> Self {
        self.files.insert(name.into(), content.to_owned());
        self
    }

    pub fn scenario(&self) -> Result<Scenario> {
        let mut text = self.text.clone();
        if !self.transitions.is_empty() {
            text += &format!("transitions = [{}]\n", self.transitions.join(",\n"));
        }
        let mut scenario = Scenario::from_text("test.toml", &text)?;
        scenario.set_resolver(Arc::new(self.clone()));
        Ok(scenario)
    }

    pub fn try_compile(&self) -> Result<Arc<Model>> {
        Model::compile(&self.scenario()?)
    }

    #[track_caller]
    pub fn compile(&self) -> Arc<Model> {
        self.try_compile().unwrap_or_else(|error| panic!("{error}"))
    }

    #[track_caller]
    pub fn refusal(&self) -> Error {
        self.try_compile().err().unwrap_or_else(|| panic!("this was not refused:\n{}", self.text))
    }
}

impl Resolver for Draft {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let missing = || Error::bad_input(format!("{} is not in memory", path.display()));
        self.files.get(path).map(|content| content.clone().into_bytes()).ok_or_else(missing)
    }
}
