//! The result tables as CSV: a header and rows, in UTF-8, with `\n` line ends.
//!
//! A user's text that a spreadsheet would take for a formula gets a `'` in front, which the network reader strips.

use std::io::{self, Write};

use epiflux_data::town::Town;

use super::Replicate;
use crate::disease::Cause;
use crate::formula::Field;
use crate::model::Model;
use crate::population::LayerFields;
use crate::simulation::{Grouping, Simulation};
use crate::world::World;

/// The text of a table, built cell by cell.
#[derive(Default)]
pub struct Rows(pub Vec<u8>);

impl Rows {
    /// A whole number.
    pub fn whole(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.plain(itoa::Buffer::new().format(number))
    }

    fn wholes(&mut self, numbers: &[u32]) -> &mut Self {
        numbers.iter().fold(self, |rows, &number| rows.whole(number))
    }

    /// A gap in a user's file stays one.
    pub fn real(&mut self, number: f64) -> &mut Self {
        if number.is_nan() { self.plain("") } else { self.plain(&crate::parameter::Shown(number).to_string()) }
    }

    /// No cell if the scenario has no start date.
    fn date(&mut self, model: &Model, step: u32) -> &mut Self {
        match model.start_date() {
            Some(_) => self.plain(&model.date_of(step).map(|date| date.to_string()).unwrap_or_default()),
            None => self,
        }
    }

    /// For text that is known to need no quotes.
    pub fn plain(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self.0.push(b',');
        self
    }

    /// A user's text, quoted and guarded as it needs.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !text.parse().is_ok_and(f64::is_finite);
        // Readers of edge lists skip comments and trim spaces.
        let needs_quotes = text.contains([',', ';', '"', '\n', '\r', '\t'])
            || text.starts_with(['#', '%', '/', ' '])
            || text.ends_with(' ');
        match (if is_formula { "'" } else { "" }, needs_quotes) {
            ("", false) => self.plain(text),
            (guard, false) => self.plain(&format!("{guard}{text}")),
            (guard, true) => self.plain(&format!("\"{guard}{}\"", text.replace('"', "\"\""))),
        }
    }

    /// An agent's id, or else its number.
    pub fn agent(&mut self, model: &Model, agent: u32) -> &mut Self {
        match model.agent_id(agent) {
            Some(id) => self.text(id),
            None => self.whole(agent),
        }
    }

    fn state(&mut self, model: &Model, state: u8) -> &mut Self {
        self.plain(&model.states()[usize::from(state)].name)
    }

    fn position(&mut self, world: &World, agent: u32) -> &mut Self {
        self.whole(world.layers.value(agent, Field::X) as u32).whole(world.layers.value(agent, Field::Y) as u32)
    }

    /// Its id and its type.
    fn place(&mut self, town: &Town, place: u32) -> &mut Self {
        let place = &town.plan.places[place as usize];
        self.text(&place.id).text(&town.plan.types[usize::from(place.kind)])
    }

    /// Ends the row.
    pub fn end(&mut self) {
        self.0.pop();
        self.0.push(b'\n');
    }

    /// Writes what has gathered, once that is worth a call or the table is done.
    fn spill(&mut self, out: &mut impl Write, done: bool) -> io::Result<()> {
        if done || self.0.len() > 1 << 16 {
            out.write_all(&self.0)?;
            self.0.clear();
        }
        Ok(())
    }
}

/// The columns of the states, each with a comma in front.
fn state_columns(model: &Model) -> String {
    let names = || model.states().iter().map(|state| state.name.as_str());
    names().map(|name| format!(",{name}")).chain(names().map(|name| format!(",new_{name}"))).collect()
}

fn date_column(model: &Model) -> &'static str {
    if model.start_date().is_some() { ",date" } else { "" }
}

/// The header of [`counts`]. Like that of each table by step, it ends with `date` if the scenario has a start date.
pub fn counts_header(model: &Model) -> String {
    format!("replicate,step{}{}\n", state_columns(model), date_column(model))
}

/// One row for each step: the number in each state, then the entries to each.
pub fn counts(model: &Model, replicate: &Replicate) -> Vec<u8> {
    let mut rows = Rows(Vec::with_capacity(replicate.counts.len() * 12));
    let states = model.states().len();
    for (step, (counts, entries)) in
        (replicate.first_step..).zip(replicate.counts.chunks(states).zip(replicate.entries.chunks(states)))
    {
        rows.whole(replicate.number).whole(step).wholes(counts).wholes(entries).date(model, step).end();
    }
    rows.0
}

/// The header of [`group_counts`].
pub fn group_counts_header(model: &Model, grouping: &Grouping) -> String {
    format!("replicate,step,{}{}{}\n", grouping.name(), state_columns(model), date_column(model))
}

/// As [`counts`], with one row for each step and group.
pub fn group_counts(model: &Model, replicate: &Replicate) -> Vec<u8> {
    let mut rows = Rows::default();
    for row in &replicate.by_group {
        rows.whole(replicate.number).whole(row.step).text(&row.group);
        rows.wholes(&row.counts).wholes(&row.entries).date(model, row.step).end();
    }
    rows.0
}

/// The header of [`counters`].
pub fn counters_header(model: &Model) -> String {
    let columns: String = model.counters().iter().map(|counter| format!(",{}", counter.name)).collect();
    format!("replicate,step{columns}{}\n", date_column(model))
}

/// One row for each step: the infections in each layer, and what each policy did.
pub fn counters(model: &Model, replicate: &Replicate) -> Vec<u8> {
    let mut rows = Rows::default();
    let width = model.counters().len();
    for (row, step) in (0..replicate.counts.len() / model.states().len()).zip(replicate.first_step..) {
        rows.whole(replicate.number)
            .whole(step)
            .wholes(&replicate.counters[row * width..][..width])
            .date(model, step)
            .end();
    }
    rows.0
}

/// The header of [`events`]. In a town it ends with where each change happened.
pub fn events_header(model: &Model) -> String {
    let place = if model.town().is_some() { ",place,place_type" } else { "" };
    format!("replicate,step,agent,from,to,source,layer,policy{place}{}\n", date_column(model))
}

/// One row for each change of state.
pub fn events(model: &Model, replicate: &Replicate) -> Vec<u8> {
    let mut rows = Rows(Vec::with_capacity(replicate.events.len() * 32));
    for event in &replicate.events {
        rows.whole(replicate.number)
            .whole(event.step)
            .agent(model, event.agent)
            .state(model, event.from)
            .state(model, event.to);
        match event.cause {
            Cause::Contact { source, layer } => {
                rows.agent(model, source).plain(&model.layers[usize::from(layer)].name).plain("")
            }
            Cause::Policy(policy) => rows.plain("").plain("").plain(&model.policies[usize::from(policy)].name),
            Cause::Transition | Cause::Edit | Cause::NaturalDeath => rows.plain("").plain("").plain(""),
        };
        if let Some(town) = model.town() {
            match event.place {
                Some(place) => rows.place(town, place),
                None => rows.plain("").plain(""),
            };
        }
        rows.date(model, event.step).end();
    }
    rows.0
}

/// Writes the links of every layer that has them, with a header. An agent with none has a row with an empty target.
pub fn write_network(world: &World, out: &mut impl Write) -> io::Result<()> {
    let model = world.model();
    let layers: Vec<_> = model
        .layers
        .iter()
        .zip(world.layers.iter())
        .filter_map(|(model, layer)| Some((model, layer.links()?)))
        .collect();
    let weighted = layers.iter().any(|(layer, _)| layer.properties.has_weights);
    let mut rows = Rows::default();
    let end = |rows: &mut Rows, weight: Option<f64>| match weight {
        Some(weight) => rows.real(weight).end(),
        None if weighted => rows.plain("").end(),
        None => rows.end(),
    };
    rows.plain(if weighted { "source,target,layer,weight" } else { "source,target,layer" }).end();
    for agent in 0..world.agents() {
        for (layer, links) in &layers {
            for link in links.span(agent).filter(|&link| links.neighbour(link) > agent) {
                end(
                    rows.agent(model, agent).agent(model, links.neighbour(link)).plain(&layer.name),
                    links.weight(link),
                );
            }
        }
        if layers.iter().all(|(_, links)| links.span(agent).is_empty()) {
            end(rows.agent(model, agent).plain("").plain(""), None);
        }
        rows.spill(out, false)?;
    }
    rows.spill(out, true)
}

/// Writes one row for each agent, with a header: its state in `first_states`, and its state, cell or home, and traits now.
pub fn write_agents(simulation: &Simulation, first_states: &[u8], out: &mut impl Write) -> io::Result<()> {
    let model = simulation.model();
    let world = simulation.world();
    let has_grid = model.grid().is_some();
    let mut rows = Rows::default();
    rows.plain(if has_grid {
        "replicate,agent,first_state,last_state,x,y"
    } else {
        "replicate,agent,first_state,last_state"
    });
    let homes = model.town().zip(world.homes());
    if homes.is_some() {
        rows.plain("home");
    }
    let grouped: Vec<_> = model
        .layers
        .iter()
        .zip(world.layers.iter())
        .filter_map(|(model, layer)| Some((model, layer.groups()?)))
        .collect();
    grouped.iter().for_each(|(layer, _)| _ = rows.plain(&format!("group.{}", layer.name)));
    model.trait_names().fold(&mut rows, Rows::plain).end();
    for (agent, &state) in (0..).zip(simulation.states()) {
        rows.whole(simulation.replicate()).agent(model, agent);
        match first_states.get(agent as usize) {
            Some(&first) => rows.state(model, first),
            None => rows.plain(""),
        }
        .state(model, state);
        if has_grid {
            rows.position(world, agent);
        }
        if let Some((town, homes)) = homes {
            rows.text(&town.plan.places[homes[agent as usize] as usize].id);
        }
        for (_, groups) in &grouped {
            match groups.get(agent as usize).filter(|&&group| group != u32::MAX) {
                Some(&group) => rows.whole(group),
                None => rows.plain(""),
            };
        }
        for (index, each) in model.population.traits.iter().enumerate() {
            let value = world.population.trait_values(index)[agent as usize];
            if each.is_word && !value.is_nan() {
                rows.text(&model.words()[value as usize])
            } else {
                rows.real(value)
            };
        }
        rows.end();
        rows.spill(out, false)?;
    }
    rows.spill(out, true)
}

/// The header of [`write_positions`].
pub const POSITIONS_HEADER: &str = "replicate,step,agent,x,y,state\n";

/// Writes one row for each agent, with its cell and state now. A model with no grid gives no rows.
pub fn write_positions(simulation: &Simulation, out: &mut impl Write) -> io::Result<()> {
    let model = simulation.model();
    let mut rows = Rows::default();
    let states = if model.grid().is_some() { simulation.states() } else { &[] };
    for (agent, &state) in (0..).zip(states) {
        rows.whole(simulation.replicate()).whole(simulation.current_step()).agent(model, agent);
        rows.position(simulation.world(), agent).state(model, state).end();
        rows.spill(out, false)?;
    }
    rows.spill(out, true)
}

/// The header of [`write_whereabouts`].
pub const WHEREABOUTS_HEADER: &str = "replicate,step,outing,agent,place,place_type,state,in_group\n";

/// Writes one row for each agent at each outing of the last step. It needs [`Simulation::watch_outings`].
pub fn write_whereabouts(simulation: &Simulation, out: &mut impl Write) -> io::Result<()> {
    let model = simulation.model();
    let mut rows = Rows::default();
    let Some(town) = model.town() else { return Ok(()) };
    for seen in simulation.whereabouts() {
        for (agent, ((&place, &state), &in_group)) in
            (0..).zip(seen.places.iter().zip(&seen.states).zip(&seen.in_group))
        {
            rows.whole(simulation.replicate()).whole(simulation.current_step()).plain(&seen.outing).agent(model, agent);
            rows.place(town, place).state(model, state).whole(u8::from(in_group)).end();
            rows.spill(out, false)?;
        }
    }
    rows.spill(out, true)
}
