//! A dense list of the agents in each state that transmits or has a spontaneous transition.
//! A step reads these, and not the population.

use super::StateRules;
use crate::columns::{Column, NEVER};
use crate::links::Network;
use crate::random::Key;

/// The layers' links, as the rosters need them.
pub(crate) trait LinkIndex {
    fn network(&self, layer: usize) -> Option<&Network>;

    /// It grows whenever the links of an agent who already had a row in the layer change.
    fn link_version(&self, layer: usize) -> u64;
}

/// A cache of where each listed agent's links are in one layer, so that drawing for them reads nothing of the network.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spans {
    layer: usize,
    version: u64,
    pub first: Vec<u32>,
    pub degree: Vec<u32>,
}

impl Spans {
    #[inline(always)]
    fn extend(&mut self, agents: &[u32], links: &impl LinkIndex) {
        if let Some(network) = links.network(self.layer) {
            network.extend_spans(agents, &mut self.first, &mut self.degree);
        }
    }
}

/// Columns of equal length, in no meaningful order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roster {
    agents: Vec<u32>,
    keys: Vec<Key>,
    has_timers: bool,
    due: Vec<u32>,
    spans: Vec<Spans>,
}

impl Roster {
    #[inline(always)]
    pub fn agents(&self) -> &[u32] {
        &self.agents
    }

    /// Each, aged by `t`, is the key of its agent's stay in calendar step `t`.
    #[inline(always)]
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The step in which each agent's first timer runs out. Empty if the state has no timer.
    #[inline(always)]
    pub fn due(&self) -> &[u32] {
        &self.due
    }

    pub fn spans(&self, layer: usize) -> Option<&Spans> {
        self.spans.iter().find(|spans| spans.layer == layer)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rosters {
    by_state: Vec<Roster>,
    /// Each agent's row. It is built when first needed: many models only ever remove rows that they have just read.
    rows: Column,
}

impl Rosters {
    /// Those of the states that transmit keep the spans of `linked_layers`.
    pub fn new(rules: &[StateRules], linked_layers: &[usize]) -> Self {
        let roster = |rules: &StateRules| {
            let layers = if rules.transmits { linked_layers } else { &[] };
            let spans = layers.iter().map(|&layer| Spans { layer, ..Spans::default() }).collect();
            Roster { has_timers: rules.has_timers, spans, ..Roster::default() }
        };
        Self { by_state: rules.iter().map(roster).collect(), rows: Column::default() }
    }

    #[inline(always)]
    pub fn of(&self, state: usize) -> &Roster {
        &self.by_state[state]
    }

    /// Lists them last, with no timer running.
    #[inline(always)]
    pub fn extend(&mut self, state: usize, agents: &[u32], keys: impl Iterator<Item = Key>, links: &impl LinkIndex) {
        let roster = &mut self.by_state[state];
        if self.rows.exists() {
            (roster.agents.len() as u32..).zip(agents).for_each(|(row, &agent)| self.rows.set(agent, row));
        }
        roster.agents.extend_from_slice(agents);
        roster.keys.extend(keys);
        if roster.has_timers {
            roster.due.resize(roster.agents.len(), NEVER);
        }
        roster.spans.iter_mut().for_each(|spans| spans.extend(agents, links));
    }

    /// Brings the due steps of the last rows forward to these.
    #[inline(always)]
    pub fn hasten_last(&mut self, state: usize, steps: &[u32]) {
        let due = &mut self.by_state[state].due;
        let start = due.len() - steps.len();
        due[start..].iter_mut().zip(steps).for_each(|(due, &step)| *due = step.min(*due));
    }

    /// They must be in falling order, so that no row moves before it is removed.
    pub fn remove_rows(&mut self, state: usize, rows: impl Iterator<Item = u32> + Clone) {
        fn remove<T: Copy>(column: &mut Vec<T>, rows: impl Iterator<Item = u32>) {
            let mut len = column.len();
            let values = column.as_mut_slice();
            for row in rows {
                len -= 1;
                values[row as usize] = values[len];
            }
            column.truncate(len);
        }
        if self.rows.exists() {
            return rows.for_each(|row| self.remove_row(state, row as usize));
        }
        let Roster { agents, keys, due, spans, .. } = &mut self.by_state[state];
        remove(keys, rows.clone());
        let spans = spans.iter_mut().flat_map(|spans| [&mut spans.first, &mut spans.degree]);
        for column in [agents, due].into_iter().chain(spans).filter(|column| !column.is_empty()) {
            remove(column, rows.clone());
        }
    }

    /// Moves the last row into its place.
    #[inline(always)]
    fn remove_row(&mut self, state: usize, row: usize) {
        let roster = &mut self.by_state[state];
        let agent = roster.agents.swap_remove(row);
        roster.keys.swap_remove(row);
        if roster.has_timers {
            roster.due.swap_remove(row);
        }
        for spans in &mut roster.spans {
            spans.first.swap_remove(row);
            spans.degree.swap_remove(row);
        }
        self.rows.set(agent, NEVER);
        if let Some(&moved) = roster.agents.get(row) {
            self.rows.set(moved, row as u32);
        }
    }

    /// Does nothing if the agent's row is already gone.
    pub fn remove(&mut self, state: usize, agent: u32, population: u32) {
        if !self.rows.exists() {
            self.rows = Column::new(true, population, NEVER);
            for roster in &self.by_state {
                (0..).zip(&roster.agents).for_each(|(row, &agent)| self.rows.set(agent, row));
            }
        }
        match self.rows.get(agent) {
            NEVER => {}
            row => self.remove_row(state, row as usize),
        }
    }

    pub fn add_agent(&mut self) {
        self.rows.add_agent(NEVER);
    }

    /// Replaces each key with what `change` gives for its state, its agent and itself.
    pub fn rekey(&mut self, change: impl Fn(usize, u32, Key) -> Key) {
        for (state, Roster { agents, keys, .. }) in self.by_state.iter_mut().enumerate() {
            keys.iter_mut().zip(&*agents).for_each(|(key, &agent)| *key = change(state, agent, *key));
        }
    }

    #[inline]
    pub fn refresh_spans(&mut self, links: &impl LinkIndex) {
        for Roster { agents, spans, .. } in &mut self.by_state {
            for spans in spans {
                let version = links.link_version(spans.layer);
                if spans.version != version {
                    *spans = Spans { layer: spans.layer, version, ..Spans::default() };
                    spans.extend(agents, links);
                }
            }
        }
    }
}
