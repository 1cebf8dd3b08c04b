//! Picks a policy's agents. Each draws its own place in the queue, so a wider campaign reaches the same agents and more.

use super::state::PolicyState;
use super::tenure::Tenure;
use super::{Policy, Time};
use crate::blocks::{BLOCK, Scratch, ranges};
use crate::context::Context;
use crate::error::Result;
use crate::formula::{Expr, Field, Subject, Variable, share_of};
use crate::population::{Amount, rank_of};
use crate::random::{Key, Salt, round_fairly, threshold};

/// All that a standing pick rests on, where that is the traits alone. It is the key under which the pick is kept.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Basis {
    formulas: Vec<Expr>,
    traits_version: u64,
    agents: u32,
    deaths: u64,
    revivals: u64,
}

#[derive(Default)]
pub(super) struct Picks {
    /// In rising order.
    pub agents: Vec<u32>,
    /// How many more qualified.
    pub waiting: usize,
}

pub(super) struct Picker<'a> {
    pub context: Context<'a>,
    pub policy: &'a Policy,
    pub state: &'a PolicyState,
    pub key: Key,
}

impl<'a> Picker<'a> {
    /// The draws of a standing policy are for life.
    pub fn standing(context: Context<'a>, policy: &'a Policy, state: &'a PolicyState) -> Self {
        Self { context, policy, state, key: context.clock.lifelong_key().salted(policy.salt) }
    }

    /// `None` if the pick can change while the formulas, the traits and the living stay as they are.
    pub fn basis(&self) -> Option<Basis> {
        let target = &self.policy.target;
        let population = self.context.population;
        let formulas: Vec<Expr> = target.selection.formulas().map(|id| self.context.formulas.get(id).clone()).collect();
        let varies = |read| !matches!(read, Variable::Agent(_, Field::Trait(_)));
        let lasts = target.states.is_empty()
            && !matches!(target.selection.amount, Amount::Count(_))
            && !formulas.iter().any(|formula| formula.reads(varies));
        lasts.then(|| Basis {
            traits_version: population.version_of(&formulas),
            agents: population.size(),
            deaths: population.deaths(),
            revivals: population.revivals(),
            formulas,
        })
    }

    /// With `leads`, they are the only candidates.
    pub fn pick(&self, leads: Option<Vec<u32>>, allowance: usize) -> Result<Picks> {
        let Self { context, policy, .. } = self;
        let disease = context.disease;
        let selection = policy.target.selection;
        let is_standing = policy.tenure == Tenure::Standing;
        let mut most = allowance;
        let mut share = None;
        match selection.amount {
            Amount::Count(count) => {
                let key = self.key.salted(const { Salt::of("count") });
                most = most.min(round_fairly(context.draw(count, Subject::NOBODY, key)?, key) as usize);
            }
            Amount::Share(formula) => share = Some(context.value(formula, Subject::NOBODY)?),
            Amount::All | Amount::Chance(_) => {}
        }
        if most == 0 && !is_standing {
            return Ok(Picks::default());
        }

        let states = (0..).zip(&disease.model().rules);
        let reached: Vec<bool> = states.map(|(state, rules)| policy.target.reaches(state) && !rules.dead).collect();
        let is_reached = |&agent: &u32| reached[disease.state(agent)];
        let number_of = |share: f64, queue: f64| match policy.target.leads {
            // Leads come a few at a time and only once, so rounding down would lose most of them.
            Some(_) => round_fairly(share * queue, self.key.salted(const { Salt::of("share") })) as usize,
            None => share_of(share, queue) as usize,
        };
        let front_of = |queue: &[u32]| {
            self.front_of(queue, share.map_or(most, |share| most.min(number_of(share, queue.len() as f64))))
        };
        let takes_any = share.is_none() && selection.first.is_none() && !is_standing;
        let mut agents = Vec::new();
        let mut queue;
        if let (Time::AtPlaces { types, .. }, Some(venue)) = (&policy.time, context.layers.venue()) {
            let served =
                venue.present.iter().copied().filter(|agent| types[venue.place_type_of(*agent)] & is_reached(agent));
            queue = self.qualified(served.collect())?;
            queue.sort_unstable_by_key(|&agent| venue.place_of(agent));
            for there in queue.chunk_by(|&one, &other| venue.place_of(one) == venue.place_of(other)) {
                agents.extend(front_of(there)?);
            }
        } else {
            queue = match leads {
                Some(leads) => self.qualified(leads.into_iter().filter(is_reached).collect())?,
                None if takes_any && most < usize::MAX => self.enough_qualified(&reached, most)?,
                None => self.qualified(disease.unordered_agents_in(&reached))?,
            };
            agents = front_of(&queue)?;
        }
        agents.sort_unstable();
        Ok(Picks { waiting: queue.len() - agents.len(), agents })
    }

    /// Those who meet the policy's condition, win its chance, and are eligible for each of its actions.
    fn qualified(&self, mut agents: Vec<u32>) -> Result<Vec<u32>> {
        let Self { context, policy, state, key } = self;
        let selection = policy.target.selection;
        let luck = |agent: u32| key.child(agent.into()).draw(0);
        if let Amount::Chance(chance) = selection.amount {
            let ceiling = context.ceiling(chance);
            agents.retain(|&agent| luck(agent) < ceiling);
        }
        for (index, action) in policy.actions().enumerate() {
            action.retain_eligible(state.view(context, policy, index), &mut agents);
        }
        // A new lead starts an agent's days afresh. Picking it again in every step would never let it go.
        if policy.tenure == Tenure::Timed && policy.target.leads.is_none() {
            agents.retain(|&agent| !state.held.includes(agent, context.clock));
        }
        if let Some(condition) = selection.condition {
            let mut holds = context.values(condition, &agents)?.into_iter();
            agents.retain(|_| holds.next() != Some(0.0));
        }
        if let Amount::Chance(chance) = selection.amount {
            let mut chances = context.values(chance, &agents)?.into_iter();
            agents.retain(|&agent| chances.next().is_some_and(|chance| luck(agent) < threshold(chance)));
        }
        Ok(agents)
    }

    /// A front part of the queue that holds at least `wanted`, or all of it. A few doses then cost no pass over
    /// everyone's formulas.
    fn enough_qualified(&self, reached: &[bool], wanted: usize) -> Result<Vec<u32>> {
        let disease = self.context.disease;
        let vectors = self.context.machine.vectors;
        let mut share = 2.0 * (wanted as f64 + 8.0) / f64::from(disease.count_in(reached));
        while share < 0.25 {
            let limit = (share * f64::from(u32::MAX)) as u32;
            let mut front = Vec::new();
            Scratch::with(|scratch| {
                for block in ranges(0..disease.states().len(), BLOCK) {
                    let flags = &mut scratch.flags[..block.len()];
                    let start = block.start as u32;
                    vectors.flag_lanes_below(self.key, start, limit, flags);
                    front.extend(vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|row| start + row));
                }
            });
            front.retain(|&agent| reached[disease.state(agent)]);
            let front = self.qualified(front)?;
            if front.len() >= wanted {
                return Ok(front);
            }
            share *= 8.0;
        }
        self.qualified(disease.unordered_agents_in(reached))
    }

    /// Those who have a place under a standing policy keep it. Then come the highest by `first`, and then luck decides.
    pub fn front_of(&self, queue: &[u32], wanted: usize) -> Result<Vec<u32>> {
        let Self { context, policy, state, key } = self;
        let first = policy.target.selection.first;
        let is_standing = policy.tenure == Tenure::Standing;
        if wanted >= queue.len() {
            return Ok(queue.into());
        }
        if first.is_none() && !is_standing {
            let mut positions: Vec<u32> = queue.iter().map(|&agent| key.bits(agent)).collect();
            let first_left_out = *positions.select_nth_unstable(wanted).1;
            return Ok(queue.iter().copied().filter(|&agent| key.bits(agent) < first_left_out).collect());
        }
        let values = first.map_or_else(|| Ok(vec![0.0; queue.len()]), |first| context.values(first, queue))?;
        let ticket = |(&agent, value): (&u32, f64)| {
            let is_new = !(is_standing && state.held.includes(agent, context.clock));
            u128::from(is_new) << 127 | rank_of(value, key.bits(agent))
        };
        let tickets: Vec<u128> = queue.iter().zip(values).map(ticket).collect();
        let first_left_out = *tickets.clone().select_nth_unstable(wanted).1;
        Ok(queue.iter().zip(tickets).filter(|(_, ticket)| *ticket < first_left_out).map(|(&agent, _)| agent).collect())
    }
}
