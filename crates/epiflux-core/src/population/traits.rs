//! The agents' traits, and where the values of each come from.

use std::sync::Arc;

use super::PopulationSpec;
use super::given::GivenColumn;
use crate::compiler::{Compiler, FormulaId, Need, Reading, Scope, Type, Wording};
use crate::error::{Error, Place, Result, find};
use crate::random::Salt;

/// The other columns of the table of agents.
const TAKEN: [&str; 6] = ["replicate", "agent", "first_state", "last_state", "id", "home"];

#[derive(Debug)]
pub(crate) struct Trait {
    pub name: String,
    pub source: TraitSource,
    pub salt: Salt,
    pub is_word: bool,
    pub set_by_transition: bool,
}

#[derive(Debug)]
pub(crate) enum TraitSource {
    Formula(FormulaId),
    /// A column of a file. Where it has gaps, no formula reads it, and `gap` is the error that one would get.
    Given {
        values: Arc<Vec<f64>>,
        file: String,
        gap: Option<Error>,
    },
}

impl Trait {
    pub fn in_words(&self, wording: Wording<'_>) -> String {
        match &self.source {
            TraitSource::Formula(formula) => format!("{} = {}", self.name, wording.value(*formula)),
            TraitSource::Given { file, .. } => format!("{}, from {file}", self.name),
        }
    }
}

/// Those that files give come first, so that the others can read them.
pub(crate) fn read_traits(
    spec: &PopulationSpec,
    given: Vec<GivenColumn>,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<Trait>> {
    for entry in spec.traits.iter() {
        if is_taken(&entry.key, compiler) {
            let error = entry.key_place.error(format!("`{}` is already a column of the table of agents", entry.key));
            return Err(error.help("give this trait another name"));
        }
        compiler.declare(&entry.key, "trait", &entry.key_place)?;
    }
    let mut traits = Vec::new();
    for GivenColumn { mut name, kind, source, place } in given {
        // A file's own names cannot be held against the user.
        while is_taken(&name, compiler) || !compiler.is_free(&name) {
            name.push('_');
        }
        compiler.declare(&name, "trait", &place)?;
        let is_word = matches!(kind, Type::Word { .. });
        traits.push(Trait { name: name.clone(), source, salt: Salt::of("row"), is_word, set_by_transition: false });
        compiler.traits.push((name, kind));
    }
    for entry in spec.traits.iter() {
        let scope = Scope::NEW_AGENT.with_draws().read(Reading::AtBirth);
        let (formula, kind) = compiler.typed(&entry.item, "the trait", Need::Finite, scope)?;
        traits.push(Trait {
            name: entry.key.clone(),
            source: TraitSource::Formula(compiler.add(formula)),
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
    find("trait", name, compiler.traits.iter().map(|(name, _)| name.as_str())).map_err(|error| {
        match compiler.traits.is_empty() {
            true => error.help(format!("declare it under [population], as in traits.{name} = 0")).at(place),
            false => error.at(place),
        }
    })
}
