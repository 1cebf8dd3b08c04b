//! Shots, and the protection that they give.

use super::picks::Round;
use crate::engine::Simulation;
use crate::engine::values::Subject;
use crate::error::Result;
use crate::model::{Counted, Model, Vaccine};
use crate::random::Salt;

impl Simulation {
    /// Later shots come before first ones, and the longest overdue first. Gives the doses used.
    pub(super) fn give_later_shots(&mut self, model: &Model, round: Round<'_>, doses: usize) -> Result<usize> {
        let mut used = 0;
        while used < doses
            && let Some((step, mut due)) = self.policies[round.index].roll.next_shots.take_first(self.step)
        {
            due.retain(|&agent| self.is_alive(model, agent));
            let mut served = self.front_of(model, round, &due, doses - used)?;
            served.sort_unstable();
            for agent in due.into_iter().filter(|agent| served.binary_search(agent).is_err()) {
                self.policies[round.index].roll.next_shots.file(step, agent);
            }
            used += served.len();
            served.into_iter().try_for_each(|agent| self.act(model, round, agent))?;
        }
        Ok(used)
    }

    /// The shot is already counted in the agent's `times`.
    pub(super) fn give_shot(&mut self, model: &Model, round: Round<'_>, vaccine: &Vaccine, agent: u32) -> Result<()> {
        let key = round.key.child(agent.into());
        let onset = self.draw_steps(model, vaccine.onset, agent, key.salted(const { Salt::of("onset") }))?;
        let interval = self.draw_steps(model, vaccine.interval, agent, key.salted(const { Salt::of("interval") }))?;
        let status = &mut self.policies[round.index];
        status.count(Counted::Doses, 1);
        status.roll.onsets.file(self.step.saturating_add(onset), agent);
        if (status.roll.times.get(agent) as usize) < vaccine.efficacies.len() {
            status.roll.next_shots.file(self.step.saturating_add(interval.max(1)), agent);
        }
        Ok(())
    }

    pub(super) fn start_protection(&mut self, model: &Model, round: Round<'_>, vaccine: &Vaccine) -> Result<()> {
        while let Some((_, agents)) = self.policies[round.index].roll.onsets.take_first(self.step) {
            for agent in agents {
                let earlier = self.policies[round.index].roll.shots_in_effect.get(agent);
                let efficacy = self.value(model, vaccine.efficacies[earlier as usize], Subject::agent(agent))?;
                let roll = &mut self.policies[round.index].roll;
                roll.shots_in_effect.set(agent, earlier + 1);
                roll.protected_in.set(agent, self.coming_step);
                roll.efficacy.set(agent, (efficacy as f32).to_bits());
                roll.protects_anyone = true;
                self.outlook.damped = true;
            }
        }
        Ok(())
    }

    /// From 0 to 1. Under all-or-nothing each agent has one draw for life, so a second shot protects the same agents and more.
    pub(in crate::engine) fn protection(&self, model: &Model, index: usize, agent: u32) -> f64 {
        let (policy, roll) = (&model.policies[index], &self.policies[index].roll);
        let mut efficacy = f64::from(f32::from_bits(roll.efficacy.get(agent)));
        if efficacy == 0.0 {
            return 0.0;
        }
        if let Some(half_life) = roll.half_life {
            let days = f64::from(self.coming_step.saturating_sub(roll.protected_in.get(agent))) * model.dt;
            efficacy *= libm::exp2(-days / half_life);
        }
        if policy.vaccine.as_ref().is_some_and(|vaccine| vaccine.all_or_nothing) {
            let luck = self.key.salted(policy.salt).salted(const { Salt::of("take") }).unit(agent.into());
            return f64::from(luck < efficacy);
        }
        efficacy
    }
}
