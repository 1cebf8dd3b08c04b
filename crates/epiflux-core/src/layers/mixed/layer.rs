//! A layer in which anyone can meet anyone, in one world.

use std::fmt::Debug;
use std::sync::Arc;

use crate::compiler::FormulaId;
use crate::error::Result;
use crate::layers::partners::{Mixing, NamedPartners, Partners};
use crate::layers::{Draft, Structure};
use crate::population::People;
use crate::random::Key;

/// What makes some partners likelier than others.
pub(super) trait Preference: Debug + Send + Sync {
    /// The formula about each agent that its mixing rests on.
    fn formula(&self) -> FormulaId;

    fn mixing(&self, people: People<'_>) -> Result<Mixing>;
}

#[derive(Clone, Debug)]
pub(super) struct MixedLayer(Option<Preferred>);

#[derive(Clone, Debug)]
struct Preferred {
    preference: Arc<dyn Preference>,
    mixing: Arc<Mixing>,
    /// From [`version`], when the mixing was made.
    version: (u32, u64),
}

/// It changes when agents are added, or a trait that the preference reads changes.
fn version(preference: &dyn Preference, people: People<'_>) -> (u32, u64) {
    let formula = people.wording.formulas.bound(preference.formula());
    (people.size(), people.population.version_of(std::slice::from_ref(formula)))
}

impl MixedLayer {
    /// With no preference, all partners are equally likely.
    pub fn new(preference: Option<Arc<dyn Preference>>, people: People<'_>) -> Result<Self> {
        let Some(preference) = preference else { return Ok(Self(None)) };
        let mixing = Arc::new(preference.mixing(people)?);
        Ok(Self(Some(Preferred { version: version(&*preference, people), preference, mixing })))
    }
}

impl Structure for MixedLayer {
    fn add_agent(&mut self, _agent: u32, _key: Key) -> Result<()> {
        Ok(())
    }

    fn renew(&mut self, draft: &Draft<'_>, _step: u32) -> Result<bool> {
        let outdated = self.0.as_ref().filter(|made| made.version != version(&*made.preference, draft.people));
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
