//! Says in words what a model does.

use super::transitions::Timing;
use super::{
    Amount, Assignment, Exit, Layer, Model, Order, Outcome, Route, Selection, StateInfo, Strength, Trait, TraitOrigin,
};
use crate::compiler::{FormulaId, in_days};
use crate::contacts::{Day, Shape};
use crate::error::printable;
use crate::parameter::Shown;

impl Model {
    /// What the model does, in plain words and on several lines.
    pub fn describe(&self) -> String {
        let order = match self.order {
            Order::Synchronous if self.day().is_some() => {
                "A step is a day of outings. Infections show at once, and all other changes come at night."
            }
            Order::Synchronous => "All agents act at once, on the states at the start of the step.",
            Order::Shuffled => "Each agent takes one turn a step, in a fresh random order.",
            Order::Sampled => "A step has as many turns as agents, each given to an agent drawn at random.",
        };
        let days = if self.dt == 1.0 { "1 day".to_owned() } else { format!("{} days", Shown(self.dt)) };
        let until = if self.stop_when_clear { ", or until no one is infected" } else { "" };
        let from = self.start_date.map_or(String::new(), |date| format!(" from {date}"));
        let mut lines = vec![
            self.title.clone(),
            format!("{} agents, for {} steps of {days}{from}{until}.", self.agents, self.steps),
            order.into(),
        ];
        let mut section = |heading: &str, entries: Vec<String>| {
            if !entries.is_empty() {
                lines.extend([String::new(), heading.to_owned()]);
                lines.extend(entries.into_iter().map(|entry| format!("  {entry}")));
            }
        };
        section("States", self.states.iter().map(state_in_words).collect());
        section("Tables", self.tables.clone());
        section("Traits", self.traits.iter().map(|each| self.trait_in_words(each)).collect());
        section("At the start", self.start_in_words());
        let exits = self.rules.iter().flat_map(|rules| rules.exits()).map(|exit| self.exit_in_words(exit));
        section("Transitions", self.routes.iter().map(|route| self.route_in_words(route)).chain(exits).collect());
        section("Births, natural deaths and ageing", self.turnover_in_words());
        section("Contacts", self.layers.iter().flat_map(|layer| self.layer_in_words(layer)).collect());
        section("Policies", self.policies.iter().flat_map(|policy| self.policy_in_words(policy)).collect());
        section("Later settings", self.later_in_words());
        lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
    }

    pub(super) fn name(&self, state: u8) -> &str {
        self.labels.state(state)
    }

    pub(super) fn value(&self, id: FormulaId) -> String {
        self.wording().value(id)
    }

    pub(super) fn clause(&self, lead: &str, id: Option<FormulaId>) -> String {
        self.wording().clause(lead, id)
    }

    pub(super) fn selection_in_words(&self, selection: Selection, among: &str) -> String {
        let among = format!("{among}{}", self.clause(" for whom", selection.condition));
        let picked = match selection.amount {
            Amount::All => format!("all {among}"),
            Amount::Count(count) => format!("{} of the {among}", self.value(count)),
            Amount::Share(share) => format!("the share {} of the {among}", self.value(share)),
            Amount::Chance(chance) => format!("each of the {among}, with chance {}", self.value(chance)),
        };
        picked + &self.clause(", starting with the highest", selection.first)
    }

    fn trait_in_words(&self, each: &Trait) -> String {
        match &each.origin {
            TraitOrigin::Formula(formula) => format!("{} = {}", each.name, self.value(*formula)),
            TraitOrigin::Given { file, .. } => format!("{}, from {file}", each.name),
        }
    }

    fn start_in_words(&self) -> Vec<String> {
        let groups = self.start.iter().map(|group| {
            let who = group.selection.map_or_else(
                || format!("{} named by id", group.named.len()),
                |selection| self.selection_in_words(selection, "agents"),
            );
            format!("{}: {who}", self.name(group.state))
        });
        groups.chain([format!("{}: everyone else", self.name(0))]).collect()
    }

    pub(super) fn assignments_in_words(&self, assignments: &[Assignment]) -> impl Iterator<Item = String> {
        assignments
            .iter()
            .map(|each| format!("sets {} to {}", self.labels.trait_name(each.index), self.value(each.formula)))
    }

    /// `trigger` says what sets it off.
    fn transition_in_words(&self, from: u8, outcome: &Outcome, trigger: &str) -> String {
        let branch = |&(state, chance): &(u8, Option<FormulaId>)| {
            format!("{}{}", self.name(state), self.clause(" with chance", chance))
        };
        let targets: Vec<String> = outcome.branches.iter().map(branch).collect();
        let sets: String = self.assignments_in_words(&outcome.assignments).map(|set| format!("; {set}")).collect();
        match &targets[..] {
            [only] => format!("{} → {only} {trigger}{sets}", self.name(from)),
            _ => format!("{} is left {trigger}: → {}{sets}", self.name(from), targets.join(", or else ")),
        }
    }

    pub(super) fn route_in_words(&self, route: &Route) -> String {
        let factors = self.clause(", susceptibility", route.susceptibility)
            + &self.clause(", infectiousness", route.infectiousness);
        let trigger =
            format!("by contact with {}{}{factors}", self.name(route.source), self.clause(", while", route.when));
        self.transition_in_words(route.from, &route.outcome, &trigger)
    }

    pub(super) fn exit_in_words(&self, exit: &Exit) -> String {
        let each = if self.order == Order::Synchronous { "step" } else { "turn" };
        let trigger = match (exit.amount.map(|amount| self.value(amount)), exit.timing) {
            (None, _) => {
                return self.transition_in_words(exit.from, &exit.outcome, &self.clause("as soon as", exit.when));
            }
            (Some(chance), Timing::Chance) => format!("with chance {chance} each {each}"),
            (Some(rate), Timing::Rate) => format!("at the rate {rate} a day"),
            (Some(days), Timing::After) => format!("after {}", in_days(&days)),
        };
        self.transition_in_words(exit.from, &exit.outcome, &(trigger + &self.clause(", while", exit.when)))
    }

    fn layer_in_words(&self, layer: &Layer) -> Vec<String> {
        let who = match (layer.at_infectious_turn, layer.at_susceptible_turn) {
            (true, true) => "Every agent",
            (true, false) => "Each infectious agent",
            _ => "Each susceptible agent",
        };
        let whom = match (layer.meetings.map(|meetings| self.value(meetings)), layer.shape) {
            (Some(count), Shape::Links) => format!("{count} of its neighbours"),
            (Some(count), _) => format!("{count} others"),
            (None, Shape::Links) if layer.is_crowd => "everyone in its group".into(),
            (None, Shape::Links) => "all its neighbours".into(),
            (None, Shape::Cells) => "everyone in its cell".into(),
            (None, Shape::Places) => "everyone at its place who has energy, at each outing".into(),
            (None, Shape::Everyone) => "everyone else".into(),
        };
        let infects = match layer.strength {
            Strength::Chance(chance) => format!("with chance {}", self.value(chance)),
            Strength::Rate(rate) => format!("at the rate {} a day", self.value(rate)),
        };
        let stay = self.clause("; they stay with chance", layer.walk.and_then(|walk| walk.stay));
        let afresh = layer.redraw_every.map_or(String::new(), |steps| format!("; drawn afresh every {steps} steps"));
        let mut lines = vec![format!("{}: {}{stay}{afresh}", layer.name, layer.kind.describe())];
        lines.extend(layer.kind.day().into_iter().flat_map(|day| self.day_in_words(day)));
        lines.extend([format!("  {who} meets {whom}."), format!("  A contact infects {infects}.")]);
        lines
    }

    fn day_in_words(&self, day: &Day) -> Vec<String> {
        let mut lines = Vec::from_iter(
            day.energy.map(|energy| format!("  Each day an agent has energy for {} outings.", self.value(energy))),
        );
        for outing in &day.outings {
            let (who, fixed) =
                (self.clause(" for whom", outing.who), if outing.fixed { ", chosen once from home" } else { "" });
            let how = self.clause(", within", outing.range)
                + outing.range.map_or("", |_| " m")
                + &self.clause(", weighted by", outing.weight);
            lines.push(format!(
                "  {}: agents{who} go to a place of the type {}{fixed}{how}.",
                outing.name, outing.types
            ));
        }
        lines.extend(
            day.restricted
                .map(|restricted| format!("  Those for whom {} stay where they are.", self.value(restricted))),
        );
        let seekers = day.priorities.iter().map(|priority| {
            format!("  Those for whom {} go to the nearest {}.", self.value(priority.when), priority.types)
        });
        lines.extend(seekers);
        lines
    }

    fn turnover_in_words(&self) -> Vec<String> {
        let births = self.turnover.births.map(|births| {
            format!("{} are born in {} for each living agent, each step", self.value(births), self.name(0))
        });
        let deaths = self.turnover.deaths.map(|(chance, state)| {
            format!("the living go to {} with chance {} each step", self.name(state), self.value(chance))
        });
        let newborn = self.assignments_in_words(&self.turnover.newborn).map(|set| format!("each birth {set}"));
        let newborn = newborn.filter(|_| self.turnover.births.is_some());
        let ageing = self.turnover.ageing.map(|age| format!("{} grows by 1 each year", self.traits[age].name));
        births.into_iter().chain(newborn).chain(deaths).chain(ageing).collect()
    }
}

fn state_in_words(state: &StateInfo) -> String {
    let roles = [
        (state.susceptible, "susceptible"),
        (state.infected, "infected"),
        (state.infectious, "infectious"),
        (state.dead, "dead"),
    ];
    let roles: Vec<&str> = roles.into_iter().filter_map(|(has, role)| has.then_some(role)).collect();
    format!(
        "{}: {}",
        state.name,
        if roles.is_empty() { "neither susceptible nor infected".into() } else { roles.join(", ") }
    )
}
