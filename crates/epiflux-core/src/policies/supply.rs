//! How many agents a policy with `per_day` may still pick.

use super::Policy;
use crate::compiler::steps_in;
use crate::context::Context;
use crate::error::Result;
use crate::formula::Subject;
use crate::random::{Key, Salt, round_fairly};

const PER_DAY: Salt = Salt::of("per day");
/// A longer step draws for this many of its days, which stand for all.
const MOST_DRAWS: f64 = 1000.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Supply {
    /// The day that it is for, where a day has several steps.
    day: Option<u32>,
    /// What has been given out in that day or in the step, and how much of that is used.
    given: usize,
    used: usize,
    /// What has built up towards one more, in as many parts as the day has steps.
    parts: u128,
}

impl Supply {
    pub fn left(self) -> usize {
        self.given.saturating_sub(self.used)
    }

    pub fn spend(&mut self, agents: usize) {
        self.used += agents;
    }

    /// As it stands when the policy comes to act. `key` is that of the moment.
    pub fn renewed(self, context: &Context<'_>, policy: &Policy, key: Key) -> Result<Self> {
        let Some(per_day) = policy.target.per_day else { return Ok(Self { given: usize::MAX, ..Self::default() }) };
        let clock = context.clock;
        let draw = |key| context.draw(per_day, Subject::NOBODY, key).map(|number| number.max(0.0));
        if clock.dt() >= 1.0 {
            // Each day of the step has a draw of its own.
            let key = key.salted(PER_DAY);
            let days = clock.dt().ceil().min(MOST_DRAWS);
            let total =
                (1..days as u64).try_fold(draw(key)?, |total, day| draw(key.child(day)).map(|more| total + more))?;
            return Ok(Self { given: round_fairly(total / days * clock.dt(), key) as usize, ..Self::default() });
        }
        let day = Day::of(clock.step(), clock.dt());
        let key = clock.future_key().salted(policy.salt).salted(PER_DAY).child(day.number.into());
        let number = round_fairly(draw(key)?, key);
        let today = Some(self).filter(|supply| supply.day == Some(day.number));
        let fresh = Self { day: Some(day.number), ..Self::default() };
        if policy.target.leads.is_some() {
            // A lead who is left out is lost, so nothing is held back for later in the day.
            let given = today.map_or(usize::MAX, |today| today.given).min(number as usize);
            return Ok(Self { given, ..today.unwrap_or(fresh) });
        }
        // With one phase for the whole run, any stretch as long as a day gets the day's number.
        let phase = clock.lifelong_key().salted(policy.salt).salted(PER_DAY).below(0, day.steps);
        let (number, steps) = (u128::from(number), u128::from(day.steps));
        let parts = (u128::from(phase) + u128::from(day.steps_before) * number) % steps;
        let today = today.unwrap_or(Self { parts, ..fresh });
        let parts = today.parts + number;
        Ok(Self { given: today.given.saturating_add((parts / steps) as usize), parts: parts % steps, ..today })
    }
}

/// The day in which a step begins.
struct Day {
    number: u32,
    /// The steps that begin in it, and those of them that came earlier.
    steps: u64,
    steps_before: u64,
}

impl Day {
    fn of(step: u32, dt: f64) -> Self {
        let before = u64::from(step - 1);
        let steps_until = |day: u32| steps_in(day.into(), dt) as u64;
        let guess = (before as f64 * dt) as u32;
        let number = guess + u32::from(steps_until(guess + 1) <= before);
        let first = steps_until(number);
        Self { number, steps: (steps_until(number + 1) - first).max(1), steps_before: before.saturating_sub(first) }
    }
}
