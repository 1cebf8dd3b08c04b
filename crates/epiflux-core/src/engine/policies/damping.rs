//! How policies lower the chance of one contact, and keep agents from moving.
//!
//! Every factor is at most 1 and comes after the layer's own chance. So the ceilings on the draws stay as they are,
//! and a policy of no strength changes no bit.

use super::Measures;
use crate::engine::Simulation;
use crate::engine::values::Subject;
use crate::error::Result;
use crate::model::Model;
use crate::random::{Key, LANES, Salt, threshold};

impl Simulation {
    /// Whether [`Simulation::damping`] can be below 1.
    pub(super) fn is_anything_damped(&self, model: &Model) -> bool {
        let mut layers = model.layers.iter().zip(&self.outlook.layers);
        self.policies.iter().any(|status| !status.roll.held.is_empty() || status.roll.protects_anyone)
            || self.outlook.place_types.iter().any(|measures| *measures != Measures::default())
            || layers.any(|(layer, outlook)| layer.pooled && outlook.measures.cap < u32::MAX)
    }

    /// The factor on one contact's chance or rate.
    #[inline(never)]
    pub(in crate::engine) fn damping(&self, model: &Model, layer: usize, subject: Subject) -> Result<f64> {
        let rules = &model.layers[layer];
        let place_type = rules.kind.day().map(|day| day.type_of(self.day.at[subject.own as usize]));
        let here = place_type.and_then(|kind| self.outlook.place_types.get(kind)).copied().unwrap_or_default();
        let (mut factor, cap) = (here.scale, here.cap.min(self.outlook.layers[layer].measures.cap));
        // In a group above the cap, each pair meets with the same chance.
        if rules.pooled && f64::from(cap) < subject.measure - 1.0 {
            factor *= f64::from(cap) / (subject.measure - 1.0);
        }
        for (index, (policy, status)) in model.policies.iter().zip(&self.policies).enumerate() {
            for (agent, factors) in [(subject.source, &policy.transmission), (subject.own, &policy.susceptibility)] {
                if !factors.is_empty() && !status.roll.held.is_empty() && self.is_under(index, agent) {
                    factor *= self.value_or_one(model, factors.at(layer, place_type), Subject::agent(agent))?;
                }
            }
            if status.roll.protects_anyone {
                factor *= 1.0 - self.protection(model, index, subject.own);
            }
        }
        Ok(factor)
    }

    /// [`Simulation::damping`] for at most [`LANES`] contacts between named partners, or NaN where it may fail.
    /// `factors` start at 1.
    pub(in crate::engine) fn fill_damping(
        &self,
        model: &Model,
        layer: usize,
        subject: impl Fn(usize) -> Subject,
        factors: &mut [f64],
    ) {
        for (index, (policy, status)) in model.policies.iter().zip(&self.policies).enumerate() {
            for (is_source, formulas) in [(true, &policy.transmission), (false, &policy.susceptibility)] {
                let Some(id) = formulas.at(layer, None).filter(|_| !status.roll.held.is_empty()) else { continue };
                let agent = |row| if is_source { subject(row).source } else { subject(row).own };
                let (values, until) = (&mut [0.0; LANES][..factors.len()], &mut [0; LANES][..factors.len()]);
                until.iter_mut().enumerate().for_each(|(row, until)| *until = status.roll.until.get(agent(row)));
                self.fill_values(self.outlook.formula(id), |row| Subject::agent(agent(row)), values);
                let need = model.formula(id).need;
                for ((factor, &value), &until) in factors.iter_mut().zip(&*values).zip(&*until) {
                    let value = if need.allows(value) { value } else { f64::NAN };
                    *factor *= [1.0, value][usize::from(until >= self.coming_step)];
                }
            }
            if status.roll.protects_anyone {
                (0..factors.len()).for_each(|row| status.roll.efficacy.prefetch(subject(row).own));
                for (row, factor) in factors.iter_mut().enumerate() {
                    *factor *= 1.0 - self.protection(model, index, subject(row).own);
                }
            }
        }
    }

    /// Whether any agent may be kept from moving.
    pub(in crate::engine) fn is_movement_restricted(&self, model: &Model) -> bool {
        let mut policies = model.policies.iter().zip(&self.policies);
        self.outlook.damped
            && policies.any(|(policy, status)| policy.movement.is_some() && !status.roll.held.is_empty())
    }

    /// Whether a policy keeps this agent where it is. Its draws are those in `lane` of `key`.
    pub(in crate::engine) fn is_kept_in(&self, model: &Model, agent: u32, (key, lane): (Key, u32)) -> Result<bool> {
        for (index, policy) in model.policies.iter().enumerate() {
            if let Some(chance) = policy.movement.filter(|_| self.is_under(index, agent))
                && key.salted(policy.salt).salted(const { Salt::of("movement") }).draw(lane)
                    >= threshold(self.value(model, chance, Subject::agent(agent))?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
