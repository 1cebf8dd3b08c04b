//! Scenarios, from the plain data that Python keeps.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use epiflux::table::Value as Cell;
use epiflux::{Parameter, Preset};
use epiflux_app::r0;
use epiflux_app::scenario::{self, Overrides, Setting, kind_name};
use epiflux_core::internal;
use epiflux_experiment::table::parameter_cell;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::failure::{Result, guarded};
use crate::files::{Files, Given, Kept, portable, read_file};
use crate::work::watched;

pub type Threads = Option<NonZero<usize>>;

#[derive(FromPyObject)]
struct Source<'py> {
    name: PathBuf,
    content: PyBackedBytes,
    settings: Bound<'py, PyDict>,
    steps: Option<u32>,
    stop_when_clear: Option<bool>,
    files: BTreeMap<String, Given>,
    is_sealed: bool,
}

#[derive(IntoPyObject)]
pub enum Value {
    Whole(i64),
    Real(f64),
    Boolean(bool),
    Text(String),
}

/// Its name, kind, value and default, what is allowed, and what it is about.
pub type ParameterRow = (String, &'static str, Value, Value, String, String);

pub fn parameter_row(parameter: &Parameter) -> ParameterRow {
    let typed = |value| match parameter_cell(&parameter.kind, value) {
        Cell::Whole(number) => Value::Whole(number),
        Cell::Real(number) => Value::Real(number),
        Cell::Boolean(truth) => Value::Boolean(truth),
        other => Value::Text(other.to_string()),
    };
    (
        parameter.name.clone(),
        kind_name(&parameter.kind),
        typed(&parameter.value),
        typed(&parameter.default),
        internal::allowed(parameter),
        parameter.about.clone(),
    )
}

#[pyclass(frozen)]
pub struct Scenario {
    scenario: epiflux::Scenario,
    files: Arc<Files>,
}

impl Scenario {
    /// For work on another thread.
    pub fn copy(&self) -> epiflux::Scenario {
        self.scenario.clone()
    }

    fn with_threads(&self, threads: Threads) -> epiflux::Scenario {
        let mut scenario = self.copy();
        threads.into_iter().for_each(|threads| _ = scenario.set_threads(threads));
        scenario
    }
}

#[pymethods]
impl Scenario {
    #[new]
    fn new(source: Source<'_>) -> Result<Self> {
        guarded(|| {
            let path = if source.is_sealed { portable(&source.name).into() } else { source.name };
            let mut scenario = internal::scenario_from_bytes(&path, &source.content)?;
            let setting = |(name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
                Ok(Setting { name: name.extract()?, value: value.extract()? })
            };
            let settings = source.settings.iter().map(setting).collect::<PyResult<_>>()?;
            Overrides { settings, steps: source.steps, stop_when_clear: source.stop_when_clear }
                .apply(&mut scenario)?;
            let files = Arc::new(Files::new(source.files, source.is_sealed, &path));
            scenario.set_resolver(files.clone());
            Ok(Self { scenario, files })
        })
    }

    fn title(&self) -> &str {
        self.scenario.title()
    }

    fn text(&self) -> &str {
        self.scenario.text()
    }

    fn parameters(&self) -> Vec<ParameterRow> {
        self.scenario.parameters().iter().map(parameter_row).collect()
    }

    fn keep_files(&self) {
        self.files.keep();
    }

    fn files(&self) -> BTreeMap<String, Kept> {
        self.files.kept().clone()
    }

    /// What the model does, and the warnings.
    fn describe(&self, py: Python<'_>) -> Result<(String, Vec<String>)> {
        let scenario = self.copy();
        watched(py, None, move |_| {
            let model = scenario::check(&scenario)?;
            Ok((model.describe(), scenario::warnings(&model)))
        })
    }

    /// R0 with its interval, and the warnings.
    fn r0(&self, py: Python<'_>, threads: Threads) -> Result<((f64, f64, f64), Vec<String>)> {
        let scenario = self.with_threads(threads);
        let how = r0::measurement(None, threads);
        let found = watched(py, None, move |watch| Ok(r0::assess_r0(&how, &scenario, &watch.control)?))?;
        let (low, high) = found.r0.interval.unwrap_or((f64::NAN, f64::NAN));
        Ok(((found.r0.value, low, high), r0::caveats(&found.remarks)))
    }

    /// The parameter's value, and the warnings.
    fn solve_r0(&self, py: Python<'_>, r0: f64, by: String, threads: Threads) -> Result<(f64, Vec<String>)> {
        let scenario = self.with_threads(threads);
        watched(py, None, move |watch| {
            let (found, remarks) = r0::solve_r0(&r0::measurement(None, threads), &scenario, &by, r0, &watch.control)?;
            Ok((found.value, r0::caveats(&remarks)))
        })
    }
}

/// Each preset's name, title and sentence.
#[pyfunction]
pub fn presets() -> Result<Vec<(&'static str, String, String)>> {
    let row = |preset: &Preset| {
        let scenario = epiflux::Scenario::open(preset.name)?;
        Ok((preset.name, scenario.title().to_owned(), scenario.about().to_owned()))
    };
    Preset::ALL.iter().map(row).collect()
}

/// The bytes of a preset or of a file.
#[pyfunction]
pub fn read_scenario(py: Python<'_>, name: PathBuf) -> Result<Vec<u8>> {
    if let Ok(preset) = Preset::named(&name.to_string_lossy()) {
        return Ok(preset.text.into());
    }
    // Opening it first makes the error offer the nearest preset, and refuses a huge file unread.
    guarded(|| Ok(epiflux::Scenario::open(&name)?))?;
    read_file(py, name)
}
