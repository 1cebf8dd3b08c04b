//! Warns where agents have no `meetings`, as if to isolate them, though others still call on them.

use super::Model;
use super::probe::{Probe, StandIn};
use crate::compiler::FormulaId;
use crate::error::Error;
use crate::formula::{Bounds, Variable};
use crate::layers::{LayerModel, Shape};

const STAND_INS: u64 = 300;

pub(super) fn findings(model: &Model) -> impl Iterator<Item = Error> {
    model.layers.iter().filter(|layer| layer.properties.shape != Shape::Chosen).filter_map(|layer| {
        let meetings = layer.meetings.filter(|&id| !model.bound(id).fields().is_empty())?;
        let agents = StandIn::some(model, STAND_INS);
        let calls = Calls { model, layer, meetings, agents: &agents };
        let risk =
            match (layer.at_infectious_turn && calls.reach(false), layer.at_susceptible_turn && calls.reach(true)) {
                (true, true) => "be infected and infect",
                (true, false) => "be infected",
                (false, true) => "infect",
                (false, false) => return None,
            };
        let formula = model.formula(meetings);
        let message =
            format!("an agent for whom this is 0 calls no meetings, but others still meet it, so it can {risk}");
        let factor = format!("\"if({}, 0, 1)\"", condition_for_none(&formula.text).unwrap_or("…"));
        let elsewhere = if model.layers.len() > 1 { ", or for this layer alone make its chance or rate 0" } else { "" };
        Some(formula.place.error(message).help(format!(
            "to isolate it, give the infection susceptibility = {factor} and infectiousness = {factor}{elsewhere}"
        )))
    })
}

struct Calls<'a> {
    model: &'a Model,
    layer: &'a LayerModel,
    meetings: FormulaId,
    agents: &'a [StandIn],
}

impl Calls<'_> {
    /// Whether a call can infect an agent who makes none or, `as_source`, let it infect the caller.
    fn reach(&self, as_source: bool) -> bool {
        let infections = &self.model.disease.infections;
        let state_of = |index: usize| if as_source { infections[index].source } else { infections[index].from };
        let mut peers: Vec<u8> = (0..infections.len()).map(state_of).collect();
        peers.sort_unstable();
        peers.dedup();
        let calls_count = self.layer.at_infectious_turn && self.layer.at_susceptible_turn;
        infections.iter().any(|infection| {
            Probe::pairs(self.model, self.agents, infection.from, infection.source).any(|contact| {
                let called = if as_source { contact.reversed() } else { contact };
                let caller = called.reversed();
                // Where the calls of all in its part count for nothing and are 0 alike, nobody is singled out.
                let is_singled_out = || {
                    calls_count || peers.iter().any(|&state| self.calls(Probe { own: (caller.own.0, state), ..caller }))
                };
                let factors = [infection.when, infection.susceptibility, infection.infectiousness];
                !self.calls(called)
                    && self.calls(caller)
                    && is_singled_out()
                    && called.value(self.layer.kind.popularity()) != 0.0
                    && contact.value(Some(self.layer.strength.formula())) != 0.0
                    && factors.into_iter().all(|factor| contact.value(factor) != 0.0)
            })
        })
    }

    /// Whether any draw gives it a meeting.
    fn calls(&self, probe: Probe<'_>) -> bool {
        let own = self.model.bound(self.meetings).fold(&|variable: Variable| Some(probe.read(variable)));
        own.bounds(&|_| Bounds::UNKNOWN).only() != Some(0.0)
    }
}

/// The `q` of a formula that has `if(q, 0, …)`.
fn condition_for_none(text: &str) -> Option<&str> {
    let inside = text.split_once("if(")?.1;
    let mut depth = 0;
    let comma = inside.find(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ',' && depth == 0
    })?;
    let then = inside[comma + 1..].split(',').next()?;
    (then.trim().parse() == Ok(0.0)).then(|| inside[..comma].trim())
}
