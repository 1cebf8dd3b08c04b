//! The scenarios that the page can start from: the presets, the examples, and the one that the studio was started with.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use epiflux::{Disk, Error, Model, Preset, Resolver, Result, Scenario};
use serde::Serialize;

/// The example scenarios and the files that they read, each with its name within their folder.
pub type ExampleFiles = &'static [(&'static str, &'static [u8])];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Preset,
    Example,
    /// The file that the studio was started with.
    Given,
    /// Dropped on the page.
    Own,
}

#[derive(Clone, Debug)]
pub struct Source {
    /// For a preset or the given file, it is what `epiflux run` takes.
    pub name: String,
    pub kind: Kind,
    pub text: String,
    /// The only files on the disk that it may read, by the paths that it writes for them.
    pub on_disk: BTreeMap<PathBuf, PathBuf>,
    /// The files that an example may read. Other kinds have none.
    built_in: ExampleFiles,
}

pub struct Sources {
    pub all: Vec<Source>,
    pub first: Option<String>,
}

impl Source {
    fn new(name: String, kind: Kind, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name, kind, text, on_disk: BTreeMap::new(), built_in: &[] }
    }

    fn given(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let model = Model::compile(&Scenario::open(path)?)?;
        let mut source = Self::new(name.clone(), Kind::Given, &epiflux_data::decode_text(&name, &Disk.read(path)?)?);
        let folder = path.parent().unwrap_or(Path::new(""));
        // The first input is the scenario itself.
        for file in model.inputs().iter().skip(1).map(|input| Path::new(&input.name)) {
            for written in [file, file.strip_prefix(folder).unwrap_or(file)] {
                source.on_disk.insert(written.into(), file.into());
            }
        }
        Ok(source)
    }

    /// A file that comes with the examples.
    pub fn built_in(&self, path: &Path) -> Option<&'static [u8]> {
        self.built_in.iter().find(|(name, _)| Path::new(name) == path).map(|(_, bytes)| *bytes)
    }

    /// What the names of the files that are saved from it begin with.
    pub fn stem(&self) -> String {
        Path::new(&self.name).file_stem().map_or("scenario".into(), |stem| stem.to_string_lossy().into())
    }

    /// The name of a file that is saved from it.
    pub fn file_name(&self, extension: &str) -> String {
        format!("{}.{extension}", self.stem())
    }
}

impl Sources {
    pub fn new(example_files: ExampleFiles, given: Option<&Path>) -> Result<Self> {
        let first = given.map(|path| path.display().to_string());
        let file =
            given.filter(|path| Preset::named(&path.to_string_lossy()).is_err()).map(Source::given).transpose()?;
        let presets = Preset::ALL.iter().map(|preset| Source::new(preset.name.into(), Kind::Preset, preset.text));
        let examples = example_files.iter().filter_map(|(name, bytes)| {
            let name = format!("example/{}", name.strip_suffix(".toml")?);
            Some(Source {
                built_in: example_files,
                ..Source::new(name, Kind::Example, &String::from_utf8_lossy(bytes))
            })
        });
        Ok(Self { all: file.into_iter().chain(presets).chain(examples).collect(), first })
    }

    /// A name that is not known stands for the user's own text, and is never looked for on the disk.
    pub fn find(&self, name: &str, text: Option<&str>) -> Result<Source> {
        match (self.all.iter().find(|source| source.name == name), text) {
            (Some(source), _) => Ok(source.clone()),
            (None, Some(text)) => Ok(Source::new(name.into(), Kind::Own, text)),
            (None, None) => Err(Error::bad_input(format!("this studio has no scenario `{name}`"))
                .help("pick one from the gallery, or drop its file on the page")),
        }
    }
}
