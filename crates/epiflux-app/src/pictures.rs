//! Draws a model's agents, on their grid or in their town.

use std::path::Path;

use epiflux::{Error, Model, Result, Simulation, StateInfo};
use epiflux_core::internal;
use epiflux_core::internal::memory::{self, Claim, Purpose};
use epiflux_data::town::Plan;
use epiflux_report::{Animation, Chart, Drawing, Frame, Grid, Ink, Role, State, TownAnimation, TownFrame, TownMap};

use crate::files::{Output, has_extension, write_failure};
pub use epiflux_report::FramePlan;

/// A model's states, as charts and pictures show them.
pub(crate) fn states(model: &Model) -> Vec<State> {
    model.states().iter().map(|state| State::new(&state.name, role(state))).collect()
}

/// The colour of each of a model's states.
pub fn inks(model: &Model) -> Vec<Ink> {
    Ink::of_states(&states(model))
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
    /// Cells.
    Grid(Grid),
    /// A map, with the model's states.
    Town(TownMap<'a>, Vec<State>),
}

/// A GIF that is being written.
pub enum Gif<'a> {
    /// Of a grid.
    Grid(Box<Animation<&'a mut Output>>),
    /// Of a town.
    Town(Box<TownAnimation<'a, &'a mut Output>>),
}

impl<'a> Scene<'a> {
    /// A model with neither gives a grid with no cells, which cannot be drawn.
    pub fn of(model: &'a Model) -> Result<Self> {
        let title = model.title();
        let states = states(model);
        if let Some(town) = internal::town(model) {
            return Ok(Self::Town(TownMap::new(title, &town.plan).map_err(fault)?, states));
        }
        let (width, height) = model.grid_size().unwrap_or_default();
        Ok(Self::Grid(Grid { title: title.to_owned(), width, height, crowds: internal::has_walkers(model), states }))
    }

    /// Which steps an animation shows, if the user asks for a frame `every` so many steps.
    pub fn plan(&self, model: &Model, every: u32) -> Result<FramePlan> {
        match self {
            Self::Grid(grid) => FramePlan::new(grid, model.agents() as usize, model.steps(), every),
            Self::Town(..) => FramePlan::for_town(model.steps(), every),
        }
        .map_err(fault)
    }

    /// Draws the present step. A town is SVG or PNG, by the name of the output.
    pub fn snapshot(&self, simulation: &Simulation, out: &mut Output) -> Result<()> {
        let _room = room_to_draw(simulation.states().len())?;
        let picture = match self {
            Self::Grid(grid) => on_grid(simulation, |frame| epiflux_report::snapshot(grid, frame))?,
            Self::Town(map, states) => {
                encoded(&map.snapshot(states, &in_town(simulation)).map_err(fault)?, out.name())?
            }
        };
        out.put(&picture)
    }

    /// Begins an animation of the run that is now at `start`.
    pub fn gif(&self, start: &Simulation, out: &'a mut Output) -> Result<Gif<'a>> {
        let _room = room_to_draw(start.states().len())?;
        match self {
            Self::Grid(grid) => Animation::new(out, grid, start.states().len()).map(Box::new).map(Gif::Grid),
            Self::Town(map, states) => {
                TownAnimation::new(out, map, states, in_town(start).homes).map(Box::new).map(Gif::Town)
            }
        }
        .map_err(fault)
    }

    /// Animates a run that the caller steps, and may edit between its steps. `look` shows the run to a function, and
    /// `advance` takes a step or says that the run is over.
    pub fn animate<E: From<Error>>(
        &self,
        plan: FramePlan,
        out: &'a mut Output,
        look: impl Fn(&mut dyn FnMut(&Simulation) -> Result<()>) -> Result<(), E>,
        mut advance: impl FnMut() -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut out = Some(out);
        let mut gif = None;
        let mut draw = |run: &Simulation| {
            let is_first = out.is_some();
            if let Some(out) = out.take() {
                gif = Some(self.gif(run, out)?);
            }
            let is_wanted = is_first || run.is_over() || plan.includes(run.current_step());
            gif.iter_mut().filter(|_| is_wanted).try_for_each(|gif| gif.add(run))
        };
        look(&mut draw)?;
        while advance()? {
            look(&mut draw)?;
        }
        Ok(gif.map_or(Ok(()), Gif::finish)?)
    }
}

impl Gif<'_> {
    /// Adds the present step as a frame.
    pub fn add(&mut self, simulation: &Simulation) -> Result<()> {
        match self {
            Self::Grid(animation) => on_grid(simulation, |frame| animation.add(frame)),
            Self::Town(animation) => animation.add(&in_town(simulation)).map_err(fault),
        }
    }

    /// Ends the file.
    pub fn finish(self) -> Result<()> {
        match self {
            Self::Grid(animation) => animation.finish(),
            Self::Town(animation) => animation.finish(),
        }
        .map(drop)
        .map_err(fault)
    }
}

/// For the pixels of one picture or frame, and for placing this many agents in it.
fn room_to_draw(agents: usize) -> Result<Claim> {
    memory::claim(16e6 + 8.0 * agents as f64, Purpose::Picture)
}

fn on_grid<T>(simulation: &Simulation, picture: impl FnOnce(&Frame) -> Result<T, epiflux_report::Error>) -> Result<T> {
    let cells = simulation.world().cells().unwrap_or_default();
    picture(&Frame { step: simulation.current_step(), cells: &cells, states: simulation.states() }).map_err(fault)
}

fn in_town(simulation: &Simulation) -> TownFrame<'_> {
    let homes = simulation.world().homes().unwrap_or_default();
    TownFrame { step: simulation.current_step(), homes, states: simulation.states() }
}

/// A chart as PNG if the file's name says so, and else as SVG.
pub fn chart_file(chart: &Chart, name: &Path) -> Result<Vec<u8>> {
    if has_extension(name, &["png"]) {
        room_to_draw(0).and_then(|_room| chart.png().map_err(fault))
    } else {
        Ok(chart.svg().into())
    }
}

/// A map of a town's streets and places, as SVG if the file's name says so, and else as PNG.
pub fn map_file(title: &str, plan: &Plan, name: &Path) -> Result<Vec<u8>> {
    encoded(&TownMap::new(title, plan).map_err(fault)?.places(), name)
}

fn encoded(drawing: &Drawing, name: &Path) -> Result<Vec<u8>> {
    if has_extension(name, &["svg"]) {
        Ok(drawing.svg().into())
    } else {
        room_to_draw(0).and_then(|_room| drawing.png().map_err(fault))
    }
}

/// An error of the drawing crate as one of the library.
pub(crate) fn fault(error: epiflux_report::Error) -> Error {
    match error {
        epiflux_report::Error::Input(message) => Error::bad_input(message),
        epiflux_report::Error::Write(cause) => write_failure(cause),
        other => Error::failure(other.to_string()),
    }
}
