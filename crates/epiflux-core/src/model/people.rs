//! The agents that the scenario's files name, and what the files say of them.

use std::sync::Arc;

use epiflux_data::{Ids, People, PeopleOptions, TraitColumn, TraitValues};

use super::layers::Started;
use super::population::section;
use super::{Trait, TraitOrigin};
use crate::compiler::{Compiler, Type};
use crate::contacts::Named;
use crate::error::{Error, Place, Result};
use crate::formula::{Field, Variable};
use crate::spec::{Item, Section, Value};

/// A trait that a file gives.
pub(super) struct GivenColumn {
    pub name: String,
    pub kind: Type,
    pub origin: TraitOrigin,
    pub place: Place,
}

#[derive(Default)]
pub(super) struct Given {
    pub size: Option<u32>,
    pub ids: Option<Ids>,
    pub columns: Vec<GivenColumn>,
}

/// A table of people sets the population, and must hold every agent of the networks. Without one, the networks set it.
pub(super) fn read(top: &Section, layers: &[Started<'_>], compiler: &mut Compiler<'_>) -> Result<Given> {
    let files: Vec<Named<'_>> = layers.iter().filter_map(|layer| layer.kind.named()).collect();
    let mut given = Given::default();
    if let Some(item) = section(top)?.as_ref().and_then(|population| population.get("people")) {
        let (people, name) = read_table(item, compiler)?;
        files.iter().try_for_each(|file| check_join(&people, &name, file))?;
        let rows: Vec<usize> = (0..people.len).collect();
        let column = |column| convert(column, &rows, people.len, &name, &item.place, compiler);
        given = Given {
            size: Some(people.len as u32),
            columns: people.columns.iter().map(column).collect(),
            ids: people.ids.clone(),
        };
    } else if !files.is_empty() {
        let ids = Ids::union(&files.iter().map(|file| file.ids).collect::<Vec<_>>());
        given = Given { size: Some(ids.len() as u32), ids: Some(ids), columns: Vec::new() };
    }
    for (file, everyone) in
        files.iter().filter(|file| !file.traits.is_empty()).filter_map(|file| Some((file, given.ids.as_ref()?)))
    {
        let agents: Vec<usize> = file.ids.iter().filter_map(|id| everyone.find(id)).collect();
        // The table of people, and then the first network, has the say on a name.
        let is_new = |column: &&TraitColumn| given.columns.iter().all(|known| known.name != column.name);
        let column = |column| convert(column, &agents, everyone.len(), file.name, file.place, compiler);
        let columns: Vec<GivenColumn> = file.traits.iter().filter(is_new).map(column).collect();
        given.columns.extend(columns);
    }
    Ok(given)
}

fn read_table(item: &Item, compiler: &mut Compiler<'_>) -> Result<(Arc<People>, String)> {
    let (mut file, mut options) = (item.clone(), PeopleOptions::default());
    if matches!(item.value, Value::Table(_)) {
        let section = item.section("`people`", &["file", "id", "columns"])?;
        let names = |columns: &Item| columns.list().iter().map(|name| name.text().map(str::to_owned)).collect();
        file = section.require("file", "file = \"people.csv\"")?.clone();
        options.id = section.get("id").map(crate::spec::Readable::read).transpose()?;
        options.names = section.get("columns").map(names).transpose()?;
    }
    let path = compiler.path(&file)?;
    let name_the_key = |error: Error| match error.message().contains("has no header") {
        true => error.help("add a header, or name its columns: people = { file = \"…\", columns = [\"id\", \"age\"] }"),
        false => error,
    };
    let (people, name) =
        compiler.read_file(&path, &file.place, options, epiflux_data::read_people).map_err(name_the_key)?;
    if people.columns.len() > crate::limits::ENTRIES {
        return Err(file.place.error(format!("{name} has more than {} columns", crate::limits::ENTRIES)));
    }

    Ok((people, name))
}

fn check_join(people: &People, table: &str, network: &Named<'_>) -> Result<()> {
    let Some(ids) = &people.ids else {
        let error =
            network.place.error(format!("{table} has no column of ids, so it cannot be joined to {}", network.name));
        return Err(error.help("name one: people = { file = \"…\", id = \"person\" }"));
    };
    let missing: Vec<&str> = network.ids.iter().filter(|id| ids.find(id).is_none()).collect();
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
    let origin = TraitOrigin::Given { values: Arc::new(values), file: file.to_owned(), gap };
    let mut name = column.name.clone();
    if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        name.insert(0, '_');
    }
    GivenColumn {
        name: name.replace(|letter: char| !letter.is_alphanumeric(), "_"),
        kind,
        origin,
        place: place.clone(),
    }
}

/// A gap matters only in a column that a formula reads.
pub(super) fn check_gaps(traits: &[Trait], compiler: &Compiler<'_>) -> Result<()> {
    for (index, each) in (0..).zip(traits) {
        let is_it = |read| matches!(read, Variable::Agent(_, field) if field == Field::Trait(index));
        if let TraitOrigin::Given { gap: Some(gap), .. } = &each.origin
            && let Some(formula) = compiler.formulas.iter().find(|formula| formula.expr.reads(is_it))
        {
            return Err(gap.clone().at(&formula.place));
        }
    }
    Ok(())
}
