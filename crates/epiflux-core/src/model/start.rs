//! Reads who starts in which state, and the selection of agents that policies use too.

use epiflux_data::Ids;

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::{Place, Result};
use crate::limits;
use crate::random::Salt;
use crate::spec::{Item, Section, Value};

/// How many of those who qualify are picked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Amount {
    All,
    Count(FormulaId),
    Share(FormulaId),
    /// Each on its own.
    Chance(FormulaId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection {
    pub condition: Option<FormulaId>,
    pub amount: Amount,
    /// Where only some are picked, those with the highest value come first.
    pub first: Option<FormulaId>,
}

/// An agent's place in a queue, in the low 96 bits: the highest `first` comes first, and luck settles ties.
pub(crate) fn rank_of(first: f64, luck: u32) -> u128 {
    // Adding 0 turns -0 into 0.
    let bits = (first + 0.0).to_bits();
    let falling = if first < 0.0 { bits } else { !bits ^ (1 << 63) };
    u128::from(falling) << 32 | u128::from(luck)
}

const COUNT: Need = Need::Whole { min: 0.0, max: limits::AGENTS };

impl Selection {
    pub(super) const EVERYONE: Self = Self { condition: None, amount: Amount::All, first: None };

    pub fn formulas(self) -> impl Iterator<Item = FormulaId> {
        let amount = match self.amount {
            Amount::All => None,
            Amount::Count(amount) | Amount::Share(amount) | Amount::Chance(amount) => Some(amount),
        };
        [self.condition, amount, self.first].into_iter().flatten()
    }

    /// `scope` is that of the formulas that see an agent.
    pub(super) fn read(section: &Section, scope: Scope, compiler: &mut Compiler<'_>) -> Result<Self> {
        let shared = Scope { agent: None, outing: false, ..scope };
        let amount = match section.one_key(&["count", "share", "chance"])? {
            Some(("count", item)) if scope.live => {
                Amount::Count(compiler.formula(item, "the number to pick", Need::Amount, shared.with_draws())?)
            }
            Some(("count", item)) => Amount::Count(compiler.formula(item, "the number to pick", COUNT, shared)?),
            Some(("share", item)) => Amount::Share(compiler.formula(item, "the share", Need::Chance, shared)?),
            Some((_, item)) => Amount::Chance(compiler.formula(item, "the chance", Need::Chance, scope)?),
            None => Amount::All,
        };
        if matches!(amount, Amount::All | Amount::Chance(_)) && section.get("per_day").is_none() {
            section.forbid(&["first"], "unless only a `count` or a `share` is picked")?;
        }
        Ok(Self {
            first: compiler.optional(section.get("first"), "`first`", Need::Condition, scope)?,
            condition: compiler.optional(section.get("where"), "the condition", Need::Condition, scope)?,
            amount,
        })
    }
}

#[derive(Debug)]
pub(crate) struct StartGroup {
    pub state: u8,
    pub place: Place,
    pub salt: Salt,
    /// Those given by id, or else a selection.
    pub named: Vec<u32>,
    pub selection: Option<Selection>,
}

pub(super) fn read(
    disease: &Section,
    agents: u32,
    ids: Option<&Ids>,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<StartGroup>> {
    let mut groups: Vec<StartGroup> = Vec::new();
    let mut named_as = std::collections::BTreeMap::new();
    for entry in disease.entries_of("start")? {
        let state = compiler.state(&entry.key, &entry.key_place)?;
        if state == 0 {
            let error =
                entry.key_place.error(format!("`{}` is the first state, where all the others start", entry.key));
            return Err(error.help("leave it out of `start`, and give the number of agents as the population's size"));
        }
        let mut named = Vec::new();
        let selection = if matches!(entry.item.value, Value::Table(_)) {
            let section = &entry.item.section("a start", &["count", "share", "chance", "where", "first", "ids"])?;
            if entry.item.entries()?.is_empty() {
                return Err(entry.item.expected("`count`, `share`, `chance`, `where` or `ids`"));
            }
            for id in section.get("ids").map_or(&[][..], Item::list) {
                let agent = find_agent(id, agents, ids)?;
                if let Some(other) = named_as.insert(agent, &entry.key) {
                    let (agent, state) = (id.place.text(), &entry.key);
                    let message = if other == state {
                        format!("agent {agent} is named twice to start in {state}")
                    } else {
                        format!("agent {agent} is named to start both in {other} and in {state}")
                    };
                    return Err(id.place.error(message).help("name it once"));
                }
                named.push(agent);
            }
            match section.get("ids") {
                Some(_) => {
                    section.forbid(&["count", "share", "chance", "where", "first"], "beside `ids`").map(|()| None)?
                }
                None => Some(Selection::read(section, Scope::FIRST_CASE, compiler)?),
            }
        } else if entry.item.number().is_ok_and(|number| number > 0.0 && number < 1.0) {
            let help = format!("for a share, write {} = {{ share = {} }}", entry.key, entry.item.place.text());
            return Err(entry.item.expected("a whole number of agents").help(help));
        } else {
            let count = compiler.formula(&entry.item, "the number to pick", COUNT, Scope::SETUP)?;
            Some(Selection { amount: Amount::Count(count), ..Selection::EVERYONE })
        };
        groups.push(StartGroup {
            state,
            place: entry.item.place.clone(),
            salt: Salt::of("start").and(&entry.key),
            named,
            selection,
        });
    }
    Ok(groups)
}

fn find_agent(id: &Item, agents: u32, ids: Option<&Ids>) -> Result<u32> {
    let text = if matches!(id.value, Value::Number(_)) { id.place.text() } else { id.text()? };
    let (found, help) = match ids {
        Some(ids) => (
            ids.find(text).map(|index| index as u32),
            "write an id of the network or of the table of people, as it is there".to_owned(),
        ),
        None => (
            text.parse().ok().filter(|&agent| agent < agents),
            format!("the agents are numbered from 0 to {}", agents - 1),
        ),
    };
    found.ok_or_else(|| id.place.error(format!("there is no agent `{text}`")).help(help))
}
