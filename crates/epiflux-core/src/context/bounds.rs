//! Bounds on formulas over all the agents whom they could be asked about.
//!
//! A draw at or above the bound of its probability fails whoever the agents are, so most draws need no formula. Those
//! below it are kept or rejected with the true probability, which is thinning.

use super::Context;
use crate::clock::Order;
use crate::compiler::FormulaId;
use crate::formula::{Bounds, Field, Party, Variable};
use crate::random::{CERTAIN, threshold};

/// The library's functions are monotonic only to within rounding.
const MARGIN: f64 = 1.0 + 1e-12;

/// An upper bound on a probability.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ProbabilityBound {
    pub most: f64,
    /// The threshold of `most`.
    pub ceiling: u32,
    /// Whether the probability is `most` for everyone.
    pub is_exact: bool,
    /// Whether its condition holds for no one.
    pub is_closed: bool,
}

impl ProbabilityBound {
    const CLOSED: Self = Self { most: 0.0, ceiling: 0, is_exact: true, is_closed: true };

    /// `probability` is unknown if its formula can leave its range. Every draw then reaches it, and finds the error.
    pub fn new(condition: Bounds, probability: Bounds) -> Self {
        let is_exact = condition.truth() == Some(true) && probability.only().is_some();
        let most = match condition.truth() {
            Some(false) => return Self::CLOSED,
            _ if probability.is_unknown() => 1.0,
            _ if is_exact => probability.high,
            _ => (probability.high * MARGIN).min(1.0),
        };
        Self { most, ceiling: threshold(most), is_exact, is_closed: false }
    }

    /// A bound on each of several.
    pub fn over(all: impl Iterator<Item = Self>) -> Self {
        let larger = |one: Self, other: Self| Self {
            is_exact: one.is_exact && other.is_exact,
            ..if one.most < other.most { other } else { one }
        };
        all.fold(Self::CLOSED, larger)
    }

    #[inline(always)]
    pub fn is_possible(self) -> bool {
        self.most > 0.0
    }
}

/// What is known of those whom a formula will be asked about, beside their states.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    /// In a contact, the one who may be infected.
    pub agent: Option<u32>,
    /// The range of the link's weight or the group's size.
    pub measure: Bounds,
    pub place: Option<u32>,
}

impl Known {
    pub const NOTHING: Self = Self::measuring(Bounds::UNKNOWN);

    pub const fn measuring(measure: Bounds) -> Self {
        Self { agent: None, measure, place: None }
    }
}

impl Context<'_> {
    /// The range of a formula for an agent and a source in these states. It is unknown unless every value in it is one
    /// that the formula may take. One that the file leaves out is 1.
    pub fn contact_bounds(&self, id: Option<FormulaId>, state: u8, source_state: u8, known: Known) -> Bounds {
        let Some(id) = id else { return Bounds::point(1.0) };
        let read = |variable| match (variable, known.agent) {
            (Variable::Agent(Party::Own, field), Some(agent)) => Bounds::point(self.field(agent, field)),
            (Variable::Agent(Party::Own, field), None) => self.field_bounds(field, state, known),
            (Variable::Agent(Party::Source, field), _) => self.field_bounds(field, source_state, known),
            _ => known.measure,
        };
        let bounds = self.formulas.get(id).bounds(&read);
        let need = self.formulas.stated(id).need;
        if need.allows(bounds.low) && need.allows(bounds.high) { bounds } else { Bounds::UNKNOWN }
    }

    /// As [`Context::contact_bounds`], for a formula about one agent in this state.
    pub fn bounds(&self, id: Option<FormulaId>, state: u8) -> Bounds {
        self.contact_bounds(id, state, state, Known::NOTHING)
    }

    /// The threshold at or above which a draw fails this chance, whoever the agent is.
    pub fn ceiling(&self, chance: FormulaId) -> u32 {
        let bounds = self.over_states(|state| self.bounds(Some(chance), state));
        if bounds.is_unknown() { CERTAIN } else { threshold(bounds.high * MARGIN) }
    }

    /// The range of a field over all agents at any time in this step.
    pub fn field_range(&self, field: Field) -> Bounds {
        self.over_states(|state| self.field_bounds(field, state, Known::NOTHING))
    }

    fn over_states(&self, bounds: impl Fn(u8) -> Bounds) -> Bounds {
        (0..self.disease.counts().len() as u8).map(bounds).reduce(Bounds::join).unwrap_or(Bounds::UNKNOWN)
    }

    /// The range of a field over all agents who are in `state` at any time in this step.
    fn field_bounds(&self, field: Field, state: u8, known: Known) -> Bounds {
        let timeline = self.clock.timeline();
        match field {
            Field::Trait(index) => {
                // Where agents take turns, a transition can take a trait past its bounds within the step. Bounds for a
                // known agent are used at once, before that can happen.
                let can_outgrow = timeline.order != Order::Synchronous
                    && known.agent.is_none()
                    && self.population.model().traits[usize::from(index)].set_by_transition;
                if can_outgrow { Bounds::FINITE } else { self.population.trait_bounds(index.into()) }
            }
            Field::State => Bounds::point(state.into()),
            Field::DaysSinceInfection if !self.disease.model().rules[usize::from(state)].infected => {
                Bounds::new(0.0, f64::INFINITY)
            }
            Field::DaysInState | Field::DaysSinceInfection => Bounds::new(0.0, f64::from(timeline.steps) * timeline.dt),
            Field::Under(_) | Field::Protection(_) => Bounds::new(0.0, 1.0),
            Field::Times(_) => Bounds::new(0.0, u32::MAX.into()),
            Field::DaysSince(_) => Bounds::new(0.0, f64::INFINITY),
            Field::X | Field::Y | Field::Degree(_) | Field::OfLayer(..) => self.layers.bounds(field, known.place),
        }
    }
}
