//! What a policy does to the agents whom it picks.

use super::picks::Round;
use super::roll::Grounds;
use crate::compiler::{FormulaId, steps_in};
use crate::engine::values::Subject;
use crate::engine::{Cause, Simulation};
use crate::error::Result;
use crate::formula::{Field, Variable};
use crate::model::{Counted, Hold, Model, Policy, Test};
use crate::population::Amount;
use crate::random::{Key, Salt, round_fairly, threshold};

impl Simulation {
    pub(in crate::engine) fn apply_policy(&mut self, model: &Model, index: usize) -> Result<()> {
        let policy = &model.policies[index];
        let outing = model.day().zip(self.day.outing).map(|((_, day), outing)| day.outings[outing].salt);
        let key = outing.map_or(self.step_key, |salt| self.step_key.salted(salt)).salted(policy.salt);
        let round = Round { index, policy, key };
        if policy.hold == Hold::Standing {
            return self.review_standing(model, round);
        }
        let leads = policy.leads.as_ref().map(|leads| self.follow_leads(model, round, leads)).transpose()?;
        // A result that comes today frees its agent to be tested today.
        self.deliver_results(model, round)?;
        let (is_on, mut allowance) = (self.policies[index].is_on(), 0);
        // A course that has begun is completed, even after the policy has stopped.
        if is_on || self.policies[index].roll.has_work_due() {
            allowance = self.allowance(model, round)?;
            allowance -= self.give_later_shots(model, round, allowance)?;
        }
        if is_on {
            for agent in self.pick(model, round, leads, allowance)?.0 {
                self.policies[index].fired = true;
                match &policy.test {
                    Some(test) => self.take_test(model, round, test, agent)?,
                    None => self.act(model, round, agent)?,
                }
            }
            self.deliver_results(model, round)?;
        }
        policy.vaccine.as_ref().map_or(Ok(()), |vaccine| self.start_protection(model, round, vaccine))
    }

    /// A number of days for one agent, fairly rounded to steps. With no formula it is 0.
    pub(super) fn draw_steps(&self, model: &Model, days: Option<FormulaId>, agent: u32, key: Key) -> Result<u32> {
        let days = days.map_or(Ok(0.0), |days| self.draw_value(model, days, Subject::agent(agent), key))?;
        Ok(round_fairly(days / model.dt, key))
    }

    pub(in crate::engine) fn is_alive(&self, model: &Model, agent: u32) -> bool {
        !model.disease.rules[self.agents.state(agent)].dead
    }

    /// The sample decides the result, whatever becomes of the agent before that comes.
    fn take_test(&mut self, model: &Model, round: Round<'_>, test: &Test, agent: u32) -> Result<()> {
        let (key, has_it) = (round.key.child(agent.into()), test.finds[self.agents.state(agent)]);
        let accuracy = if has_it { test.sensitivity } else { test.specificity };
        let is_right = key.salted(const { Salt::of("result") }).draw(0)
            < threshold(self.value_or_one(model, accuracy, Subject::agent(agent))?);
        let delay = self.draw_steps(model, test.delay, agent, key.salted(const { Salt::of("result's delay") }))?;
        let (due, mut pause) = (self.step.saturating_add(delay), 0);
        if is_right == has_it {
            pause = steps_in(self.value(model, test.again_after, Subject::agent(agent))?, model.dt) as u32;
            self.policies[round.index].roll.results.file(due, agent);
        }
        let status = &mut self.policies[round.index];
        status.roll.testable_from.set(agent, due.saturating_add(pause).max(self.step + 1));
        status.count(Counted::Tests, 1);
        Ok(())
    }

    /// Results come even after the policy has stopped. One for the dead still counts, and still leads to its contacts.
    fn deliver_results(&mut self, model: &Model, round: Round<'_>) -> Result<()> {
        for agent in self.policies[round.index].roll.results.take_due(self.step) {
            self.policies[round.index].count(Counted::Diagnoses, 1);
            if self.is_alive(model, agent) {
                self.act(model, round, agent)?;
            } else {
                self.note_action(round, agent);
            }
        }
        Ok(())
    }

    pub(super) fn act(&mut self, model: &Model, round: Round<'_>, agent: u32) -> Result<()> {
        let (Round { index, policy, .. }, key) = (round, round.key.child(agent.into()));
        self.note_action(round, agent);
        if let Some(vaccine) = &policy.vaccine {
            self.give_shot(model, round, vaccine, agent)?;
        }
        if let Hold::Days(days) = policy.hold {
            let steps = self.draw_steps(model, Some(days), agent, key.salted(const { Salt::of("days") }))?;
            self.hold(index, agent, self.coming_step.saturating_add(steps) - 1);
        }
        self.assign(model, Subject::agent(agent), &policy.assignments, key)?;
        for &(state, condition) in &policy.becomes {
            if self.holds(model, condition, agent)? {
                if self.agents.states[agent as usize] != state {
                    self.unlist(model, agent);
                    self.enter(model, agent, state, Cause::Policy(index as u16))?;
                }
                break;
            }
        }
        Ok(())
    }

    fn note_action(&mut self, round: Round<'_>, agent: u32) {
        let status = &mut self.policies[round.index];
        status.fired = true;
        status.count(Counted::Picked, 1);
        status.roll.times.set(agent, status.roll.times.get(agent) + 1);
        status.roll.last.set(agent, self.step);
        self.name_to_policies(&round.policy.followers, agent);
    }

    #[inline(always)]
    pub(in crate::engine) fn name_to_policies(&mut self, followers: &[usize], agent: u32) {
        followers.iter().for_each(|&follower| self.policies[follower].roll.inbox.push(agent));
    }

    /// Puts an agent under a policy up to this step, unless it already is for longer.
    fn hold(&mut self, index: usize, agent: u32, until: u32) {
        let roll = &mut self.policies[index].roll;
        if until >= self.coming_step {
            // Only `count_held` sets it back to 0, and takes the agent off the list as it does.
            if roll.until.get(agent) == 0 {
                roll.held.push(agent);
            }
            roll.until.set(agent, until.max(roll.until.get(agent)));
            roll.all_held_until = roll.all_held_until.min(until);
            self.outlook.damped = true;
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn is_under(&self, index: usize, agent: u32) -> bool {
        self.policies[index].roll.until.get(agent) >= self.coming_step
    }

    /// Makes those who now qualify the only ones under a standing policy. Their draws do not depend on the step.
    fn review_standing(&mut self, model: &Model, round: Round<'_>) -> Result<()> {
        let (index, is_on) = (round.index, self.policies[round.index].is_on());
        let grounds = self.lasting_grounds(round.policy).filter(|_| is_on);
        if grounds.is_some() && grounds == self.policies[index].roll.grounds {
            return Ok(());
        }
        let lasting = Round { key: self.key.salted(round.policy.salt), ..round };
        let (picked, waiting) = if is_on { self.pick(model, lasting, None, usize::MAX)? } else { (Vec::new(), 0) };
        for &agent in &picked {
            if !self.is_under(index, agent) {
                self.note_action(round, agent);
            }
        }
        let status = &mut self.policies[index];
        status.count(Counted::Waiting, waiting);
        let roll = &mut status.roll;
        roll.held.iter().for_each(|&agent| roll.until.set(agent, 0));
        picked.iter().for_each(|&agent| roll.until.set(agent, u32::MAX));
        (roll.held, roll.grounds, roll.all_held_until) = (picked, grounds, 0);
        Ok(())
    }

    /// `None` if the pick can change while the formulas, the traits and the living stay as they are.
    fn lasting_grounds(&self, policy: &Policy) -> Option<Grounds> {
        let formulas: Vec<_> = policy.selection.formulas().map(|id| self.outlook.formula(id).clone()).collect();
        let varies = |read| !matches!(read, Variable::Agent(_, Field::Trait(_)));
        let is_lasting = policy.states.is_empty()
            && !matches!(policy.selection.amount, Amount::Count(_))
            && !formulas.iter().any(|formula| formula.reads(varies));
        let traits = self.world.version_of(&formulas);
        let version = [traits, self.world.agents().into(), self.living.into(), self.agents.revivals];
        is_lasting.then_some((formulas, version))
    }

    /// Lets go of those whose days are over, and counts the rest. It comes after the morning's policies.
    pub(in crate::engine) fn count_held(&mut self, model: &Model) {
        let (states, now) = (&self.agents.states, self.coming_step);
        let deaths = u64::from(self.world.agents() - self.living) + self.agents.revivals;
        for status in &mut self.policies {
            let roll = &mut status.roll;
            if std::mem::replace(&mut roll.deaths_seen, deaths) != deaths || roll.all_held_until < now {
                roll.all_held_until = u32::MAX;
                roll.held.retain(|&agent| {
                    let until = roll.until.get(agent);
                    let stays = until >= now && !model.disease.rules[usize::from(states[agent as usize])].dead;
                    if stays {
                        roll.all_held_until = roll.all_held_until.min(until);
                    } else {
                        roll.until.set(agent, 0);
                    }
                    stays
                });
            }
            status.count(Counted::Under, status.roll.held.len());
        }
        self.outlook.damped = self.is_anything_damped(model);
    }
}
