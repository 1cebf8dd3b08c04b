//! The synchronous order: contacts and exits are all found from the states at the step's start, and then applied.

use std::ops::Range;

use super::blocks::{BLOCK, Scratch};
use super::exits::Leaver;
use super::infection::{FEWEST_IN_COLUMNS, Hit};
use super::partners::{Calls, Directions};
use super::values::Subject;
use super::{Cause, Simulation};
use crate::disease::{InfectionTransition, SpontaneousTransition};
use crate::error::Result;
use crate::formula::{Bounds, Expr};
use crate::layers::{Shape, Strength};
use crate::model::Model;
use crate::random::{CERTAIN, LANES};

impl Simulation {
    pub(super) fn meet(&mut self, model: &Model) -> Result<()> {
        let layers = || (0..model.layers.len()).filter(|&layer| model.layers[layer].shape != Shape::Places);
        layers().try_for_each(|layer| self.remember_all_calls(model, layer))?;
        if self.count_where(model, |rules| rules.transmits) == 0 {
            return Ok(());
        }
        let mut hits = std::mem::take(&mut self.hits);
        for state in (0..model.disease.rules.len())
            .filter(|&state| model.disease.rules[state].transmits && self.counts[state] > 0)
        {
            let gives = |&layer: &usize| {
                model.layers[layer].at_infectious_turn && self.outlook.layers[layer].giving[state].ceiling > 0
            };
            let (roster, own) = (&self.rosters.by_state[state], self.own_infectiousness(model, state));
            self.gather(roster.agents.len(), &mut hits, |rows, scratch, hits| {
                self.fill_infectiousness(&own, &roster.agents[rows.clone()], &mut scratch.factors);
                layers().filter(gives).try_for_each(|layer| self.give(model, layer, state, rows.clone(), scratch, hits))
            })?;
        }
        for layer in layers().filter(|&layer| model.layers[layer].at_susceptible_turn) {
            let exposed = self.within_reach(model, layer);
            self.gather(exposed.len(), &mut hits, |rows, _, hits| {
                exposed[rows].iter().try_for_each(|&agent| self.catch(model, layer, agent, hits))
            })?;
        }
        self.hits = hits;
        Ok(())
    }

    /// Tries the contacts of a block of sources. Each stage is a pass of its own, so that cache misses overlap.
    fn give(
        &self,
        model: &Model,
        layer: usize,
        state: usize,
        rows: Range<usize>,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        let (rules, outlook, roster) =
            (&model.layers[layer], &self.outlook.layers[layer], &self.rosters.by_state[state]);
        let (sources, keys) = (&roster.agents[rows.clone()], &roster.keys[rows.clone()]);
        let key = |row: usize| keys[row].aged(self.step);
        let spans = roster.spans(layer).map(|spans| (&spans.first[rows.clone()], &spans.degree[rows.clone()]));

        let trials = &mut scratch.trials[..rows.len()];
        match (rules.meetings, &outlook.tally) {
            (None, _) => trials.fill(u32::MAX),
            (_, Some(tally)) => self.vectors.tally(tally, keys, rules.salts.meetings.aged(self.step), trials),
            _ => (0..rows.len()).try_for_each(|row| {
                self.meetings_wanted(model, layer, sources[row], key(row)).map(|count| trials[row] = count)
            })?,
        }
        let is_capped = outlook.measures.cap < u32::MAX;
        if is_capped {
            trials.iter_mut().for_each(|count| *count = outlook.measures.cap.min(*count));
        }
        match spans {
            Some((_, degrees)) => {
                trials.iter_mut().zip(degrees).for_each(|(count, &degree)| *count = degree.min(*count))
            }
            None if self.most_meetings() == 0 => return Ok(()),
            None => {}
        }
        let thresholds = &mut scratch.thresholds[..rows.len()];
        self.fill_ceilings(model, layer, state, &scratch.factors, thresholds);
        let salt = rules.salts.infection.aged(self.step);
        scratch.successes.find(self.vectors, keys, salt, trials, thresholds);

        let (hit_rows, numbers) = (scratch.successes.rows(), scratch.successes.lanes());
        let calls = |row: usize| {
            let (first_link, degree) = spans.map_or((0, 0), |(first, degree)| (first[row], degree[row]));
            Calls { layer, caller: sources[row], key: key(row), count: trials[row], first_link, degree }
        };
        let (links, successes) =
            (&*self.world.spaces[layer].links, hit_rows.iter().map(|&row| row as usize).zip(numbers));
        scratch.targets.clear();
        scratch.links.clear();
        if let Some((first, _)) = spans {
            if rules.meetings.is_none() && !is_capped {
                scratch.links.extend(successes.map(|(row, number)| first[row] + number));
            } else {
                scratch.links.extend(successes.map(|(row, &number)| calls(row).link(rules.salts.partner, number)));
            }
            links.extend_neighbours(&scratch.links, &mut scratch.targets);
        } else {
            let callers = successes.map(|(row, &number)| (sources[row], key(row), number));
            self.extend_strangers(model, layer, callers, &mut scratch.targets);
        }

        let (states, open) = (self.agents.states.as_slice(), self.outlook.open.as_slice());
        scratch.marks.clear();
        scratch
            .marks
            .extend(scratch.targets.iter().map(|&target| u32::from(open[usize::from(states[target as usize])])));
        let open = self.vectors.flagged(&scratch.marks, 1, &mut scratch.kept);
        let contacts = open.iter().map(|&index| {
            let (row, number) = (hit_rows[index as usize] as usize, numbers[index as usize]);
            let subject = Subject { own: scratch.targets[index as usize], source: sources[row], measure: f64::NAN };
            (subject, keys[row].salted(salt).draw(number))
        });
        if let Some(route) = self.certain_route(model, layer, state) {
            let chance = outlook.routes[route].most;
            hits.extend(contacts.map(|(subject, draw)| Hit::between(subject, route, layer, draw, chance)));
            return Ok(());
        }
        scratch.contacts.clear();
        scratch.contacts.extend(contacts);
        if let Some((_, degrees)) = spans.filter(|_| rules.properties.has_weights || rules.reads_group_size) {
            for ((subject, _), &index) in scratch.contacts.iter_mut().zip(open) {
                let size = || f64::from(degrees[hit_rows[index as usize] as usize]) + 1.0;
                subject.measure = links.weight(scratch.links[index as usize]).unwrap_or_else(size);
            }
        }
        self.try_contacts(model, layer, state, &mut scratch.contacts, hits)
    }

    /// The route by which every contact with an open agent infects it, if its draw is below the ceiling.
    fn certain_route(&self, model: &Model, layer: usize, state: usize) -> Option<usize> {
        let (outlook, mut open) =
            (&self.outlook.layers[layer], (0..model.disease.rules.len()).filter(|&from| self.outlook.open[from]));
        let is_even = outlook.giving[state].exact && !self.outlook.damped;
        let (Some(from), None, true) = (open.next(), open.next(), is_even) else { return None };
        let is_open = |&route: &usize| {
            usize::from(model.disease.infections[route].source) == state && !outlook.routes[route].closed
        };
        // A source that is open itself could meet itself.
        let route = model.disease.rules[from].infections.iter().copied().find(is_open).filter(|_| from != state);
        route.filter(|&route| outlook.routes[route].ceiling == outlook.giving[state].ceiling)
    }

    /// The formulas of infectiousness of the routes from this state, if they differ from source to source.
    fn own_infectiousness(&self, model: &Model, state: usize) -> Vec<&Expr> {
        let routes = model.disease.infections.iter().filter(|route| usize::from(route.source) == state);
        let formula = |route: &InfectionTransition| {
            route.infectiousness.map_or(&Expr::Constant(1.0), |id| self.outlook.formula(id))
        };
        if routes.clone().all(|route| formula(route).constant().is_some()) {
            return Vec::new();
        }
        let mut formulas: Vec<&Expr> = routes.map(formula).collect();
        formulas.dedup();
        formulas
    }

    /// Each source's greatest infectiousness, once for all layers. One that is not valid counts as infinite, so that
    /// its contacts are tried and find the error.
    fn fill_infectiousness(&self, formulas: &[&Expr], sources: &[u32], factors: &mut Vec<f64>) {
        factors.clear();
        factors.resize(if formulas.is_empty() { 0 } else { sources.len() }, 0.0);
        for formula in formulas {
            let values = &mut [0.0; BLOCK][..sources.len()];
            self.fill_values(formula, |row| Subject { source: sources[row], ..Subject::NOBODY }, values);
            for (most, &mut value) in factors.iter_mut().zip(values) {
                *most = if value >= 0.0 { value.max(*most) } else { f64::INFINITY };
            }
        }
    }

    /// Where sources differ in infectiousness, one ceiling for all would be that of the worst superspreader.
    fn fill_ceilings(&self, model: &Model, layer: usize, state: usize, factors: &[f64], ceilings: &mut [u32]) {
        let outlook = &self.outlook.layers[layer];
        let shared = outlook.giving[state].ceiling;
        let routes = model
            .disease
            .infections
            .iter()
            .zip(&outlook.besides_source)
            .filter(|(route, _)| usize::from(route.source) == state);
        let rest = Bounds::around(routes.map(|(_, rest)| *rest)).high;
        if factors.is_empty() || rest.is_nan() {
            return ceilings.fill(shared);
        }
        // The chance of a rate is at most rate × dt.
        let days = if matches!(model.layers[layer].strength, Strength::Rate(_)) { model.dt } else { 1.0 };
        let unit = rest * days * (1.0 + 1e-12) * f64::from(CERTAIN);
        self.vectors.widen(
            #[inline(always)]
            move || {
                for (ceiling, factor) in ceilings.iter_mut().zip(factors) {
                    // A NaN, from 0 × infinity, gives way to the shared ceiling.
                    let own = unit * factor + 1.0;
                    let lower = if own < f64::from(shared) { own } else { shared.into() };
                    // Adding 2^52 rounds it, and leaves it in the lowest bits.
                    *ceiling = (lower + (1_u64 << 52) as f64).to_bits() as u32;
                }
            },
        );
    }

    /// The susceptible agents who could meet a source. On links those are the sources' neighbours.
    fn within_reach(&self, model: &Model, layer: usize) -> Vec<u32> {
        let open: Vec<bool> = self.outlook.layers[layer].catching.iter().map(|odds| odds.most > 0.0).collect();
        if model.layers[layer].shape != Shape::Links {
            return self.agents_in(&open);
        }
        let rosters = self.rosters.by_state.iter().zip(&model.disease.rules).filter(|(_, rules)| rules.transmits);
        let neighbours = rosters
            .flat_map(|(roster, _)| &roster.agents)
            .flat_map(|&source| self.world.spaces[layer].links.neighbours_of(source));
        let mut seen = vec![0_u64; self.agents.states.len().div_ceil(64)];
        let first_sight = |&agent: &u32| {
            let (word, bit) = (&mut seen[agent as usize / 64], 1 << (agent % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        neighbours.copied().filter(|&agent| open[self.agents.state(agent)]).filter(first_sight).collect()
    }

    /// Tries the contacts of a susceptible agent.
    #[inline]
    fn catch(&self, model: &Model, layer: usize, agent: u32, hits: &mut Vec<Hit>) -> Result<()> {
        if model.layers[layer].pooled {
            return self.try_pool(model, layer, agent, self.step_key.child(agent.into()), hits);
        }
        let calls = self.calls(model, layer, agent, self.caller_key(model, agent))?;
        self.try_calls(model, calls, Directions { giving: false, catching: true }, hits)
    }

    /// An agent changes state at most once, and an infection comes before any other way out.
    pub(super) fn progress(&mut self, model: &Model) -> Result<()> {
        let mut leavers = Vec::with_capacity(LANES / 2);
        for state in 0..model.disease.rules.len() {
            let before = leavers.len();
            self.find_leavers(model, state, &mut leavers)?;
            if leavers.len() > before {
                self.rosters.remove_rows(state, leavers[before..].iter().rev().map(|leaver| leaver.row));
            }
        }
        let logged = self.events.as_ref().map_or(0, Vec::len);
        let mut hits = std::mem::take(&mut self.hits);
        self.apply_hits(model, &mut hits)?;
        hits.clear();
        self.hits = hits;
        for leavers in leavers.chunk_by(|one, next| one.exit.from == next.exit.from) {
            model.disease.rules[usize::from(leavers[0].exit.from)]
                .spontaneous_transitions()
                .try_for_each(|exit| self.leave_by(model, exit, leavers))?;
        }
        if let Some(events) = &mut self.events {
            events[logged..].sort_unstable_by_key(|event| event.agent);
        }
        Ok(())
    }

    /// Moves those of a state's leavers who take this way out, unless they have just been infected.
    fn leave_by(&mut self, model: &Model, exit: &SpontaneousTransition, leavers: &[Leaver<'_>]) -> Result<()> {
        let is_safe = model.disease.rules[usize::from(exit.from)].infections.is_empty();
        for leavers in leavers.chunks(LANES) {
            let (mut agents, mut found) = ([0; LANES], 0);
            for leaver in leavers {
                let is_there = is_safe || self.agents.states[leaver.agent as usize] == exit.from;
                agents[found] = leaver.agent;
                found += usize::from(std::ptr::eq(leaver.exit, exit) & is_there);
            }
            if found < FEWEST_IN_COLUMNS {
                agents[..found]
                    .iter()
                    .try_for_each(|&agent| self.follow(model, agent, &exit.outcome, Cause::Transition))?;
            } else {
                self.follow_all(model, &agents[..found], exit.from, &exit.outcome)?;
            }
        }
        Ok(())
    }
}
