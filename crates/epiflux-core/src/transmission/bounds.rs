//! Bounds on the probability that a contact in one layer infects, by transition and by state.

use super::Rule;
use crate::context::{Context, Known, ProbabilityBound};
use crate::disease::{DiseaseModel, InfectionTransition};
use crate::formula::Bounds;

#[derive(Clone, Debug, Default)]
pub(crate) struct ContactBounds {
    /// For each infection transition.
    pub(super) by_transition: Vec<ProbabilityBound>,
    /// For each infection transition, the greatest product of all factors but the source's own. NaN if it is unknown.
    pub(super) besides_source: Vec<f64>,
    transmitting: Vec<ProbabilityBound>,
    acquiring: Vec<ProbabilityBound>,
}

impl ContactBounds {
    /// `measure` is the range of the links' weights or the groups' sizes.
    pub fn new(context: &Context<'_>, rule: Rule, measure: Bounds) -> Self {
        let model = context.disease.model();
        let known = Known::measuring(measure);
        let by_transition: Vec<_> = model.infections.iter().map(|each| rule.bound(context, each, known)).collect();
        let by_state = |party: fn(&InfectionTransition) -> u8| {
            let of_state = |state| {
                let transitions = model.infections.iter().zip(&by_transition);
                ProbabilityBound::over(transitions.filter(|(each, _)| party(each) == state).map(|(_, bound)| *bound))
            };
            (0..model.rules.len() as u8).map(of_state).collect()
        };
        let besides_source = |each| rule.bounds_besides_source(context, each, known).high;
        Self {
            transmitting: by_state(|transition| transition.source),
            acquiring: by_state(|transition| transition.from),
            besides_source: model.infections.iter().map(besides_source).collect(),
            by_transition,
        }
    }

    /// That an agent in this state infects one whom it meets.
    #[inline(always)]
    pub fn transmitting(&self, state: usize) -> ProbabilityBound {
        self.transmitting[state]
    }

    /// That an agent in this state is infected by one whom it meets.
    #[inline(always)]
    pub fn acquiring(&self, state: usize) -> ProbabilityBound {
        self.acquiring[state]
    }

    /// For each state, whether an agent in it can be infected in this layer.
    pub fn susceptible_states(&self) -> Vec<bool> {
        self.acquiring.iter().map(|bound| bound.is_possible()).collect()
    }

    /// The threshold at or above which a draw fails, whoever meets.
    pub fn ceiling(&self) -> u32 {
        self.by_transition.iter().map(|bound| bound.ceiling).max().unwrap_or(0)
    }

    /// Whether no contact needs a formula.
    pub fn are_exact(&self) -> bool {
        self.by_transition.iter().all(|bound| bound.is_exact)
    }

    /// The transitions by which a source in one state may now infect an agent in another, in the order in which they
    /// are tried.
    #[inline(always)]
    pub(super) fn open_transitions(
        &self,
        model: &DiseaseModel,
        state: usize,
        source_state: usize,
    ) -> impl Iterator<Item = usize> {
        let is_open = move |&index: &usize| {
            usize::from(model.infections[index].source) == source_state && !self.by_transition[index].is_closed
        };
        model.rules[state].infections.iter().copied().filter(is_open)
    }
}
