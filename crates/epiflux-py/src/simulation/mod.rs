//! One run that Python steps and edits. Arrays cross as copies, so no write can reach the engine unchecked.

mod arrays;
mod state;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, TryLockError};

use epiflux::{Error, Model};
use epiflux_app::files::formats::{check_format, check_picture};
use epiflux_app::files::write_with;
use epiflux_app::pictures::Scene;
use epiflux_core::internal;
use epiflux_core::internal::memory::{self, Purpose};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::columns::Columns;
use crate::failure::{Result, guarded};
use crate::outcome::Outcome;
use crate::scenario::{ParameterRow, Scenario, parameter_row};
use crate::work::{detached, watched};
use arrays::{PlaceRow, distinct, reals, wholes};
use state::{Options, State};

/// What a number takes on its way into an array: here, as bytes in Python, and in NumPy.
const ARRAY_BYTES: f64 = 24.0;
/// The same of a short text.
const TEXT_BYTES: f64 = 120.0;

#[pyclass(frozen)]
pub struct Simulation(Mutex<State>);

impl Simulation {
    /// Takes the lock or fails. It never waits: the holder may be the very call that has led here.
    fn lock(&self) -> Result<MutexGuard<'_, State>> {
        self.0.try_lock().map_err(|cause| match cause {
            TryLockError::WouldBlock => Error::failure("this simulation is busy with another call").into(),
            TryLockError::Poisoned(_) => Error::failure("this simulation cannot go on after a bug in epiflux").into(),
        })
    }

    fn read<T>(&self, work: impl FnOnce(&epiflux::Simulation) -> Result<T>) -> Result<T> {
        guarded(|| work(&self.lock()?.stepped.simulation))
    }

    /// As [`Simulation::read`], for work that copies about this many bytes for each agent.
    fn copy_out<T>(&self, each: f64, work: impl FnOnce(&epiflux::Simulation) -> Result<T>) -> Result<T> {
        self.read(|run| {
            let _room = memory::claim(each * f64::from(run.world().agents()), Purpose::Copy)?;
            work(run)
        })
    }

    fn edit<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut epiflux::Simulation) -> epiflux::Result<T> + Send,
    ) -> Result<T> {
        detached(py, || Ok(work(&mut self.lock()?.stepped.simulation)?))
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python<'_>, scenario: &Scenario, options: Options) -> Result<Self> {
        let scenario = scenario.copy();
        watched(py, None, move |_| State::new(scenario, options)).map(|state| Self(state.into()))
    }

    fn copy(&self, py: Python<'_>) -> Result<Self> {
        detached(py, || Ok(Self(self.lock()?.copy()?.into())))
    }

    fn step(&self, py: Python<'_>) -> Result<bool> {
        detached(py, || Ok(self.lock()?.stepped.step()?))
    }

    fn result(&self, py: Python<'_>) -> Result<Outcome> {
        detached(py, || self.lock()?.result())
    }

    fn about(&self) -> Result<String> {
        guarded(|| Ok(self.lock()?.about()))
    }

    fn current_step(&self) -> Result<u32> {
        self.read(|run| Ok(run.current_step()))
    }

    fn size(&self) -> Result<u32> {
        self.read(|run| Ok(run.world().agents()))
    }

    fn counts(&self) -> Result<Vec<u32>> {
        self.read(|run| Ok(run.counts().into()))
    }

    fn parameters(&self) -> Result<Vec<ParameterRow>> {
        self.read(|run| Ok(run.parameters().iter().map(parameter_row).collect()))
    }

    fn state(&self, name: &str) -> Result<u8> {
        self.read(|run| Ok(run.model().state(name)?))
    }

    fn states<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        self.copy_out(ARRAY_BYTES, |run| Ok(PyBytes::new(py, run.states())))
    }

    /// The values, and for a trait of words the list that they index.
    fn trait_values(&self, name: &str) -> Result<(Vec<u8>, Option<Vec<String>>)> {
        self.copy_out(ARRAY_BYTES, |run| {
            let words = run.model().trait_is_word(name).then(|| run.model().words().into());
            Ok((reals(run.world().trait_values(name)?.iter().copied()), words))
        })
    }

    fn words_of(&self, name: &str) -> Result<Option<BTreeMap<String, usize>>> {
        self.read(|run| {
            run.world().trait_values(name)?;
            Ok(run.model().trait_is_word(name).then(|| run.model().words().iter().cloned().zip(0..).collect()))
        })
    }

    fn ids(&self) -> Result<Vec<String>> {
        self.copy_out(TEXT_BYTES, |run| {
            let id = |agent| run.model().agent_id(agent).map_or_else(|| agent.to_string(), str::to_owned);
            Ok((0..run.world().agents()).map(id).collect())
        })
    }

    fn agents(&self, py: Python<'_>) -> Result<Columns> {
        detached(py, || Ok(Columns(self.lock()?.stepped.agents()?)))
    }

    fn positions(&self) -> Result<Vec<u8>> {
        self.copy_out(2.0 * ARRAY_BYTES, arrays::positions)
    }

    fn places(&self) -> Result<Vec<PlaceRow>> {
        self.read(arrays::places)
    }

    fn homes(&self) -> Result<Vec<u8>> {
        self.copy_out(ARRAY_BYTES, |run| Ok(wholes(arrays::town(run)?.1.iter().copied())))
    }

    fn whereabouts(&self, outing: &str) -> Result<Vec<u8>> {
        self.lock()?.check_remembers()?;
        self.copy_out(ARRAY_BYTES, |run| arrays::whereabouts(run, outing))
    }

    fn groups(&self, layer: &str) -> Result<Vec<u8>> {
        self.copy_out(ARRAY_BYTES, |run| arrays::groups(run, layer))
    }

    fn links(&self, layer: &str) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
        let links = self.read(|run| Ok(run.world().links(layer)?))?;
        Ok((wholes(links.pairs.into_flattened()), links.weights.map(reals)))
    }

    fn neighbours(&self, py: Python<'_>, layer: &str, agents: PyBuffer<u32>) -> Result<Vec<u8>> {
        self.read(|run| {
            internal::check_has_links(run.world(), layer)?;
            distinct(run, agents.to_vec(py)?, |agent| Ok(run.world().neighbours(layer, agent)?.iter().copied()))
        })
    }

    fn contacts(&self, py: Python<'_>, layer: &str, agents: PyBuffer<u32>) -> Result<Vec<u8>> {
        self.lock()?.check_remembers()?;
        self.read(|run| {
            distinct(run, agents.to_vec(py)?, |agent| {
                Ok(run.contacts_of(agent, layer)?.into_iter().map(|met| met.agent))
            })
        })
    }

    fn random(&self, py: Python<'_>, name: &str, occasion: u64, subjects: Option<PyBuffer<u64>>) -> Result<Vec<u8>> {
        let subjects = subjects.map(|subjects| subjects.to_vec(py)).transpose()?;
        self.copy_out(if subjects.is_some() { 0.0 } else { ARRAY_BYTES }, |run| {
            let draw = run.random(name, occasion);
            let everyone = 0..run.world().agents().into();
            Ok(subjects.map_or_else(|| reals(everyone.map(draw)), |subjects| reals(subjects.into_iter().map(draw))))
        })
    }

    /// Gives the warnings.
    fn set_parameters(&self, py: Python<'_>, settings: Vec<(String, String)>) -> Result<Vec<String>> {
        self.edit(py, |run| {
            run.set_parameters(settings)?;
            Ok(run.take_warnings().iter().map(ToString::to_string).collect())
        })
    }

    fn set_state(&self, py: Python<'_>, agents: PyBuffer<u32>, state: &str) -> Result<()> {
        let agents = agents.to_vec(py)?;
        self.edit(py, |run| {
            run.model().state(state).and_then(|_| agents.iter().try_for_each(|&agent| run.set_state(agent, state)))
        })
    }

    fn set_trait(&self, py: Python<'_>, name: &str, agents: PyBuffer<u32>, values: PyBuffer<f64>) -> Result<()> {
        let mut changes = agents.to_vec(py)?.into_iter().zip(values.to_vec(py)?);
        self.edit(py, |run| changes.try_for_each(|(agent, value)| run.set_trait(agent, name, value)))
    }

    fn add_agents(&self, py: Python<'_>, count: u32, state: &str) -> Result<()> {
        self.edit(py, |run| run.add_agents(count, state))
    }

    fn add_links(
        &self,
        py: Python<'_>,
        layer: &str,
        ends: PyBuffer<u32>,
        weights: Option<PyBuffer<f64>>,
    ) -> Result<usize> {
        let ends = ends.to_vec(py)?;
        let weights = weights.map(|weights| weights.to_vec(py)).transpose()?;
        self.edit(py, |run| run.add_links(layer, ends.as_chunks().0, weights.as_deref()))
    }

    fn remove_links(&self, py: Python<'_>, layer: &str, ends: PyBuffer<u32>) -> Result<usize> {
        let ends = ends.to_vec(py)?;
        self.edit(py, |run| run.remove_links(layer, ends.as_chunks().0))
    }

    fn weigh_outing(&self, outing: &str, weight: &Bound<'_, PyAny>) -> Result<()> {
        // On a copy of the model, so that the function may read the simulation.
        let model = self.read(|run| Ok(run.model().clone()))?;
        let weigh = |metres: &[f64]| -> Result<Vec<f64>> {
            let weights = weight.call1((reals(metres.iter().copied()),))?;
            Ok(PyBuffer::get(&weights)?.to_vec(weight.py())?)
        };
        let weights = guarded(|| epiflux::OutingWeights::new(&model, outing, weigh))?;
        self.edit(weight.py(), |run| run.weigh_outing(&weights))
    }

    fn snapshot(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        detached(py, || {
            let simulation = &self.lock()?.stepped.simulation;
            let scene = scene(simulation.model())?;
            match scene {
                Scene::Grid(_) => check_format("snapshot", Some(&path), "a grid as PNG", &["png"])?,
                Scene::Town(..) => check_picture("snapshot", Some(&path))?,
            }
            Ok(write_with(&path, |out| scene.snapshot(simulation, out))?)
        })
    }

    /// `advance` takes a step, and says whether there was one. It gives a note if frames were left out.
    fn animate(&self, path: PathBuf, every: u32, advance: &Bound<'_, PyAny>) -> Result<Option<String>> {
        let look = |draw: &mut dyn FnMut(&epiflux::Simulation) -> epiflux::Result<()>| self.read(|run| Ok(draw(run)?));
        let model = self.read(|run| Ok(run.model().clone()))?;
        guarded(|| {
            check_format("animate", Some(&path), "GIF", &["gif"])?;
            let scene = scene(&model)?;
            let plan = scene.plan(&model, every)?;
            write_with(&path, |out| scene.animate(plan, out, look, || Result::Ok(advance.call0()?.is_truthy()?)))?;
            Ok(plan.message())
        })
    }
}

fn scene(model: &Model) -> epiflux::Result<Scene<'_>> {
    if internal::town(model).is_none() && model.grid_size().is_none() {
        return Err(Error::bad_input("these agents cannot be drawn: the scenario has no grid and no town"));
    }
    Scene::of(model)
}
