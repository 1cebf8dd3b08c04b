//! Networks: each agent has neighbours, generated or read from a file, which may change from step to step.

mod churn;
mod degrees;
mod generators;
mod links;
mod origin;
mod replay;
mod ring;

use std::sync::Arc;

use epiflux_data::{Ids, NetworkFile};

use churn::Churn;
pub(super) use degrees::with_degrees;
pub(crate) use links::Network;
use origin::Origin;

use super::{Kind, Listing, Named, Shape, Space};
use crate::compiler::{Compiler, Need, Scope};
use crate::error::{Place, Result};
use crate::inputs::Same;
use crate::random::Key;
use crate::spec::Section;
use crate::world::World;

pub(super) const LISTING: Listing = Listing { name: "network", keys: &["network", "breaking", "forming"], read };

#[derive(Debug)]
struct NetworkKind {
    origin: Origin,
    place: Place,
    churn: Option<Churn>,
    /// A file's links, which every world shares.
    fixed: Arc<Network>,
}

fn read(layer: &Section, compiler: &mut Compiler<'_>) -> Result<Box<dyn Kind>> {
    let (origin, place) =
        origin::read_origin(layer.require("network", "network = \"watts_strogatz(10, 0.1)\"")?, compiler)?;
    let kind = NetworkKind { origin, place, churn: Churn::read(layer, compiler)?, fixed: Arc::default() };
    if kind.has_weights() {
        layer.forbid(&["breaking", "forming"], "where the links have weights or times, which a new link would lack")?;
    }
    Ok(Box::new(kind))
}

/// `everyone` holds the file's ids, and may hold those of other layers' files too.
fn from_file(file: &NetworkFile, everyone: &Ids) -> Result<Network> {
    let renumbered: Vec<[u32; 2]>;
    let links = if everyone.len() == file.ids.len() {
        &file.links
    } else {
        let numbers: Vec<u32> = file.ids.iter().filter_map(|id| everyone.find(id)).map(|index| index as u32).collect();
        renumbered = file.links.iter().map(|ends| ends.map(|end| numbers[end as usize])).collect();
        &renumbered
    };
    Network::of_links(everyone.len() as u32, links, file.weights.as_deref())
}

impl Kind for NetworkKind {
    fn shape(&self) -> Shape {
        Shape::Links
    }

    fn settle(&mut self, compiler: &mut Compiler<'_>, _layer: &Section, agents: u32, ids: Option<&Ids>) -> Result<()> {
        match &mut self.origin {
            Origin::Generator(generator) => generator.check(agents).map_err(|error| error.at(&self.place))?,
            Origin::Degrees { call, formula, mean } => {
                let degree = call.argument("degree")?.ok_or_else(|| call.misfit())?;
                let degree =
                    compiler.formula_argument(degree, "the degree", Need::Amount, Scope::NEW_AGENT.with_draws())?;
                (*formula, *mean) = (Some(degree), compiler.rough_mean(degree)?.min(agents.into()));
            }
            Origin::File { file, .. } => {
                let everyone = ids.unwrap_or(&file.ids);
                let key = (Same(Arc::clone(file)), (everyone.len() != file.ids.len()).then(|| everyone.clone()));
                let kept = compiler
                    .files
                    .memo
                    .get(key, crate::limits::KEPT_NETWORKS, || from_file(file, everyone).map(Arc::new));
                self.fixed = kept.map_err(|error| error.at(&self.place))?;
            }
            Origin::Replay(replay) => ids.into_iter().for_each(|everyone| replay.settle(everyone)),
        }
        Ok(())
    }

    fn bytes(&self, agents: u32) -> f64 {
        let (links, working) = match &self.origin {
            Origin::Generator(generator) => (generator.mean_links(agents), generator.working_bytes(agents)),
            Origin::Degrees { mean, .. } => (mean * f64::from(agents) / 2.0, (8.0 + 4.0 * mean) * f64::from(agents)),
            Origin::File { file, .. } if self.churn.is_some() => (file.links.len() as f64, 0.0),
            Origin::File { .. } | Origin::Replay(_) => return 0.0,
        };
        4.0 * f64::from(agents) + links * if self.churn.is_some() { 24.0 } else { 8.0 } + working
    }

    fn build(&self, world: &World, key: Key) -> Result<Space> {
        let links = match &self.origin {
            Origin::Generator(generator) => {
                Arc::new(generator.generate(world.agents(), key).map_err(|error| error.at(&self.place))?)
            }
            Origin::Degrees { formula: Some(degree), .. } => {
                let everyone: Vec<u32> = (0..world.agents()).collect();
                Arc::new(with_degrees(world, *degree, [everyone.as_slice()].into_iter(), key)?)
            }
            Origin::Replay(replay) => replay.network(1, world.agents())?,
            Origin::File { .. } | Origin::Degrees { .. } => Arc::clone(&self.fixed),
        };
        Ok(Space { links, ..Space::default() })
    }

    fn changes(&self) -> bool {
        self.churn.is_some() || matches!(self.origin, Origin::Replay(_))
    }

    fn renew(&self, world: &World, space: &Space, step: u32, key: Key) -> Result<Option<Space>> {
        let links = match (&self.origin, self.churn) {
            (Origin::Replay(replay), _) => replay.network(step, world.agents())?,
            (_, Some(churn)) if step > 1 => {
                Arc::new(churn.step(&space.links, world.agents(), key).map_err(|error| error.at(&self.place))?)
            }
            _ => return Ok(None),
        };
        Ok(Some(Space { links, ..Space::default() }))
    }

    fn can_be_redrawn(&self) -> bool {
        matches!(self.origin, Origin::Generator(_) | Origin::Degrees { .. })
    }

    fn takes_newcomers(&self) -> bool {
        self.churn.is_some_and(Churn::forms_links)
    }

    fn add_agent(&self, space: &mut Space, _agent: u32, _key: Key) -> Result<()> {
        Arc::make_mut(&mut space.links).add_unlinked_agent();
        Ok(())
    }

    fn describe(&self) -> String {
        let links = match &self.origin {
            Origin::Generator(generator) => generator.describe(),
            Origin::Degrees { call, .. } => {
                let degree = call.argument("degree").ok().flatten().map_or("", |degree| degree.place.text());
                format!("a random network in which an agent's links number {degree}")
            }
            Origin::File { name, file } => {
                format!("the network in {name}, {} agents and {} links", file.ids.len(), file.links.len())
            }
            Origin::Replay(replay) => replay.describe(),
        };
        links + &self.churn.map(Churn::describe).unwrap_or_default()
    }

    fn named(&self) -> Option<Named<'_>> {
        let (name, ids, traits) = match &self.origin {
            Origin::Generator(_) | Origin::Degrees { .. } => return None,
            Origin::File { name, file } => (name, &file.ids, &file.traits),
            Origin::Replay(replay) => (&replay.name, &replay.file.ids, &replay.file.traits),
        };
        Some(Named { name, place: &self.place, ids, traits })
    }

    fn has_weights(&self) -> bool {
        match &self.origin {
            Origin::File { file, .. } => file.weights.is_some(),
            origin => matches!(origin, Origin::Replay(_)),
        }
    }
}
