//! What formulas, layers and policies can read of a run. Nothing can be written through it.

mod bounds;
mod formulas;
mod restrictions;
mod values;

use std::ops::Deref;

pub(crate) use bounds::{Known, ProbabilityBound};
pub(crate) use formulas::{Census, Formulas};
pub(crate) use restrictions::{Interventions, Restriction, Restrictions, Setting};

use crate::blocks::Machine;
use crate::clock::Clock;
use crate::disease::Disease;
use crate::population::{LayerFields, Population};

/// All of a [`Context`] but the layers, so that a layer can read it while it changes.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'a> {
    pub clock: &'a Clock,
    pub population: &'a Population,
    pub disease: &'a Disease,
    pub formulas: &'a Formulas,
    pub restrictions: &'a Restrictions,
    pub policies: &'a dyn Interventions,
    pub machine: &'a Machine,
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub parts: Parts<'a>,
    pub layers: &'a dyn LayerFields,
}

impl<'a> Deref for Context<'a> {
    type Target = Parts<'a>;

    #[inline(always)]
    fn deref(&self) -> &Parts<'a> {
        &self.parts
    }
}
