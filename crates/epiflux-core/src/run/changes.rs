//! Changes to agents, with all that must follow in each part of a run.

use super::{Run, RunState};
use crate::context::Context;
use crate::disease::{Cause, Change, Outcome, StateRules};
use crate::error::Result;
use crate::formula::Subject;
use crate::history::{Meeting, Query};
use crate::model::Model;
use crate::policies::{Epidemic, Policies};
use crate::population::{Assignment, LayerFields};
use crate::progression::{choose_branch, choose_branches, draw_due_steps};
use crate::random::Key;
use crate::rows::{LANES, list_wanted};

/// Fewer agents than this change state faster one by one.
pub(crate) const FEWEST_IN_COLUMNS: usize = 4;

impl Run {
    /// Moves from 1 to `ROOM` agents to another state. `cause` gives each row's, and all are of one kind.
    ///
    /// Every change of state comes through here.
    #[inline(always)]
    pub(super) fn transition<const ROOM: usize>(
        &mut self,
        model: &Model,
        change: Change<'_>,
        cause: impl Fn(usize) -> Cause,
    ) -> Result<()> {
        let RunState { clock, world, disease, policies, history, recorder, .. } = &mut self.state;
        let agents = change.agents;
        let old = &model.disease.rules[usize::from(change.from)];
        let new = &model.disease.rules[usize::from(change.to)];
        if disease.transition(change, cause(0), clock, &world.layers) {
            recorder.note_infections((0..agents.len()).map(&cause));
        }
        match (old.dead, new.dead) {
            (false, true) => {
                world.population.note_deaths(agents);
                history.note_deaths(agents);
                self.scratch.deceased.extend(if model.drops_dead { agents } else { &[] });
            }
            (true, false) => world.population.note_revivals(agents),
            _ => {}
        }
        world.layers.note_change(agents, Some(old), new);
        policies.note_entries(agents, change.to);
        recorder.note_entries(agents, change.to);
        if recorder.logs_events() {
            recorder.log(change, (0..).map(&cause), clock.step(), world.layers.venue().map(|venue| venue.places));
        }
        if new.has_timers {
            self.start_timers::<ROOM>(agents, change.to.into(), new)?;
        }
        Ok(())
    }

    fn start_timers<const ROOM: usize>(&mut self, agents: &[u32], state: usize, rules: &StateRules) -> Result<()> {
        let stays = &mut [Key::default(); ROOM][..agents.len()];
        let due = &mut [0; ROOM][..agents.len()];
        self.state.disease.fill_stay_keys(state, agents, stays);
        for (index, timer) in rules.timers().iter().enumerate() {
            draw_due_steps(&self.context(), timer, agents, stays, due)?;
            self.state.disease.start_timer(state, index, agents, due);
        }
        Ok(())
    }

    /// Moves one agent to another state.
    pub fn move_to(&mut self, model: &Model, agent: u32, to: u8, cause: Cause) -> Result<()> {
        let from = self.state.disease.states()[agent as usize];
        self.transition::<1>(model, Change { agents: &[agent], from, to, is_released: false }, |_| cause)
    }

    /// Does to one agent what a transition does. `is_released` is as in [`Change`].
    #[inline(always)]
    pub fn follow(
        &mut self,
        model: &Model,
        agent: u32,
        outcome: &Outcome,
        cause: Cause,
        is_released: bool,
    ) -> Result<()> {
        let from = self.state.disease.states()[agent as usize];
        let to = if outcome.is_plain() { outcome.branches[0].0 } else { self.branch_and_set(agent, outcome, cause)? };
        self.transition::<1>(model, Change { agents: &[agent], from, to, is_released }, |_| cause)
    }

    fn branch_and_set(&mut self, agent: u32, outcome: &Outcome, cause: Cause) -> Result<u8> {
        let subject = match cause {
            Cause::Contact { source, .. } => Subject::contact(agent, source),
            _ => Subject::agent(agent),
        };
        let stay = self.state.disease.stay_key(agent);
        let to = choose_branch(&self.context(), outcome, subject, stay)?;
        self.assign(subject, &outcome.assignments, stay).map(|()| to)
    }

    /// Takes agents who are sure to change state off its roster, by their rows in falling order.
    pub fn release(&mut self, state: usize, rows: impl Iterator<Item = u32> + Clone) {
        self.state.disease.release(state, rows);
    }

    /// [`Run::follow`] for at most [`LANES`] released agents who leave one state by one spontaneous transition.
    pub fn follow_all(&mut self, model: &Model, agents: &[u32], from: u8, outcome: &Outcome) -> Result<()> {
        let targets = &mut [outcome.branches[0].0; LANES][..agents.len()];
        if !outcome.is_plain() {
            let stays = &mut [Key::default(); LANES][..agents.len()];
            self.state.disease.fill_stay_keys(from.into(), agents, stays);
            choose_branches(&self.context(), outcome, agents, stays, targets)?;
            for (&agent, &stay) in agents.iter().zip(&*stays).filter(|_| !outcome.assignments.is_empty()) {
                self.assign(Subject::agent(agent), &outcome.assignments, stay)?;
            }
        }
        let mut room = [0; LANES];
        for to in outcome.targets() {
            let agents = match outcome.branches.len() {
                1 => agents,
                _ => {
                    list_wanted(&mut room, agents.iter().zip(&*targets).map(|(&agent, &target)| (agent, target == to)))
                }
            };
            if !agents.is_empty() {
                self.transition::<LANES>(model, Change { agents, from, to, is_released: true }, |_| Cause::Transition)?;
            }
        }
        Ok(())
    }

    /// Sets traits. All the formulas see them as they were, so their order does not matter.
    fn assign(&mut self, subject: Subject, assignments: &[Assignment], key: Key) -> Result<()> {
        let Some((first, rest)) = assignments.split_first() else { return Ok(()) };
        let value = self.context().draw(first.formula, subject, key.salted(first.salt))?;
        self.assign(subject, rest, key)?;
        self.set_trait(first.index, subject.agent, value);
        Ok(())
    }

    pub fn set_trait(&mut self, index: usize, agent: u32, value: f64) {
        self.state.world.population.set_trait(index, agent, value);
    }

    /// Adds this many years to a trait of the living.
    pub fn age(&mut self, index: usize, years: f64) {
        let disease = &self.state.disease;
        let living = disease.mark_agents(&disease.states_where(|rules| !rules.dead));
        self.state.world.population.age(index, years, &living);
    }

    /// Adds an agent in this state, and gives its number. `traits` are those in which it differs from the first agents.
    pub fn admit(&mut self, model: &Model, state: u8, traits: &[Assignment]) -> Result<u32> {
        let RunState { clock, world, disease, policies, recorder, .. } = &mut self.state;
        let rules = &model.disease.rules[usize::from(state)];
        let agent = world.add_agent(traits)?;
        if rules.dead {
            world.population.note_deaths(&[agent]);
        }
        disease.add_agent(state, clock);
        policies.add_agent();
        world.layers.note_change(&[agent], None, rules);
        recorder.note_entries(&[agent], state);
        self.begin_first_stay(model, agent).map(|()| agent)
    }

    /// For an agent who has had no state before.
    pub(super) fn begin_first_stay(&mut self, model: &Model, agent: u32) -> Result<()> {
        let RunState { clock, world, disease, policies, .. } = &mut self.state;
        let state = disease.state(agent);
        let rules = &model.disease.rules[state];
        disease.begin_first_stay(agent, clock, &world.layers);
        policies.note_entries(&[agent], state as u8);
        if rules.has_timers { self.start_timers::<1>(&[agent], state, rules) } else { Ok(()) }
    }
}

/// A run as a policy may act on it.
pub(crate) struct Intervention<'a> {
    pub run: &'a mut Run,
    pub model: &'a Model,
}

impl Epidemic for Intervention<'_> {
    fn context(&self) -> Context<'_> {
        self.run.context()
    }

    fn policies(&self) -> &Policies {
        &self.run.state.policies
    }

    fn policies_mut(&mut self) -> &mut Policies {
        &mut self.run.state.policies
    }

    fn set_traits(&mut self, agent: u32, assignments: &[Assignment], key: Key) -> Result<()> {
        self.run.assign(Subject::agent(agent), assignments, key)
    }

    fn set_state(&mut self, agent: u32, state: u8, cause: Cause) -> Result<()> {
        self.run.move_to(self.model, agent, state, cause)
    }

    fn steps_remembered(&self) -> usize {
        self.run.state.history.steps_held()
    }

    fn recall(&self, query: Query<'_>, met: &mut Vec<Meeting>) -> Result<()> {
        self.run.recall(self.model, query, met)
    }
}
