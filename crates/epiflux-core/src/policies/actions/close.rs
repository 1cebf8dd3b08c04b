//! `close`: nobody meets in a layer or at a type of place, as in a school closure.

use crate::compiler::Compiler;
use crate::context::Context;
use crate::error::Result;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader};
use crate::policies::sites::{Site, SiteRestrictions};
use crate::spec::{Names, keys};

keys! {
    /// A closure.
    pub(super) struct Spec {
        /// The layers or types of place where nobody meets.
        close: Names = required("close = [\"school\"]"),
    }
}

#[derive(Debug)]
pub(crate) struct Close(pub Vec<Site>);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::OnLayers;
    type Action = Close;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Close>> {
        let mut sites = Vec::new();
        for name in &self.close.values {
            let site = reader.sites.find(name.as_str(), &name.place)?;
            if matches!(site, Site::PlaceType(_)) {
                // This warns of a type that has no places.
                compiler.place_types(name)?;
            }
            sites.push(site);
        }
        Ok((!sites.is_empty()).then_some(Close(sites)))
    }
}

impl Action for Close {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        self.0.iter().map(|&site| format!("closes {}", describer.sites.name(site))).collect()
    }

    fn restrict(&self, _context: &Context<'_>, sites: &mut SiteRestrictions) -> Result<()> {
        for &site in &self.0 {
            let restriction = sites.at(site);
            restriction.scale = 0.0;
            restriction.is_closed = true;
        }
        Ok(())
    }
}
