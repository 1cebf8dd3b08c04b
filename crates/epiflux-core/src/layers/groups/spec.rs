//! The keys of a layer of groups.

use super::{Groups, Sizes};
use crate::compiler::{Compiler, Need, Scope, Type};
use crate::error::Result;
use crate::layers::{Listing, OpenKind, Opening, Properties, Shape};
use crate::spec::{Expression, Keys, Numeric, Scalar, Section, keys};

pub(in crate::layers) const LISTING: Listing = Listing { name: "groups", keys: &[GroupsSpec::SET], open };

keys! {
    /// Groups, such as schools and workplaces.
    struct GroupsSpec {
        /// Households and groups: the size of each.
        size: Option<Numeric> = optional(),
        /// Groups: a condition for being in one.
        who: Option<Scalar> = optional(),
        /// Groups: the value that members have in common.
        by: Option<Expression> = optional(),
        /// Groups: to how many of its group an agent is linked. By default all.
        degree: Option<Numeric> = optional(),
    }
}

fn open(layer: &Section, _opening: Opening<'_>, _compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    let spec = GroupsSpec::read_from(layer)?;
    if spec.by.is_none() {
        layer.require("size", "size = 25, or by = \"class\" for one group for each value of a trait")?;
    }
    let properties = Properties {
        has_groups: true,
        has_whole_groups: spec.degree.is_none(),
        can_be_redrawn: true,
        ..Properties::of(Shape::Links)
    };
    Ok(OpenKind::new(properties, move |_, compiler| spec.complete(compiler)))
}

impl GroupsSpec {
    fn complete(&self, compiler: &mut Compiler<'_>) -> Result<Groups> {
        let own = Scope::NEW_AGENT.with_draws();
        let mut by = None;
        let mut blank = None;
        if let Some(item) = &self.by {
            let (formula, kind) = compiler.typed(item, "`by`", Need::Finite, own)?;
            by = Some(compiler.add(formula));
            if matches!(kind, Type::Word { .. }) {
                blank = compiler.words.iter().position(String::is_empty).map(|word| word as f64);
            }
        }
        let size = self.size.as_ref().map(|size| read_sizes(size, compiler)).transpose()?;
        let who = compiler.optional(self.who.as_deref(), "the condition", Need::Condition, own)?;
        let degree = compiler.optional(self.degree.as_deref(), "the degree", Need::Amount, own)?;
        let mean_degree = degree.map_or(Ok(0.0), |degree| compiler.rough_mean(degree))?;
        Ok(Groups { size, who, by, blank, degree, mean_degree })
    }
}

pub(super) fn read_sizes(size: &Numeric, compiler: &mut Compiler<'_>) -> Result<Sizes> {
    Ok(Sizes { formula: compiler.formula(size, "the size of a group", Need::Amount, Scope::SETUP.with_draws())? })
}
