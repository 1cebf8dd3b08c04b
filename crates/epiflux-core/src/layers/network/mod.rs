//! Networks: each agent has neighbours, generated or read from a file, which may change from step to step.

mod churn;
mod generators;
mod replay;
mod ring;
mod source;
mod spec;
mod stated_generator;

use std::sync::Arc;

use epiflux_data::NetworkFile;

use churn::{Churn, Losses};
use replay::Replay;
pub(super) use spec::LISTING;
use stated_generator::StatedGenerator;

use super::degrees::with_degrees;
use super::partners::{NamedPartners, Partners};
use super::{Draft, Kind, Layer, Structure};
use crate::compiler::{FormulaId, FormulaTable, Wording};
use crate::error::{Place, Result};
use crate::links::Network;
use crate::random::Key;

#[derive(Debug)]
struct NetworkKind {
    source: LinkSource,
    place: Place,
    churn: Option<Churn>,
}

/// Where a network's links come from.
#[derive(Debug)]
enum LinkSource {
    Generator(StatedGenerator),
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
            LinkSource::Generator(stated) => (stated.first.mean_links(agents), stated.first.working_bytes(agents)),
            LinkSource::Degrees { mean, .. } => {
                (mean * f64::from(agents) / 2.0, (8.0 + 4.0 * mean) * f64::from(agents))
            }
            LinkSource::File { file, .. } if self.churn.is_some() => (file.links.len() as f64, 0.0),
            LinkSource::File { .. } | LinkSource::Replay(_) => return 0.0,
        };
        4.0 * f64::from(agents) + links * if self.churn.is_some() { 24.0 } else { 8.0 } + working
    }

    fn build(self: Arc<Self>, draft: &Draft<'_>) -> Result<Box<dyn Layer>> {
        let Draft { people, key, vectors, .. } = *draft;
        let links = match &self.source {
            LinkSource::Generator(generator) => {
                Arc::new(generator.generate(people, key, vectors).map_err(|error| error.at(&self.place))?)
            }
            LinkSource::Degrees { formula, .. } => {
                let living = people.population.the_living();
                Arc::new(with_degrees(people, *formula, [living.as_slice()].into_iter(), key)?)
            }
            LinkSource::Replay(replay) => replay.network(1, people.size())?,
            LinkSource::File { links, .. } => Arc::clone(links),
        };
        Ok(Box::new(NetworkLayer { kind: self, links, losses: Losses::none(people.population) }))
    }

    fn check_parameters(&self, formulas: &FormulaTable, agents: u32) -> Result<()> {
        let LinkSource::Generator(generator) = &self.source else { return Ok(()) };
        generator.now(formulas)?.check(agents).map_err(|error| error.at(&self.place))
    }

    fn mean_degree(&self, agents: u32) -> Option<f64> {
        match &self.source {
            LinkSource::Generator(stated) => Some(2.0 * stated.first.mean_links(agents) / f64::from(agents)),
            LinkSource::Degrees { mean, .. } => Some(*mean),
            LinkSource::File { file, .. } => Some(2.0 * file.links.len() as f64 / f64::from(agents)),
            LinkSource::Replay(_) => None,
        }
    }

    fn cycle(&self) -> Option<f64> {
        if let LinkSource::Replay(replay) = &self.source { Some(replay.days()) } else { None }
    }

    fn describe(&self, wording: Wording<'_>) -> Vec<String> {
        let links = match &self.source {
            LinkSource::Generator(generator) => generator.first.describe(),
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

#[derive(Clone, Debug)]
struct NetworkLayer {
    kind: Arc<NetworkKind>,
    links: Arc<Network>,
    losses: Losses,
}

impl Structure for NetworkLayer {
    fn add_agent(&mut self, _agent: u32, _key: Key) -> Result<()> {
        Arc::make_mut(&mut self.links).add_unlinked_agent();
        Ok(())
    }

    fn renew(&mut self, draft: &Draft<'_>, step: u32) -> Result<bool> {
        let population = draft.people.population;
        match (&self.kind.source, self.kind.churn) {
            (LinkSource::Replay(replay), _) => {
                self.links = replay.network(step, population.size())?;
                if population.has_dead() {
                    self.drop_dead(&population.the_dead());
                }
            }
            (_, Some(churn)) if step > 1 => {
                let losses = std::mem::replace(&mut self.losses, Losses::none(population));
                let links = churn.step(&self.links, losses, draft.people, draft.key);
                self.links = Arc::new(links.map_err(|error| error.at(&self.kind.place))?);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn drop_dead(&mut self, dead: &[u32]) {
        self.losses.links += Arc::make_mut(&mut self.links).unlink(dead);
    }

    fn links(&self) -> Option<&Arc<Network>> {
        Some(&self.links)
    }

    fn links_mut(&mut self) -> Option<&mut Arc<Network>> {
        Some(&mut self.links)
    }
}

impl NamedPartners for NetworkLayer {
    #[inline(always)]
    fn partners(&self) -> Partners<'_> {
        Partners::Neighbours(&self.links)
    }
}
