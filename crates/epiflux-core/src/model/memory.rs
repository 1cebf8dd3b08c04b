//! Estimates the memory that a run needs, and says what takes most of it.

use super::Model;
use crate::clock::Order;
use crate::error::{Error, Result};
use crate::layers::{LayerModel, Shape};
use crate::memory::{self, Claim, Shortage, amount};

/// Links are named as the cause where an agent's take more than this, which is about ten of them.
const USUAL_LINK_BYTES: f64 = 60.0;

/// For each agent, what a step's lists may grow by, other than that of exposures, which is counted.
const UNCOUNTED_LIST_BYTES: f64 = 12.0;

/// The bytes that one run needs, beside what is counted as it grows.
pub struct Needs<'a> {
    model: &'a Model,
    agents: u32,
    /// The traits and the layers.
    world: f64,
    /// What a run keeps for each agent.
    columns: f64,
    /// The lists that a step makes.
    lists: f64,
    /// A second copy of each layer that is drawn afresh.
    redrawn: f64,
    /// The least that tracing remembers.
    history: f64,
    /// The counts of all steps, which only some callers keep.
    rows: f64,
}

impl<'a> Needs<'a> {
    /// For this many agents, with or without a log of events.
    pub fn of(model: &'a Model, population: u32, events: bool) -> Self {
        let agents = f64::from(population);
        let traits = 8.0 * model.population.traits.len() as f64;
        let columns = model.disease.rules.iter().filter(|rules| rules.counts_stays).count()
            + model.disease.rules.iter().map(|rules| rules.timers().len()).max().unwrap_or(0)
            + if model.timeline.order == Order::Synchronous { 1 } else { 6 };
        // A list of everyone is the worst case, which a fast outbreak comes near.
        let lists = 12.0 + 8.0 * model.layers.len() as f64;
        let enabled = || model.policies.iter().filter(|policy| policy.acts_on_agents() && model.is_enabled(policy));
        let remembered = enabled().map(|policy| policy.target.steps_to_trace()).max().unwrap_or(0) as f64;
        // A state, each group of a layer whose groups move, and each turn that must be listed.
        let past = |layer: &LayerModel| match layer.meetings {
            Some(_) if !model.contacts_come_first() => 17,
            _ => 4 * (usize::from(layer.properties.moves) + layer.properties.rounds),
        };
        let past = 1 + model.layers.iter().map(past).sum::<usize>();
        // The events of one step.
        let log = if events { 24.0 } else { 0.0 };
        let bytes = |layer: &LayerModel| layer.kind.bytes(population);
        let redrawn: f64 = model.layers.iter().filter(|layer| layer.redraw_every.is_some()).map(bytes).sum();
        Self {
            model,
            agents: population,
            world: agents * traits + model.layers.iter().map(bytes).sum::<f64>(),
            columns: agents * (1.0 + 4.0 * columns as f64 + 24.0 * enabled().count() as f64 + log),
            lists: agents * lists,
            redrawn,
            history: agents * remembered * past as f64,
            rows: model.bytes_of_counts(),
        }
    }

    /// Of one run with a world of its own.
    pub fn bytes(&self) -> f64 {
        self.world + self.beside_world()
    }

    fn beside_world(&self) -> f64 {
        self.columns + self.lists + self.redrawn + self.history
    }

    /// What a run that is under way may take in a step without asking.
    pub(crate) fn working_bytes(&self) -> f64 {
        UNCOUNTED_LIST_BYTES * f64::from(self.agents) + self.redrawn
    }

    /// About what one more agent takes.
    pub(crate) fn bytes_for_each_agent(&self) -> f64 {
        let fixed: f64 = self.model.layers.iter().map(|layer| layer.kind.bytes(0).max(0.0)).sum();
        (self.world - fixed + self.columns + self.lists + self.redrawn) / f64::from(self.agents)
    }

    /// Holds the room for one run, which may have its world already.
    pub fn claim(&self, has_world: bool) -> Result<Claim> {
        let bytes = if has_world { self.beside_world() } else { self.bytes() };
        memory::try_claim(bytes).map_err(|shortage| self.refusal(shortage))
    }

    /// How many of `wanted` runs fit side by side. None is an error.
    pub fn runs_at_once(&self, wanted: usize, same_world: bool) -> Result<usize> {
        let shared = if same_world { self.world } else { 0.0 };
        let each = self.bytes() + self.rows - shared;
        if memory::try_claim(shared + each * wanted as f64).is_ok() {
            return Ok(wanted);
        }
        let spare = memory::spare_after(self.bytes()).map_err(|shortage| self.refusal(shortage))?;
        Ok(wanted.min(1 + (spare / each) as usize))
    }

    /// Names the greatest part.
    fn refusal(&self, shortage: Shortage) -> Error {
        let history = (self.history, "the contacts that tracing remembers".into(), "look fewer days back", None);
        let mut parts = vec![history];
        for layer in self.model.layers.iter() {
            let named = self.bulk_of(layer);
            parts.extend(named.map(|(bytes, what, advice)| (bytes, what, advice, Some(&layer.place))));
        }
        let rest = self.bytes() - parts.iter().map(|part| part.0).sum::<f64>();
        let agents = (rest, format!("{} agents", self.agents), "use fewer agents", None);
        let (_, what, advice, place) =
            parts.into_iter().fold(agents, |most, part| if part.0 > most.0 { part } else { most });
        let error = shortage.error(&what, &need(self.bytes()), advice);
        place.into_iter().fold(error, Error::at)
    }

    /// What a layer takes for another reason than the number of agents: the bytes, what they are, and the advice.
    fn bulk_of(&self, layer: &LayerModel) -> Option<(f64, String, &'static str)> {
        let name = &layer.name;
        let copies = if layer.redraw_every.is_some() { 2.0 } else { 1.0 };
        let all = layer.kind.bytes(self.agents);
        if let Some(grid) = layer.properties.grid {
            let what = format!("the {} cells of the layer `{name}`", grid.cells());
            return Some((copies * layer.kind.bytes(0), what, "use a smaller width and height"));
        }
        match layer.properties.shape {
            Shape::Places => Some((
                layer.kind.bytes(0),
                format!("the places and the distances of the layer `{name}`"),
                "use a smaller town, fewer zones or fewer outings",
            )),
            Shape::Links if all > USUAL_LINK_BYTES * f64::from(self.agents) => {
                let what = format!("the links of the layer `{name}`");
                Some((copies * all, what, "use fewer links for each agent, or fewer agents"))
            }
            _ => None,
        }
    }
}

fn need(bytes: f64) -> String {
    format!("a run needs about {} of memory, and ", amount(bytes))
}

impl Model {
    /// For a caller that keeps the counts of every step: refuses at once what would fail at the end of a long run.
    pub(crate) fn check_room_for_counts(&self) -> Result<()> {
        if self.stop_when_clear {
            return Ok(());
        }
        let refusal = |shortage: Shortage| {
            shortage.error(
                &format!("the counts of {} steps", self.steps()),
                &need(self.bytes_of_counts()),
                "use fewer steps",
            )
        };
        memory::try_claim(self.bytes_of_counts()).map(drop).map_err(refusal)
    }

    fn bytes_of_counts(&self) -> f64 {
        (f64::from(self.steps()) + 1.0) * (self.states().len() * 12 + self.counters().len() * 6) as f64
    }

    /// About how many bytes one run needs.
    pub(crate) fn memory_needed(&self) -> f64 {
        Needs::of(self, self.agents(), false).bytes()
    }

    /// Refuses a model of which even one run cannot fit in this machine's memory. Running one does this too.
    pub fn check_memory(&self) -> Result<()> {
        Needs::of(self, self.agents(), false).claim(false).map(drop)
    }
}
