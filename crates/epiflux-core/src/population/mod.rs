//! The agents: how many there are, their traits, their births and deaths, and how some of them are picked.

mod assignment;
mod demography;
mod given;
mod people;
mod selection;
mod size;
mod spec;
mod state;
mod traits;

pub(crate) use assignment::{Assignment, read_assignments};
pub(crate) use demography::Demography;
pub(crate) use given::{Given, NamedAgents, check_gaps};
pub(crate) use people::{LayerFields, People, Venue};
pub(crate) use selection::{Amount, COUNT, Selection, SelectionSpec, rank_of};
pub(crate) use size::read_size;
pub(crate) use spec::PopulationSpec;
pub(crate) use state::Population;
pub(crate) use traits::{Trait, TraitSource, read_traits};

/// `[population]`, compiled.
#[derive(Debug)]
pub(crate) struct PopulationModel {
    /// The number of agents at the start.
    pub size: u32,
    pub traits: Vec<Trait>,
    pub demography: Demography,
}

impl PopulationModel {
    /// `of_transitions` are all that the disease's transitions set.
    pub fn new<'a>(
        size: u32,
        mut traits: Vec<Trait>,
        demography: Demography,
        of_transitions: impl Iterator<Item = &'a Assignment>,
    ) -> Self {
        for assignment in of_transitions {
            traits[assignment.index].set_by_transition = true;
        }
        Self { size, traits, demography }
    }
}
