//! `days`: how long each agent who is picked stays under the policy.

use crate::compiler::{Compiler, FormulaId, Need, Reading};
use crate::error::Result;
use crate::policies::acting::Acting;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader};
use crate::random::Salt;
use crate::spec::{Numeric, keys};

keys! {
    /// A time under a policy.
    pub(super) struct Spec {
        /// How long each agent whom it picks stays under it.
        days: Numeric = required("days = 14"),
    }
}

#[derive(Debug)]
pub(crate) struct Days(pub FormulaId);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::Tenure;
    type Action = Days;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Days>> {
        let scope = reader.scope.with_draws().read(Reading::AtEntry);
        Ok(Some(Days(compiler.formula(&self.days, "the number of days", Need::Amount, scope)?)))
    }
}

impl Action for Days {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        vec![describer.days("keeps them under it for", Some(self.0))]
    }

    fn apply(&self, acting: &mut Acting<'_>, agent: u32) -> Result<()> {
        let context = acting.context();
        let steps = context.draw_steps(Some(self.0), agent, acting.key_of(agent).salted(const { Salt::of("days") }))?;
        let until = context.clock.coming_step().saturating_add(steps) - 1;
        if steps > 0 {
            acting.state_mut().held.hold(agent, until);
        }
        Ok(())
    }
}
