//! A ceiling for each source. Where sources differ in infectiousness, one for all would be that of the worst
//! superspreader.

use super::Transmission;
use crate::blocks::BLOCK;
use crate::context::Context;
use crate::disease::InfectionTransition;
use crate::formula::{Bounds, Expr, Subject};
use crate::random::CERTAIN;

/// The formulas of infectiousness of the sources in one state. There are none if they are alike for all.
pub(crate) struct Infectiousness<'a>(Vec<&'a Expr>);

impl<'a> Infectiousness<'a> {
    pub fn of(context: &Context<'a>, state: usize) -> Self {
        let formulas = context.parts.formulas;
        let formula = |transition: &InfectionTransition| {
            transition.infectiousness.map_or(&Expr::Constant(1.0), |id| formulas.get(id))
        };
        let transitions = context.disease.model().infections.iter().filter(|each| usize::from(each.source) == state);
        if transitions.clone().all(|transition| formula(transition).constant().is_some()) {
            return Self(Vec::new());
        }
        let mut formulas: Vec<&Expr> = transitions.map(formula).collect();
        formulas.dedup();
        Self(formulas)
    }

    /// Each source's greatest, or nothing if they are alike. One that is not valid counts as infinite, so that its
    /// contacts are tried and find the error.
    pub fn fill(&self, context: &Context<'_>, sources: &[u32], greatest: &mut Vec<f64>) {
        greatest.clear();
        greatest.resize(if self.0.is_empty() { 0 } else { sources.len() }, 0.0);
        for formula in &self.0 {
            let values = &mut [0.0; BLOCK][..sources.len()];
            context.fill_unchecked(formula, |row| Subject::source(sources[row]), values);
            for (greatest, &mut value) in greatest.iter_mut().zip(values) {
                *greatest = if value >= 0.0 { value.max(*greatest) } else { f64::INFINITY };
            }
        }
    }
}

impl Transmission<'_> {
    /// The ceiling of each source in this state, from what [`Infectiousness::fill`] gave.
    pub fn fill_ceilings(&self, state: usize, infectiousness: &[f64], ceilings: &mut [u32]) {
        let shared = self.bounds.transmitting(state).ceiling;
        if infectiousness.is_empty() {
            return ceilings.fill(shared);
        }
        let transitions = self.context.disease.model().infections.iter().zip(&self.bounds.besides_source);
        let own = transitions.filter(|(transition, _)| usize::from(transition.source) == state);
        let rest = Bounds::around(own.map(|(_, rest)| *rest)).high;
        let unit = rest * self.rule.greatest_slope(self.context.clock.dt()) * (1.0 + 1e-12) * f64::from(CERTAIN);
        self.context.machine.vectors.widen(
            #[inline(always)]
            move || {
                for (ceiling, factor) in ceilings.iter_mut().zip(infectiousness) {
                    // A NaN, from an unknown bound or from 0 × infinity, gives way to the shared ceiling.
                    let own = unit * factor + 1.0;
                    let lower = if own < f64::from(shared) { own } else { shared.into() };
                    // Adding 2^52 rounds it, and leaves it in the lowest bits.
                    *ceiling = (lower + (1_u64 << 52) as f64).to_bits() as u32;
                }
            },
        );
    }
}
