//! A scenario: the user's text, with the settings that override it.

mod later;
mod presets;
mod spec;
mod town;

use std::fmt::Display;
use std::num::NonZero;
use std::path::Path;
use std::sync::Arc;

use epiflux_data::spelling::{Given, command};

pub use later::LaterSetting;
pub use presets::Preset;
pub use spec::scenario_shape;
pub(crate) use spec::{ClockSpec, PartsSpec};
use spec::{Format, HeadingSpec, ParametersSpec};
pub use town::open_town;

use crate::compiler::Compiler;
use crate::error::{Error, Place, Result};
#[cfg(feature = "host")]
use crate::host;
use crate::inputs::{Files, Input, Memo, Resolver};
use crate::limits;
use crate::parameter::{Parameter, find_parameter};
use crate::spec::{Item, KeySet, Keys, Readable, Section, Text, parse_document};

/// A scenario file and the settings made on top of it. [`Model::compile`](crate::Model::compile) checks it in full.
#[derive(Clone, Debug)]
pub struct Scenario {
    top: Section,
    title: String,
    about: String,
    parameters: Vec<Parameter>,
    pub(crate) input: Input,
    pub(crate) files: Files,
    pub(crate) later: Vec<LaterSetting>,
    pub(crate) steps: Option<u32>,
    pub(crate) stop_when_clear: Option<bool>,
    pub(crate) start_date: Option<epiflux_data::Date>,
}

impl Scenario {
    /// The preset of this name, or else the file at this path.
    #[cfg(feature = "host")]
    pub fn open(name: impl AsRef<Path>) -> Result<Self> {
        let path = name.as_ref();
        let bare = path.extension().is_none() && path.components().count() <= 1;
        match Preset::named(&path.to_string_lossy()) {
            Ok(preset) => Self::from_text(preset.name, preset.text),
            Err(error) if bare && !host::is_file(path) => Err(match path.with_extension("toml") {
                file if host::is_file(&file) => error.help(format!("for the file, write {}", file.display())),
                _ => error,
            }),
            Err(_) => Self::from_file(path),
        }
    }

    /// Reads a file. The paths in it start at its folder.
    #[cfg(feature = "host")]
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        refuse_oversized(&path.display().to_string(), host::file_size(path) as usize)?;
        Self::from_bytes(path, &host::read(path)?)
    }

    /// As [`Scenario::from_file`], for a file that has been read already.
    pub(crate) fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Self> {
        let name = path.display().to_string();
        let mut scenario = Self::from_text(&name, &epiflux_data::decode_text(&name, bytes)?)?;
        scenario.input = Input::new(name, bytes);
        scenario.files.folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(scenario)
    }

    /// Reads TOML text. `name` stands for the file in messages.
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        refuse_oversized(name, text.len())?;
        let content = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let root = parse_document(&Place::file(name, content))?;
        if root.entries()?.is_empty() {
            return Err(
                Error::bad_input(format!("{name} is empty")).help("start from a preset: `epiflux new sir` prints one")
            );
        }
        // Before the keys are checked: a later format may have new ones.
        if let Some(format) = root.entries()?.iter().find(|entry| entry.key == "format") {
            Format::read(&format.item)?;
        }
        let top = root.section("a scenario", &KeySet::names_of(spec::TOP_KEYS))?;
        let heading = HeadingSpec::read_from(&top)?;
        let parameters = ParametersSpec::read_from(&top)?.parameters;
        Ok(Self {
            title: heading.title.as_ref().map_or(name, Text::as_str).to_owned(),
            about: heading.about.as_ref().map_or("", Text::as_str).to_owned(),
            parameters: parameters.iter().map(Parameter::new).collect::<Result<_>>()?,
            top,
            input: Input::new(name, text.as_bytes()),
            files: Files::default(),
            later: Vec::new(),
            steps: None,
            stop_when_clear: None,
            start_date: None,
        })
    }

    /// The title, or the file's name if it has none.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Its TOML, without the settings.
    pub fn text(&self) -> &str {
        self.top.place.whole_text()
    }

    /// The sentence that says what it models, or nothing.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// The parameters, in the file's order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Sets a parameter. A path starts at the current folder.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self> {
        let index = find_parameter(&self.parameters, name)?;
        self.parameters[index].set(&value.to_string())?;
        Ok(self)
    }

    pub(crate) fn set_drawn(&mut self, name: &str, value: f64, file: Option<&Input>) -> Result<()> {
        let index = find_parameter(&self.parameters, name)?;
        self.parameters[index].set(&value.to_string())?;
        self.parameters[index].drawn_from = file.cloned();
        Ok(())
    }

    /// Overrides the number of steps.
    pub fn set_steps(&mut self, steps: u32) -> &mut Self {
        self.steps = Some(steps);
        self
    }

    /// Overrides whether a run ends as soon as no one is infected.
    pub fn set_stop_when_clear(&mut self, stop: bool) -> &mut Self {
        self.stop_when_clear = Some(stop);
        self
    }

    /// Limits the threads that build a town, which are all cores by default. It changes no result.
    pub fn set_threads(&mut self, threads: NonZero<usize>) -> &mut Self {
        self.files.threads = Some(threads);
        self
    }

    /// Takes the files that the scenario names from `resolver`, and not from the disk.
    pub fn set_resolver(&mut self, resolver: Arc<dyn Resolver>) -> &mut Self {
        self.files.resolver = resolver;
        self.files.memo = if self.files.memo.keeps() { Memo::keeping() } else { Memo::default() };
        self
    }

    /// Makes this scenario and its clones keep the last few networks and towns that they read or built, so that
    /// compiling again with other settings is quick. A file that changes afterwards may not be read again.
    pub fn keep_inputs(&mut self) -> &mut Self {
        if !self.files.memo.keeps() {
            self.files.memo = Memo::keeping();
        }
        self
    }

    /// One that knows the parameters and these states, and has read only the scenario itself.
    pub(crate) fn compiler(&self, states: &[Item]) -> Result<Compiler<'_>> {
        let mut compiler = Compiler::new(&self.parameters, &self.files, states)?;
        compiler.note_input(self.input.clone(), &[]);
        Ok(compiler)
    }

    /// Reads the keys that opening it left unread.
    pub(crate) fn specs(&self) -> Result<(ClockSpec, PartsSpec)> {
        Ok((ClockSpec::read_from(&self.top)?, PartsSpec::read_from(&self.top)?))
    }
}

fn refuse_oversized(name: &str, bytes: usize) -> Result<()> {
    if bytes <= limits::SCENARIO_BYTES {
        return Ok(());
    }
    let example = command("run sir", &[("set", Given::Entry("network", "FILE"))]).map(|line| format!(": {line}"));
    Err(Error::bad_input(format!("{name} is over {} MiB, too large for a scenario", limits::SCENARIO_BYTES >> 20))
        .help(format!("if it is a network, name it in a scenario{}", example.unwrap_or_default())))
}
