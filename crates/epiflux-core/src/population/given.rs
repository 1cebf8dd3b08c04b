//! The agents that the scenario's files name, and what the files say of them.

use std::sync::Arc;

use epiflux_data::{Ids, NetworkFile, People, PeopleOptions, TimedContacts, TraitColumn, TraitValues};

use super::spec::PeopleSpec;
use super::{PopulationSpec, Trait, TraitSource};
use crate::compiler::{Compiler, Type};
use crate::error::{Error, Place, Result};
use crate::formula::{Field, Variable};
use crate::limits;
use crate::spec::{Names, OrTable, Text};

/// A file of contacts, which names agents and may give them traits.
pub(crate) trait AgentFile {
    fn ids(&self) -> &Ids;
    fn traits(&self) -> &[TraitColumn];
}

impl AgentFile for NetworkFile {
    fn ids(&self) -> &Ids {
        &self.ids
    }

    fn traits(&self) -> &[TraitColumn] {
        &self.traits
    }
}

impl AgentFile for TimedContacts {
    fn ids(&self) -> &Ids {
        &self.ids
    }

    fn traits(&self) -> &[TraitColumn] {
        &self.traits
    }
}

/// The agents that a layer's file names.
pub(crate) struct NamedAgents {
    /// The file's name, and where the scenario writes it.
    pub name: String,
    pub place: Place,
    pub file: Arc<dyn AgentFile>,
}

/// A trait that a file gives.
pub(crate) struct GivenColumn {
    pub name: String,
    pub kind: Type,
    pub source: TraitSource,
    pub place: Place,
}

/// What all files together say of the population.
#[derive(Default)]
pub(crate) struct Given {
    pub size: Option<u32>,
    pub ids: Option<Ids>,
    pub columns: Vec<GivenColumn>,
}

impl Given {
    /// A table of people sets the population, and must hold every agent of the networks. Without one, they set it.
    pub fn read(spec: &PopulationSpec, networks: &[&NamedAgents], compiler: &mut Compiler<'_>) -> Result<Self> {
        let mut given = match &spec.people {
            Some(people) => Self::of_table(people, networks, compiler)?,
            None if networks.is_empty() => Self::default(),
            None => {
                let ids = Ids::union(&networks.iter().map(|network| network.file.ids()).collect::<Vec<_>>());
                Self { size: Some(ids.len() as u32), ids: Some(ids), columns: Vec::new() }
            }
        };
        for network in networks.iter().filter(|network| !network.file.traits().is_empty()) {
            given.add_traits_of(network, compiler);
        }
        Ok(given)
    }

    fn of_table(
        spec: &OrTable<Text, PeopleSpec>,
        networks: &[&NamedAgents],
        compiler: &mut Compiler<'_>,
    ) -> Result<Self> {
        let mut options = PeopleOptions::default();
        let (file, place) = match spec {
            OrTable::Plain(file) => (file, &file.place),
            OrTable::Table(table) => {
                options.id = table.id.clone();
                options.names = table.columns.as_ref().map(Names::to_strings);
                (&table.file, &table.section.place)
            }
        };
        let (people, name) = read_table(file, options, compiler)?;
        networks.iter().try_for_each(|network| check_join(&people, &name, network))?;
        let rows: Vec<usize> = (0..people.len).collect();
        let column = |column| convert(column, &rows, people.len, &name, place, compiler);
        let columns = people.columns.iter().map(column).collect();
        Ok(Self { size: Some(people.len as u32), ids: people.ids.clone(), columns })
    }

    /// The table of people, and then the first network, has the say on a name.
    fn add_traits_of(&mut self, network: &NamedAgents, compiler: &mut Compiler<'_>) {
        let Some(everyone) = &self.ids else { return };
        let agents: Vec<usize> = network.file.ids().iter().filter_map(|id| everyone.find(id)).collect();
        let is_new = |column: &&TraitColumn| self.columns.iter().all(|known| known.name != column.name);
        let column = |column| convert(column, &agents, everyone.len(), &network.name, &network.place, compiler);
        let columns: Vec<GivenColumn> = network.file.traits().iter().filter(is_new).map(column).collect();
        self.columns.extend(columns);
    }
}

fn read_table(file: &Text, options: PeopleOptions, compiler: &mut Compiler<'_>) -> Result<(Arc<People>, String)> {
    let path = compiler.path(file)?;
    let name_the_key = |error: Error| match error.message().contains("has no header") {
        true => error.help("add a header, or name its columns: people = { file = \"…\", columns = [\"id\", \"age\"] }"),
        false => error,
    };
    let (people, name) =
        compiler.read_file(&path, &file.place, options, epiflux_data::read_people).map_err(name_the_key)?;
    if people.columns.len() > limits::ENTRIES {
        return Err(file.place.error(format!("{name} has more than {} columns", limits::ENTRIES)));
    }
    Ok((people, name))
}

fn check_join(people: &People, table: &str, network: &NamedAgents) -> Result<()> {
    let Some(ids) = &people.ids else {
        let error =
            network.place.error(format!("{table} has no column of ids, so it cannot be joined to {}", network.name));
        return Err(error.help("name one: people = { file = \"…\", id = \"person\" }"));
    };
    let missing: Vec<&str> = network.file.ids().iter().filter(|id| ids.find(id).is_none()).collect();
    let Some(first) = missing.first() else { return Ok(()) };
    let others = match missing.len() {
        1 => String::new(),
        count => format!(", and neither have {} more: {}", count - 1, missing[1..count.min(5)].join(", ")),
    };
    let error = network.place.error(format!("the id `{first}` of {} has no row in {table}{others}", network.name));
    Err(error.help("give each agent of the network a row; ids are text, so 007 is not 7"))
}

/// `agents` holds the agent of each of the column's rows.
fn convert(
    column: &TraitColumn,
    agents: &[usize],
    size: usize,
    file: &str,
    place: &Place,
    compiler: &mut Compiler<'_>,
) -> GivenColumn {
    let mut values = vec![f64::NAN; size];
    let (kind, has_gap) = match &column.values {
        TraitValues::Numbers(numbers) => {
            agents.iter().zip(numbers).for_each(|(&agent, &number)| values[agent] = number);
            (Type::Number, values.iter().any(|value| value.is_nan()))
        }
        TraitValues::Words { words, of_row } => {
            let mut indices: Vec<usize> = words.iter().map(|word| compiler.word(word)).collect();
            // The empty word stands for a missing one.
            if agents.len() < size {
                indices.push(compiler.word(""));
                values.fill(compiler.word("") as f64);
            }
            agents.iter().zip(of_row).for_each(|(&agent, &word)| values[agent] = indices[word as usize] as f64);
            (Type::words(indices), false)
        }
    };
    let gap = has_gap.then(|| {
        let whom = column.first_missing.map_or("for some agents".into(), |line| format!("in line {line}"));
        Error::bad_input(format!("{file} gives no `{}` {whom}", column.name)).help("give every agent a number there")
    });
    let source = TraitSource::Given { values: Arc::new(values), file: file.to_owned(), gap };
    let mut name = column.name.clone();
    if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        name.insert(0, '_');
    }
    GivenColumn {
        name: name.replace(|letter: char| !letter.is_alphanumeric(), "_"),
        kind,
        source,
        place: place.clone(),
    }
}

/// A gap matters only in a column that a formula reads.
pub(crate) fn check_gaps(traits: &[Trait], compiler: &Compiler<'_>) -> Result<()> {
    for (index, each) in (0..).zip(traits) {
        let is_it = |read| matches!(read, Variable::Agent(_, field) if field == Field::Trait(index));
        if let TraitSource::Given { gap: Some(gap), .. } = &each.source
            && let Some(formula) = compiler.formulas.iter().find(|formula| formula.expr.reads(is_it))
        {
            return Err(gap.clone().at(&formula.place));
        }
    }
    Ok(())
}
