//! `become`: moves agents to another state.

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::Result;
use crate::formula::{Field, Subject};
use crate::policies::acting::Acting;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader};
use crate::spec::{ByName, OrTable, Scalar, Text, keys};

keys! {
    /// A change of state.
    pub(super) struct Spec {
        /// A state to enter, or states with conditions, of which the first that holds is taken.
        states as "become": OrTable<Text, ByName<Scalar>> = required("become = \"R\""),
    }
}

/// States, each with any condition.
#[derive(Debug)]
pub(crate) struct Become(pub Vec<(u8, Option<FormulaId>)>);

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::Once;
    type Action = Become;

    fn compile(self, _reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Become>> {
        let mut states = Vec::new();
        match self.states {
            OrTable::Plain(name) => states.push((compiler.state(name.as_str(), &name.place)?, None)),
            OrTable::Table(entries) => {
                for entry in entries.iter() {
                    let condition = compiler.formula(&entry.item, "the condition", Need::Condition, Scope::AGENT)?;
                    states.push((compiler.state(&entry.key, &entry.key_place)?, Some(condition)));
                }
            }
        }
        Ok((!states.is_empty()).then_some(Become(states)))
    }
}

impl Action for Become {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        let wording = describer.wording;
        let line =
            |&(state, when)| format!("moves them to {}{}", wording.labels.state(state), wording.clause(" if", when));
        self.0.iter().map(line).collect()
    }

    fn destinations(&self) -> Vec<u8> {
        self.0.iter().map(|&(state, _)| state).collect()
    }

    fn moves_from_any_state(&self, compiler: &Compiler<'_>) -> bool {
        let reads_state = |condition| compiler.stated(condition).expr.reads_field(Field::State);
        self.0.iter().any(|&(_, condition)| !condition.is_some_and(reads_state))
    }

    fn apply(&self, acting: &mut Acting<'_>, agent: u32) -> Result<()> {
        for &(state, condition) in &self.0 {
            if acting.context().holds(condition, Subject::agent(agent))? {
                return acting.set_state(agent, state);
            }
        }
        Ok(())
    }
}
