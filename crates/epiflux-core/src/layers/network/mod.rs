//! Networks: each agent has neighbours, generated or read from a file, which may change from step to step.

mod churn;
mod degrees;
mod generators;
mod links;
mod replay;
mod ring;
mod source;
mod spec;

use std::sync::Arc;

use epiflux_data::NetworkFile;

use churn::Churn;
pub(super) use degrees::with_degrees;
use generators::Generator;
pub(crate) use links::Network;
use replay::Replay;
pub(super) use spec::LISTING;

use super::{Kind, Space};
use crate::compiler::{FormulaId, Wording};
use crate::error::{Place, Result};
use crate::random::Key;
use crate::world::World;

#[derive(Debug)]
struct NetworkKind {
    source: LinkSource,
    place: Place,
    churn: Option<Churn>,
}

/// Where a network's links come from.
#[derive(Debug)]
enum LinkSource {
    Generator(Generator),
    /// A formula gives each agent's number of links, which is about `mean`.
    Degrees {
        formula: FormulaId,
        mean: f64,
    },
    /// Every world shares its `links`.
    File {
        name: String,
        file: Arc<NetworkFile>,
        links: Arc<Network>,
    },
    Replay(Box<Replay>),
}

impl Kind for NetworkKind {
    fn bytes(&self, agents: u32) -> f64 {
        let (links, working) = match &self.source {
            LinkSource::Generator(generator) => (generator.mean_links(agents), generator.working_bytes(agents)),
            LinkSource::Degrees { mean, .. } => {
                (mean * f64::from(agents) / 2.0, (8.0 + 4.0 * mean) * f64::from(agents))
            }
            LinkSource::File { file, .. } if self.churn.is_some() => (file.links.len() as f64, 0.0),
            LinkSource::File { .. } | LinkSource::Replay(_) => return 0.0,
        };
        4.0 * f64::from(agents) + links * if self.churn.is_some() { 24.0 } else { 8.0 } + working
    }

    fn build(&self, world: &World, key: Key) -> Result<Space> {
        let links = match &self.source {
            LinkSource::Generator(generator) => {
                Arc::new(generator.generate(world.agents(), key).map_err(|error| error.at(&self.place))?)
            }
            LinkSource::Degrees { formula: degree, .. } => {
                let everyone: Vec<u32> = (0..world.agents()).collect();
                Arc::new(with_degrees(world, *degree, [everyone.as_slice()].into_iter(), key)?)
            }
            LinkSource::Replay(replay) => replay.network(1, world.agents())?,
            LinkSource::File { links, .. } => Arc::clone(links),
        };
        Ok(Space { links, ..Space::default() })
    }

    fn renew(&self, world: &World, space: &Space, step: u32, key: Key) -> Result<Option<Space>> {
        let links = match (&self.source, self.churn) {
            (LinkSource::Replay(replay), _) => replay.network(step, world.agents())?,
            (_, Some(churn)) if step > 1 => {
                Arc::new(churn.step(&space.links, world.agents(), key).map_err(|error| error.at(&self.place))?)
            }
            _ => return Ok(None),
        };
        Ok(Some(Space { links, ..Space::default() }))
    }

    fn add_agent(&self, space: &mut Space, _agent: u32, _key: Key) -> Result<()> {
        Arc::make_mut(&mut space.links).add_unlinked_agent();
        Ok(())
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        let links = match &self.source {
            LinkSource::Generator(generator) => generator.describe(),
            LinkSource::Degrees { formula, .. } => {
                format!("a random network in which an agent's links number {}", wording.formulas.stated(*formula).text)
            }
            LinkSource::File { name, file, .. } => {
                format!("the network in {name}, {} agents and {} links", file.ids.len(), file.links.len())
            }
            LinkSource::Replay(replay) => replay.describe(),
        };
        vec![links + &self.churn.map(Churn::describe).unwrap_or_default()]
    }
}
