//! When the cases of R0 are infected, where that matters.

use super::Remark;
use crate::compiler::in_days;
use crate::formula::Cycles;
use crate::model::{Model, Spread};
use crate::parameter::Shown;

/// An outbreak lives through many cycles of up to this many days, so their mean counts. A longer one is a season.
const LONGEST_CYCLE: f64 = 31.0;
/// Cycles that have no common length within this many of the longest are averaged over that long.
const MOST_ROUNDS: u32 = 12;

pub(super) struct Calendar {
    /// The steps over which all short cycles repeat.
    pub cycle: u32,
    /// Whether anything else changes with time.
    drifts: bool,
}

impl Calendar {
    pub fn of(model: &Model, spread: &Spread<'_>) -> Self {
        let disease = &model.disease;
        let of_layers = model
            .layers
            .iter()
            .flat_map(|layer| layer.formulas.iter().copied().chain(layer.meetings).chain([layer.strength.formula()]));
        let infections = disease
            .infections
            .iter()
            .map(|each| ([each.when, each.susceptibility, each.infectiousness], &each.outcome));
        let of_cases = disease.spontaneous_transitions().filter(|each| spread.is_infected[usize::from(each.from)]);
        let spontaneous = of_cases.chain(spread.driven.iter().map(|(each, _)| *each));
        let transitions = infections.chain(spontaneous.map(|each| ([each.when, each.amount, None], &each.outcome)));
        let of_transitions = transitions.flat_map(|(own, outcome)| {
            own.into_iter().flatten().chain(outcome.branches.iter().filter_map(|branch| branch.1))
        });
        let mut cycles = Cycles::default();
        of_layers.chain(of_transitions).for_each(|id| cycles.add(model.bound(id)));

        let (mut short, long): (Vec<f64>, Vec<f64>) =
            cycles.periods.iter().partition(|&period| period * model.dt() <= LONGEST_CYCLE + 1e-6);
        short.extend(model.layers.iter().filter_map(|layer| Some(layer.kind.cycle()? / model.dt())));
        Self { cycle: common_length(&short), drifts: cycles.drifts || !long.is_empty() }
    }

    pub fn remarks(&self, model: &Model) -> impl Iterator<Item = Remark> {
        let days = (f64::from(self.cycle) * model.dt() * 1e6).round() / 1e6;
        let cycle =
            format!("R0 is the mean over cases infected throughout a cycle of {}", in_days(&Shown(days).to_string()));
        let date = model.start_date().map_or(String::new(), |date| format!(", {date}"));
        let start = format!("R0 changes with time here, and this is that of a case at the start of the run{date}");
        [(self.cycle > 1).then(|| Remark::plain(cycle)), self.drifts.then(|| Remark::caveat(start))]
            .into_iter()
            .flatten()
    }
}

/// The fewest whole steps that hold each period a whole number of times.
fn common_length(periods: &[f64]) -> u32 {
    let longest = periods.iter().copied().fold(1.0, f64::max);
    let is_whole = |number: f64| (number - number.round()).abs() < 1e-6;
    let fits = |length: &f64| is_whole(*length) && periods.iter().all(|period| is_whole(length / period));
    let length = (1..=MOST_ROUNDS).map(|rounds| longest * f64::from(rounds)).find(fits);
    length.unwrap_or(longest * f64::from(MOST_ROUNDS)).round() as u32
}
