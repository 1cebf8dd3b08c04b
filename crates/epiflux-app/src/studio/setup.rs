//! What the user has chosen, and the models that are made from it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use epiflux::{Ensemble, Error, Model, Result, Scenario};
use serde::Deserialize;

use crate::studio::files::{Confined, Dropped, FileKey};
use crate::studio::limits;
use crate::studio::live::LiveCache;
use crate::studio::lru::Lru;
use crate::studio::sources::{ExampleFiles, Source, Sources};

/// A setting that takes effect after a step.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Branch {
    pub step: u32,
    pub name: String,
    pub value: String,
}

/// All that the user has chosen on the page. Numbers come as they were typed, and an empty one takes its default.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Setup {
    pub scenario: String,
    /// The edited text, in place of the scenario's own.
    pub text: Option<String>,
    pub files: Vec<FileKey>,
    pub settings: BTreeMap<String, String>,
    pub branches: Vec<Branch>,
    pub steps: String,
    pub seed: String,
    pub replicates: String,
}

impl Setup {
    /// Whether the user gave a number of steps.
    pub fn has_steps(&self) -> bool {
        !self.steps.trim().is_empty()
    }
}

/// A setup that has been checked and compiled.
pub struct Prepared {
    pub source: Source,
    pub scenario: Scenario,
    pub model: Arc<Model>,
    pub ensemble: Ensemble,
}

/// A name, a text, and the dropped files, each with whether it is still held.
type Written = (String, String, Vec<(FileKey, bool)>);

/// All that the answers share: the gallery, the dropped files, and caches.
pub struct Backend {
    pub(super) sources: Sources,
    pub(super) dropped: Dropped,
    pub(super) live: LiveCache,
    scenarios: Lru<Written, Scenario>,
    prepared: Lru<Setup, Prepared>,
}

impl Backend {
    /// The gallery has the presets and the `examples`. `first` is a preset or a file for the page to start with.
    pub fn new(examples: ExampleFiles, first: Option<&Path>) -> Result<Self> {
        Ok(Self {
            sources: Sources::new(examples, first)?,
            dropped: Dropped::default(),
            live: LiveCache::default(),
            scenarios: Lru::new(3),
            prepared: Lru::new(4),
        })
    }

    pub(super) fn prepare(&self, setup: &Setup) -> Result<Arc<Prepared>> {
        self.prepared.get(setup.clone(), || {
            let (source, scenario) = self.scenario(setup)?;
            let model = Model::compile(&scenario)?;
            limits::check_model(&model)?;
            let replicates = whole("the number of replicates", &setup.replicates)?;
            let mut ensemble = Ensemble::new(replicates.unwrap_or_else(|| limits::usual_replicates(&model)));
            limits::check_replicates(&model, ensemble.replicates)?;
            ensemble.seed = whole("the seed", &setup.seed)?.unwrap_or(ensemble.seed);
            Ok(Prepared { source, scenario, model, ensemble })
        })
    }

    /// The scenario as it is written, with no setting made.
    pub(super) fn written(&self, setup: &Setup) -> Result<(Source, Scenario)> {
        let source = self.sources.find(&setup.scenario, setup.text.as_deref())?;
        let text = setup.text.as_ref().unwrap_or(&source.text);
        let dropped: Vec<_> = setup.files.iter().map(|file| (file.name.clone(), self.dropped.get(file))).collect();
        let file_keys = setup.files.iter().cloned().zip(dropped.iter().map(|(_, bytes)| bytes.is_some())).collect();
        let scenario = self.scenarios.get((source.name.clone(), text.clone(), file_keys), || {
            let mut scenario = Scenario::from_text(&source.name, text)?;
            scenario.set_resolver(Arc::new(Confined { source: source.clone(), dropped })).keep_inputs();
            Ok(scenario)
        })?;
        Ok((source, Scenario::clone(&scenario)))
    }

    fn scenario(&self, setup: &Setup) -> Result<(Source, Scenario)> {
        let (source, mut scenario) = self.written(setup)?;
        for (name, value) in &setup.settings {
            scenario.set(name, value)?;
        }
        for Branch { step, name, value } in &setup.branches {
            scenario.set_after(*step, name, value)?;
        }
        if let Some(steps) = whole("the number of steps", &setup.steps)? {
            limits::check("steps", steps, limits::STEPS)?;
            scenario.set_steps(steps as u32);
        }
        Ok((source, scenario))
    }
}

/// Reads a typed number, which may be empty. `what` names it in an error.
pub fn whole(what: &str, text: &str) -> Result<Option<u64>> {
    let fault = |_| Error::bad_input(format!("{what} cannot be {text}")).help("write a whole number, with no comma");
    let digits = text.trim().replace('_', "");
    (!digits.is_empty()).then(|| digits.parse().map_err(fault)).transpose()
}
