//! Whom a policy picks.

use super::action::Describer;
use super::leads::{Leads, LeadsSpec};
use super::sites::Sites;
use super::tracing::Tracing;
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::Result;
use crate::population::{Selection, SelectionSpec};
use crate::spec::{Item, KeySet, Keys, Names, Numeric, Readable, Section, Shape, keys};

keys! {
    /// Whom it picks in each step. By default all the living.
    struct ReachSpec {
        /// The states in which an agent qualifies.
        state: Option<Names> = optional(),
        /// The most that it picks in a day.
        per_day: Option<Numeric> = optional(),
    }
}

/// The table `whom`.
#[derive(Clone, Debug)]
pub(super) struct TargetSpec {
    reach: ReachSpec,
    selection: SelectionSpec,
    leads: LeadsSpec,
}

impl TargetSpec {
    const KEYS: [KeySet; 3] = [ReachSpec::SET, SelectionSpec::SET, LeadsSpec::SET];

    pub fn section(&self) -> &Section {
        &self.reach.section
    }
}

impl Readable for TargetSpec {
    fn read(item: &Item) -> Result<Self> {
        let section = item.section("`whom`", &KeySet::names_of(Self::KEYS))?;
        Ok(Self {
            reach: ReachSpec::read_from(&section)?,
            selection: SelectionSpec::read_from(&section)?,
            leads: LeadsSpec::read_from(&section)?,
        })
    }

    fn shape() -> Shape {
        Shape::Table(KeySet::table_of(Self::KEYS))
    }
}

#[derive(Debug)]
pub(crate) struct Target {
    /// The states that it reaches, or none for all the living.
    pub states: Vec<u8>,
    /// With them, they are the only candidates.
    pub leads: Option<Leads>,
    pub selection: Selection,
    pub per_day: Option<FormulaId>,
}

impl Target {
    pub(super) const EVERYONE: Self =
        Self { states: Vec::new(), leads: None, selection: Selection::EVERYONE, per_day: None };

    /// `scope` is that of the formulas that see an agent.
    pub(super) fn read(spec: &TargetSpec, scope: Scope, sites: &Sites, compiler: &mut Compiler<'_>) -> Result<Self> {
        let states = match &spec.reach.state {
            Some(states) if states.values.is_empty() => return Err(states.expected("at least one state")),
            Some(states) => compiler.state_list(states)?,
            None => Vec::new(),
        };
        if scope.round {
            let reason = "beside `places`, which picks at each place and outing";
            spec.section().forbid(&["after", "contacts_of", "per_day"], reason)?;
        }
        let per_day = spec.reach.per_day.as_deref();
        Ok(Self {
            leads: Leads::read(&spec.leads, sites, compiler)?,
            selection: Selection::read(&spec.selection, scope, per_day.is_some(), compiler)?,
            per_day: compiler.optional(per_day, "the number a day", Need::Amount, Scope::STEP.with_draws())?,
            states,
        })
    }

    /// Whether an agent in this state, if it is a living one, can be picked.
    pub fn reaches(&self, state: u8) -> bool {
        self.states.is_empty() || self.states.contains(&state)
    }

    pub fn tracing(&self) -> Option<&Tracing> {
        self.leads.as_ref()?.tracing.as_ref()
    }

    /// How many recent steps it can ask about.
    pub fn steps_to_trace(&self) -> usize {
        self.tracing().map_or(0, |tracing| tracing.steps)
    }

    /// `policies` are the names of all.
    pub(super) fn in_words(&self, describer: Describer<'_>, policies: &[&str]) -> String {
        let wording = describer.wording;
        let states: Vec<&str> = self.states.iter().map(|&state| wording.labels.state(state)).collect();
        let among = if states.is_empty() { "living".to_owned() } else { format!("agents in {}", states.join(" or ")) };
        let among = among + &self.leads.as_ref().map_or(String::new(), |leads| leads.in_words(describer, policies));
        let limit = self.per_day.map_or(String::new(), |most| format!(", up to {} a day", wording.value(most)));
        format!("picks {}{limit}", self.selection.in_words(wording, &among))
    }
}
