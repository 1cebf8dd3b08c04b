//! Who is under a policy, as in isolation, in a mask or in a hospital bed.

use crate::clock::Clock;
use crate::columns::Column;
use crate::population::Population;

/// How long an agent is under a policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tenure {
    Never,
    /// For as long as an action says when the agent is picked.
    Timed,
    /// For as long as the policy is on and the agent qualifies.
    Standing,
}

/// The agents under one policy.
#[derive(Clone, Debug)]
pub(super) struct Held {
    /// The last step in which each is under it. It is 0 just for those who are not in `agents`.
    until: Column,
    /// Those who are under it, and any whose time has run out since the last review.
    agents: Vec<u32>,
    /// Up to this step no one's time runs out.
    all_until: u32,
    /// After this step everyone's has.
    any_until: u32,
    /// The population's deaths at the last review.
    deaths_seen: u64,
}

impl Held {
    pub fn new(tenure: Tenure, agents: u32) -> Self {
        Self {
            until: Column::new(tenure != Tenure::Never, agents, 0),
            agents: Vec::new(),
            all_until: 0,
            any_until: 0,
            deaths_seen: 0,
        }
    }

    pub fn add_agent(&mut self) {
        self.until.add_agent(0);
    }

    #[inline(always)]
    pub fn includes(&self, agent: u32, clock: &Clock) -> bool {
        self.until.get(agent) >= clock.coming_step()
    }

    /// It is never wrongly `false`.
    pub fn may_include_any(&self, step: u32) -> bool {
        !self.agents.is_empty() && step <= self.any_until
    }

    /// Puts an agent under it up to this step, unless it already is for longer.
    pub fn hold(&mut self, agent: u32, until: u32) {
        let before = self.until.get(agent);
        if before == 0 {
            self.agents.push(agent);
        }
        self.until.set(agent, until.max(before));
        self.any_until = self.any_until.max(until);
        self.all_until = self.all_until.min(until);
    }

    /// Makes these the only ones, until further notice.
    pub fn replace(&mut self, agents: Vec<u32>) {
        self.until.update(&self.agents, |_| 0);
        self.until.update(&agents, |_| u32::MAX);
        self.agents = agents;
        self.all_until = 0;
        self.any_until = u32::MAX;
    }

    /// Lets go of the dead and of those whose time has run out, and gives how many are left.
    pub fn review(&mut self, population: &Population, clock: &Clock) -> usize {
        let now = clock.coming_step();
        if self.deaths_seen != population.deaths() || self.all_until < now {
            self.deaths_seen = population.deaths();
            self.all_until = u32::MAX;
            self.agents.retain(|&agent| {
                let until = self.until.get(agent);
                let stays = until >= now && population.is_alive(agent);
                if stays {
                    self.all_until = self.all_until.min(until);
                } else {
                    self.until.set(agent, 0);
                }
                stays
            });
        }
        self.agents.len()
    }
}
