//! Groups, such as schools and workplaces: an agent is linked to all of its group, or to some.

mod households;
mod layer;
mod sizes;
mod spec;

use std::sync::Arc;

pub(super) use households::LISTING as HOUSEHOLDS;
use layer::{GroupLayer, NONE};
use sizes::Sizes;
pub(super) use spec::LISTING;

use super::degrees::with_degrees;
use super::{Draft, Kind, Layer};
use crate::compiler::{FormulaId, Wording};
use crate::error::Result;
use crate::links::Network;
use crate::random::Salt;

#[derive(Debug)]
struct Groups {
    /// With none, all who have one value of `by` are one group.
    size: Option<Sizes>,
    who: Option<FormulaId>,
    by: Option<FormulaId>,
    /// The value of `by` for those whose cell in a file is empty. They are in no group.
    blank: Option<f64>,
    degree: Option<FormulaId>,
    mean_degree: f64,
}

impl Kind for Groups {
    fn bytes(&self, agents: u32) -> f64 {
        f64::from(agents) * (40.0 + 8.0 * self.mean_degree)
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        let Draft { people, key, .. } = *draft;
        let column =
            |id: Option<FormulaId>, name| id.map(|id| people.column(id, key.salted(Salt::of(name)))).transpose();
        let who = column(self.who, "who")?;
        let by = column(self.by, "by")?;
        let mut members = people.population.the_living();
        members.retain(|&agent| who.as_ref().is_none_or(|who| who[agent as usize] != 0.0));
        members.retain(|&agent| by.as_ref().is_none_or(|by| Some(by[agent as usize]) != self.blank));
        let value = |agent: u32| by.as_ref().map_or(0, |by| (by[agent as usize] + 0.0).to_bits());
        members.sort_unstable_by_key(|&agent| (value(agent), key.bits(agent)));
        let mut groups = vec![NONE; people.size() as usize];
        let mut count = 0;
        for mut alike in members.chunk_by(|&one, &other| value(one) == value(other)) {
            while !alike.is_empty() {
                let size =
                    self.size.as_ref().map_or(Ok(usize::MAX), |size| size.draw(people.wording.formulas, count, key))?;
                let (group, rest) = alike.split_at(size.min(alike.len()));
                group.iter().for_each(|&agent| groups[agent as usize] = count);
                alike = rest;
                count += 1;
            }
        }
        let links = match self.degree {
            Some(degree) => {
                let parts = members.chunk_by(|&one, &other| groups[one as usize] == groups[other as usize]);
                with_degrees(people, degree, parts, key)?
            }
            None => Network::of_groups(&groups, NONE)?,
        };
        Ok(Box::new(GroupLayer::new(groups, links, None)))
    }

    fn group_size(&self) -> Option<FormulaId> {
        self.size.as_ref().filter(|_| self.by.is_none()).map(|size| size.formula)
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        let line = "groups".to_owned()
            + &wording.written(" of size", self.size.as_ref().map(|size| size.formula))
            + &wording.written(" among those for whom", self.who)
            + &wording.written(", each with one value of", self.by)
            + &wording.written(", within which an agent's links number", self.degree);
        vec![line]
    }
}
