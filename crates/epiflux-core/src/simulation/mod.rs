//! The public face of a run. It checks what a caller asks for, and hands that to the [`Run`].

mod edits;
mod grouping;
mod link_edits;
#[cfg(test)]
mod tests;
mod watching;

use std::sync::Arc;

pub use grouping::{GroupCounts, Grouping};
pub use watching::Contact;

use crate::error::{Error, Result, Warning};
use crate::memory::{self, Claim};
use crate::methods;
use crate::model::{Model, Needs};
use crate::parameter::Parameter;
use crate::random::{Salt, Vectors};
use crate::run::{Run, RunState};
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
    run: Run,
    /// How the counts are split, if they are.
    grouping: Option<Grouping>,
    /// An error in the middle of a step leaves no state to go on from.
    failure: Option<Error>,
    warnings: Vec<Warning>,
    /// What a step may take for each agent.
    working_bytes: f64,
}

impl Simulation {
    /// Generates a world and picks the first cases. The seed and the replicate's number decide every draw.
    pub fn new(model: &Arc<Model>, seed: u64, replicate: u64) -> Result<Self> {
        let _room = Needs::of(model, model.agents(), false).claim(false)?;
        Self::in_world(World::generate(model, seed, replicate, Vectors::default())?, seed, replicate)
    }

    /// Picks the first cases in a world that is already there.
    pub(crate) fn in_world(world: World, seed: u64, replicate: u64) -> Result<Self> {
        let working_bytes = Needs::of(world.model(), world.agents(), false).working_bytes() / f64::from(world.agents());
        Ok(Self {
            run: Run::start(world, seed, replicate)?,
            grouping: None,
            failure: None,
            warnings: Vec::new(),
            working_bytes,
        })
    }

    /// Takes one step and gives `true`, or gives `false` if the run is over.
    pub fn step(&mut self) -> Result<bool> {
        let _room = self.working_room();
        self.step_in_room()
    }

    /// Keeps what a step may need from all that grows, in this run and in others.
    pub(crate) fn working_room(&self) -> Claim {
        memory::set_aside(self.working_bytes * f64::from(self.world().agents()))
    }

    /// As [`Simulation::step`], for a caller that holds the [`Simulation::working_room`].
    pub(crate) fn step_in_room(&mut self) -> Result<bool> {
        if self.failure.is_none() && self.is_over() {
            return Ok(false);
        }
        self.guarded(|run, model| {
            let last = run.state().clock.step();
            let due = || model.later_settings().iter().filter(|later| later.step == last);
            if due().next().is_some() {
                edits::set_parameters(run, due().map(|later| (&later.parameter.name, &later.parameter.value)))?;
            }
            methods::step(run, model).map(|()| true)
        })
    }

    /// Does work that may fail half done, and then refuses all further work.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Run, &Model) -> Result<T>) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let model = Arc::clone(self.model());
        let outcome = work(&mut self.run, &model).and_then(|done| self.state().recorder.check_log().map(|()| done));
        outcome.inspect_err(|failure| self.failure = Some(failure.clone()))
    }

    fn state(&self) -> &RunState {
        self.run.state()
    }

    /// Whether all steps are done, or the scenario stops when clear and that has come: no one is infected, and the
    /// policies have finished what they began.
    pub fn is_over(&self) -> bool {
        let model = self.model();
        let is_clear = || self.state().disease.count_where(|rules| rules.infected) == 0;
        self.current_step() >= model.steps()
            || (model.stop_when_clear && is_clear() && !self.state().policies.have_work_left(&self.run.context()))
    }

    /// The model that it runs.
    pub fn model(&self) -> &Arc<Model> {
        self.world().model()
    }

    /// The agents' traits, positions and links, as they are now.
    pub fn world(&self) -> &World {
        &self.state().world
    }

    /// The parameters, with the values now in force.
    pub fn parameters(&self) -> &[Parameter] {
        self.world().formulas().parameters()
    }

    /// The replicate's number.
    pub fn replicate(&self) -> u64 {
        self.state().clock.replicate()
    }

    /// The number of steps taken.
    pub fn current_step(&self) -> u32 {
        self.state().clock.step()
    }

    /// Each agent's state, as an index into [`Model::states`].
    pub fn states(&self) -> &[u8] {
        self.state().disease.states()
    }

    /// The number of agents in each state.
    pub fn counts(&self) -> &[u32] {
        self.state().disease.counts()
    }

    /// The entries to each state in the last step, with those of the edits made before it.
    pub fn entries(&self) -> &[u32] {
        self.state().recorder.entries()
    }

    /// The infections so far: reinfections and imported cases count, and first cases do not.
    pub fn infections(&self) -> u64 {
        self.state().recorder.infections()
    }

    /// The share of all who ever lived that has been infected, first cases included.
    pub fn attack_rate(&self) -> f64 {
        f64::from(self.state().disease.ever_infected()) / f64::from(self.world().agents())
    }

    /// For each policy, whether it has yet acted on a layer or picked an agent.
    pub fn policies_fired(&self) -> impl Iterator<Item = bool> {
        self.state().policies.have_fired()
    }

    /// What the run so far gives reason to doubt.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.model().tracing_warnings(self.state().policies.tracing_faults())
    }

    /// The last step's value of each of [`Model::counters`].
    pub fn counters(&self) -> impl Iterator<Item = u32> {
        self.state().recorder.infections_by_layer().iter().copied().chain(self.state().policies.counters())
    }

    /// The random numbers of one decision of your own: for each agent or other subject, one between 0 and 1.
    ///
    /// Each follows from the seed, the replicate, `name`, `occasion` and the subject, and from nothing else. So a rule
    /// that uses them moves no other draw, and stays paired between scenarios. `occasion` is usually the step.
    ///
    /// ```
    /// # use epiflux_core as epiflux;
    /// use epiflux::{Model, Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Model::compile(&Scenario::open("sir")?)?, 1, 0)?;
    /// let luck = simulation.random("vaccine", simulation.current_step().into());
    /// for agent in (0..1000).filter(|&agent| luck(agent.into()) < 0.3) {
    ///     simulation.set_state(agent, "R")?;
    /// }
    /// assert!((250..350).contains(&simulation.counts()[2]));
    /// # Ok::<(), epiflux::Error>(())
    /// ```
    pub fn random(&self, name: &str, occasion: u64) -> impl Fn(u64) -> f64 + Copy + use<> {
        let key = self.state().clock.future_key().salted(Salt::of("own rule").and(name)).child(occasion);
        move |subject| key.unit(subject)
    }

    /// Drops all that is not the run's state.
    #[cfg(test)]
    pub(crate) fn rebuild(&mut self) {
        self.run = Run::resume(self.state().clone());
    }

    /// As [`Run::fork`].
    pub(crate) fn fork(&mut self, branch: u64) {
        self.run.fork(branch);
    }

    /// Chooses the vector instructions. It changes no result.
    pub(crate) fn use_vectors(&mut self, vectors: Vectors) {
        self.run.machine.vectors = vectors;
    }

    /// Lets large steps spread over these threads. It changes no result.
    pub(crate) fn use_workers(&mut self, workers: Arc<dyn Workers>) {
        self.run.machine.workers = Some(workers);
    }
}
