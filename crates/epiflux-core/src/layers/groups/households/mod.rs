//! Households. The sizes are as drawn and the ages as given, so both come back exactly; only who lives with whom is made up.
//!
//! Children fill the third and later places first, and then the second. Those of one household are near in age, its
//! head is a generation above the eldest, and a second adult is near the head in age.

mod spec;

use std::sync::Arc;

pub(in crate::layers) use spec::LISTING;

use super::layer::{Admission, GroupLayer, NONE};
use super::sizes::Sizes;
use crate::compiler::{FormulaId, Wording};
use crate::error::Result;
use crate::layers::{Draft, Kind, Layer};
use crate::links::Network;
use crate::random::{Key, Salt};

const ADULT: f64 = 18.0;
/// The least and the most years from a child to its parent.
const GENERATION: (f64, f64) = (20.0, 38.0);
/// The years over which siblings, and partners, are spread.
const SIBLINGS: f64 = 10.0;
const PARTNERS: f64 = 8.0;
const OLDEST: usize = 120;

#[derive(Debug)]
struct Households {
    size: Sizes,
    /// With none, members are drawn at random.
    age: Option<FormulaId>,
}

/// The adults who have no household yet, by their age in years.
struct Adults(Vec<Vec<u32>>);

impl Adults {
    /// `agents` are in random order.
    fn new(agents: &[u32], ages: &[f64]) -> Self {
        let mut by_age = vec![Vec::new(); OLDEST + 1];
        agents.iter().for_each(|&agent| by_age[(ages[agent as usize] as usize).min(OLDEST)].push(agent));
        Self(by_age)
    }

    fn take_nearest(&mut self, age: f64) -> Option<u32> {
        let age = (age as usize).min(OLDEST);
        let mut around =
            (0..=OLDEST).flat_map(|gap| [age.checked_sub(gap), Some(age + gap).filter(|&age| age <= OLDEST)]);
        around.find_map(|age| self.0[age?].pop())
    }

    /// Each of those who are left is equally likely.
    fn take_any(&mut self, key: Key) -> Option<u32> {
        let mut position = key.below(0, self.0.iter().map(|alike| alike.len() as u64).sum()) as usize;
        self.0.iter_mut().find_map(|alike| match position.checked_sub(alike.len()) {
            Some(rest) => {
                position = rest;
                None
            }
            None => alike.pop(),
        })
    }
}

/// How many children each household gets. The households are in random order.
fn share_out_children(sizes: &[usize], mut children: usize) -> Vec<usize> {
    let mut counts = vec![0; sizes.len()];
    for adults in [2, 1, 0] {
        for (count, size) in counts.iter_mut().zip(sizes) {
            let more = size.saturating_sub(adults + *count).min(children);
            *count += more;
            children -= more;
        }
    }
    counts
}

/// Each agent's household.
fn by_age(sizes: &[usize], shuffled: Vec<u32>, ages: &[f64], key: Key) -> Vec<u32> {
    let age = |agent: u32| ages[agent as usize];
    let (mut children, adults): (Vec<u32>, Vec<u32>) = shuffled.into_iter().partition(|&agent| age(agent) < ADULT);
    let blurred = |agent: u32| age(agent) + SIBLINGS * key.salted(const { Salt::of("siblings") }).unit(agent.into());
    children.sort_by_cached_key(|&child| (blurred(child) * 1e6) as u64);
    let counts = share_out_children(sizes, children.len());
    let mut adults = Adults::new(&adults, ages);
    let mut homes = vec![NONE; ages.len()];
    let mut children = children.into_iter();
    let luck =
        |home: usize, place: usize| key.salted(const { Salt::of("adults") }).child(home as u64).child(place as u64);
    let generation = |key: Key| GENERATION.0 + (GENERATION.1 - GENERATION.0) * key.unit(0);

    let mut eldest = vec![None::<f64>; sizes.len()];
    for (home, &count) in counts.iter().enumerate() {
        for child in children.by_ref().take(count) {
            homes[child as usize] = home as u32;
            eldest[home] = Some(age(child).max(eldest[home].unwrap_or(0.0)));
        }
    }
    // Parents choose first, since theirs is the narrowest choice, and those who live alone last. Within each class the
    // order is random, so that no age of children gets the leftovers.
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_cached_key(|&home| (counts[home] == 0, sizes[home] == 1, luck(home, 0).bits(0)));
    for home in order {
        let mut head = None;
        for place in 0..sizes[home] - counts[home] {
            let key = luck(home, place);
            let wanted = match (head, place) {
                (None, _) => eldest[home].map(|eldest| eldest + generation(key)),
                (Some(head), 1) => Some(head + PARTNERS * (key.unit(0) - 0.5)),
                // A grown child, or else a parent.
                (Some(head), _) if head - generation(key) >= ADULT => Some(head - generation(key)),
                (Some(head), _) => Some(head + generation(key)),
            };
            let adult = match wanted {
                Some(age) => adults.take_nearest(age),
                None => adults.take_any(key),
            };
            if let Some(adult) = adult {
                homes[adult as usize] = home as u32;
                head.get_or_insert(age(adult));
            }
        }
    }
    homes
}

/// Fills each household with the next agents.
fn in_order(sizes: Vec<usize>, agents: Vec<u32>, population: u32) -> Vec<u32> {
    let mut homes = vec![NONE; population as usize];
    let places = (0..).zip(sizes).flat_map(|(home, size)| std::iter::repeat_n(home, size));
    agents.into_iter().zip(places).for_each(|(agent, home)| homes[agent as usize] = home);
    homes
}

impl Admission for Households {
    /// A newcomer joins the household of a random living agent: of one who could be its parent, if one is soon found.
    fn admit(&self, draft: &Draft<'_>, homes: &mut [u32], first: usize) -> Result<()> {
        const ATTEMPTS: u64 = 100;
        let Draft { people, key, .. } = *draft;
        let age = |agent| self.age.map_or(Ok(GENERATION.0), |age| people.evaluate(age, agent, key));
        let (mut hosts, newcomers): (Vec<u32>, Vec<u32>) =
            people.population.the_living().into_iter().partition(|&agent| (agent as usize) < first);
        hosts.retain(|&host| homes[host as usize] != NONE);
        for newcomer in newcomers.into_iter().map(|agent| agent as usize) {
            if hosts.is_empty() {
                // No household has a number as high as an agent who came after it.
                homes[newcomer] = newcomer as u32;
                continue;
            }
            for attempt in 0..ATTEMPTS {
                let host = hosts[key.child(newcomer as u64).below(attempt, hosts.len() as u64) as usize];
                homes[newcomer] = homes[host as usize];
                if (GENERATION.0..=GENERATION.1).contains(&age(host)?) {
                    break;
                }
            }
        }
        Ok(())
    }
}

impl Kind for Households {
    fn bytes(&self, agents: u32) -> f64 {
        56.0 * f64::from(agents)
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        let Draft { people, key, .. } = *draft;
        let mut sizes = Vec::new();
        let mut left = people.population.living() as usize;
        while left > 0 {
            sizes.push(self.size.draw(people.wording.formulas, sizes.len() as u32, key)?.min(left));
            left -= sizes[sizes.len() - 1];
        }
        let mut shuffled = people.population.the_living();
        key.shuffle(&mut shuffled);
        let homes = match self.age {
            Some(age) => by_age(&sizes, shuffled, &people.column(age, key)?, key),
            None => in_order(sizes, shuffled, people.size()),
        };
        let links = Network::of_groups(&homes, NONE)?;
        Ok(Box::new(GroupLayer::new(homes, links, Some(self))))
    }

    fn group_size(&self) -> Option<FormulaId> {
        Some(self.size.formula)
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        let members = match self.age {
            Some(_) => wording.written(", as families by", self.age),
            None => ", whatever their members' ages".into(),
        };
        vec![format!("households of size {}{members}", wording.formulas.stated(self.size.formula).text)]
    }
}
