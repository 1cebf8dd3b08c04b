//! Links that form and break at given rates.

use crate::compiler::Tunable;
use crate::error::Result;
use crate::limits;
use crate::links::Network;
use crate::parameter::Shown;
use crate::population::{People, Population};
use crate::random::{Form, Key, Salt, chance_of, round_fairly, threshold};

#[derive(Clone, Copy, Debug)]
pub(super) struct Churn {
    /// For each link and day.
    pub breaking: Tunable,
    /// The links that an agent gains in a day. With none, as many form as keep the mean degree of the living.
    pub forming: Option<Tunable>,
    pub dt: f64,
}

/// What deaths have done to a network since its links last changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Losses {
    pub links: u64,
    living_before: u32,
}

impl Losses {
    pub fn none(population: &Population) -> Self {
        Self { links: 0, living_before: population.living() }
    }
}

impl Churn {
    /// The network one step later. New links join uniform pairs of the living that are not linked.
    pub fn step(self, links: &Network, losses: Losses, people: People<'_>, key: Key) -> Result<Network> {
        let population = people.population;
        let agents = population.size();
        let living = f64::from(population.living());
        let breaking = self.breaking.now(people.wording.formulas);
        let breaks = chance_of(breaking * self.dt);
        let ending = key.salted(const { Salt::of("breaking") });
        let mut kept: Vec<[u32; 2]> = Vec::new();
        let mut before = 0_u64;
        for [one, other] in links.pairs(agents) {
            before += 1;
            kept.extend((ending.child(one.into()).draw(other) >= threshold(breaks)).then_some([one, other]));
        }
        let forming_key = key.salted(const { Salt::of("forming") });
        let wanted = match self.forming.map(|forming| forming.now(people.wording.formulas)) {
            None if breaking == 0.0 => 0.0,
            None => {
                let growth = living / f64::from(losses.living_before.max(1));
                let total = round_fairly((before + losses.links) as f64 * growth, forming_key);
                (f64::from(total) - kept.len() as f64).max(0.0)
            }
            Some(forming) => {
                // Of the links that form during a step, some break before its end.
                let days = if breaking > 0.0 { breaks / breaking } else { self.dt };
                let mean = (forming * days * living / 2.0).min(1e15);
                Form::poisson().sampler(mean, 0.0).map_or(0.0, |count| count.sample(forming_key))
            }
        };
        let goal = (kept.len() as f64 + wanted).min(living * (living - 1.0) / 2.0);
        Network::refuse_over(goal, limits::LINKS)?;
        // The list of pairs as it doubles, the new network, and the set of new pairs.
        let _room =
            crate::memory::claim(24.0 * goal + 32.0 * (goal - kept.len() as f64), crate::memory::Purpose::Links)?;
        let old = kept.len();
        let mut taken = rustc_hash::FxHashSet::default();
        for key in (0..).map(|attempt| key.salted(const { Salt::of("pairs") }).child(attempt)) {
            if kept.len() >= goal as usize {
                break;
            }
            let [one, other] = [0, 1].map(|end| living_agent(population, key, end));
            let pair = [one.min(other), one.max(other)];
            if one != other && kept[..old].binary_search(&pair).is_err() && taken.insert(pair) {
                kept.push(pair);
            }
        }
        Network::from_pairs(agents, kept.as_slice())
    }

    pub fn forms_links(self) -> bool {
        self.forming.unwrap_or(self.breaking).first > 0.0
    }

    pub fn describe(self) -> String {
        let forming =
            self.forming.map_or("as many form".into(), |rate| format!("an agent gains {} a day", Shown(rate.first)));
        format!("; links break at the rate {} a day, and {forming}", Shown(self.breaking.first))
    }
}

/// Uniform, and found by rejection, so that a death in one of two paired runs moves no other link. One must be alive.
fn living_agent(population: &Population, key: Key, end: u64) -> u32 {
    let mut lane = end;
    loop {
        let agent = key.below(lane, population.size().into()) as u32;
        if population.is_alive(agent) {
            return agent;
        }
        lane += 2;
    }
}
