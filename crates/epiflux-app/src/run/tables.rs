//! A run's tables as typed columns. Each has the columns and the values of its CSV in [`epiflux::csv`].

use std::collections::BTreeMap;
use std::iter::repeat_n;

use epiflux::epidemiology::{Origin, Period};
use epiflux::{Cause, Event, Figures, Grouping, Model, Replicate, Result, Simulation};
use epiflux_core::internal;
use epiflux_core::internal::memory::{self, Purpose};
use epiflux_experiment::epidemiology::Numbered;

use super::{Rows, Run};
use crate::draws::DRAW;
use crate::table::{Column, Table};

/// Tables by their names.
#[derive(Debug, Default)]
pub struct Tables(pub BTreeMap<&'static str, Table>);

impl Tables {
    /// Adds the rows of each of `more` to the table of the same name.
    pub fn append(&mut self, more: Self) -> Result<()> {
        more.0.into_iter().try_for_each(|(name, rows)| self.add(name, rows))
    }

    fn add(&mut self, name: &'static str, rows: Table) -> Result<()> {
        self.0.entry(name).or_default().append(rows, purpose_of(name))
    }
}

/// What the memory of the table with this name is for.
fn purpose_of(table: &str) -> Purpose {
    match table {
        "events" | "cases" => Purpose::Events,
        "by_group" => Purpose::GroupCounts,
        _ => Purpose::Results,
    }
}

/// Whether any agent's id is other than an integer, written in the one usual way.
pub fn has_text_ids(model: &Model) -> bool {
    let is_integer = |id: &str| id.parse::<i64>().is_ok_and(|number| number.to_string() == id);
    !(0..model.agents()).map_while(|agent| model.agent_id(agent)).all(is_integer)
}

/// Makes the tables of each replicate of a run.
pub struct Tabulator<'a> {
    run: &'a Run,
    names: Names<'a>,
}

impl<'a> Tabulator<'a> {
    /// For the tables that the run was asked for.
    pub fn new(run: &'a Run) -> Self {
        let model = run.model();
        let lists_agents = run.logged.events || run.logged.trees;
        Self { run, names: Names { model, has_text_ids: lists_agents && has_text_ids(model) } }
    }

    /// Whether its tables name agents by text, and not by numbers.
    pub fn has_text_ids(&self) -> bool {
        self.names.has_text_ids
    }

    /// The tables of one replicate, with no rows yet.
    pub fn begin(&self, replicate: u64) -> Tabulated<'_> {
        Tabulated { tabulator: self, replicate, figures: Figures::default(), tables: Tables::default() }
    }
}

/// The tables of one replicate, as they grow.
pub struct Tabulated<'a> {
    tabulator: &'a Tabulator<'a>,
    replicate: u64,
    figures: Figures,
    tables: Tables,
}

impl Tabulated<'_> {
    /// `counts`, `counters` and `figures`, and if they were asked for `by_group`, `events` and `cases`.
    pub fn into_tables(mut self) -> Tables {
        let Tabulator { run, names } = self.tabulator;
        let figures = self.with_draw(figures(self.replicate, self.figures), 1);
        self.tables.0.insert("figures", figures);
        if run.logged.trees {
            self.tables.0.entry("cases").or_insert_with(|| cases(names, self.replicate, &[]));
        }
        self.tables
    }

    /// Adds the column that says which draw the replicate took, if it took one.
    fn with_draw(&self, mut table: Table, rows: usize) -> Table {
        if let Some(draw) = self.tabulator.run.draw(self.replicate) {
            table.push_column(Column::counts(DRAW, repeat_n(draw, rows)));
        }
        table
    }
}

impl Rows for Tabulated<'_> {
    fn add_part(&mut self, part: &Replicate) -> Result<()> {
        let Tabulator { run, names } = self.tabulator;
        self.figures = part.figures;
        let steps = part.counts.len() / names.model.states().len();
        self.tables.add("counts", self.with_draw(counts(names.model, part), steps))?;
        self.tables.add("counters", counters(names.model, part))?;
        if let Some(grouping) = &run.ensemble.by {
            self.tables.add("by_group", by_group(names.model, grouping, part))?;
        }
        if run.logged.events {
            self.tables.add("events", events(names, part))?;
        }
        Ok(())
    }

    fn add_cases(&mut self, more: &[Numbered]) -> Result<()> {
        self.tables.add("cases", cases(&self.tabulator.names, self.replicate, more))
    }
}

/// Makes columns of a model's own names from the engine's indices.
struct Names<'a> {
    model: &'a Model,
    has_text_ids: bool,
}

impl Names<'_> {
    /// An agent with no id in a file, such as a newborn, goes by its number.
    fn agents(&self, name: &str, agents: impl Iterator<Item = Option<u32>>) -> Column {
        let id = |agent| self.model.agent_id(agent);
        if self.has_text_ids {
            return Column::indexed(name, agents, |agent| id(agent).map_or_else(|| agent.to_string(), str::to_owned));
        }
        let number = |agent: u32| id(agent).and_then(|id| id.parse().ok()).unwrap_or(agent.into());
        Column::wholes(name, agents.map(|agent| agent.map(number)))
    }

    fn states(&self, name: &str, states: impl Iterator<Item = Option<u8>>) -> Column {
        let states = states.map(|state| state.map(u32::from));
        Column::indexed(name, states, |state| &self.model.states()[state as usize].name)
    }

    fn layers(&self, layers: impl Iterator<Item = Option<u16>>) -> Column {
        let names: Vec<&str> = self.model.layer_names().collect();
        Column::indexed("layer", layers.map(|layer| layer.map(u32::from)), |layer| names[layer as usize])
    }
}

fn replicate_column(number: u64, rows: usize) -> Column {
    Column::serials("replicate", repeat_n(number, rows))
}

/// `replicate`, `step`, the `others`, and `date` if the scenario has a start date.
fn by_step(
    model: &Model,
    replicate: &Replicate,
    steps: impl Iterator<Item = u32> + Clone,
    others: impl IntoIterator<Item = Column>,
) -> Table {
    let mut columns = vec![replicate_column(replicate.number, steps.clone().count())];
    columns.push(Column::counts("step", steps.clone()));
    columns.extend(others);
    if model.start_date().is_some() {
        columns.push(Column::dates("date", steps.map(|step| model.date_of(step))));
    }
    Table::new(columns)
}

fn recorded_steps(model: &Model, replicate: &Replicate) -> impl Iterator<Item = u32> + Clone + use<> {
    let first = replicate.first_step;
    (0..replicate.counts.len() / model.states().len()).map(move |row| first + row as u32)
}

/// A column for each state, with `prefix` before its name. Each of `rows` has a number for each state.
fn of_states<'a>(model: &Model, prefix: &str, rows: impl Iterator<Item = &'a [u32]> + Clone) -> Vec<Column> {
    let column =
        |index: usize, name: &str| Column::counts(&format!("{prefix}{name}"), rows.clone().map(|row| row[index]));
    model.states().iter().enumerate().map(|(index, state)| column(index, &state.name)).collect()
}

fn counts(model: &Model, replicate: &Replicate) -> Table {
    let width = model.states().len();
    let prevalence = of_states(model, "", replicate.counts.chunks(width));
    let incidence = of_states(model, "new_", replicate.entries.chunks(width));
    by_step(model, replicate, recorded_steps(model, replicate), prevalence.into_iter().chain(incidence))
}

fn by_group(model: &Model, grouping: &Grouping, replicate: &Replicate) -> Table {
    let rows = replicate.by_group.iter();
    let mut columns = vec![Column::texts(grouping.name(), rows.clone().map(|row| &row.group))];
    columns.extend(of_states(model, "", rows.clone().map(|row| &row.counts[..])));
    columns.extend(of_states(model, "new_", rows.clone().map(|row| &row.entries[..])));
    by_step(model, replicate, rows.map(|row| row.step), columns)
}

fn counters(model: &Model, replicate: &Replicate) -> Table {
    let counters = model.counters().iter().enumerate();
    let columns = counters.map(|(index, counter)| Column::counts(&counter.name, replicate.counter(model, index)));
    by_step(model, replicate, recorded_steps(model, replicate), columns)
}

fn figures(replicate: u64, figures: Figures) -> Table {
    Table::new(vec![
        replicate_column(replicate, 1),
        Column::reals("attack_rate", [Some(figures.attack_rate)]),
        Column::wholes("infections", [Some(figures.infections as i64)]),
        Column::counts("peak", [figures.peak]),
        Column::counts("peak_step", [figures.peak_step]),
        Column::counts("deaths", [figures.deaths]),
    ])
}

fn events(names: &Names, replicate: &Replicate) -> Table {
    let model = names.model;
    let events = || replicate.events.iter();
    let source = |event: &Event| if let Cause::Contact { source, .. } = event.cause { Some(source) } else { None };
    let layer = |event: &Event| if let Cause::Contact { layer, .. } = event.cause { Some(layer) } else { None };
    let policy = |event: &Event| if let Cause::Policy(policy) = event.cause { Some(policy.into()) } else { None };
    let policies: Vec<&str> = model.policy_names().collect();
    let mut columns = vec![
        names.agents("agent", events().map(|event| Some(event.agent))),
        names.states("from", events().map(|event| Some(event.from))),
        names.states("to", events().map(|event| Some(event.to))),
        names.agents("source", events().map(source)),
        names.layers(events().map(layer)),
        Column::indexed("policy", events().map(policy), |policy| policies[policy as usize]),
    ];
    if let Some(town) = internal::town(model) {
        let places = || events().map(|event| event.place);
        let place = |index: u32| &town.plan.places[index as usize];
        columns.push(Column::indexed("place", places(), |index| &place(index).id));
        columns.push(Column::indexed("place_type", places(), |index| &town.plan.types[usize::from(place(index).kind)]));
    }
    by_step(model, replicate, events().map(|event| event.step), columns)
}

fn cases(names: &Names, replicate: u64, numbered: &[Numbered]) -> Table {
    const ORIGINS: [&str; 3] = ["first", "imported", "contact"];
    let cases = || numbered.iter().map(|each| &each.case);
    let origins = cases().map(|case| match case.origin {
        Origin::First => Some(0),
        Origin::Contact { .. } => Some(2),
        _ => Some(1),
    });
    let contact = |origin| if let Origin::Contact { parent, layer } = origin { Some((parent, layer)) } else { None };
    let parents = || cases().map(|case| contact(case.origin).map(|(parent, _)| parent));
    Table::new(vec![
        replicate_column(replicate, numbered.len()),
        Column::wholes("case", numbered.iter().map(|each| Some(each.number as i64))),
        names.agents("agent", cases().map(|case| Some(case.agent))),
        Column::counts("step", cases().map(|case| case.step)),
        Column::indexed("origin", origins, |origin| ORIGINS[origin as usize]),
        Column::wholes("parent", parents().map(|parent| Some(parent? as i64))),
        names.agents("source", numbered.iter().map(|each| each.source)),
        names.layers(cases().map(|case| contact(case.origin).map(|(_, layer)| layer))),
        Column::counts("generation", cases().map(|case| case.generation)),
        Column::counts("offspring", cases().map(|case| case.offspring)),
        Column::wholes("end_step", cases().map(|case| case.end_step.map(i64::from))),
    ])
}

/// R by the step of infection.
pub fn r_over_time(periods: &[Period]) -> Table {
    let whole = |name, read: fn(&Period) -> u64| Column::wholes(name, periods.iter().map(|row| Some(read(row) as i64)));
    // To the four decimals that the CSV has, so that every front end gives the same numbers.
    let estimate = |name, read: fn(&Period) -> Option<f64>| {
        Column::reals(name, periods.iter().map(|row| format!("{:.4}", read(row)?).parse().ok()))
    };
    Table::new(vec![
        Column::counts("step", periods.iter().map(|row| row.step)),
        Column::reals("day", periods.iter().map(|row| Some((row.day * 1e9).round() / 1e9))),
        whole("cases", |row| row.cases),
        whole("imported", |row| row.imported),
        whole("unfinished", |row| row.unfinished),
        estimate("r", |row| Some(row.r?.value)),
        estimate("r_low", |row| Some(row.r?.interval?.0)),
        estimate("r_high", |row| Some(row.r?.interval?.1)),
    ])
}

/// A row for each agent. Those born since the start have no entry in `first_states`.
pub fn agents(simulation: &Simulation, first_states: &[u8]) -> Result<Table> {
    let model = simulation.model();
    let world = simulation.world();
    let names = Names { model, has_text_ids: has_text_ids(model) };
    let size = world.agents() as usize;
    let width = 4 + model.layer_names().count() + model.trait_names().count();
    let _room =
        memory::claim(size as f64 * (9 * width + if names.has_text_ids { 100 } else { 0 }) as f64, Purpose::Copy)?;
    let mut columns = vec![
        replicate_column(simulation.replicate(), size),
        names.agents("agent", (0..world.agents()).map(Some)),
        names.states("first_state", (0..size).map(|agent| first_states.get(agent).copied())),
        names.states("last_state", simulation.states().iter().copied().map(Some)),
    ];
    if let Some(cells) = world.cells()
        && let Some((width, _)) = model.grid_size()
    {
        columns.push(Column::counts("x", cells.iter().map(|cell| cell % width)));
        columns.push(Column::counts("y", cells.iter().map(|cell| cell / width)));
    }
    if let Some(town) = internal::town(model)
        && let Some(homes) = world.homes()
    {
        let id = |home: u32| &town.plan.places[home as usize].id;
        columns.push(Column::indexed("home", homes.iter().copied().map(Some), id));
    }
    for layer in model.layer_names() {
        let Some(groups) = world.groups(layer)? else { continue };
        let group = |agent: usize| groups.get(agent).filter(|&&group| group != u32::MAX).map(|&group| group.into());
        columns.push(Column::wholes(&format!("group.{layer}"), (0..size).map(group)));
    }
    for name in model.trait_names() {
        let values = world.trait_values(name)?.iter().copied();
        columns.push(if model.trait_is_word(name) {
            let words = values.map(|value| (!value.is_nan()).then_some(value as u32));
            Column::indexed(name, words, |word| &model.words()[word as usize])
        } else {
            Column::numbers(name, values)
        });
    }
    Ok(Table::new(columns))
}
