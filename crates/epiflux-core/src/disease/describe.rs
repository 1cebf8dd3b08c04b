//! Says in words what the disease does.

use super::transitions::Timing;
use super::{InfectionTransition, Outcome, SpontaneousTransition, StartGroup, StateInfo};
use crate::clock::Order;
use crate::compiler::{FormulaId, Wording, in_days};

impl StateInfo {
    pub(crate) fn in_words(&self) -> String {
        let roles = [
            (self.susceptible, "susceptible"),
            (self.infected, "infected"),
            (self.infectious, "infectious"),
            (self.dead, "dead"),
        ];
        let roles: Vec<&str> = roles.into_iter().filter_map(|(has, role)| has.then_some(role)).collect();
        format!(
            "{}: {}",
            self.name,
            if roles.is_empty() { "neither susceptible nor infected".into() } else { roles.join(", ") }
        )
    }
}

impl StartGroup {
    pub fn in_words(&self, wording: Wording<'_>) -> String {
        let who = match self.selection {
            Some(selection) => selection.in_words(wording, "agents"),
            None => format!("{} named by id", self.named.len()),
        };
        format!("{}: {who}", wording.labels.state(self.state))
    }
}

impl InfectionTransition {
    pub fn in_words(&self, wording: Wording<'_>) -> String {
        let trigger = format!("by contact with {}", wording.labels.state(self.source))
            + &wording.clause(", while", self.when)
            + &wording.clause(", susceptibility", self.susceptibility)
            + &wording.clause(", infectiousness", self.infectiousness);
        self.outcome.in_words(wording, self.from, &trigger)
    }
}

impl SpontaneousTransition {
    pub fn in_words(&self, wording: Wording<'_>, order: Order) -> String {
        let Some(amount) = self.amount.map(|amount| wording.value(amount)) else {
            return self.outcome.in_words(wording, self.from, &wording.clause("as soon as", self.when));
        };
        let each = if order == Order::Synchronous { "step" } else { "turn" };
        let trigger = match self.timing {
            Timing::Chance => format!("with chance {amount} each {each}"),
            Timing::Rate => format!("at the rate {amount} a day"),
            Timing::After => format!("after {}", in_days(&amount)),
        };
        self.outcome.in_words(wording, self.from, &(trigger + &wording.clause(", while", self.when)))
    }
}

impl Outcome {
    /// `trigger` says what sets it off.
    fn in_words(&self, wording: Wording<'_>, from: u8, trigger: &str) -> String {
        let branch = |&(state, chance): &(u8, Option<FormulaId>)| {
            format!("{}{}", wording.labels.state(state), wording.clause(" with chance", chance))
        };
        let from = wording.labels.state(from);
        let targets: Vec<String> = self.branches.iter().map(branch).collect();
        let sets: String = self.assignments.iter().map(|set| format!("; {}", set.in_words(wording))).collect();
        match &targets[..] {
            [only] => format!("{from} → {only} {trigger}{sets}"),
            _ => format!("{from} is left {trigger}: → {}{sets}", targets.join(", or else ")),
        }
    }
}
