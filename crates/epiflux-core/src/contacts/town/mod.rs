//! Towns: agents leave their homes on outings, and meet all who are at the same place.

mod choices;
mod day;
mod destinations;
mod given;
mod origin;
mod reach;

use std::sync::Arc;

use epiflux_data::Ids;
use epiflux_data::town::Town;

pub(crate) use choices::{Choices, Pick, Terms};
pub(crate) use day::{Day, Outing};
pub use given::OutingWeights;
pub use origin::open_town;
pub(crate) use reach::{Origin, Reach};

use super::{Kind, Listing, Shape, Space};
use crate::compiler::Compiler;
use crate::error::{Place, Result};
use crate::random::Key;
use crate::spec::Section;
use crate::world::World;

pub(super) const LISTING: Listing =
    Listing { name: "town", keys: &["town", "outings", "energy", "restricted", "priority"], read };

/// The index of `accommodation` among the types of place.
const HOME: u16 = 0;
/// More agents in each home than even blocks of flats have on average. One home for all is taken to be meant.
const CROWDED: usize = 150;

#[derive(Debug)]
struct TownKind {
    name: String,
    place: Place,
    homes: Vec<u32>,
    day: Day,
}

fn read(layer: &Section, compiler: &mut Compiler<'_>) -> Result<Box<dyn Kind>> {
    if compiler.town.is_some() {
        return Err(layer.place.error("an agent cannot live in two towns").help("keep one layer with `town`"));
    }
    let (town, name, place) =
        origin::read_town(layer.require("town", "town = \"generated(places = 1500)\"")?, compiler)?;
    let homes: Vec<u32> =
        (0..).zip(&town.plan.places).filter(|(_, place)| place.kind == HOME).map(|(index, _)| index).collect();
    if homes.is_empty() {
        return Err(place.error(format!("{name} has no homes")).help(
            "a town needs places of the type `accommodation`; for a map, take a larger area or write \
             map('FILE', street_homes = true)",
        ));
    }
    day::introduce(layer, &town, compiler)?;
    Ok(Box::new(TownKind { name, place, homes, day: Day::empty(town) }))
}

impl TownKind {
    fn home(&self, agent: u32, key: Key) -> u32 {
        self.homes[key.below(agent.into(), self.homes.len() as u64) as usize]
    }
}

impl Kind for TownKind {
    fn shape(&self) -> Shape {
        Shape::Places
    }

    fn settle(&mut self, compiler: &mut Compiler<'_>, layer: &Section, agents: u32, _ids: Option<&Ids>) -> Result<()> {
        self.day = Day::read(layer, Arc::clone(&self.day.town), compiler)?;
        let in_each = agents as usize / self.homes.len();
        if in_each > CROWDED && self.homes.len() > 1 {
            let message = format!(
                "{agents} agents live in {} homes, {in_each} in each, so all places are crowded",
                self.homes.len()
            );
            compiler.warn(self.place.error(message).help("use fewer agents, or a larger town"));
        }
        Ok(())
    }

    fn bytes(&self, agents: u32) -> f64 {
        let Town { plan, distances } = &*self.day.town;
        let tables = self.day.outings.len() * distances.zones * distances.zones * 16;
        f64::from(agents) * (24.0 + 4.0 * self.day.outings.len() as f64)
            + 48.0 * plan.places.len() as f64
            + tables as f64
    }

    fn build(&self, world: &World, key: Key) -> Result<Space> {
        Ok(Space { homes: (0..world.agents()).map(|agent| self.home(agent, key)).collect(), ..Space::default() })
    }

    fn add_agent(&self, space: &mut Space, agent: u32, key: Key) -> Result<()> {
        space.homes.push(self.home(agent, key));
        Ok(())
    }

    fn describe(&self) -> String {
        let Town { plan, distances } = &*self.day.town;
        let through = if distances.zones < plan.places.len() {
            format!(", with distances through {} zones", distances.zones)
        } else {
            String::new()
        };
        format!("{}, {} places of which {} are homes{through}", self.name, plan.places.len(), self.homes.len())
    }

    fn day(&self) -> Option<&Day> {
        Some(&self.day)
    }
}
