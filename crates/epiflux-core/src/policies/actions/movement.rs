//! `movement`: keeps the agents under a policy from moving or from going out.

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::Result;
use crate::formula::Subject;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Prospect, Reader, View};
use crate::random::{Lane, Salt, threshold};
use crate::spec::{Numeric, keys};

keys! {
    /// A limit on movement.
    pub(super) struct Spec {
        /// For those under it, the chance to make each move, or in a town to go out that day.
        movement: Numeric = required("movement = 0.5"),
    }
}

/// The chance to move.
#[derive(Debug)]
pub(crate) struct Movement(pub FormulaId);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::WhileUnder;
    type Action = Movement;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Movement>> {
        let chance = compiler.formula(&self.movement, "the chance to move", Need::Chance, Scope::AGENT)?;
        if !reader.layers.iter().any(|layer| layer.properties.moves || layer.properties.rounds > 0) {
            let help = "to restrict meetings, give `cap`, or `transmission` and `susceptibility`";
            self.section.forbid(&["movement"], "where nobody moves").map_err(|error| error.help(help))?;
        }
        Ok(Some(Movement(chance)))
    }
}

impl Action for Movement {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        vec![format!("lets them move with chance {}", describer.wording.value(self.0))]
    }

    fn limits_movement(&self, prospect: Prospect<'_>) -> bool {
        prospect.held.may_include_any(prospect.coming_step)
    }

    fn keeps_in(&self, view: View<'_>, agent: u32, lane: Lane) -> Result<bool> {
        let lane = Lane { key: lane.key.salted(view.salt), ..lane };
        Ok(view.is_under(agent)
            && lane.draw(const { Salt::of("movement") })
                >= threshold(view.context.value(self.0, Subject::agent(agent))?))
    }
}
