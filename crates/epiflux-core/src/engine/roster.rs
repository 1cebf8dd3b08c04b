//! A dense list of the agents in each state that transmits or has a way out. A step reads these, not the population.

use super::agents::{Column, NEVER};
use crate::clock::Order;
use crate::layers::{Shape, Space};
use crate::model::Model;
use crate::random::Key;

/// The links of each listed agent in one layer, so that drawing for them reads nothing of the network.
#[derive(Clone, Debug, Default)]
pub(super) struct Spans {
    layer: usize,
    pub first: Vec<u32>,
    pub degree: Vec<u32>,
}

/// Columns of equal length, in no meaningful order.
#[derive(Clone, Debug, Default)]
pub(super) struct Roster {
    pub agents: Vec<u32>,
    /// Each, aged by `t`, is the key of its stay in calendar step `t`.
    pub keys: Vec<Key>,
    /// The step in which the first timer runs out. Empty if the state has none.
    pub due: Vec<u32>,
    spans: Vec<Spans>,
}

impl Roster {
    pub fn spans(&self, layer: usize) -> Option<&Spans> {
        self.spans.iter().find(|spans| spans.layer == layer)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rosters {
    pub by_state: Vec<Roster>,
    /// Each agent's row. It is built when first needed: many models only ever remove rows that they have just read.
    rows: Column,
}

impl Rosters {
    pub fn new(model: &Model) -> Self {
        let roster = |transmits: bool| {
            let reads_spans = |&layer: &usize| {
                transmits && model.order == Order::Synchronous && model.layers[layer].shape == Shape::Links
            };
            let spans = (0..model.layers.len()).filter(reads_spans).map(|layer| Spans { layer, ..Spans::default() });
            Roster { spans: spans.collect(), ..Roster::default() }
        };
        Self {
            by_state: model.disease.rules.iter().map(|rules| roster(rules.transmits)).collect(),
            rows: Column::default(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, state: usize, agent: u32, key: Key, due: Option<u32>, spaces: &[Space]) {
        let roster = &mut self.by_state[state];
        self.rows.set(agent, roster.agents.len() as u32);
        roster.agents.push(agent);
        roster.keys.push(key);
        if let Some(due) = due {
            roster.due.push(due);
        }
        for spans in &mut roster.spans {
            let span = spaces[spans.layer].links.span(agent);
            spans.first.push(span.start);
            spans.degree.push(span.end - span.start);
        }
    }

    /// As [`Rosters::push`] for each. `due` is empty if the state has no timer.
    pub fn extend(
        &mut self,
        state: usize,
        agents: &[u32],
        keys: impl Iterator<Item = Key>,
        due: &[u32],
        spaces: &[Space],
    ) {
        let roster = &mut self.by_state[state];
        if self.rows.exists() {
            (roster.agents.len() as u32..).zip(agents).for_each(|(row, &agent)| self.rows.set(agent, row));
        }
        roster.agents.extend_from_slice(agents);
        roster.keys.extend(keys);
        roster.due.extend_from_slice(due);
        for spans in &mut roster.spans {
            spaces[spans.layer].links.extend_spans(agents, &mut spans.first, &mut spans.degree);
        }
    }

    /// As [`Rosters::remove_row`] for each. They must be in falling order, so that no row moves before it is removed.
    pub fn remove_rows(&mut self, state: usize, rows: impl Iterator<Item = u32> + Clone) {
        fn remove<T: Copy>(column: &mut Vec<T>, rows: impl Iterator<Item = u32>) {
            let (mut len, values) = (column.len(), column.as_mut_slice());
            for row in rows {
                len -= 1;
                values[row as usize] = values[len];
            }
            column.truncate(len);
        }
        if self.rows.exists() {
            return rows.for_each(|row| self.remove_row(state, row as usize));
        }
        let Roster { agents, keys, due, spans } = &mut self.by_state[state];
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
        if !roster.due.is_empty() {
            roster.due.swap_remove(row);
        }
        for spans in &mut roster.spans {
            spans.first.swap_remove(row);
            spans.degree.swap_remove(row);
        }
        if self.rows.exists() {
            self.rows.set(agent, NEVER);
            roster.agents.get(row).inspect(|&&moved| self.rows.set(moved, row as u32));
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

    /// After the links of a layer have changed.
    pub fn follow_links(&mut self, spaces: &[Space], layer: usize) {
        for Roster { agents, spans, .. } in &mut self.by_state {
            for spans in spans.iter_mut().filter(|spans| spans.layer == layer) {
                (spans.first, spans.degree) = Default::default();
                spaces[layer].links.extend_spans(agents, &mut spans.first, &mut spans.degree);
            }
        }
    }
}
