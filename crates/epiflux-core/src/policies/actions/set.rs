//! `set`: changes traits.

use crate::compiler::{Compiler, Scope};
use crate::error::Result;
use crate::policies::acting::Acting;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader};
use crate::population::{Assignment, read_assignments};
use crate::spec::{ByName, Scalar, keys};

keys! {
    /// A change of traits.
    pub(super) struct Spec {
        /// Traits to change, each with its new value.
        set: ByName<Scalar> = required("set = { masked = true }"),
    }
}

#[derive(Debug)]
pub(crate) struct SetTraits(pub Vec<Assignment>);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::Once;
    type Action = SetTraits;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<SetTraits>> {
        let assignments = read_assignments(&self.set, reader.salt, Scope::AGENT, compiler)?;
        Ok((!assignments.is_empty()).then_some(SetTraits(assignments)))
    }
}

impl Action for SetTraits {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        self.0.iter().map(|assignment| assignment.in_words(describer.wording)).collect()
    }

    fn assignments(&self) -> &[Assignment] {
        &self.0
    }

    fn apply(&self, acting: &mut Acting<'_>, agent: u32) -> Result<()> {
        acting.set_traits(agent, &self.0)
    }
}
