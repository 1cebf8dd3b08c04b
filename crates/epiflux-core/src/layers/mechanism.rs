//! How a layer brings agents together in a run.

use std::ops::Range;

use super::partners::Partners;
use super::{LayerModel, Occasion, Surroundings};
use crate::blocks::Scratch;
use crate::context::Context;
use crate::disease::{Disease, Roster, StateRules};
use crate::error::{Error, Result};
use crate::history::Recall;
use crate::random::{Key, Lane};
use crate::transmission::Exposure;

/// One living agent's turn to meet others in one layer.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub agent: u32,
    pub state: usize,
    /// Whether it can infect those whom it meets at this turn.
    pub transmits: bool,
    /// Whether they can infect it.
    pub acquires: bool,
    /// The turn's key, if the method gives it one.
    pub key: Option<Key>,
}

impl Turn {
    /// The key of draws that belong to the agent and the step.
    #[inline(always)]
    pub fn calendar_key(self, context: &Context<'_>) -> Key {
        self.key.unwrap_or_else(|| context.clock.step_key().child(self.agent.into()))
    }

    /// The key of the contacts that the agent makes. A source's belong to its illness, and not to the calendar.
    #[inline(always)]
    pub fn contact_key(self, context: &Context<'_>) -> Key {
        if self.key.is_none() && context.disease.model().rules[self.state].transmits {
            context.disease.stay_step_key(self.agent, context.clock.step())
        } else {
            self.calendar_key(context)
        }
    }
}

/// A block of the sources in one state.
pub(crate) struct Sources<'a> {
    pub state: usize,
    pub roster: &'a Roster,
    pub rows: Range<usize>,
}

/// A layer needs only [`Mechanism::take_turn`] to run under every order, and [`Mechanism::recall`] to be traced. The
/// other methods are for speed, or for a layer that keeps track of agents, moves them or has rounds.
///
/// A layer never changes a state. It finds who meets whom, asks the occasion's transmission what comes of it, and appends
/// the exposures. It honours the cap in [`Occasion::restriction`]; the transmission applies all else that policies do.
pub(crate) trait Mechanism: Sync {
    /// Tries the contacts of one turn.
    fn take_turn(&self, occasion: &Occasion<'_>, turn: Turn, exposures: &mut Vec<Exposure>) -> Result<()>;

    /// Lists whom an agent met in one past step. All that can change must be read from `recall`, which tells how things
    /// were then, and not from `occasion` or from the layer itself.
    fn recall(&self, occasion: &Occasion<'_>, _recall: &mut Recall<'_>) -> Result<()> {
        Err(Error::failure(format!("the contacts in `{}` cannot be traced", occasion.model.name)))
    }

    /// Under the synchronous order: the turns of a block of sources. `scratch.factors` holds their infectiousness.
    fn transmit(
        &self,
        occasion: &Occasion<'_>,
        sources: &Sources<'_>,
        _scratch: &mut Scratch,
        exposures: &mut Vec<Exposure>,
    ) -> Result<()> {
        let Sources { state, roster, .. } = *sources;
        sources.rows.clone().try_for_each(|row| {
            let key = Some(roster.keys()[row].aged(occasion.context().clock.step()));
            let turn = Turn { agent: roster.agents()[row], state, transmits: true, acquires: false, key };
            self.take_turn(occasion, turn, exposures)
        })
    }

    /// Under the synchronous order: the turns of all who are susceptible.
    fn acquire(&self, occasion: &Occasion<'_>, exposures: &mut Vec<Exposure>) -> Result<()> {
        let context = occasion.context();
        let agents = self.within_reach(context.disease, &occasion.transmission.bounds.susceptible_states());
        context.machine.gather(agents.len(), exposures, |rows, _, exposures| {
            agents[rows].iter().try_for_each(|&agent| {
                let turn =
                    Turn { agent, state: context.disease.state(agent), transmits: false, acquires: true, key: None };
                self.take_turn(occasion, turn, exposures)
            })
        })
    }

    /// The agents in the flagged states, each once. Any who cannot meet a source may be left out.
    fn within_reach(&self, disease: &Disease, susceptible: &[bool]) -> Vec<u32> {
        disease.agents_in(susceptible)
    }

    /// If its contacts are those of [`Partners`], which the sampled order can then look up ahead.
    fn named_partners(&self) -> Option<Partners<'_>> {
        None
    }

    /// Asks for the memory that the turns of these agents will read. `listed` are those of them who are on a roster.
    fn prefetch(&self, _agents: &[u32], _listed: &[u32]) {}

    /// Each agent's group or [`NEVER`](crate::columns::NEVER), if all who are in one group now meet. The history asks as
    /// a step's contacts begin, and in each round.
    fn gathering(&self, _context: &Context<'_>) -> Option<Vec<u32>> {
        None
    }

    /// Forgets any earlier run, and takes note of everyone's first state.
    fn start(&mut self, _model: &LayerModel, _disease: &Disease) {}

    /// After agents have changed state, or have arrived and had none before.
    fn note_change(&mut self, _agents: &[u32], _old: Option<&StateRules>, _new: &StateRules) {}

    /// Whether [`Mechanism::note_change`] need not be called.
    fn ignores_changes(&self) -> bool {
        false
    }

    /// Moves one living agent, by the draws of `lane`. It is asked only if its properties say that it `moves`.
    fn move_agent(&mut self, _around: &Surroundings<'_>, _agent: u32, _lane: Lane) -> Result<()> {
        Ok(())
    }

    /// Moves the marked agents. They are alive and do not transmit, and no formula reads the size of their group.
    fn move_bystanders(&mut self, around: &Surroundings<'_>, marked: &[bool]) -> Result<()> {
        move_one_by_one(self, around, marked)
    }

    /// It must have them if its properties say that it has `rounds`.
    fn rounds(&mut self) -> Option<&mut dyn Rounds> {
        None
    }
}

pub(super) fn move_one_by_one(
    layer: &mut (impl Mechanism + ?Sized),
    around: &Surroundings<'_>,
    marked: &[bool],
) -> Result<()> {
    let key = around.parts.clock.step_key();
    let mut agents = (0..).zip(marked).filter(|(_, is_marked)| **is_marked);
    agents.try_for_each(|(agent, _)| layer.move_agent(around, agent, Lane { key, lane: agent }))
}

/// A day of several rounds of contacts, whose infections show at once. Such a layer takes no turns.
pub(crate) trait Rounds {
    /// `is_observed` says whether tracing or a policy needs to know where everyone is.
    fn begin_day(&mut self, around: &Surroundings<'_>, is_observed: bool) -> Result<()>;

    /// Ends any round that is under way, and takes everyone to their places for this one.
    fn begin_round(&mut self, around: &Surroundings<'_>, round: usize) -> Result<()>;

    fn meet(&mut self, around: &Surroundings<'_>, exposures: &mut Vec<Exposure>) -> Result<()>;

    fn end_day(&mut self, around: &Surroundings<'_>);
}
