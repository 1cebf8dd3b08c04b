//! Runs a model, step by step.

mod agents;
mod batches;
mod blocks;
mod changes;
mod day;
mod edits;
mod exits;
mod grouping;
mod infection;
mod link_edits;
mod moves;
mod outings;
mod outlook;
mod own_rules;
mod partners;
mod policies;
mod pools;
mod recall;
mod rivals;
mod roster;
mod sampled;
mod shuffled;
mod start;
mod synchronous;
mod turnover;
mod turns;
mod values;

use std::sync::Arc;

pub use changes::{Cause, Event};
pub use day::Whereabouts;
pub use grouping::{GroupCounts, Grouping};
pub use link_edits::Links;
pub use recall::Contact;

use crate::error::{Error, Result};
use crate::model::{Counted, Model, Phase};
use crate::parameter::Parameter;
use crate::random::{Key, Salt, Vectors};
use crate::workers::Workers;
use crate::world::World;

/// One run of a model. It can be stepped, edited between steps, and cloned to branch it.
///
/// ```
/// # use epiflux_core as epiflux;
/// use epiflux::{Model, Scenario, Simulation};
///
/// let model = Model::compile(&Scenario::open("sir")?)?;
/// let mut as_is = Simulation::new(&model, 1, 0)?;
/// while as_is.current_step() < 20 {
///     as_is.step()?;
/// }
/// let mut with_masks = as_is.clone();
/// with_masks.set_parameter("transmission_prob", 0.01)?;
/// while as_is.step()? && with_masks.step()? {}
/// assert!(with_masks.infections() < as_is.infections());
/// # Ok::<(), epiflux::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simulation {
    world: World,
    replicate: u64,
    key: Key,
    step: u32,
    /// The step from which a change of state is timed. Before a step's own transitions it is still the one before,
    /// so that the night of the day of entry counts.
    entry_step: u32,
    /// The first step whose contacts are not yet over.
    coming_step: u32,
    /// The key of all that is addressed by the calendar, in this step.
    step_key: Key,
    agents: agents::Agents,
    rosters: roster::Rosters,
    /// For each layer. Empty unless it is pooled.
    pools: Vec<pools::Pool>,
    day: day::DayState,
    outlook: outlook::Outlook,
    /// The infections found and not yet applied.
    hits: Vec<infection::Hit>,
    marks: rivals::Marks,
    counts: Vec<u32>,
    living: u32,
    /// The entries to each state since the last step ended, and up to then.
    entering: Vec<u32>,
    entered: Vec<u32>,
    infections: u64,
    /// For each layer, in this step.
    caught_in: Vec<u32>,
    groups: Option<grouping::Groups>,
    policies: Vec<policies::Status>,
    events: Option<Vec<Event>>,
    memory: recall::Memory,
    /// Only once one has been changed.
    parameters: Option<Vec<Parameter>>,
    vectors: Vectors,
    workers: Option<Arc<dyn Workers>>,
    /// An error in the middle of a step leaves no state to go on from.
    failure: Option<Error>,
}

impl Simulation {
    /// Generates a world and picks the first cases. The seed and the replicate's number decide every draw.
    pub fn new(model: &Arc<Model>, seed: u64, replicate: u64) -> Result<Self> {
        Self::in_world(World::generate(model, seed, replicate)?, seed, replicate)
    }

    /// Picks the first cases in a world that is already there.
    pub(crate) fn in_world(world: World, seed: u64, replicate: u64) -> Result<Self> {
        let (model, key) = (Arc::clone(&world.model), Key::of_run(seed, replicate));
        let states = model.disease.rules.len();
        let mut simulation = Self {
            agents: agents::Agents::new(&model, world.agents(), key),
            rosters: roster::Rosters::new(&model),
            pools: Vec::new(),
            day: day::DayState::new(&model),
            outlook: outlook::Outlook::new(&model, model.formulas.all_bound().to_vec()),
            hits: Vec::new(),
            marks: rivals::Marks::default(),
            counts: vec![0; states],
            living: 0,
            entering: vec![0; states],
            entered: vec![0; states],
            infections: 0,
            caught_in: vec![0; model.layers.len()],
            groups: None,
            policies: (0..model.policies.len())
                .map(|index| policies::Status::new(&model, index, world.agents()))
                .collect(),
            events: None,
            memory: recall::Memory::default(),
            parameters: None,
            vectors: Vectors::default(),
            workers: None,
            failure: None,
            step: 0,
            entry_step: 0,
            coming_step: 1,
            step_key: key,
            world,
            replicate,
            key,
        };
        simulation.start(&model)?;
        Ok(simulation)
    }

    /// Takes one step and gives `true`, or gives `false` if the run is over.
    pub fn step(&mut self) -> Result<bool> {
        if self.failure.is_none() && self.is_over() {
            return Ok(false);
        }
        self.guarded(Self::advance).map(|()| true)
    }

    /// Does work that may fail half done, and then refuses all further work.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self, &Model) -> Result<T>) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let model = Arc::clone(&self.world.model);
        work(self, &model).inspect_err(|failure| self.failure = Some(failure.clone()))
    }

    fn advance(&mut self, model: &Model) -> Result<()> {
        for later in model.later_settings() {
            if later.step == self.step {
                self.set_parameter(&later.parameter.name, &later.parameter.value)?;
            }
        }
        self.step += 1;
        self.step_key = self.key.salted(const { Salt::of("step") }).child(self.step.into());
        self.fill_in_formulas();
        self.caught_in.fill(0);
        self.renew_layers(model)?;
        self.switch_policies(model)?;
        model.phases.iter().try_for_each(|&phase| self.play(model, phase))?;
        self.groups.iter_mut().for_each(grouping::Groups::end_step);
        std::mem::swap(&mut self.entered, &mut self.entering);
        self.entering.fill(0);
        Ok(())
    }

    fn renew_layers(&mut self, model: &Model) -> Result<()> {
        for layer in (0..model.layers.len()).filter(|&layer| model.layers[layer].changes()) {
            if self.world.renew_layer(layer, self.step)? {
                self.rosters.follow_links(&self.world.spaces, layer);
                self.outlook.stale = true;
            }
        }
        Ok(())
    }

    fn play(&mut self, model: &Model, phase: Phase) -> Result<()> {
        if matches!(phase, Phase::Progress | Phase::ShuffledTurns | Phase::SampledTurns) {
            self.entry_step = self.step;
        }
        // Any phase may have changed a trait that the odds of the next one rest on.
        if !matches!(phase, Phase::Policy(_) | Phase::Begin | Phase::Evening | Phase::Move(_) | Phase::Turnover) {
            self.update_odds(model);
        }
        let day = || model.layers[self.day.layer].kind.day().ok_or_else(|| Error::failure("a day needs a town"));
        match phase {
            Phase::Wake => self.wake(model, day()?),
            Phase::GoOut(outing) => self.go_out(model, day()?, outing),
            Phase::MeetAtPlaces => self.meet_at_places(model, day()?),
            Phase::GoHome => day().map(|day| self.turn_to_outing(model, day, None)),
            Phase::Begin => {
                self.count_held(model);
                self.remember_step(model);
                Ok(())
            }
            Phase::Evening => {
                self.coming_step += 1;
                Ok(())
            }
            Phase::Meet => self.meet(model),
            Phase::Progress => self.progress(model),
            Phase::Move(layer) => self.move_everyone(model, layer),
            Phase::ShuffledTurns => self.shuffled_turns(model),
            Phase::SampledTurns => self.sampled_turns(model),
            Phase::Policy(policy) => self.apply_policy(model, policy),
            Phase::Turnover => self.turn_over(model),
        }
    }

    /// Whether all steps are done, or no one is infected and the scenario stops then.
    pub fn is_over(&self) -> bool {
        let model = self.model();
        self.step >= model.steps() || (model.stop_when_clear && self.count_where(model, |rules| rules.infected) == 0)
    }

    fn count_where(&self, model: &Model, wanted: impl Fn(&crate::disease::StateRules) -> bool) -> u32 {
        model.disease.rules.iter().zip(&self.counts).filter(|(rules, _)| wanted(rules)).map(|(_, count)| count).sum()
    }

    /// The model that it runs.
    pub fn model(&self) -> &Arc<Model> {
        &self.world.model
    }

    /// The agents' traits, positions and links, as they are now.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The replicate's number.
    pub fn replicate(&self) -> u64 {
        self.replicate
    }

    /// The number of steps taken.
    pub fn current_step(&self) -> u32 {
        self.step
    }

    /// Each agent's state, as an index into [`Model::states`].
    pub fn states(&self) -> &[u8] {
        &self.agents.states
    }

    /// The number of agents in each state.
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// The entries to each state in the last step, with those of the edits made before it.
    pub fn entries(&self) -> &[u32] {
        &self.entered
    }

    /// The infections so far: reinfections and imported cases count, and first cases do not.
    pub fn infections(&self) -> u64 {
        self.infections
    }

    /// The share of all who ever lived that has been infected, first cases included.
    pub fn attack_rate(&self) -> f64 {
        f64::from(self.agents.ever_infected()) / f64::from(self.world.agents())
    }

    /// For each policy, whether it has yet acted on a layer or picked an agent.
    pub fn policies_fired(&self) -> impl Iterator<Item = bool> {
        self.policies.iter().map(|status| status.fired)
    }

    /// The last step's value of each of [`Model::counters`].
    pub fn counters(&self) -> impl Iterator<Item = u32> {
        self.model().counters().iter().map(|counter| match counter.counted {
            Counted::Infections => self.caught_in[counter.owner],
            counted => self.policies[counter.owner].counters[counted as usize],
        })
    }

    /// Logs every change of state from here on. It changes no result.
    pub fn log_events(&mut self) {
        self.events.get_or_insert_default();
    }

    pub(crate) fn logs_events(&self) -> bool {
        self.events.is_some()
    }

    /// Hands over the events logged since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.events.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Chooses the vector instructions. It changes no result.
    pub(crate) fn use_vectors(&mut self, vectors: Vectors) {
        self.vectors = vectors;
    }

    /// Lets large steps spread over these threads. It changes no result.
    pub(crate) fn use_workers(&mut self, workers: Arc<dyn Workers>) {
        self.workers = Some(workers);
    }
}
