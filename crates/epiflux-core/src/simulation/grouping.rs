//! Counts by the value of a trait, or by bands of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::error::{Error, Result, find};
use crate::limits;
use crate::memory::{self, Purpose};
use crate::model::Model;
use crate::parameter::Shown;

/// How to split the counts.
#[derive(Clone, Debug, PartialEq)]
pub struct Grouping {
    name: String,
    /// Where the bands start. With none, each value is a group.
    starts: Vec<f64>,
}

impl Grouping {
    /// Reads `sex`, or `age:0,18,65` for bands that start at these values.
    pub fn parse(model: &Model, text: &str) -> Result<Self> {
        let (name, bands) = text.split_once(':').map_or((text, None), |(name, bands)| (name, Some(bands)));
        let name = name.trim();
        let number = |start: &str| start.trim().parse().ok().filter(|start: &f64| start.is_finite());
        let is_word = model.population.traits[find("trait", name, model.trait_names())?].is_word;
        if is_word && bands.is_some() {
            return Err(Error::bad_input(format!("`{name}` holds words, which have no bands"))
                .help(format!("write {name} alone")));
        }
        let starts = bands.map_or(Some(Vec::new()), |bands| bands.split(',').map(number).collect());
        let starts = starts.filter(|starts| starts.is_sorted_by(|one, next| one < next)).ok_or_else(|| {
            Error::bad_input(format!("cannot read the bands in `{text}`"))
                .help(format!("write where each starts, in rising order: {name}:0,18,65"))
        })?;
        Ok(Self { name: name.to_owned(), starts })
    }

    /// The trait.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Below the first band is a group of its own.
    fn group_of(&self, value: f64) -> f64 {
        match self.starts.partition_point(|&start| start <= value) {
            _ if self.starts.is_empty() || value.is_nan() => value + 0.0,
            0 => f64::NEG_INFINITY,
            band => self.starts[band - 1],
        }
    }

    fn label(&self, model: &Model, is_word: bool, group: f64) -> String {
        match self.starts.iter().find(|&&start| start > group) {
            _ if group.is_nan() => String::new(),
            _ if is_word => model.words()[group as usize].clone(),
            _ if self.starts.is_empty() => Shown(group).to_string(),
            Some(&end) if group == f64::NEG_INFINITY => format!("under {}", Shown(end)),
            // A spreadsheet would take 5-9 for a date.
            Some(&end) => format!("{} to under {}", Shown(group), Shown(end)),
            None => format!("{} and over", Shown(group)),
        }
    }
}

/// One group's part of a row of counts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GroupCounts {
    /// The row.
    pub step: u32,
    /// The value, the word or the band. It is empty for agents whose file gives no value.
    pub group: String,
    /// The number in each state.
    pub counts: Vec<u32>,
    /// The entries to each state in that step, by the group that the agent is in at its end.
    pub entries: Vec<u32>,
}

impl Simulation {
    /// From here on, keeps what [`Simulation::group_counts`] needs. It changes no result.
    pub(crate) fn count_by(&mut self, grouping: &Grouping) -> Result<()> {
        find("trait", &grouping.name, self.model().trait_names())?;
        self.grouping = Some(grouping.clone());
        self.run.recorder_mut().keep_entrants();
        Ok(())
    }

    /// The present counts, for each group that has any agent, in rising order. It takes a pass over all agents.
    pub(crate) fn group_counts(&self) -> Result<Vec<GroupCounts>> {
        let Some(grouping) = &self.grouping else { return Ok(Vec::new()) };
        let model = self.model();
        let states = self.counts().len();
        let values = self.world().trait_values(&grouping.name)?;
        let is_word = model.trait_is_word(&grouping.name);
        let entered = self.state().recorder.entrants();
        let group = |agent: u32| grouping.group_of(values[agent as usize]);
        let mut cells: BTreeMap<u64, Vec<u32>> = BTreeMap::new();
        let present = (0..).zip(self.states()).map(|(agent, &state)| (agent, usize::from(state)));
        for (agent, column) in present.chain(entered.iter().map(|&(agent, to)| (agent, states + usize::from(to)))) {
            cells.entry(group(agent).to_bits()).or_insert_with(|| vec![0; 2 * states])[column] += 1;
            if cells.len() > limits::GROUPS {
                let error = Error::bad_input(format!("`{}` has more than {} values", grouping.name, limits::GROUPS));
                return Err(error.help(format!("count by bands of it: {}:0,18,65", grouping.name)));
            }
        }
        let mut groups: Vec<(f64, Vec<u32>)> =
            cells.into_iter().map(|(bits, cells)| (f64::from_bits(bits), cells)).collect();
        groups.sort_by(|one, other| one.0.total_cmp(&other.0));
        // Each row has three blocks of its own.
        let _room = memory::claim((groups.len() * (3 * 32 + 12 * states)) as f64, Purpose::GroupCounts)?;
        let row = |(group, mut counts): (f64, Vec<u32>)| GroupCounts {
            step: self.current_step(),
            group: grouping.label(model, is_word, group),
            entries: counts.split_off(states),
            counts,
        };
        Ok(groups.into_iter().map(row).collect())
    }
}
