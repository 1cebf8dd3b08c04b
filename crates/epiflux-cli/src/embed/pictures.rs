//! Pictures of a run that the caller steps.

use std::path::Path;

use epiflux::{Error, Model, Result, Simulation};
use epiflux_core::internal;

use super::write;
use crate::formats::{check_format, check_picture};
use crate::run::pictures::Scene;

fn scene(model: &Model) -> Result<Scene<'_>> {
    if internal::town(model).is_none() && model.grid_size().is_none() {
        return Err(Error::bad_input("these agents cannot be drawn: the scenario has no grid and no town"));
    }
    Scene::of(model)
}

/// As `--snapshot` draws it.
pub fn snapshot(simulation: &Simulation, path: &Path) -> Result<()> {
    let scene = scene(simulation.model())?;
    match scene {
        Scene::Grid(_) => check_format("snapshot", Some(path), "a grid as PNG", &["png"])?,
        Scene::Town(..) => check_picture("snapshot", Some(path))?,
    }
    write(path, |out| scene.snapshot(simulation, out))
}

/// As `--animation` draws it. `look` shows the run to a function, and `advance` steps it or says that it is over.
/// It gives a note if frames were left out.
pub fn animate<E: From<Error>>(
    model: &Model,
    path: &Path,
    every: u32,
    look: impl Fn(&mut dyn FnMut(&Simulation) -> Result<()>) -> Result<(), E>,
    mut advance: impl FnMut() -> Result<bool, E>,
) -> Result<Option<String>, E> {
    check_format("animate", Some(path), "GIF", &["gif"])?;
    let scene = scene(model)?;
    let plan = scene.plan(model, every)?;
    write(path, |out| {
        let (mut out, mut film) = (Some(out), None);
        let mut draw = |run: &Simulation| {
            let is_first = out.is_some();
            if let Some(out) = out.take() {
                film = Some(scene.film(run, out)?);
            }
            let is_wanted = is_first || run.is_over() || plan.includes(run.current_step());
            film.iter_mut().filter(|_| is_wanted).try_for_each(|film| film.add(run))
        };
        look(&mut draw)?;
        while advance()? {
            look(&mut draw)?;
        }
        film.into_iter().try_for_each(|film| film.finish())?;
        Ok(plan.message())
    })
}
