//! Changes to an agent's traits, as a transition, a birth or a policy makes them.

use super::traits::find_trait;
use crate::compiler::{Compiler, FormulaId, Need, Scope, Wording};
use crate::error::Result;
use crate::random::Salt;
use crate::spec::{ByName, Scalar};

/// One entry of a `set`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assignment {
    /// That of the trait.
    pub index: usize,
    pub formula: FormulaId,
    pub salt: Salt,
}

impl Assignment {
    pub fn in_words(&self, wording: Wording<'_>) -> String {
        format!("sets {} to {}", wording.labels.trait_name(self.index), wording.value(self.formula))
    }
}

/// Compiles a table of `trait = value`. `owner` sets its draws apart from those of any other.
pub(crate) fn read_assignments(
    set: &ByName<Scalar>,
    owner: Salt,
    scope: Scope,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<Assignment>> {
    let mut assignments = Vec::new();
    for entry in set.iter() {
        let index = find_trait(&entry.key, &entry.key_place, compiler)?;
        let (formula, kind) = compiler.typed(&entry.item, "the trait", Need::Finite, scope.with_draws())?;
        compiler.traits[index].1 = compiler.traits[index].1.join(&kind, &entry.item.place)?;
        assignments.push(Assignment { index, formula: compiler.add(formula), salt: owner.and("set").and(&entry.key) });
    }
    Ok(assignments)
}
