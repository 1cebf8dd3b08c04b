//! A model in the terms that the drawing crate takes.

use std::path::Path;

use epiflux::{Error, Model, Result, Simulation, StateInfo};
use epiflux_core::internal;
use epiflux_report::{Animation, Drawing, Frame, FramePlan, Grid, Role, State, TownAnimation, TownFrame, TownMap};

use crate::options::has_extension;
use crate::output::{self, Output};

pub fn states(model: &Model) -> Vec<State> {
    model.states().iter().map(|state| State::new(&state.name, role(state))).collect()
}

fn role(state: &StateInfo) -> Role {
    match state {
        StateInfo { dead: true, .. } => Role::Dead,
        StateInfo { infectious: true, .. } => Role::Infectious,
        StateInfo { infected: true, .. } => Role::Exposed,
        StateInfo { susceptible: true, .. } => Role::Susceptible,
        _ => Role::Other,
    }
}

/// Where a model's agents are drawn: in its town if it has one, and otherwise on its grid.
pub enum Scene<'a> {
    Grid(Grid),
    Town(TownMap<'a>, Vec<State>),
}

pub enum Film<'a> {
    Grid(Box<Animation<&'a mut Output>>),
    Town(Box<TownAnimation<'a, &'a mut Output>>),
}

impl<'a> Scene<'a> {
    /// A model with neither gives a grid with no cells, which cannot be drawn.
    pub fn of(model: &'a Model) -> Result<Self> {
        let (title, states) = (model.title(), states(model));
        if let Some(town) = internal::town(model) {
            return Ok(Self::Town(TownMap::new(title, &town.plan).map_err(fault)?, states));
        }
        let (width, height) = model.grid_size().unwrap_or_default();
        Ok(Self::Grid(Grid { title: title.to_owned(), width, height, crowds: internal::has_walkers(model), states }))
    }

    pub fn plan(&self, model: &Model, every: u32) -> Result<FramePlan> {
        match self {
            Self::Grid(grid) => FramePlan::new(grid, model.agents() as usize, model.steps(), every),
            Self::Town(..) => FramePlan::for_town(model.steps(), every),
        }
        .map_err(fault)
    }

    pub fn snapshot(&self, simulation: &Simulation, out: &mut Output) -> Result<()> {
        let picture = match self {
            Self::Grid(grid) => on_grid(simulation, |frame| epiflux_report::snapshot(grid, frame))?,
            Self::Town(map, states) => {
                encoded(&map.snapshot(states, &in_town(simulation)).map_err(fault)?, out.name())?
            }
        };
        out.put(&picture)
    }

    pub fn film(&self, start: &Simulation, out: &'a mut Output) -> Result<Film<'a>> {
        match self {
            Self::Grid(grid) => Animation::new(out, grid, start.states().len()).map(Box::new).map(Film::Grid),
            Self::Town(map, states) => {
                TownAnimation::new(out, map, states, in_town(start).homes).map(Box::new).map(Film::Town)
            }
        }
        .map_err(fault)
    }
}

impl Film<'_> {
    pub fn add(&mut self, simulation: &Simulation) -> Result<()> {
        match self {
            Self::Grid(animation) => on_grid(simulation, |frame| animation.add(frame)),
            Self::Town(animation) => animation.add(&in_town(simulation)).map_err(fault),
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Grid(animation) => animation.finish(),
            Self::Town(animation) => animation.finish(),
        }
        .map(drop)
        .map_err(fault)
    }
}

fn on_grid<T>(simulation: &Simulation, picture: impl FnOnce(&Frame) -> Result<T, epiflux_report::Error>) -> Result<T> {
    let cells = simulation.world().cells().unwrap_or_default();
    picture(&Frame { step: simulation.current_step(), cells: &cells, states: simulation.states() }).map_err(fault)
}

fn in_town(simulation: &Simulation) -> TownFrame<'_> {
    let homes = simulation.world().homes().unwrap_or_default();
    TownFrame { step: simulation.current_step(), homes, states: simulation.states() }
}

/// In the format that the file's name promises.
pub fn encoded(drawing: &Drawing, name: &Path) -> Result<Vec<u8>> {
    if has_extension(name, &["svg"]) { Ok(drawing.svg().into()) } else { drawing.png().map_err(fault) }
}

pub fn fault(error: epiflux_report::Error) -> Error {
    match error {
        epiflux_report::Error::Input(message) => Error::bad_input(message),
        epiflux_report::Error::Write(cause) => output::failure(cause),
        other => Error::failure(other.to_string()),
    }
}
