//! Whom a policy picks. Each agent draws its own place in the queue, so a wider campaign reaches the same agents and more.

use crate::compiler::FormulaId;
use crate::engine::Simulation;
use crate::engine::blocks::{BLOCK, Scratch, ranges};
use crate::engine::outlook::Known;
use crate::engine::values::Subject;
use crate::error::Result;
use crate::formula::{Bounds, share_of};
use crate::model::{Hold, Model, Policy, Time};
use crate::population::{Amount, rank_of};
use crate::random::{CERTAIN, Key, Salt, round_fairly, threshold};

/// One occasion on which a policy picks.
#[derive(Clone, Copy)]
pub(super) struct Round<'m> {
    pub index: usize,
    pub policy: &'m Policy,
    pub key: Key,
}

impl Simulation {
    /// The most that a policy can pick in this step.
    pub(super) fn allowance(&self, model: &Model, round: Round<'_>) -> Result<usize> {
        let Some(per_day) = round.policy.per_day else { return Ok(usize::MAX) };
        let key = round.key.salted(const { Salt::of("per day") });
        Ok(round_fairly(self.draw_value(model, per_day, Subject::NOBODY, key)? * model.dt, key) as usize)
    }

    /// In rising order, and how many more qualified. `leads` are the only candidates, if it has any origin.
    pub(super) fn pick(
        &self,
        model: &Model,
        round: Round<'_>,
        leads: Option<Vec<u32>>,
        allowance: usize,
    ) -> Result<(Vec<u32>, usize)> {
        let Round { policy, key, .. } = round;
        let reached: Vec<bool> =
            (0..).zip(&model.disease.rules).map(|(state, rules)| policy.reaches(state) && !rules.dead).collect();
        let (mut most, mut share) = (allowance, None);
        match policy.selection.amount {
            Amount::Count(count) => {
                let key = key.salted(const { Salt::of("count") });
                most = most.min(round_fairly(self.draw_value(model, count, Subject::NOBODY, key)?, key) as usize);
            }
            Amount::Share(formula) => share = Some(self.value(model, formula, Subject::NOBODY)?),
            Amount::All | Amount::Chance(_) => {}
        }
        if most == 0 && policy.hold != Hold::Standing {
            return Ok((Vec::new(), 0));
        }
        let is_reached = |&agent: &u32| reached[self.agents.state(agent)];
        let place = |agent: u32| self.day.at[agent as usize] as usize;
        let takes_any = share.is_none() && policy.selection.first.is_none() && policy.hold != Hold::Standing;
        let mut queue = match (leads, &policy.time, model.town()) {
            (Some(leads), ..) => self.qualified(model, round, leads.into_iter().filter(is_reached).collect())?,
            (_, Time::AtPlaces { types, .. }, Some(town)) => {
                let served: Vec<bool> = town.plan.places.iter().map(|place| types[usize::from(place.kind)]).collect();
                let present =
                    self.day.present.iter().copied().filter(|agent| served[place(*agent)] & is_reached(agent));
                self.qualified(model, round, present.collect())?
            }
            _ if takes_any && most < usize::MAX => self.enough_qualified(model, round, &reached, most)?,
            _ => self.qualified(model, round, self.listed_or_found(model, &reached))?,
        };
        let front_of = |queue: &[u32]| {
            let wanted = share.map_or(most, |share| most.min(share_of(share, queue.len() as f64) as usize));
            self.front_of(model, round, queue, wanted)
        };
        let mut picked = Vec::new();
        if matches!(policy.time, Time::AtPlaces { .. }) {
            queue.sort_unstable_by_key(|&agent| place(agent));
            for queue in queue.chunk_by(|&one, &other| place(one) == place(other)) {
                picked.extend(front_of(queue)?);
            }
        } else {
            picked = front_of(&queue)?;
        }
        picked.sort_unstable();
        let left = queue.len() - picked.len();
        Ok((picked, left))
    }

    /// Those who meet the policy's condition, win its chance, and have not had from it all that they can.
    fn qualified(&self, model: &Model, round: Round<'_>, mut agents: Vec<u32>) -> Result<Vec<u32>> {
        let (policy, roll) = (round.policy, &self.policies[round.index].roll);
        let luck = |agent: u32| round.key.child(agent.into()).draw(0);
        if let Amount::Chance(chance) = policy.selection.amount {
            let ceiling = self.ceiling_of(model, chance);
            agents.retain(|&agent| luck(agent) < ceiling);
        }
        if policy.test.is_some() {
            agents.retain(|&agent| roll.testable_from.get(agent) <= self.step);
        }
        if policy.vaccine.is_some() {
            agents.retain(|&agent| roll.times.get(agent) == 0);
        }
        // A new lead starts an agent's days afresh. Picking it again in every step would never let it go.
        if matches!(policy.hold, Hold::Days(_)) && policy.leads.is_none() {
            agents.retain(|&agent| !self.is_under(round.index, agent));
        }
        if let Some(condition) = policy.selection.condition {
            let mut holds = self.values(model, condition, &agents)?.into_iter();
            agents.retain(|_| holds.next() != Some(0.0));
        }
        if let Amount::Chance(chance) = policy.selection.amount {
            let mut chances = self.values(model, chance, &agents)?.into_iter();
            agents.retain(|&agent| chances.next().is_some_and(|chance| luck(agent) < threshold(chance)));
        }
        Ok(agents)
    }

    /// The threshold above which a draw fails a chance, whoever the agent is.
    pub(in crate::engine) fn ceiling_of(&self, model: &Model, chance: FormulaId) -> u32 {
        let of_state = |state| self.bounds(model, Some(chance), (state, state), Known::NOTHING, Bounds::UNKNOWN);
        let bounds = (0..model.disease.rules.len() as u8).map(of_state).reduce(Bounds::join).unwrap_or(Bounds::UNKNOWN);
        if bounds.high.is_nan() { CERTAIN } else { threshold(bounds.high * (1.0 + 1e-12)) }
    }

    /// A front part of the queue that holds at least `wanted`, or all of it. A few doses then cost no pass over everyone's formulas.
    fn enough_qualified(&self, model: &Model, round: Round<'_>, reached: &[bool], wanted: usize) -> Result<Vec<u32>> {
        let candidates: u32 = self.counts.iter().zip(reached).filter(|(_, is)| **is).map(|(count, _)| count).sum();
        let mut share = 2.0 * (wanted as f64 + 8.0) / f64::from(candidates);
        while share < 0.25 {
            let (limit, mut front) = ((share * f64::from(u32::MAX)) as u32, Vec::new());
            Scratch::with(|scratch| {
                for block in ranges(0..self.agents.states.len(), BLOCK) {
                    let (flags, start) = (&mut scratch.flags[..block.len()], block.start as u32);
                    self.vectors.flag_lanes_below(round.key, start, limit, flags);
                    front.extend(self.vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|index| start + index));
                }
            });
            front.retain(|&agent| reached[self.agents.state(agent)]);
            let front = self.qualified(model, round, front)?;
            if front.len() >= wanted {
                return Ok(front);
            }
            share *= 8.0;
        }
        self.qualified(model, round, self.listed_or_found(model, reached))
    }

    /// Those who have a place under a standing policy keep it. Then come the highest by `first`, and then luck decides.
    pub(super) fn front_of(&self, model: &Model, round: Round<'_>, queue: &[u32], wanted: usize) -> Result<Vec<u32>> {
        let (first, is_standing) = (round.policy.selection.first, round.policy.hold == Hold::Standing);
        if wanted >= queue.len() {
            return Ok(queue.into());
        }
        if first.is_none() && !is_standing {
            let mut positions: Vec<u32> = queue.iter().map(|&agent| round.key.bits(agent)).collect();
            let first_left_out = *positions.select_nth_unstable(wanted).1;
            return Ok(queue.iter().copied().filter(|&agent| round.key.bits(agent) < first_left_out).collect());
        }
        let values = first.map_or_else(|| Ok(vec![0.0; queue.len()]), |first| self.values(model, first, queue))?;
        let ticket = |(&agent, value): (&u32, f64)| {
            let is_new = !(is_standing && self.is_under(round.index, agent));
            u128::from(is_new) << 127 | rank_of(value, round.key.bits(agent))
        };
        let tickets: Vec<u128> = queue.iter().zip(values).map(ticket).collect();
        let first_left_out = *tickets.clone().select_nth_unstable(wanted).1;
        Ok(queue.iter().zip(tickets).filter(|(_, ticket)| *ticket < first_left_out).map(|(&agent, _)| agent).collect())
    }
}
