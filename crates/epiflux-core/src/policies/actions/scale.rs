//! `scale`: a factor on all the contacts of a layer or a type of place.

use crate::compiler::{Compiler, Need, Scope};
use crate::context::Context;
use crate::error::Result;
use crate::formula::Subject;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader};
use crate::policies::sites::{BySite, BySiteSpec, SiteRestrictions};
use crate::spec::keys;

keys! {
    /// A factor on whole layers.
    pub(super) struct Spec {
        /// A factor on the chance or rate of a whole layer. One value, or a table by layer or type of place, with `rest`
        /// for all others.
        scale: BySiteSpec = required("scale = 0.5"),
    }
}

#[derive(Debug)]
pub(crate) struct Scale(pub BySite);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::OnLayers;
    type Action = Scale;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Scale>> {
        let factors = self.scale.compile("the factor", Need::NotNegative, Scope::STEP, reader.sites, compiler)?;
        Ok(factors.unless_empty().map(Scale))
    }
}

impl Action for Scale {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        self.0.in_words(describer, "multiplies transmission", "by")
    }

    fn restrict(&self, context: &Context<'_>, sites: &mut SiteRestrictions) -> Result<()> {
        for (site, factor) in self.0.iter() {
            sites.at(site).scale *= context.value(factor, Subject::NOBODY)?;
        }
        Ok(())
    }
}
