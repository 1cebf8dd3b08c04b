//! Reads `[population]`: how many agents there are, and their traits.

use std::sync::Arc;

use super::people::GivenColumn;
use super::transitions::Transitions;
use crate::compiler::{Compiler, FormulaId, Need, Scope, Type};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::random::Salt;
use crate::spec::Section;

/// The other columns of the table of agents.
const TAKEN: [&str; 6] = ["replicate", "agent", "first_state", "last_state", "id", "home"];

#[derive(Debug)]
pub(crate) struct Trait {
    pub name: String,
    pub origin: TraitOrigin,
    pub salt: Salt,
    pub is_word: bool,
    pub set_by_transition: bool,
}

#[derive(Debug)]
pub(crate) enum TraitOrigin {
    Formula(FormulaId),
    /// A column of a file. Where it has gaps, no formula reads it, and `gap` is the error that one would get.
    Given {
        values: Arc<Vec<f64>>,
        file: String,
        gap: Option<Error>,
    },
}

/// One entry of a `set`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assignment {
    pub index: usize,
    pub formula: FormulaId,
    pub salt: Salt,
}

pub(super) fn section(top: &Section) -> Result<Option<Section>> {
    let keys = ["size", "people", "traits", "births", "newborn", "deaths", "ageing"];
    top.get("population").map(|item| item.section("[population]", &keys)).transpose()
}

/// The number of agents. `of_files` is the number that the scenario's files name, if any do.
pub(super) fn read_size(top: &Section, of_files: Option<u32>, compiler: &mut Compiler<'_>) -> Result<u32> {
    let population = section(top)?;
    let item = population.as_ref().and_then(|population| population.get("size"));
    let used_before = std::mem::replace(&mut compiler.used, vec![false; compiler.values.len()]);
    let need = Need::Whole { min: 1.0, max: limits::AGENTS };
    let size = item.map(|item| compiler.constant(item, "the number of agents", need)).transpose()?;
    // A size that is only a parameter's default gives way to a file in silence.
    let mut read = compiler.parameters().iter().zip(&compiler.used).filter(|(_, used)| **used).peekable();
    let is_meant = read.peek().is_none() || read.any(|(parameter, _)| parameter.is_set);
    compiler.used.iter_mut().zip(used_before).for_each(|(used, before)| *used |= before);

    let agents = match (of_files, size) {
        (Some(agents), _) => agents,
        (None, Some(size)) => size as u32,
        (None, None) => {
            return Err(top
                .place
                .error("the scenario does not say how many agents there are")
                .help("add [population] with size = 1000"));
        }
    };
    if let (Some(item), Some(size)) = (item, size)
        && is_meant
        && size != f64::from(agents)
    {
        let has_table = section(top)?.is_some_and(|population| population.get("people").is_some());
        let message = format!(
            "the size of {size} is not used: {} sets the number of agents, {agents}",
            if has_table { "the table of people" } else { "a network file" }
        );
        compiler.warn(
            item.place.error(message).help("leave the size out; an agent with no links is a row with an empty target"),
        );
    }
    compiler.agents = Some(agents);
    Ok(agents)
}

/// Those that files give come first, so that the others can read them.
pub(super) fn read_traits(top: &Section, given: Vec<GivenColumn>, compiler: &mut Compiler<'_>) -> Result<Vec<Trait>> {
    let population = section(top)?;
    let entries = population.as_ref().map_or(Ok(&[][..]), |population| population.entries_of("traits"))?;
    for entry in entries {
        if is_taken(&entry.key, compiler) {
            let error = entry.key_place.error(format!("`{}` is already a column of the table of agents", entry.key));
            return Err(error.help("give this trait another name"));
        }
        compiler.declare(&entry.key, "trait", &entry.key_place)?;
    }
    let mut traits = Vec::new();
    for GivenColumn { mut name, kind, origin, place } in given {
        // A file's own names cannot be held against the user.
        while is_taken(&name, compiler) || !compiler.is_free(&name) {
            name.push('_');
        }
        compiler.declare(&name, "trait", &place)?;
        let is_word = matches!(kind, Type::Word { .. });
        traits.push(Trait { name: name.clone(), origin, salt: Salt::of("row"), is_word, set_by_transition: false });
        compiler.traits.push((name, kind));
    }
    for entry in entries {
        let (formula, kind) = compiler.typed(&entry.item, "the trait", Need::Finite, Scope::NEW_AGENT.with_draws())?;
        traits.push(Trait {
            name: entry.key.clone(),
            origin: TraitOrigin::Formula(compiler.add(formula)),
            salt: Salt::of("trait").and(&entry.key),
            is_word: matches!(kind, Type::Word { .. }),
            set_by_transition: false,
        });
        compiler.traits.push((entry.key.clone(), kind));
    }
    Ok(traits)
}

fn is_taken(name: &str, compiler: &Compiler<'_>) -> bool {
    TAKEN.contains(&name) || (compiler.has_grid && ["x", "y"].contains(&name))
}

pub(super) fn find_trait(name: &str, place: &Place, compiler: &Compiler<'_>) -> Result<usize> {
    crate::error::find("trait", name, compiler.traits.iter().map(|(name, _)| name.as_str())).map_err(|error| {
        match compiler.traits.is_empty() {
            true => error.help(format!("declare it under [population], as in traits.{name} = 0")).at(place),
            false => error.at(place),
        }
    })
}

/// Reads the table of traits at `key`, whose decisions `owner` names.
pub(super) fn read_assignments(
    section: &Section,
    key: &str,
    owner: Salt,
    scope: Scope,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<Assignment>> {
    let mut assignments = Vec::new();
    for entry in section.entries_of(key)? {
        let index = find_trait(&entry.key, &entry.key_place, compiler)?;
        let (formula, kind) = compiler.typed(&entry.item, "the trait", Need::Finite, scope.with_draws())?;
        compiler.traits[index].1 = compiler.traits[index].1.join(&kind, &entry.item.place)?;
        assignments.push(Assignment { index, formula: compiler.add(formula), salt: owner.and("set").and(&entry.key) });
    }
    Ok(assignments)
}

pub(super) fn note_changes(traits: &mut [Trait], transitions: &Transitions) {
    for assignment in transitions.outcomes().flat_map(|(_, outcome)| &outcome.assignments) {
        traits[assignment.index].set_by_transition = true;
    }
}
