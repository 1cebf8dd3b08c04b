//! Reads a town's day: energy, outings, priority places and who is restricted.

use std::sync::Arc;

use epiflux_data::town::Town;

use super::choices::Cache;
use super::destinations::Destinations;
use crate::compiler::{Compiler, FormulaId, Need, Scope, TownNames};
use crate::error::Result;
use crate::formula::{Field, Variable, is_name};
use crate::inputs::Same;
use crate::limits;
use crate::random::Salt;
use crate::spec::{Item, Section};

const OUTING_KEYS: [&str; 6] = ["name", "types", "range", "who", "weight", "fixed"];

#[derive(Debug)]
pub(crate) struct Day {
    pub town: Arc<Town>,
    /// For each place, its type as a formula sees it.
    pub type_words: Vec<u32>,
    /// How many outings an agent lasts. With none, it lasts them all.
    pub energy: Option<FormulaId>,
    pub restricted: Option<FormulaId>,
    /// The first whose condition holds is taken.
    pub priorities: Vec<Priority>,
    pub outings: Vec<Outing>,
}

#[derive(Debug)]
pub(crate) struct Priority {
    pub types: String,
    pub when: FormulaId,
    /// For each place, the nearest one of the types, which may be itself.
    pub nearest: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Outing {
    pub name: String,
    /// Its name as a formula sees it.
    pub word: u32,
    pub salt: Salt,
    pub types: String,
    pub range: Option<FormulaId>,
    pub who: Option<FormulaId>,
    pub weight: Option<FormulaId>,
    /// Whether each agent chooses once, from its home, and always goes there.
    pub fixed: bool,
    pub destinations: Arc<Destinations>,
    pub cache: Arc<Cache>,
}

fn outings(layer: &Section) -> Result<Vec<(Section, Item)>> {
    let item =
        layer.require("outings", "[[contacts.NAME.outings]] with name = \"errand\" and types = [\"commercial\"]")?;
    if !(1..=limits::OUTINGS).contains(&item.list().len()) {
        return Err(item.expected(&format!("from 1 to {} outings", limits::OUTINGS)));
    }
    let sections = item.list().iter().map(|outing| outing.section("an outing", &OUTING_KEYS));
    sections
        .map(|section| {
            section.and_then(|section| Ok((section.clone(), section.require("name", "name = \"errand\"")?.clone())))
        })
        .collect()
}

/// Makes the town's words known, before any formula can use them.
pub(super) fn introduce(layer: &Section, town: &Arc<Town>, compiler: &mut Compiler<'_>) -> Result<()> {
    let mut names = Vec::new();
    for (_, name) in outings(layer)? {
        let word = compiler.word(name.text()?);
        if !is_name(name.text()?) || names.contains(&word) {
            let help = "give each outing a name of its own, of letters, digits and _";
            return Err(name.place.error(format!("`{}` cannot be the name of this outing", name.text()?)).help(help));
        }
        names.push(word);
    }
    let types = town.plan.types.iter().map(|name| compiler.word(name)).collect();
    compiler.town =
        Some(TownNames { town: Arc::clone(town), types, outings: names, has_energy: layer.get("energy").is_some() });
    Ok(())
}

impl Day {
    /// As an index into the town's types.
    #[inline]
    pub fn type_of(&self, place: u32) -> usize {
        self.town.plan.places[place as usize].kind.into()
    }

    pub(super) fn empty(town: Arc<Town>) -> Self {
        Self {
            town,
            type_words: Vec::new(),
            energy: None,
            restricted: None,
            priorities: Vec::new(),
            outings: Vec::new(),
        }
    }

    pub(super) fn read(layer: &Section, town: Arc<Town>, compiler: &mut Compiler<'_>) -> Result<Self> {
        let out = Scope { outing: true, ..Scope::AGENT };
        let words: Vec<u32> = town.plan.types.iter().map(|name| compiler.word(name) as u32).collect();
        let mut day = Self {
            type_words: town.plan.places.iter().map(|place| words[usize::from(place.kind)]).collect(),
            energy: compiler.optional(layer.get("energy"), "the energy", Need::Amount, Scope::AGENT.with_draws())?,
            restricted: compiler.optional(layer.get("restricted"), "the condition", Need::Condition, out)?,
            ..Self::empty(town)
        };
        for item in layer.get("priority").map_or(&[][..], Item::list) {
            let section = item.section("a priority", &["types", "when"])?;
            let (wanted, types) =
                compiler.place_types(section.require("types", "types = [\"healthcare_facility\"]")?)?;
            let when = compiler.formula(
                section.require("when", "when = \"seeking\"")?,
                "the condition",
                Need::Condition,
                out,
            )?;
            let key = (Same(Arc::clone(&day.town)), wanted.clone());
            let find = || Destinations::new(&day.town, &wanted).nearest();
            let nearest = compiler.files.memo.get(key, limits::KEPT_OUTINGS, find);
            day.priorities.extend(nearest.map(|nearest| Priority { types, when, nearest }));
        }
        for (section, name) in outings(layer)? {
            let fixed = section.get("fixed").map_or(Ok(false), |fixed| compiler.truth(fixed, "`fixed`"))?;
            let (wanted, types) = compiler.place_types(section.require("types", "types = [\"commercial\"]")?)?;
            let (shared, own) = if fixed { (Scope::SETUP, Scope::NEW_AGENT) } else { (Scope::STEP, out) };
            let key = (Same(Arc::clone(&day.town)), wanted.clone(), name.text()?.to_owned());
            let build = || (Arc::new(Destinations::new(&day.town, &wanted)), Arc::default());
            let (destinations, cache) = compiler.files.memo.get(key, limits::KEPT_OUTINGS, build);
            day.outings.push(Outing {
                name: name.text()?.to_owned(),
                word: compiler.word(name.text()?) as u32,
                salt: Salt::of("outing").and(name.text()?),
                range: compiler.optional(section.get("range"), "the range", Need::NotNegative, shared)?,
                who: compiler.optional(section.get("who"), "the condition", Need::Condition, out)?,
                weight: compiler.optional(
                    section.get("weight"),
                    "the weight",
                    Need::NotNegative,
                    Scope { distance: true, ..own },
                )?,
                destinations,
                cache,
                types,
                fixed,
            });
            if wanted.iter().filter(|&&is_wanted| is_wanted).count() > 1 {
                warn_of_place_type(day.outings.last().and_then(|outing| outing.weight), compiler);
            }
        }
        Ok(day)
    }
}

/// Where there are several types to choose among, it is easily taken for the type of the candidate.
fn warn_of_place_type(weight: Option<FormulaId>, compiler: &mut Compiler<'_>) {
    let Some(weight) = weight.map(|weight| &compiler.formulas[weight.0 as usize]) else { return };
    if weight.expr.reads(|read| matches!(read, Variable::Agent(_, Field::PlaceType))) {
        let finding = weight.place.error("in a weight, `place_type` is the type of the place that the agent leaves");
        compiler.warn(finding.help("to favour a type, give it an outing of its own, with `who`"));
    }
}
