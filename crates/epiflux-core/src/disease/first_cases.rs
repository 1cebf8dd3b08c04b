//! Who starts in which state.

use std::collections::BTreeMap;

use epiflux_data::Ids;

use super::DiseaseSpec;
use crate::compiler::{Compiler, Labels, Scope};
use crate::error::{Error, Place, Result};
use crate::population::{Amount, COUNT, Selection};
use crate::random::Salt;
use crate::spec::{Item, Numeric, OrTable, Value};

/// The agents who start in one state.
#[derive(Clone, Debug)]
pub(crate) struct StartGroup {
    pub state: u8,
    pub place: Place,
    pub salt: Salt,
    /// Those given by id, or else a selection.
    pub named: Vec<u32>,
    pub selection: Option<Selection>,
}

impl StartGroup {
    /// The error for wanting more agents than are left to pick from, of `size` in all.
    pub fn too_few(&self, labels: &Labels, size: u32, wanted: u64, left: u64) -> Error {
        let state = labels.state(self.state);
        let among = if left == u64::from(size) {
            "there are only".to_owned()
        } else {
            format!("of the {size} agents the choice is among only")
        };
        let error = self.place.error(format!("{wanted} agents are to start in {state}, but {among} {left}"));
        error.help(format!("pick at most {left}, or add agents"))
    }
}

pub(crate) fn read_first_cases(
    spec: &DiseaseSpec,
    agents: u32,
    ids: Option<&Ids>,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<StartGroup>> {
    let mut groups = Vec::new();
    let mut named_as = BTreeMap::new();
    for entry in spec.start.iter() {
        let state = compiler.state(&entry.key, &entry.key_place)?;
        if state == 0 {
            let error =
                entry.key_place.error(format!("`{}` is the first state, where all the others start", entry.key));
            return Err(error.help("leave it out of `start`, and give the number of agents as the population's size"));
        }
        let mut named = Vec::new();
        let (place, selection) = match &entry.item {
            OrTable::Plain(count) => (&count.place, Some(read_count(&entry.key, count, compiler)?)),
            OrTable::Table(table) => {
                let place = &table.selection.section.place;
                if let Some(listed) = &table.named.ids {
                    for id in &listed.values {
                        let agent = find_agent(id, agents, ids)?;
                        if let Some(earlier) = named_as.insert(agent, &entry.key) {
                            return Err(named_twice(id, earlier, &entry.key));
                        }
                        named.push(agent);
                    }
                    (place, None)
                } else {
                    (place, Some(Selection::read(&table.selection, Scope::FIRST_CASE, false, compiler)?))
                }
            }
        };
        let salt = Salt::of("start").and(&entry.key);
        groups.push(StartGroup { state, place: place.clone(), salt, named, selection });
    }
    Ok(groups)
}

fn read_count(state: &str, count: &Numeric, compiler: &mut Compiler<'_>) -> Result<Selection> {
    if count.number().is_ok_and(|number| number > 0.0 && number < 1.0) {
        let help = format!("for a share, write {state} = {{ share = {} }}", count.place.text());
        return Err(count.expected("a whole number of agents").help(help));
    }
    let count = compiler.formula(count, "the number to pick", COUNT, Scope::SETUP)?;
    Ok(Selection { amount: Amount::Count(count), ..Selection::EVERYONE })
}

fn named_twice(id: &Item, earlier: &str, state: &str) -> Error {
    let agent = id.place.text();
    let message = if earlier == state {
        format!("agent {agent} is named twice to start in {state}")
    } else {
        format!("agent {agent} is named to start both in {earlier} and in {state}")
    };
    id.place.error(message).help("name it once")
}

fn find_agent(id: &Item, agents: u32, ids: Option<&Ids>) -> Result<u32> {
    let text = if matches!(id.value, Value::Number(_)) { id.place.text() } else { id.text()? };
    let missing = || id.place.error(format!("there is no agent `{text}`"));
    match ids {
        Some(ids) => {
            let help = "write an id of the network or of the table of people, as it is there";
            ids.find(text).map(|index| index as u32).ok_or_else(|| missing().help(help))
        }
        None => {
            let number = text.parse().ok().filter(|&agent| agent < agents);
            number.ok_or_else(|| missing().help(format!("the agents are numbered from 0 to {}", agents - 1)))
        }
    }
}
