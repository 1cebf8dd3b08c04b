//! Contacts in which anyone can meet anyone: evenly, by popularity, or by a contact matrix.

mod matrix;
mod mixing;

use std::sync::Arc;

use epiflux_data::Ids;

pub(super) use matrix::MATRIX;
pub(crate) use mixing::Mixing;

use super::{Kind, Listing, Shape, Space};
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::Result;
use crate::random::Key;
use crate::spec::Section;
use crate::world::World;

pub(super) const LISTING: Listing =
    Listing { name: "well-mixed", keys: &["popularity"], read: |_, _| Ok(Box::new(WellMixed::default())) };

#[derive(Debug, Default)]
struct WellMixed {
    /// An agent is called on in proportion to it. With its text.
    popularity: Option<(FormulaId, String)>,
}

impl Kind for WellMixed {
    fn shape(&self) -> Shape {
        Shape::Everyone
    }

    fn settle(&mut self, compiler: &mut Compiler<'_>, layer: &Section, _agents: u32, _ids: Option<&Ids>) -> Result<()> {
        if let Some(item) = layer.get("popularity") {
            layer.require("meetings", "meetings = \"poisson(10)\", since `popularity` says whom an agent calls on")?;
            let formula = compiler.formula(item, "the popularity", Need::NotNegative, Scope::NEW_AGENT)?;
            self.popularity = Some((formula, compiler.formulas[formula.0 as usize].text.clone()));
        }
        Ok(())
    }

    fn bytes(&self, agents: u32) -> f64 {
        if self.popularity.is_some() { 8.0 * f64::from(agents) } else { 0.0 }
    }

    fn build(&self, world: &World, _key: Key) -> Result<Space> {
        let mixing = self.popularity.as_ref().map(|(formula, _)| Mixing::by_popularity(world, *formula));
        Ok(Space { mixing: mixing.transpose()?.map(Arc::new), ..Space::default() })
    }

    fn changes(&self) -> bool {
        self.popularity.is_some()
    }

    fn renew(&self, world: &World, space: &Space, _step: u32, key: Key) -> Result<Option<Space>> {
        Mixing::is_outdated(world, space).then(|| self.build(world, key)).transpose()
    }

    fn add_agent(&self, _space: &mut Space, _agent: u32, _key: Key) -> Result<()> {
        Ok(())
    }

    fn describe(&self) -> String {
        match &self.popularity {
            Some((_, text)) => format!("well mixed, with partners drawn in proportion to {text}"),
            None => "well mixed".into(),
        }
    }
}
