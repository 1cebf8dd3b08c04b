//! Tries contacts against the rule, with as few formulas as the bounds allow.

use super::{ContactBounds, Exposure, Rule};
use crate::blocks::Trial;
use crate::context::{Context, Known, ProbabilityBound, Setting};
use crate::error::Result;
use crate::formula::Subject;
use crate::memory::{self, Purpose};
use crate::random::is_below;
use crate::rows::{LANES, list_wanted};

/// Transmission in one layer, as things stand.
#[derive(Clone, Copy)]
pub(crate) struct Transmission<'a> {
    pub context: &'a Context<'a>,
    pub rule: Rule,
    pub bounds: &'a ContactBounds,
    /// For each state, whether any layer can infect an agent in it.
    pub susceptible: &'a [bool],
    /// The type of the place where the contacts happen, in a layer that has places.
    pub place_type: Option<usize>,
}

impl Transmission<'_> {
    /// The transition by which a source in this state would infect the other of the pair, and the probability.
    #[inline(always)]
    pub fn probability(&self, pair: Subject, source_state: usize) -> Result<Option<(usize, f64)>> {
        let context = self.context;
        let model = context.disease.model();
        for index in self.bounds.open_transitions(model, context.disease.state(pair.agent), source_state) {
            let transition = &model.infections[index];
            let bound = &self.bounds.by_transition[index];
            if !bound.is_exact && !context.holds(transition.when, pair)? {
                continue;
            }
            let damping = if self.is_damped() { self.damping(pair)? } else { 1.0 };
            if bound.is_exact && damping == 1.0 {
                return Ok(Some((index, bound.most)));
            }
            let product = self.rule.product(context, transition, pair)?;
            return Ok(Some((index, self.rule.probability_of(product, damping, context.clock.dt()))));
        }
        Ok(None)
    }

    /// Whether a policy may lower the probability of some contacts and not of others.
    #[inline(always)]
    fn is_damped(&self) -> bool {
        let restrictions = self.context.restrictions;
        let differs_by_group =
            || !restrictions.place_types().is_empty() || restrictions.on_layer(self.rule.layer).is_capped();
        restrictions.damps_agents() || (self.rule.is_pooled && differs_by_group())
    }

    #[inline(never)]
    fn damping(&self, pair: Subject) -> Result<f64> {
        let context = self.context;
        let here = context.restrictions.on_place_type(self.place_type);
        let cap = f64::from(here.cap.min(context.restrictions.on_layer(self.rule.layer).cap));
        let others = pair.measure - 1.0;
        let mut factor = here.scale;
        // In a group above the cap, each pair meets with the same probability.
        if self.rule.is_pooled && cap < others {
            factor *= cap / others;
        }
        context.policies.damp(context, Setting { layer: self.rule.layer, place_type: self.place_type }, pair, factor)
    }

    /// Tries one contact, with a source in this state.
    #[inline(always)]
    pub fn try_one(&self, trial: Trial, source_state: usize, exposures: &mut Vec<Exposure>) -> Result<()> {
        if trial.pair.agent != trial.pair.source
            && let Some((transition, probability)) = self.probability(trial.pair, source_state)?
            && is_below(trial.draw, probability)
        {
            memory::reserve(exposures, 1, Purpose::Exposures)?;
            exposures.push(Exposure::of_trial(trial, self.rule.layer, transition, probability));
        }
        Ok(())
    }

    /// [`Transmission::try_one`] for each contact between named partners, with the formulas worked out in columns.
    pub fn try_all(&self, trials: &mut [Trial], source_state: usize, exposures: &mut Vec<Exposure>) -> Result<()> {
        let disease = self.context.disease;
        let state = |trial: &Trial| disease.state(trial.pair.agent);
        if self.susceptible.iter().filter(|&&is_susceptible| is_susceptible).count() > 1 {
            trials.sort_by_key(state);
        }
        for alike in trials.chunk_by(|one, next| state(one) == state(next)) {
            let Some(index) = self.bounds.open_transitions(disease.model(), state(&alike[0]), source_state).next()
            else {
                continue;
            };
            if disease.model().infections[index].when.is_some() {
                // Its condition may hand a pair on to a later transition.
                alike.iter().try_for_each(|&trial| self.try_one(trial, source_state, exposures))?;
            } else {
                alike.chunks(LANES).try_for_each(|trials| self.try_column(trials, index, source_state, exposures))?;
            }
        }
        Ok(())
    }

    fn try_column(
        &self,
        trials: &[Trial],
        transition: usize,
        source_state: usize,
        exposures: &mut Vec<Exposure>,
    ) -> Result<()> {
        let context = self.context;
        let rule = self.rule;
        let dt = context.clock.dt();
        let values = &mut [0.0; LANES][..trials.len()];
        rule.fill_products(context, &context.disease.model().infections[transition], trials, values);
        let dampings = &mut [1.0; LANES][..trials.len()];
        if self.is_damped() {
            context.policies.damp_all(context, rule.layer, trials, dampings);
        }
        // Each product gives way to its probability. NaN marks a contact to try on its own, which finds any error.
        let judge = |(row, (trial, value)): (usize, (&Trial, &mut f64))| {
            let is_odd = (*value * dampings[row]).is_nan() | (trial.pair.agent == trial.pair.source);
            *value = if is_odd { f64::NAN } else { rule.probability_of(*value, dampings[row], dt) };
            (row as u8, is_odd | is_below(trial.draw, *value))
        };
        let mut room = [0; LANES];
        for &row in list_wanted(&mut room, trials.iter().zip(&mut *values).enumerate().map(judge)) {
            let trial = trials[usize::from(row)];
            let probability = values[usize::from(row)];
            if probability.is_nan() {
                self.try_one(trial, source_state, exposures)?;
            } else {
                exposures.push(Exposure::of_trial(trial, rule.layer, transition, probability));
            }
        }
        Ok(())
    }

    /// The transition by which a source in this state infects any susceptible agent for whom it draws below its
    /// ceiling, if there is one, and the probability.
    pub fn certain_transition(&self, source_state: usize) -> Option<(usize, f64)> {
        let shared = self.bounds.transmitting(source_state);
        let mut susceptible = (0..self.susceptible.len()).filter(|&state| self.susceptible[state]);
        let state = susceptible.next()?;
        // A source that is susceptible itself could meet itself.
        if susceptible.next().is_some() || state == source_state || !shared.is_exact || self.is_damped() {
            return None;
        }
        let index = self.bounds.open_transitions(self.context.disease.model(), state, source_state).next()?;
        let own = self.bounds.by_transition[index];
        (own.ceiling == shared.ceiling).then_some((index, own.most))
    }

    /// A bound on these infection transitions, which is tighter than the layer's as more is known.
    pub fn bound(&self, transitions: impl Iterator<Item = usize>, known: Known) -> ProbabilityBound {
        let all = &self.context.disease.model().infections;
        ProbabilityBound::over(transitions.map(|index| self.rule.bound(self.context, &all[index], known)))
    }
}
