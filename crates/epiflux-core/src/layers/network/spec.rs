//! The keys of a network.

use std::sync::Arc;

use epiflux_data::{Ids, NetworkFile};

use super::source::{StatedLinks, read_links};
use super::{Churn, LinkSource, Network, NetworkKind, Replay};
use crate::compiler::{Compiler, Need, Scope, Tunable};
use crate::error::{Place, Result};
use crate::inputs::Same;
use crate::layers::{Agents, Listing, OpenKind, Opening, Properties, Shape};
use crate::limits;
use crate::population::NamedAgents;
use crate::spec::{Keys, Numeric, Section, Text, keys};

pub(in crate::layers) const LISTING: Listing = Listing { name: "network", keys: &[NetworkSpec::SET], open };

keys! {
    /// A network.
    struct NetworkSpec {
        /// Network: a generator such as "watts_strogatz(10, 0.1)", a file, or a parameter.
        network: Text = required("network = \"watts_strogatz(10, 0.1)\""),
        /// Network: the rate at which each link breaks, for each day.
        breaking: Option<Numeric> = optional(),
        /// Network: the links that an agent gains in a day. By default as many form as break.
        forming: Option<Numeric> = optional(),
    }
}

fn open(layer: &Section, _opening: Opening<'_>, compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    let spec = NetworkSpec::read_from(layer)?;
    let (links, place) = read_links(&spec.network, compiler)?;
    let churn = spec.churn(compiler)?;
    let is_recorded = matches!(links, StatedLinks::Recorded { .. });
    let has_weights = is_recorded || matches!(&links, StatedLinks::File { file, .. } if file.weights.is_some());
    if has_weights {
        layer.forbid(&["breaking", "forming"], "where the links have weights or times, which a new link would lack")?;
    }
    let properties = Properties {
        has_weights,
        can_be_redrawn: matches!(links, StatedLinks::Generator(_) | StatedLinks::Degrees(_)),
        takes_newcomers: churn.is_some_and(Churn::forms_links),
        changes: churn.is_some() || is_recorded,
        ..Properties::of(Shape::Links)
    };
    let named = named_agents(&links, &place);
    let kind = OpenKind::new(properties, move |agents, compiler| {
        Ok(NetworkKind { source: complete(links, &place, agents, compiler)?, place, churn })
    });
    Ok(OpenKind { named, ..kind })
}

impl NetworkSpec {
    fn churn(&self, compiler: &mut Compiler<'_>) -> Result<Option<Churn>> {
        let mut rate = |key: &Option<Numeric>| {
            key.as_ref().map(|rate| compiler.tunable(rate, "the rate", Need::NotNegative)).transpose()
        };
        let breaking = rate(&self.breaking)?;
        let forming = rate(&self.forming)?;
        let churn = Churn {
            breaking: breaking.unwrap_or(Tunable { first: 0.0, formula: None }),
            forming,
            dt: compiler.dt.unwrap_or(1.0),
        };
        Ok((breaking.is_some() || forming.is_some()).then_some(churn))
    }
}

fn named_agents(links: &StatedLinks, place: &Place) -> Option<NamedAgents> {
    let place = place.clone();
    match links {
        StatedLinks::Generator(_) | StatedLinks::Degrees(_) => None,
        StatedLinks::File { name, file } => Some(NamedAgents { name: name.clone(), place, file: file.clone() }),
        StatedLinks::Recorded { name, file, .. } => Some(NamedAgents { name: name.clone(), place, file: file.clone() }),
    }
}

fn complete(links: StatedLinks, place: &Place, agents: Agents<'_>, compiler: &mut Compiler<'_>) -> Result<LinkSource> {
    Ok(match links {
        StatedLinks::Generator(generator) => {
            generator.first.check(agents.size).map_err(|error| error.at(place))?;
            LinkSource::Generator(generator)
        }
        StatedLinks::Degrees(call) => {
            let degree = call.argument("degree")?.ok_or_else(|| call.misfit())?;
            let formula =
                compiler.formula_argument(degree, "the degree", Need::Amount, Scope::NEW_AGENT.with_draws())?;
            LinkSource::Degrees { formula, mean: compiler.rough_mean(formula)?.min(agents.size.into()) }
        }
        StatedLinks::File { name, file } => {
            let everyone = agents.ids.unwrap_or(&file.ids);
            let key = (Same(Arc::clone(&file)), (everyone.len() != file.ids.len()).then(|| everyone.clone()));
            let kept = compiler.files.memo.get(key, limits::KEPT_NETWORKS, || from_file(&file, everyone).map(Arc::new));
            LinkSource::File { links: kept.map_err(|error| error.at(place))?, name, file }
        }
        StatedLinks::Recorded { name, file, unit } => {
            let everyone = agents.ids.unwrap_or(&file.ids);
            let replay = Replay::new(name, Arc::clone(&file), unit, compiler.dt.unwrap_or(1.0), everyone);
            LinkSource::Replay(Box::new(replay.map_err(|error| error.at(place))?))
        }
    })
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
