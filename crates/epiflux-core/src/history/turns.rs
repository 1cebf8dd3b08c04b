//! The turns at which agents had named meetings. The partners are not kept: they follow from a turn's key.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::index::{Entries, Index};
use super::past::{PastLayer, PastStep};
use crate::columns::NEVER;
use crate::compiler::FormulaId;
use crate::context::Context;
use crate::disease::StateRules;
use crate::error::Result;
use crate::formula::{Expr, Field, Variable};
use crate::memory::{self, Purpose};
use crate::random::{Key, Salt, round_fairly};

/// Those of one layer in one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Turns {
    /// In the order in which they were taken.
    listed: Vec<PastTurn>,
    /// Whether each could infect.
    could_infect: Vec<bool>,
    /// With it, each living agent who did not transmit had one turn that is not listed, and all came at once.
    unlisted: Option<PastFormula>,
    /// For each who died during the step, the number of turns that came before that.
    deaths: FxHashMap<u32, u32>,
    by_agent: Index,
    /// Who met each agent at a turn that could infect.
    by_partner: Index,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PastTurn {
    /// That of its contacts.
    pub key: Key,
    pub agent: u32,
    /// The number of meetings, before any cap. It is [`NEVER`] if the formula gave none.
    pub wanted: u32,
}

impl Turns {
    /// Makes room for all that will be listed.
    pub(super) fn reserve(&mut self, turns: usize) -> Result<()> {
        memory::reserve(&mut self.listed, turns, Purpose::History)?;
        memory::reserve(&mut self.could_infect, turns, Purpose::History)
    }

    #[inline]
    pub fn list(&mut self, turn: PastTurn, could_infect: bool) {
        self.listed.push(turn);
        self.could_infect.push(could_infect);
    }

    /// Stands for the turns of all who do not transmit, where everyone has one at the same moment.
    pub fn leave_unlisted(&mut self, meetings: PastFormula) {
        self.unlisted = Some(meetings);
    }

    pub(super) fn note_deaths(&mut self, agents: &[u32]) {
        let are_turns_to_come = self.unlisted.is_none() && self.listed.len() < self.listed.capacity();
        if are_turns_to_come {
            agents.iter().for_each(|&agent| _ = self.deaths.entry(agent).or_insert(self.listed.len() as u32));
        }
    }
}

/// A number of meetings, with all that its formula read at one moment.
#[derive(Clone, Debug)]
pub(crate) struct PastFormula {
    formula: Expr,
    salt: Salt,
    /// All but the state, which the step has. A trait is shared with the run until that changes it.
    columns: Vec<(Field, Arc<Vec<f64>>)>,
}

impl PastFormula {
    pub fn new(context: &Context<'_>, id: FormulaId, salt: Salt) -> Result<Self> {
        let formula = context.formulas.get(id).clone();
        let agents = context.population.size();
        let column = |field| match field {
            Field::Trait(index) => (field, context.population.shared_trait(index.into())),
            _ => (field, Arc::new((0..agents).map(|agent| context.field(agent, field)).collect())),
        };
        let mut fields = formula.fields();
        fields.retain(|&field| field != Field::State);
        let _room = super::make_room(fields.len() * size_of::<f64>() * agents as usize)?;
        Ok(Self { columns: fields.into_iter().map(column).collect(), formula, salt })
    }

    fn turn(&self, then: &PastStep, agent: u32) -> PastTurn {
        let read = |variable| {
            let column =
                self.columns.iter().find(|(field, _)| matches!(variable, Variable::Agent(_, its) if its == *field));
            column.map_or(then.states[agent as usize].into(), |(_, values)| values[agent as usize])
        };
        let key = then.key.child(agent.into());
        let value = self.formula.evaluate(&read, key.salted(self.salt));
        let wanted = if value.is_finite() { round_fairly(value, key.salted(self.salt)).min(NEVER - 1) } else { NEVER };
        PastTurn { key, agent, wanted }
    }
}

/// Who was alive at one past turn.
#[derive(Clone, Copy)]
pub(crate) struct Living<'a> {
    then: &'a PastStep,
    rules: &'a [StateRules],
    deaths: &'a FxHashMap<u32, u32>,
    /// The number of turns before it.
    moment: u32,
}

impl Living<'_> {
    /// The agents who had been born.
    pub fn size(self) -> u32 {
        self.then.states.len() as u32
    }

    #[inline]
    pub fn includes(self, agent: u32) -> bool {
        let was_alive_at_first =
            || self.then.living == self.size() || !self.rules[usize::from(self.then.states[agent as usize])].dead;
        was_alive_at_first() && self.deaths.get(&agent).is_none_or(|&turns| turns > self.moment)
    }

    pub fn are_several(self) -> bool {
        let are_left = |deaths: usize| self.then.living as usize > deaths + 1;
        are_left(self.deaths.len()) || are_left(self.deaths.values().filter(|&&turns| turns <= self.moment).count())
    }
}

/// How a layer turns a past turn into meetings.
pub(crate) trait Replay {
    /// Whether anything could come of the turn of an agent in this state.
    fn could_infect(&self, rules: &StateRules) -> bool;

    /// How many meetings it had.
    fn count(&self, turn: PastTurn, living: Living<'_>) -> Result<u32>;

    /// The partner in one of that many.
    fn partner(&self, turn: PastTurn, living: Living<'_>, count: u32, number: u32) -> u32;
}

/// The named meetings of one layer in one past step.
pub(super) struct Meetings<'a, R> {
    pub then: &'a PastStep,
    pub layer: &'a PastLayer,
    pub rules: &'a [StateRules],
    pub replay: &'a R,
}

impl<R: Replay> Meetings<'_, R> {
    /// Gives those whom an agent met at its own turns, and those who met it at a turn that could infect.
    pub fn of(&self, agent: u32, mut visit: impl FnMut(u32)) -> Result<()> {
        let turns = &self.layer.turns;
        let by_agent = || (self.then.states.len(), turns.listed.iter().map(|turn| turn.agent).zip(0..));
        for &moment in turns.by_agent.look_up(agent, by_agent)? {
            self.each_partner(turns.listed[moment as usize], moment, &mut visit)?;
        }
        let rules = &self.rules[usize::from(self.then.states[agent as usize])];
        if let Some(formula) = turns.unlisted.as_ref().filter(|_| !rules.transmits) {
            self.each_partner(formula.turn(self.then, agent), 0, &mut visit)?;
        }
        turns.by_partner.look_up(agent, || self)?.iter().copied().for_each(visit);
        Ok(())
    }

    fn living(&self, moment: u32) -> Living<'_> {
        Living { then: self.then, rules: self.rules, deaths: &self.layer.turns.deaths, moment }
    }

    fn each_partner(&self, turn: PastTurn, moment: u32, mut visit: impl FnMut(u32)) -> Result<()> {
        let living = self.living(moment);
        let count = self.replay.count(turn, living)?;
        let partners = (0..count).map(|number| self.replay.partner(turn, living, count, number));
        partners.filter(|&partner| living.includes(partner)).for_each(&mut visit);
        Ok(())
    }

    /// Gives each with its moment.
    fn each_turn_that_could_infect(&self, mut visit: impl FnMut(PastTurn, u32) -> Result<()>) -> Result<()> {
        let turns = &self.layer.turns;
        let mut listed = (0..).zip(&turns.listed).filter(|&(moment, _)| turns.could_infect[moment as usize]);
        listed.try_for_each(|(moment, &turn)| visit(turn, moment))?;
        let counts = |rules: &StateRules| !rules.dead && !rules.transmits && self.replay.could_infect(rules);
        let counted: Vec<bool> = self.rules.iter().map(counts).collect();
        let Some(formula) = turns.unlisted.as_ref().filter(|_| counted.contains(&true)) else { return Ok(()) };
        let mut agents = (0..).zip(&self.then.states).filter(|&(_, &state)| counted[usize::from(state)]);
        agents.try_for_each(|(agent, _)| visit(formula.turn(self.then, agent), 0))
    }
}

impl<R: Replay> Entries for &Meetings<'_, R> {
    fn extent(&self) -> Result<(usize, usize)> {
        let mut meetings = 0_usize;
        self.each_turn_that_could_infect(|turn, moment| {
            meetings = meetings.saturating_add(self.replay.count(turn, self.living(moment))? as usize);
            Ok(())
        })?;
        Ok((self.then.states.len(), meetings))
    }

    fn each(&self, mut visit: impl FnMut(u32, u32)) -> Result<()> {
        self.each_turn_that_could_infect(|turn, moment| {
            self.each_partner(turn, moment, |partner| visit(partner, turn.agent))
        })
    }
}
