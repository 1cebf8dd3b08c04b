//! Finds the contacts of cases.

use std::collections::BTreeSet;

use super::acting::Acting;
use super::action::Describer;
use super::leads::LeadsSpec;
use super::sites::{BySite, Site, Sites};
use crate::compiler::{Compiler, Need, Scope};
use crate::context::Setting;
use crate::error::Result;
use crate::formula::Subject;
use crate::history::Query;
use crate::layers::LayerModel;
use crate::limits;
use crate::random::is_below;
use crate::rows::list_wanted;
use crate::spec::{Names, Text};

#[derive(Debug)]
pub(crate) struct Tracing {
    /// The chance to find each contact of a case.
    pub chances: BySite,
    /// The layers in which it has any.
    pub layers: Vec<usize>,
    /// Where all of a case's group are its contacts.
    pub whole: Vec<Site>,
    /// How far back it looks, with the step at hand: as the file has it, and in whole steps.
    pub days: f64,
    pub steps: usize,
    /// 2 takes in the contacts of contacts.
    pub rings: u32,
}

/// Why tracing may not have found those whom the user expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TracingFault {
    /// In this layer, those whom a case recalled could not hold its infections.
    Crowded(usize),
    /// It looked back to steps from before it was enabled.
    Forgotten,
}

impl Tracing {
    pub(super) fn read(spec: &LeadsSpec, names: &Names, sites: &Sites, compiler: &mut Compiler<'_>) -> Result<Self> {
        let days = compiler.constant(&spec.days_back, "`days_back`", Need::Positive)?;
        let steps = compiler.steps_in(days).max(1.0);
        if steps > limits::TRACED_STEPS {
            let message = format!("tracing would look {steps} steps back, and the limit is {}", limits::TRACED_STEPS);
            let place = &spec.section.get("days_back").unwrap_or(names).place;
            return Err(place.error(message).help("lower `days_back`, or raise `dt`"));
        }
        let chances = spec.traced.compile("the chance", Need::Chance, Scope::AGENT, sites, compiler)?;
        let layers: BTreeSet<usize> = chances.iter().filter_map(|(site, _)| sites.layer_of(site)).collect();
        let whole = spec.whole.iter().flat_map(|names| &names.values).map(|name| read_whole(name, &chances, sites));
        Ok(Self {
            whole: whole.collect::<Result<_>>()?,
            layers: layers.into_iter().collect(),
            chances,
            days,
            steps: steps as usize,
            rings: compiler.constant(&spec.rings, "`rings`", Need::Whole { min: 1.0, max: 10.0 })? as u32,
        })
    }

    pub fn takes_whole(&self, setting: Setting) -> bool {
        self.whole.iter().any(|site| site.includes(setting))
    }

    /// The contacts of these cases who are found, in rising order.
    pub(super) fn find_contacts(
        &self,
        acting: &mut Acting<'_>,
        layers: &[LayerModel],
        cases: &[u32],
    ) -> Result<Vec<u32>> {
        let mut faults = BTreeSet::new();
        if !cases.is_empty() && acting.has_forgotten(self.steps) {
            faults.insert(TracingFault::Forgotten);
        }
        let mut found = Vec::new();
        let mut ring = cases.to_vec();
        for depth in 0..self.rings {
            ring = self.next_ring(acting, layers, &ring, &mut faults)?;
            // A case is no contact of its own contacts.
            let is_case = |agent: &u32| depth > 0 && cases.binary_search(agent).is_ok();
            ring.retain(|agent| found.binary_search(agent).is_err() && !is_case(agent));
            found.extend(&ring);
            found.sort_unstable();
        }
        acting.state_mut().tracing_faults.extend(faults);
        Ok(found)
    }

    fn next_ring(
        &self,
        acting: &Acting<'_>,
        layers: &[LayerModel],
        agents: &[u32],
        faults: &mut BTreeSet<TracingFault>,
    ) -> Result<Vec<u32>> {
        let context = acting.context();
        let mut ring = Vec::new();
        let mut met = Vec::new();
        let mut trials = Vec::new();
        let mut room = Vec::new();
        for &layer in &self.layers {
            let is_whole = &|place_type| self.takes_whole(Setting { layer, place_type });
            for &agent in agents {
                met.clear();
                acting.recall(Query { agent, layer, steps: self.steps, every_step: false, is_whole }, &mut met)?;
                // One draw for each pair, however often they met.
                let key = acting.key().salted(layers[layer].salts.recall).child(agent.into());
                trials.clear();
                for meeting in &met {
                    let Some(chance) = self.chances.at(Setting { layer, place_type: meeting.place_type }) else {
                        continue;
                    };
                    let chance = context.value(chance, Subject::agent(meeting.agent))?;
                    if !meeting.is_lost {
                        trials.push((meeting.agent, is_below(key.draw(meeting.agent), chance)));
                    } else if chance > 0.0 {
                        faults.insert(TracingFault::Crowded(layer));
                    }
                }
                room.resize(room.len().max(trials.len()), 0);
                ring.extend_from_slice(list_wanted(&mut room, trials.iter().copied()));
                // The cases of one large group would list it over and over.
                if ring.len() / 2 > context.population.size() as usize {
                    keep_each_once(&mut ring);
                }
            }
        }
        keep_each_once(&mut ring);
        Ok(ring)
    }

    pub(super) fn in_words(&self, describer: Describer<'_>) -> String {
        let whole = self.whole.iter().map(|&site| format!("all of their group in {}", describer.sites.name(site)));
        let chances = self.chances.in_words(describer, "found", "with chance");
        let rings = (self.rings > 1).then(|| format!("{} rings deep", self.rings));
        whole.chain(chances).chain(rings).collect::<Vec<_>>().join(", ")
    }
}

fn keep_each_once(agents: &mut Vec<u32>) {
    agents.sort_unstable();
    agents.dedup();
}

fn read_whole(text: &Text, chances: &BySite, sites: &Sites) -> Result<Site> {
    let name = text.as_str();
    let site = sites.find(name, &text.place)?;
    if !sites.has_groups(site) {
        let error = text.place.error(format!("`{name}` has no groups to pick whole"));
        return Err(error.help("name a layer of households, groups or walkers, a town, or a type of place"));
    }
    let is_part = |part, of| part == of || sites.layer_of(part).map(Site::Layer) == Some(of);
    if !chances.iter().any(|(traced, _)| is_part(traced, site) || is_part(site, traced)) {
        let error = text.place.error(format!("`traced` leaves `{name}` out, so nobody is found there"));
        return Err(error.help(format!("add {name} = 1 to `traced`")));
    }
    Ok(site)
}
