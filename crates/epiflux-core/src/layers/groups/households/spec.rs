//! The keys of a layer of households.

use super::Households;
use crate::compiler::{Compiler, Need, Reading, Scope};
use crate::error::Result;
use crate::layers::groups::spec::read_sizes;
use crate::layers::{Listing, OpenKind, Opening, Properties, Shape};
use crate::spec::{Keys, Numeric, Section, keys};

pub(in crate::layers) const LISTING: Listing = Listing { name: "households", keys: &[HouseholdsSpec::SET], open };

keys! {
    /// Households.
    struct HouseholdsSpec {
        /// Households and groups: the size of each.
        size: Numeric = required("size = \"draw(household_sizes)\""),
        /// Households: the trait that holds ages. Without it, members are drawn at random.
        age: Option<Numeric> = optional(),
    }
}

fn open(layer: &Section, _opening: Opening<'_>, compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    let spec = HouseholdsSpec::read_from(layer)?;
    let size = read_sizes(&spec.size, compiler)?;
    let properties = Properties {
        has_groups: true,
        has_whole_groups: true,
        can_be_redrawn: true,
        takes_newcomers: true,
        changes: true,
        ..Properties::of(Shape::Links)
    };
    Ok(OpenKind::new(properties, move |_, compiler| {
        let scope = Scope::NEW_AGENT.read(Reading::AtBirth);
        let age = compiler.optional(spec.age.as_deref(), "the age", Need::NotNegative, scope)?;
        Ok(Households { size, age })
    }))
}
