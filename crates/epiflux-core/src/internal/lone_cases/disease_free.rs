//! Makes a model's population one in which nobody is infected or immune, and keeps it so.

use std::sync::Arc;

use epiflux_data::spelling::all_of;

use super::{Remark, shared};
use crate::compiler::FormulaId;
use crate::disease::SpontaneousTransition;
use crate::error::Result;
use crate::formula::{Binary, Expr, Variable};
use crate::model::{Model, Spread};

pub(super) struct DiseaseFree {
    /// As [`Spread::homes`].
    homes: Vec<u8>,
    /// The states that the scenario starts with.
    started: Vec<u8>,
    /// For each spontaneous transition, state by state.
    changes: Vec<Change>,
    /// Any formula, whose place the new ones can borrow.
    any_formula: Option<FormulaId>,
}

enum Change {
    None,
    /// It imports cases, or makes agents immune.
    Stop,
    /// It keeps only this part of its chance or rate, which is due to cases.
    Keep(FormulaId, Expr),
}

impl DiseaseFree {
    pub fn of(model: &Model, spread: &Spread<'_>) -> Self {
        let change = |transition: &SpontaneousTransition| {
            let is_harmless = |to: u8| spread.is_open[usize::from(to)] || model.states()[usize::from(to)].dead;
            if spread.driven.iter().any(|(driven, _)| std::ptr::eq(*driven, transition)) {
                due_to_cases(model, spread, transition)
            } else if spread.is_open[usize::from(transition.from)] && !transition.outcome.targets().all(is_harmless) {
                Change::Stop
            } else {
                Change::None
            }
        };
        let of_driven = spread.driven.iter().filter_map(|(each, _)| each.amount.or(each.when));
        Self {
            homes: spread.homes(),
            started: [0].into_iter().chain(model.disease.start.iter().map(|group| group.state)).collect(),
            changes: model.disease.spontaneous_transitions().map(change).collect(),
            any_formula: model.layers.iter().map(|layer| layer.strength.formula()).chain(of_driven).next(),
        }
    }

    pub fn only_state(&self) -> Option<u8> {
        Some(self.homes[0]).filter(|&first| self.started.iter().all(|&state| self.homes[usize::from(state)] == first))
    }

    /// Who counts as what, where there is any choice.
    pub fn remark(&self, model: &Model) -> Option<Remark> {
        let name = |state: u8| model.labels.state(state);
        let home = |state: u8| self.homes[usize::from(state)];
        let mut homes: Vec<u8> = self.started.iter().map(|&state| home(state)).collect();
        homes.retain(|&state| !model.states()[usize::from(state)].dead);
        homes.sort_unstable();
        homes.dedup();
        let moved = self.started.iter().filter(|&&state| home(state) != state);
        let moved: String = moved.map(|&state| format!("; {} counts as {}", name(state), name(home(state)))).collect();
        let states = all_of(&homes.iter().map(|&state| name(state)).collect::<Vec<_>>());
        (homes.len() > 1)
            .then(|| Remark::plain(format!("R0 is for as many agents in {states} as the run starts with{moved}")))
    }

    pub fn apply(&self, model: &mut Model) -> Result<()> {
        let formulas = Arc::make_mut(&mut model.formulas);
        let never = self.any_formula.map(|like| formulas.add_like(like, Expr::Constant(0.0)));
        // Formulas can ask about policies, so these stay, and are switched off.
        if let Some(never) = never {
            Arc::get_mut(&mut model.policies).ok_or_else(shared)?.disable(never);
        }
        let disease = Arc::make_mut(&mut model.disease);
        if self.only_state().is_some() {
            disease.start.clear();
        }
        disease.start_instead = (self.only_state() != Some(0)).then(|| self.homes.clone());
        let mut changes = self.changes.iter();
        for rules in &mut disease.rules {
            let transitions = rules.spontaneous.iter_mut().flat_map(|group| group.transitions_mut());
            for (transition, change) in transitions.zip(&mut changes) {
                match change {
                    Change::None => continue,
                    Change::Stop => transition.when = never,
                    Change::Keep(like, amount) => transition.amount = Some(formulas.add_like(*like, amount.clone())),
                }
                rules.has_lone_timer = false;
            }
        }
        Ok(())
    }
}

/// Takes away what the chance or the rate would be with no cases, as the `imports` of `beta * I / N + imports`.
fn due_to_cases(model: &Model, spread: &Spread<'_>, transition: &SpontaneousTransition) -> Change {
    let Some(like) = transition.amount.or(transition.when) else { return Change::None };
    let [when, amount] =
        [transition.when, transition.amount].map(|id| id.map_or(Expr::Constant(1.0), |id| model.bound(id).clone()));
    let no_cases =
        |read| matches!(read, Variable::Count(state) if spread.is_infected[usize::from(state)]).then_some(0.0);
    let imports = Expr::If(Box::new([when, amount.clone(), Expr::Constant(0.0)])).fold(&no_cases);
    Change::Keep(like, Expr::binary(Binary::Max, Expr::binary(Binary::Subtract, amount, imports), Expr::Constant(0.0)))
}
