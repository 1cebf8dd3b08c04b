//! Groups, such as schools and workplaces: an agent is linked to all of its group, or to some.

mod households;
mod sizes;

use std::sync::Arc;

use epiflux_data::Ids;

pub(super) use households::HOUSEHOLDS;
use sizes::Sizes;

use super::network::with_degrees;
use super::{Kind, Listing, Network, Shape, Space};
use crate::compiler::{Compiler, FormulaId, Need, Scope, Type};
use crate::error::Result;
use crate::random::{Key, Salt};
use crate::spec::Section;
use crate::world::World;

pub(super) const LISTING: Listing = Listing {
    name: "groups",
    keys: &["size", "who", "by", "degree"],
    read: |layer, _| Ok(Box::new(Groups::new(layer))),
};

/// The group of an agent who is in none.
const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
struct Groups {
    /// With none, all who have one value of `by` are one group.
    size: Option<Sizes>,
    who: Option<FormulaId>,
    by: Option<FormulaId>,
    /// The value of `by` for those whose cell in a file is empty. They are in no group.
    blank: Option<f64>,
    is_whole: bool,
    degree: Option<FormulaId>,
    mean_degree: f64,
    in_words: String,
}

impl Groups {
    fn new(layer: &Section) -> Self {
        Self { is_whole: layer.get("degree").is_none(), ..Self::default() }
    }
}

impl Kind for Groups {
    fn shape(&self) -> Shape {
        Shape::Links
    }

    fn settle(&mut self, compiler: &mut Compiler<'_>, layer: &Section, _agents: u32, _ids: Option<&Ids>) -> Result<()> {
        if let Some(item) = layer.get("by") {
            let (by, kind) = compiler.typed(item, "`by`", Need::Finite, Scope::NEW_AGENT.with_draws())?;
            self.by = Some(compiler.add(by));
            let blank = compiler.words.iter().position(String::is_empty);
            self.blank = blank.filter(|_| matches!(kind, Type::Word { .. })).map(|word| word as f64);
        } else {
            layer.require("size", "size = 25, or by = \"class\" for one group for each value of a trait")?;
        }
        let own = Scope::NEW_AGENT.with_draws();
        self.size = layer.get("size").map(|item| Sizes::read(item, compiler)).transpose()?;
        self.who = compiler.optional(layer.get("who"), "the condition", Need::Condition, own)?;
        self.degree = compiler.optional(layer.get("degree"), "the degree", Need::Amount, own)?;
        self.mean_degree = self.degree.map_or(Ok(0.0), |degree| compiler.rough_mean(degree))?;
        let clause =
            |lead, id: Option<FormulaId>| id.map_or(String::new(), |id| format!("{lead} {}", compiler.text_of(id)));
        self.in_words = "groups".to_owned()
            + &clause(" of size", self.size.as_ref().map(|size| size.formula))
            + &clause(" among those for whom", self.who)
            + &clause(", each with one value of", self.by)
            + &clause(", within which an agent's links number", self.degree);
        Ok(())
    }

    fn bytes(&self, agents: u32) -> f64 {
        f64::from(agents) * (40.0 + 8.0 * self.mean_degree)
    }

    fn build(&self, world: &World, key: Key) -> Result<Space> {
        let column =
            |id: Option<FormulaId>, name| id.map(|id| world.column(id, key.salted(Salt::of(name)))).transpose();
        let (who, by) = (column(self.who, "who")?, column(self.by, "by")?);
        let mut members: Vec<u32> =
            (0..world.agents()).filter(|&agent| who.as_ref().is_none_or(|who| who[agent as usize] != 0.0)).collect();
        members.retain(|&agent| by.as_ref().is_none_or(|by| Some(by[agent as usize]) != self.blank));
        let value = |agent: u32| by.as_ref().map_or(0, |by| (by[agent as usize] + 0.0).to_bits());
        members.sort_unstable_by_key(|&agent| (value(agent), key.bits(agent)));
        let (mut groups, mut count) = (vec![NONE; world.agents() as usize], 0);
        for mut alike in members.chunk_by(|&one, &other| value(one) == value(other)) {
            while !alike.is_empty() {
                let size = self.size.as_ref().map_or(Ok(usize::MAX), |size| size.draw(world, count, key))?;
                let (group, rest) = alike.split_at(size.min(alike.len()));
                group.iter().for_each(|&agent| groups[agent as usize] = count);
                (alike, count) = (rest, count + 1);
            }
        }
        let links = match self.degree {
            Some(degree) => {
                let parts = members.chunk_by(|&one, &other| groups[one as usize] == groups[other as usize]);
                with_degrees(world, degree, parts, key)?
            }
            None => Network::of_groups(&groups, NONE)?,
        };
        Ok(Space { links: Arc::new(links), groups: Arc::new(groups), ..Space::default() })
    }

    fn can_be_redrawn(&self) -> bool {
        true
    }

    fn has_whole_groups(&self) -> bool {
        self.is_whole
    }

    fn add_agent(&self, space: &mut Space, _agent: u32, _key: Key) -> Result<()> {
        add_loner(space);
        Ok(())
    }

    fn describe(&self) -> String {
        self.in_words.clone()
    }
}

fn add_loner(space: &mut Space) {
    Arc::make_mut(&mut space.links).add_unlinked_agent();
    Arc::make_mut(&mut space.groups).push(NONE);
}
