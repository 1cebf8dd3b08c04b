//! Says in words what a model does.

use super::Model;
use crate::clock::Order;
use crate::compiler::FormulaId;
use crate::disease::StateInfo;
use crate::error::printable;
use crate::parameter::Shown;

impl Model {
    /// What the model does, in plain words and on several lines.
    pub fn describe(&self) -> String {
        let order = match self.timeline.order {
            Order::Synchronous if self.layers.iter().any(|layer| layer.properties.rounds > 0) => {
                "A step is a day of outings. Infections show at once, and all other changes come at night."
            }
            Order::Synchronous => "All agents act at once, on the states at the start of the step.",
            Order::Shuffled => "Each agent takes one turn a step, in a fresh random order.",
            Order::Sampled => "A step has as many turns as agents, each given to an agent drawn at random.",
        };
        let days = if self.dt() == 1.0 { "1 day".to_owned() } else { format!("{} days", Shown(self.dt())) };
        let until = if self.stop_when_clear { ", or until no one is infected" } else { "" };
        let from = self.start_date.map_or(String::new(), |date| format!(" from {date}"));
        let mut lines = vec![
            self.title.clone(),
            format!("{} agents, for {} steps of {days}{from}{until}.", self.agents(), self.steps()),
            order.into(),
        ];
        let mut section = |heading: &str, entries: Vec<String>| {
            if !entries.is_empty() {
                lines.extend([String::new(), heading.to_owned()]);
                lines.extend(entries.into_iter().map(|entry| format!("  {entry}")));
            }
        };
        let wording = self.wording();
        let disease = &self.disease;
        let first_cases = disease.start.iter().map(|group| group.in_words(wording));
        let infections = disease.infections.iter().map(|each| each.in_words(wording));
        let spontaneous = disease.spontaneous_transitions().map(|each| each.in_words(wording, self.timeline.order));
        section("States", disease.states.iter().map(StateInfo::in_words).collect());
        section("Tables", self.tables.clone());
        section("Traits", self.population.traits.iter().map(|each| each.in_words(wording)).collect());
        section("At the start", first_cases.chain([format!("{}: everyone else", self.name(0))]).collect());
        section("Transitions", infections.chain(spontaneous).collect());
        section("Births, natural deaths and ageing", self.population.demography.in_words(wording));
        section("Contacts", self.layers.iter().flat_map(|layer| layer.in_words(wording)).collect());
        section("Policies", self.policies.in_words(self.wording()));
        section("Later settings", self.later_in_words());
        lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
    }

    pub(super) fn name(&self, state: u8) -> &str {
        self.labels.state(state)
    }

    pub(super) fn value(&self, id: FormulaId) -> String {
        self.wording().value(id)
    }
}
