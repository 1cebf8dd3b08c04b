//! Links that form and break at given rates.

use crate::error::Result;
use crate::limits;
use crate::links::Network;
use crate::parameter::Shown;
use crate::random::{Form, Key, Salt, chance_of, threshold};

#[derive(Clone, Copy, Debug)]
pub(super) struct Churn {
    /// For each link and day.
    pub breaking: f64,
    /// The links that an agent gains in a day. With none, as many form as break.
    pub forming: Option<f64>,
    pub dt: f64,
}

impl Churn {
    /// The network one step later. New links join uniform pairs that are not linked.
    pub fn step(self, links: &Network, agents: u32, key: Key) -> Result<Network> {
        let breaks = chance_of(self.breaking * self.dt);
        let ending = key.salted(const { Salt::of("breaking") });
        let mut kept: Vec<[u32; 2]> = Vec::new();
        let mut before = 0_usize;
        for [one, other] in links.pairs(agents) {
            before += 1;
            kept.extend((ending.child(one.into()).draw(other) >= threshold(breaks)).then_some([one, other]));
        }
        let wanted = match self.forming {
            None => (before - kept.len()) as f64,
            Some(forming) => {
                // Of the links that form during a step, some break before its end.
                let days = if self.breaking > 0.0 { breaks / self.breaking } else { self.dt };
                let mean = (forming * days * f64::from(agents) / 2.0).min(1e15);
                Form::poisson()
                    .sampler(mean, 0.0)
                    .map_or(0.0, |count| count.sample(key.salted(const { Salt::of("forming") })))
            }
        };
        let goal = (kept.len() as f64 + wanted).min(f64::from(agents) * f64::from(agents - 1) / 2.0);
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
            let [one, other] = [0, 1].map(|end| key.below(end, agents.into()) as u32);
            let pair = [one.min(other), one.max(other)];
            if one != other && kept[..old].binary_search(&pair).is_err() && taken.insert(pair) {
                kept.push(pair);
            }
        }
        Network::from_pairs(agents, kept.as_slice())
    }

    pub fn forms_links(self) -> bool {
        self.forming.unwrap_or(self.breaking) > 0.0
    }

    pub fn describe(self) -> String {
        let forming =
            self.forming.map_or("as many form".into(), |rate| format!("an agent gains {} a day", Shown(rate)));
        format!("; links break at the rate {} a day, and {forming}", Shown(self.breaking))
    }
}
