//! A layer in which anyone can meet anyone, in one world.

use std::fmt::Debug;
use std::sync::Arc;

use crate::compiler::FormulaId;
use crate::error::Result;
use crate::formula::Expr;
use crate::layers::partners::{Mixing, NamedPartners, Partners};
use crate::layers::{Draft, Structure};
use crate::population::{People, Population};
use crate::random::Key;

/// What makes some partners likelier than others.
pub(super) trait Preference: Debug + Send + Sync {
    /// Those that its mixing rests on.
    fn formulas(&self) -> &[FormulaId];

    fn mixing(&self, people: People<'_>) -> Result<Mixing>;
}

#[derive(Clone, Debug)]
pub(super) struct MixedLayer(Option<Preferred>);

#[derive(Clone, Debug)]
struct Preferred {
    preference: Arc<dyn Preference>,
    mixing: Arc<Mixing>,
    /// Its formulas, with the parameters that were in force when the mixing was made.
    formulas: Vec<Expr>,
    /// From [`version`], at that time.
    version: [u64; 3],
    /// The deaths up to then.
    deaths: u64,
}

/// It changes when agents are added or revived, or a trait that these formulas read changes.
fn version(formulas: &[Expr], population: &Population) -> [u64; 3] {
    [population.size().into(), population.revivals(), population.version_of(formulas)]
}

fn in_force<'a>(preference: &'a dyn Preference, people: People<'a>) -> impl Iterator<Item = &'a Expr> {
    preference.formulas().iter().map(move |&id| people.wording.formulas.bound(id))
}

impl Preferred {
    fn is_outdated(&self, people: People<'_>) -> bool {
        let population = people.population;
        self.version != version(&self.formulas, population)
            || !in_force(&*self.preference, people).eq(&self.formulas)
            || (self.deaths != population.deaths() && self.mixing.seems_mostly_dead(population))
    }
}

impl MixedLayer {
    /// With no preference, all partners are equally likely.
    pub fn new(preference: Option<Arc<dyn Preference>>, people: People<'_>) -> Result<Self> {
        let Some(preference) = preference else { return Ok(Self(None)) };
        let mixing = Arc::new(preference.mixing(people)?);
        let formulas: Vec<Expr> = in_force(&*preference, people).cloned().collect();
        let version = version(&formulas, people.population);
        Ok(Self(Some(Preferred { preference, mixing, formulas, version, deaths: people.population.deaths() })))
    }
}

impl Structure for MixedLayer {
    fn add_agent(&mut self, _agent: u32, _key: Key) -> Result<()> {
        Ok(())
    }

    fn mixing(&self) -> Option<&Arc<Mixing>> {
        self.0.as_ref().map(|made| &made.mixing)
    }

    fn renew(&mut self, draft: &Draft<'_>, _step: u32) -> Result<bool> {
        let outdated = self.0.as_ref().filter(|made| made.is_outdated(draft.people));
        let Some(outdated) = outdated else { return Ok(false) };
        *self = Self::new(Some(Arc::clone(&outdated.preference)), draft.people)?;
        Ok(true)
    }
}

impl NamedPartners for MixedLayer {
    #[inline(always)]
    fn partners(&self) -> Partners<'_> {
        Partners::Anyone(self.0.as_ref().map(|made| &*made.mixing))
    }
}
