//! The keys of a well-mixed layer.

use super::WellMixed;
use crate::compiler::{Compiler, Need, Scope};
use crate::error::Result;
use crate::layers::{Listing, OpenKind, Opening, Properties, Shape};
use crate::spec::{Keys, Numeric, Section, keys};

pub(in crate::layers) const LISTING: Listing = Listing { name: "well-mixed", keys: &[WellMixedSpec::SET], open };

keys! {
    /// A well-mixed layer.
    struct WellMixedSpec {
        /// Well mixed: partners are drawn in proportion to this.
        popularity: Option<Numeric> = optional(),
    }
}

fn open(layer: &Section, _opening: Opening<'_>, _compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    let spec = WellMixedSpec::read_from(layer)?;
    if spec.popularity.is_some() {
        layer.require("meetings", "meetings = \"poisson(10)\", since `popularity` says whom an agent meets")?;
    }
    let properties = Properties { changes: spec.popularity.is_some(), ..Properties::of(Shape::Everyone) };
    Ok(OpenKind::new(properties, move |_, compiler| {
        let item = spec.popularity.as_deref();
        Ok(WellMixed { popularity: compiler.optional(item, "the popularity", Need::NotNegative, Scope::TRAITS)? })
    }))
}
