//! Decides who leaves a state without a contact.
//!
//! Each chance has one draw for each step of a stay. So a chance can change at any time with no event to reschedule,
//! and a vector instruction settles many agents at once.

use crate::clock::{Order, Timeline};
use crate::context::{Context, ProbabilityBound};
use crate::disease::{Competing, SpontaneousTransition, StateRules, rates_too_fast};
use crate::error::Result;
use crate::formula::{Bounds, Expr, Subject};
use crate::random::{Key, Salt, chance_of, threshold};
use crate::rows::LANES;

/// The probability that one of these rates fires in a step or at a turn.
fn probability_of_rates(timeline: Timeline, total: f64) -> f64 {
    // Sampled turns come as a Poisson process, which thinned by rate × dt has exactly that rate.
    if timeline.order == Order::Sampled { total * timeline.dt } else { chance_of(total * timeline.dt) }
}

/// For each state, the salt and the bound of each of its sets of competing transitions.
#[derive(Clone, Debug, Default)]
pub(crate) struct ProgressionBounds(Vec<Vec<(Salt, ProbabilityBound)>>);

impl ProgressionBounds {
    pub fn new(context: &Context<'_>) -> Self {
        let of_state = |(state, rules): (u8, &StateRules)| {
            rules.spontaneous.iter().map(|competing| (competing.salt(), bound(context, state, competing))).collect()
        };
        Self((0..).zip(&context.disease.model().rules).map(of_state).collect())
    }

    #[inline(always)]
    pub fn of(&self, state: usize) -> &[(Salt, ProbabilityBound)] {
        &self.0[state]
    }
}

fn bound(context: &Context<'_>, state: u8, competing: &Competing) -> ProbabilityBound {
    let bounds = |id| context.bounds(id, state);
    match competing {
        Competing::Chance(transition) => ProbabilityBound::new(bounds(transition.when), bounds(transition.amount)),
        Competing::Rates(transitions) => {
            let mut total = Bounds::point(0.0);
            for transition in transitions {
                let rate = match bounds(transition.when).truth() {
                    Some(true) => bounds(transition.amount),
                    Some(false) => Bounds::point(0.0),
                    None => bounds(transition.amount).join(Bounds::point(0.0)),
                };
                total.low += rate.low;
                total.high += rate.high;
            }
            let ends = [total.low, total.high].map(|total| probability_of_rates(context.clock.timeline(), total));
            let probability = Some(Bounds::around(ends)).filter(|probability| probability.within(0.0, 1.0));
            ProbabilityBound::new(Bounds::point(1.0), probability.unwrap_or(Bounds::UNKNOWN))
        }
        Competing::Timers(_) => ProbabilityBound::new(Bounds::UNKNOWN, Bounds::UNKNOWN),
    }
}

/// A spontaneous transition that fires for one agent in this step, unless that is infected first.
pub(crate) struct Firing<'m> {
    pub agent: u32,
    /// On the roster of its state.
    pub row: u32,
    pub transition: &'m SpontaneousTransition,
}

#[derive(Clone, Copy)]
pub(crate) struct Progression<'a> {
    pub context: &'a Context<'a>,
    pub bounds: &'a ProgressionBounds,
}

impl Progression<'_> {
    /// Appends this step's firings for a state's roster, in the order of its rows.
    pub fn find_firings<'m>(self, state: usize, rules: &'m StateRules, firings: &mut Vec<Firing<'m>>) -> Result<()> {
        let roster = self.context.disease.roster(state);
        let bounds = self.bounds.of(state);
        if roster.agents().is_empty() || bounds.iter().all(|(_, bound)| bound.ceiling == 0) {
            return Ok(());
        }
        // The transition that everyone who is flagged takes, if there is one.
        let certain = match (&rules.spontaneous[..], rules.spontaneous[0].transitions()) {
            ([_], [transition]) if rules.has_lone_timer || bounds[0].1.is_exact => Some(transition),
            _ => None,
        };
        let vectors = self.context.machine.vectors;
        let step = self.context.clock.step();
        self.context.machine.gather(roster.agents().len(), firings, |rows, scratch, firings| {
            let agents = &roster.agents()[rows.clone()];
            let keys = &roster.keys()[rows.clone()];
            let flags = &mut scratch.flags[..rows.len()];
            flags.fill(0);
            for (competing, &(salt, bound)) in rules.spontaneous.iter().zip(bounds) {
                match competing {
                    Competing::Timers(_) => vectors.flag_at_most(&roster.due()[rows.clone()], step, flags),
                    _ => vectors.flag_below(keys, salt.aged(step), 0, bound.ceiling, 1, flags),
                }
            }
            if let (None, [Competing::Timers(timers)]) = (certain, &rules.spontaneous[..]) {
                self.unflag_held_back(timers, agents, flags, &mut scratch.kept);
            }
            let flagged = vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|&index| index as usize);
            let firing = |index: usize, transition| Firing {
                agent: agents[index],
                row: (rows.start + index) as u32,
                transition,
            };
            if let Some(transition) = certain {
                firings.extend(flagged.map(|index| firing(index, transition)));
                return Ok(());
            }
            for index in flagged {
                let taken = self.transition_taken(agents[index], state, rules, keys[index].aged(step))?;
                firings.extend(taken.map(|transition| firing(index, transition)));
            }
            Ok(())
        })
    }

    /// A timer that has run out is asked about in every step until its condition holds, so that is done in columns.
    fn unflag_held_back(
        self,
        timers: &[SpontaneousTransition],
        agents: &[u32],
        flags: &mut [u32],
        room: &mut Vec<u32>,
    ) {
        let context = self.context;
        let step = context.clock.step();
        for rows in context.machine.vectors.flagged(flags, 1, room).chunks(LANES) {
            let agent = |lane: usize| agents[rows[lane] as usize];
            let holds = &mut [0.0; LANES][..rows.len()];
            rows.iter().for_each(|&row| flags[row as usize] = 0);
            for (timer, due) in timers.iter().zip(context.disease.due()) {
                let condition = timer.when.map_or(&Expr::Constant(1.0), |when| context.formulas.get(when));
                context.fill_unchecked(condition, |lane| Subject::agent(agent(lane)), holds);
                for (lane, &row) in rows.iter().enumerate() {
                    flags[row as usize] |= u32::from((holds[lane] != 0.0) & (due.get(agent(lane)) <= step));
                }
            }
        }
    }

    /// The first transition that fires for this agent, in the step or at the turn that `key` stands for.
    #[inline(always)]
    pub fn transition_taken(
        self,
        agent: u32,
        state: usize,
        rules: &StateRules,
        key: Key,
    ) -> Result<Option<&SpontaneousTransition>> {
        for (competing, &(salt, bound)) in rules.spontaneous.iter().zip(self.bounds.of(state)) {
            let key = key.salted(salt);
            if key.draw(0) >= bound.ceiling {
                continue;
            }
            let taken = match competing {
                Competing::Chance(transition) if bound.is_exact => Some(transition),
                Competing::Rates(transitions) if bound.is_exact && transitions.len() == 1 => transitions.first(),
                Competing::Chance(transition) => self.chance_fires(agent, transition, key)?.then_some(transition),
                Competing::Rates(transitions) => self.rate_that_fires(agent, transitions, key)?,
                Competing::Timers(transitions) => self.earliest_timer(agent, transitions, key)?,
            };
            if taken.is_some() {
                return Ok(taken);
            }
        }
        Ok(None)
    }

    fn chance_fires(self, agent: u32, transition: &SpontaneousTransition, key: Key) -> Result<bool> {
        let subject = Subject::agent(agent);
        Ok(self.context.holds(transition.when, subject)?
            && key.draw(0) < threshold(self.context.value_or_one(transition.amount, subject)?))
    }

    /// Competing risks: the least of exponential waits falls to each in proportion to its rate, whatever their order.
    fn rate_that_fires(
        self,
        agent: u32,
        transitions: &[SpontaneousTransition],
        key: Key,
    ) -> Result<Option<&SpontaneousTransition>> {
        let context = self.context;
        let subject = Subject::agent(agent);
        let mut total = 0.0;
        let mut soonest = None;
        for transition in transitions {
            let holds = context.holds(transition.when, subject)?;
            let rate = if holds { context.value_or_one(transition.amount, subject)? } else { 0.0 };
            total += rate;
            let wait = -libm::log(key.salted(transition.salt).unit(0)) / rate;
            if rate > 0.0 && soonest.is_none_or(|(least, _)| wait < least) {
                soonest = Some((wait, transition));
            }
        }
        let probability = probability_of_rates(context.clock.timeline(), total);
        if probability > 1.0 {
            return Err(rates_too_fast(&transitions[0], total, context.formulas.wording()));
        }
        Ok(soonest.filter(|_| key.draw(0) < threshold(probability)).map(|(_, transition)| transition))
    }

    /// A draw settles a tie.
    fn earliest_timer(
        self,
        agent: u32,
        timers: &[SpontaneousTransition],
        key: Key,
    ) -> Result<Option<&SpontaneousTransition>> {
        let mut earliest = None;
        for (timer, due) in timers.iter().zip(self.context.disease.due()) {
            let due = due.get(agent);
            let rank = (due, key.salted(timer.salt).child(0));
            if due <= self.context.clock.step()
                && earliest.is_none_or(|(best, _)| rank < best)
                && self.context.holds(timer.when, Subject::agent(agent))?
            {
                earliest = Some((rank, timer));
            }
        }
        Ok(earliest.map(|(_, timer)| timer))
    }
}
