//! One policy, compiled.

use super::CounterKind;
use super::action::{Action, Describer, Effect, Reader};
use super::actions::{ACTIONS, keys_in_words};
use super::sites::Sites;
use super::spec::PolicySpec;
use super::target::Target;
use super::tenure::Tenure;
use super::trigger::{Time, Trigger};
use crate::compiler::{Compiler, Scope};
use crate::disease::StateInfo;
use crate::error::{Place, Result};
use crate::layers::LayerModel;
use crate::population::{Amount, Assignment};
use crate::random::Salt;
use crate::spec::Entry;

#[derive(Debug)]
pub(crate) struct Policy {
    pub name: String,
    pub place: Place,
    pub salt: Salt,
    pub trigger: Trigger,
    pub time: Time,
    pub target: Target,
    pub tenure: Tenure,
    /// In the order in which they are applied.
    pub(super) actions: Vec<(Effect, Box<dyn Action>)>,
    /// For each parameter, whether it reads it. The compiler's own list leaves these uses out.
    pub parameters: Vec<bool>,
}

impl Policy {
    pub(super) fn read(
        entry: &Entry<PolicySpec>,
        layers: &[LayerModel],
        states: &[StateInfo],
        sites: &Sites,
        compiler: &mut Compiler<'_>,
    ) -> Result<Self> {
        let spec = &entry.item;
        let salt = Salt::of("policy").and(&entry.key);
        let ((time, target, trigger, actions), parameters) = compiler.noting_parameters(|compiler| {
            let time = spec.trigger.read_time(compiler)?;
            let scope = Scope { round: matches!(time, Some(Time::AtPlaces { .. })), ..Scope::AGENT };
            let read_target = |target| Target::read(target, scope, sites, compiler);
            let target = spec.target.as_ref().map_or(Ok(Target::EVERYONE), read_target)?;
            let trigger = Trigger::read(&spec.trigger, compiler)?;
            let is_endless = !spec.trigger.has_end() && target.leads.is_none() && !scope.round;
            let share = spec.target.as_ref().and_then(|target| target.section().get("share"));
            let endless_share = share.filter(|_| is_endless).map(|share| &share.place);
            let reader = Reader { salt, scope, endless_share, layers, states, sites };
            let mut actions = Vec::new();
            for listing in ACTIONS {
                actions
                    .extend((listing.read)(&spec.section, &reader, compiler)?.map(|action| (listing.effect, action)));
            }
            Ok((time, target, trigger, actions))
        })?;
        let has = |wanted| actions.iter().any(|(effect, _)| *effect == wanted);
        let tenure = tenure_of(spec, has, target.leads.is_some())?;
        check_keys(spec, has)?;
        let policy = Self {
            name: entry.key.clone(),
            place: entry.key_place.clone(),
            time: time.unwrap_or(if tenure == Tenure::Standing { Time::Morning } else { Time::Evening }),
            salt,
            trigger,
            target,
            tenure,
            actions,
            parameters,
        };
        policy.warn_of_late_moves(compiler);
        Ok(policy)
    }

    /// `whom.state` is judged as an agent is picked, so a late `become` could cure it, or make it ill again.
    fn warn_of_late_moves(&self, compiler: &mut Compiler<'_>) {
        if let Some(&state) = self.target.states.first()
            && let Some(late) = self.actions().find_map(|action| action.acts_late(compiler))
            && self.actions().any(|action| action.moves_from_any_state(compiler))
        {
            let message = format!("with {late}, `{}` moves an agent from whatever state it is in by then", self.name);
            let from = &compiler.states[usize::from(state)];
            let to = self.destinations().next().unwrap_or(state);
            let help = format!(
                "name the states that it may leave, as in become = {{ {} = \"state == '{from}'\" }}",
                compiler.states[usize::from(to)]
            );
            compiler.warn(self.place.error(message).help(help));
        }
    }

    pub(super) fn actions(&self) -> impl Iterator<Item = &dyn Action> {
        self.actions.iter().map(|(_, action)| &**action)
    }

    /// Its actions of one type, for the reference stepper.
    #[cfg(test)]
    pub fn all<A: std::any::Any>(&self) -> impl Iterator<Item = &A> {
        self.actions().filter_map(|action| (action as &dyn std::any::Any).downcast_ref())
    }

    pub(super) fn has(&self, wanted: Effect) -> bool {
        self.actions.iter().any(|(effect, _)| *effect == wanted)
    }

    pub fn acts_on_agents(&self) -> bool {
        self.has(Effect::Once) || self.tenure != Tenure::Never || self.target.leads.is_some()
    }

    /// The states to which it can move an agent.
    pub fn destinations(&self) -> impl Iterator<Item = u8> {
        self.actions().flat_map(|action| action.destinations())
    }

    /// The traits that it can set.
    pub fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.actions().flat_map(|action| action.assignments())
    }

    /// In the order of their columns.
    pub fn counters(&self) -> Vec<CounterKind> {
        let mut counters = vec![CounterKind::ON];
        counters.extend(self.actions().flat_map(|action| action.counters()));
        if counters == [CounterKind::ON] && self.acts_on_agents() {
            counters.push(CounterKind::PICKED);
        }
        if self.tenure != Tenure::Never {
            counters.push(CounterKind::UNDER);
        }
        if self.tenure == Tenure::Standing && matches!(self.target.selection.amount, Amount::Count(_)) {
            counters.push(CounterKind::WAITING);
        }
        counters
    }

    /// `policies` are the names of all.
    pub(super) fn in_words(&self, describer: Describer<'_>, policies: &[&str]) -> Vec<String> {
        let of_action = |(effect, action): &(Effect, Box<dyn Action>)| (*effect, action.describe(describer));
        let mut actions: Vec<(Effect, Vec<String>)> = self.actions.iter().map(of_action).collect();
        if self.tenure == Tenure::Standing {
            actions.push((Effect::Tenure, vec!["keeps them under it for as long as they qualify".into()]));
        }
        actions.sort_by_key(|(effect, _)| *effect);
        let whom = self.acts_on_agents().then(|| self.target.in_words(describer, policies));
        let steps = whom.into_iter().chain(actions.into_iter().flat_map(|(_, lines)| lines));
        let heading = format!("{}: {}, {} it", self.name, self.trigger.in_words(describer), self.time.in_words());
        [heading].into_iter().chain(steps.map(|step| format!("  {step}"))).collect()
    }
}

/// `has` says whether the policy has an action with some effect.
fn tenure_of(spec: &PolicySpec, has: impl Fn(Effect) -> bool, has_leads: bool) -> Result<Tenure> {
    if has(Effect::Tenure) {
        return Ok(Tenure::Timed);
    }
    let picks_on_occasions = has(Effect::Once) || has_leads || spec.trigger.places.is_some();
    if picks_on_occasions && has(Effect::WhileUnder) {
        return Err(spec.section.missing("days", "days = 14, for how long each agent stays under it"));
    }
    if picks_on_occasions || (has(Effect::OnLayers) && !has(Effect::WhileUnder)) {
        return Ok(Tenure::Never);
    }
    if let Some(target) = &spec.target {
        let reason = "where agents stay under a policy for as long as they qualify; give `days`, or a `count`";
        target.section().forbid(&["per_day"], reason)?;
    }
    Ok(Tenure::Standing)
}

/// Refuses keys that the rest of the policy leaves without a meaning.
fn check_keys(spec: &PolicySpec, has: impl Fn(Effect) -> bool) -> Result<()> {
    let forbid =
        |keys: &[&str], reason: &str, help: &str| spec.section.forbid(keys, reason).map_err(|error| error.help(help));
    if has(Effect::OnLayers) {
        let beside = format!("beside {}", keys_in_words(|effect| effect == Effect::OnLayers));
        forbid(
            &["whom", "time", "places"],
            &format!("{beside}, which act on a whole layer"),
            "for some agents alone, give `transmission` and `susceptibility` instead",
        )?;
        forbid(
            &["days"],
            &format!("{beside}, which hold while the policy is on"),
            "for how long it stays on, give `at_most`",
        )?;
    }
    if !(spec.trigger.has_end() || has(Effect::Once) || spec.target.is_some() || spec.trigger.places.is_some()) {
        forbid(
            &["days"],
            "where everyone is picked again as soon as they are over",
            "for how long the policy stays on, give `at_most`",
        )?;
    }
    Ok(())
}
