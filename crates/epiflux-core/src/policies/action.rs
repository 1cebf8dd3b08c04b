//! What an action of a policy provides. Each action has a file in `actions/`.

use std::any::Any;
use std::fmt::Debug;

use super::CounterKind;
use super::acting::Acting;
use super::record::Record;
use super::sites::{Site, SiteRestrictions, Sites};
use super::tenure::Held;
use crate::blocks::Trial;
use crate::compiler::{Compiler, FormulaId, Scope, Wording, in_days};
use crate::context::{Context, Setting};
use crate::disease::StateInfo;
use crate::error::{Place, Result};
use crate::formula::Subject;
use crate::layers::LayerModel;
use crate::population::Assignment;
use crate::random::{Lane, Salt};
use crate::spec::{KeySet, Keys, Section};

/// How an action takes effect, which decides what else its policy needs. `check` tells of actions in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    /// It is done to each agent who is picked.
    Once,
    /// It says how long each agent who is picked stays under the policy.
    Tenure,
    /// It holds for the agents who are under the policy.
    WhileUnder,
    /// It holds for whole layers or types of place while the policy is on.
    OnLayers,
}

/// Gives the action of a policy that has it.
type Read = fn(&Section, &Reader<'_>, &mut Compiler<'_>) -> Result<Option<Box<dyn Action>>>;

/// An action's entry in `ACTIONS`.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub effect: Effect,
    pub keys: KeySet,
    pub read: Read,
}

impl Listing {
    pub const fn of<S: ActionSpec>() -> Self {
        Self { effect: S::EFFECT, keys: S::SET, read: read::<S> }
    }
}

fn read<S: ActionSpec>(
    policy: &Section,
    reader: &Reader<'_>,
    compiler: &mut Compiler<'_>,
) -> Result<Option<Box<dyn Action>>> {
    if !policy.has_any::<S>() {
        return Ok(None);
    }
    Ok(S::read_from(policy)?.compile(reader, compiler)?.map(|action| Box::new(action) as Box<dyn Action>))
}

/// An action's keys. They are read if a policy has any of them.
pub(super) trait ActionSpec: Keys {
    const EFFECT: Effect;
    type Action: Action;

    /// `None` if it is an empty list or table, and so asks for nothing.
    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Self::Action>>;
}

/// What an action is told of its policy and of the scenario.
pub(super) struct Reader<'a> {
    /// The policy's own, from which the action's must descend.
    pub salt: Salt,
    /// That of a formula about an agent as it is picked.
    pub scope: Scope,
    /// Where the policy asks for a `share`, if it picks that afresh in every step and never stops.
    pub endless_share: Option<&'a Place>,
    pub layers: &'a [LayerModel],
    pub states: &'a [StateInfo],
    pub sites: &'a Sites,
}

/// What it takes to say an action in words.
#[derive(Clone, Copy)]
pub(super) struct Describer<'a> {
    pub wording: Wording<'a>,
    pub sites: &'a Sites,
}

impl Describer<'_> {
    /// The lead and a number of days, or nothing if there is none.
    pub fn days(self, lead: &str, days: Option<FormulaId>) -> String {
        days.map_or(String::new(), |days| format!("{lead} {}", in_days(&self.wording.value(days))))
    }

    /// `None` if the file writes just this number, which goes without saying.
    pub fn unless(self, usual: f64, id: FormulaId) -> Option<FormulaId> {
        Some(id).filter(|&id| self.wording.formulas.stated(id).expr.constant() != Some(usual))
    }
}

/// What an action can read of a run.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub context: &'a Context<'a>,
    /// The policy's.
    pub salt: Salt,
    pub record: &'a Record,
    pub held: &'a Held,
}

impl View<'_> {
    #[inline(always)]
    pub fn is_under(&self, agent: u32) -> bool {
        self.held.includes(agent, self.context.clock)
    }
}

/// What an action can read to say whether it bears on the contacts that come next.
#[derive(Clone, Copy)]
pub(super) struct Prospect<'a> {
    pub record: &'a Record,
    pub held: &'a Held,
    /// The step of those contacts.
    pub coming_step: u32,
}

/// An action holds no state of its own: that is in its [`Record`]. All but [`Action::describe`] may be left out.
///
/// To lower the risk of contacts it needs both [`Action::damps_contacts`] and [`Action::contact_factor`], and to keep agents
/// in, both [`Action::limits_movement`] and [`Action::keeps_in`].
pub(super) trait Action: Any + Debug + Send + Sync {
    /// For `check`: lines that go on from "the policy".
    fn describe(&self, describer: Describer<'_>) -> Vec<String>;

    fn new_record(&self, _agents: u32) -> Record {
        Record::default()
    }

    /// What it counts, in place of the agents picked.
    fn counters(&self) -> &'static [CounterKind] {
        &[]
    }

    /// For a message, what comes after an agent is picked and applies all the policy's actions then: "a later shot".
    fn acts_late(&self, _compiler: &Compiler<'_>) -> Option<&'static str> {
        None
    }

    /// Whether it changes an agent's state without a look at which that is.
    fn moves_from_any_state(&self, _compiler: &Compiler<'_>) -> bool {
        false
    }

    /// The states to which it can move an agent.
    fn destinations(&self) -> Vec<u8> {
        Vec::new()
    }

    /// The traits that it can set.
    fn assignments(&self) -> &[Assignment] {
        &[]
    }

    /// At the start of each step, whether the policy is on or off.
    fn begin_step(&self, _acting: &mut Acting<'_>) -> Result<()> {
        Ok(())
    }

    // For `Effect::Once` and `Effect::Tenure`, in the order in which they are called.

    /// Before anyone is picked: does what is due from earlier steps.
    fn catch_up(&self, _acting: &mut Acting<'_>) -> Result<()> {
        Ok(())
    }

    /// Removes those whom the policy must not pick.
    fn retain_eligible(&self, _view: View<'_>, _agents: &mut Vec<u32>) {}

    /// With `true` it takes over an agent who is picked: nothing is applied until it calls [`Acting::act_on`].
    fn intercept(&self, _acting: &mut Acting<'_>, _agent: u32) -> Result<bool> {
        Ok(false)
    }

    /// Acts on one living agent: when it is picked, and whenever another action calls [`Acting::act_on`], as a later shot
    /// does. Then [`Action::retain_eligible`] is not asked again.
    fn apply(&self, _acting: &mut Acting<'_>, _agent: u32) -> Result<()> {
        Ok(())
    }

    /// After all who were picked.
    fn finish(&self, _acting: &mut Acting<'_>) -> Result<()> {
        Ok(())
    }

    // For `Effect::WhileUnder`, and for what lasts of `Effect::Once`.

    /// Whether [`Action::contact_factor`] can now be below 1. Unless it can, that is not asked.
    fn damps_contacts(&self, _prospect: Prospect<'_>) -> bool {
        false
    }

    /// A factor from 0 to 1 on the chance or the rate of one contact.
    fn contact_factor(&self, _view: View<'_>, _setting: Setting, _pair: Subject) -> Result<f64> {
        Ok(1.0)
    }

    /// Multiplies each of `factors` by [`Action::contact_factor`], or by NaN where that fails.
    fn damp_all(&self, view: View<'_>, setting: Setting, trials: &[Trial], factors: &mut [f64]) {
        for (factor, trial) in factors.iter_mut().zip(trials) {
            *factor *= self.contact_factor(view, setting, trial.pair).unwrap_or(f64::NAN);
        }
    }

    /// Whether [`Action::keeps_in`] can now hold for anyone. Unless it can, that is not asked.
    fn limits_movement(&self, _prospect: Prospect<'_>) -> bool {
        false
    }

    /// Whether the agent is kept from the move that `lane` decides.
    fn keeps_in(&self, _view: View<'_>, _agent: u32, _lane: Lane) -> Result<bool> {
        Ok(false)
    }

    /// Whether formulas can read [`Action::protection`], as `protection.NAME`.
    fn protects(&self) -> bool {
        false
    }

    /// From 0 to 1, for formulas. It lowers no risk unless [`Action::contact_factor`] does.
    fn protection(&self, _view: View<'_>, _agent: u32) -> f64 {
        0.0
    }

    // For `Effect::OnLayers`.

    /// At the start of each step in which the policy is on.
    fn restrict(&self, _context: &Context<'_>, _sites: &mut SiteRestrictions) -> Result<()> {
        Ok(())
    }

    /// The sites on which it can set a cap, for which a layer must count its groups.
    fn capped_sites(&self) -> Vec<Site> {
        Vec::new()
    }
}
