//! Time within a run.

use crate::random::{Key, Salt, round_fairly};

/// How agents take their turns within a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Synchronous,
    Shuffled,
    Sampled,
}

/// How a model's time passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline {
    pub steps: u32,
    /// The days in a step.
    pub dt: f64,
    pub order: Order,
}

/// Where a run is in time, and the keys from which its draws descend.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    timeline: Timeline,
    replicate: u64,
    step: u32,
    entry_step: u32,
    coming_step: u32,
    lifelong_key: Key,
    future_key: Key,
    step_key: Key,
}

impl Clock {
    pub fn new(timeline: Timeline, seed: u64, replicate: u64) -> Self {
        let key = Key::of_run(seed, replicate);
        Self {
            timeline,
            replicate,
            step: 0,
            entry_step: 0,
            coming_step: 1,
            lifelong_key: key,
            future_key: key,
            step_key: key,
        }
    }

    pub fn begin_step(&mut self) {
        self.step += 1;
        self.step_key = self.future_key.salted(const { Salt::of("step") }).child(self.step.into());
    }

    /// From here on, a change of state is timed from this step.
    pub fn begin_transitions(&mut self) {
        self.entry_step = self.step;
    }

    /// From here on, what a policy does holds from the next step.
    pub fn end_contacts(&mut self) {
        self.coming_step = self.step + 1;
    }

    /// Gives the run a future of its own, which differs for each `branch`. Its lifelong draws stay.
    pub fn fork(&mut self, branch: u64) {
        self.future_key = self.future_key.salted(const { Salt::of("fork") }).child(self.step.into()).child(branch);
    }

    #[inline(always)]
    pub fn timeline(&self) -> Timeline {
        self.timeline
    }

    #[inline(always)]
    pub fn dt(&self) -> f64 {
        self.timeline.dt
    }

    pub fn replicate(&self) -> u64 {
        self.replicate
    }

    /// The step under way or, between steps, the last one taken.
    #[inline(always)]
    pub fn step(&self) -> u32 {
        self.step
    }

    /// The step from which a change of state is timed. Before a step's own transitions it is still the one before, so
    /// that the night of the day of entry counts.
    #[inline(always)]
    pub fn entry_step(&self) -> u32 {
        self.entry_step
    }

    /// The first step whose contacts are not yet over.
    #[inline(always)]
    pub fn coming_step(&self) -> u32 {
        self.coming_step
    }

    /// The key of what is settled for life, such as whether a vaccine takes. A fork keeps it.
    pub fn lifelong_key(&self) -> Key {
        self.lifelong_key
    }

    /// The key of all that happens next. A fork changes it.
    pub fn future_key(&self) -> Key {
        self.future_key
    }

    /// The key of all that is addressed by the calendar, in this step.
    #[inline(always)]
    pub fn step_key(&self) -> Key {
        self.step_key
    }

    #[inline(always)]
    pub fn days_since(&self, step: u32) -> f64 {
        f64::from(self.step - step) * self.timeline.dt
    }

    /// Days as whole steps, rounded up or down so that the mean is kept.
    #[inline(always)]
    pub fn fair_steps(&self, days: f64, key: Key) -> u32 {
        round_fairly(days / self.timeline.dt, key)
    }
}
