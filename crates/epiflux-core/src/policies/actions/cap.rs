//! `cap`: a limit on the others whom an agent meets, as in a ban on large gatherings.

use crate::compiler::{Compiler, Scope};
use crate::context::Context;
use crate::error::Result;
use crate::formula::Subject;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader};
use crate::policies::sites::{BySite, BySiteSpec, Site, SiteRestrictions};
use crate::population::COUNT;
use crate::spec::keys;

keys! {
    /// A limit on meetings.
    pub(super) struct Spec {
        /// The most others whom an agent meets. One value, or a table by layer or type of place, with `rest` for all
        /// others.
        cap: BySiteSpec = required("cap = 10"),
    }
}

#[derive(Debug)]
pub(crate) struct Cap(pub BySite);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::OnLayers;
    type Action = Cap;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Cap>> {
        Ok(self.cap.compile("the cap", COUNT, Scope::STEP, reader.sites, compiler)?.unless_empty().map(Cap))
    }
}

impl Action for Cap {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        self.0.in_words(describer, "limits the others whom an agent meets", "to")
    }

    fn restrict(&self, context: &Context<'_>, sites: &mut SiteRestrictions) -> Result<()> {
        for (site, most) in self.0.iter() {
            let restriction = sites.at(site);
            restriction.cap = restriction.cap.min(context.value(most, Subject::NOBODY)? as u32);
        }
        Ok(())
    }

    fn capped_sites(&self) -> Vec<Site> {
        self.0.iter().map(|(site, _)| site).collect()
    }
}
