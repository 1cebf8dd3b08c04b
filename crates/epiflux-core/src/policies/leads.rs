//! Leads: the agents whom another policy has acted on or who have entered a state, or their traced contacts.

use super::acting::Acting;
use super::action::Describer;
use super::sites::{BySiteSpec, Sites};
use super::tracing::Tracing;
use crate::compiler::{Compiler, FormulaId, Need, Scope, in_days};
use crate::error::Result;
use crate::layers::LayerModel;
use crate::random::Salt;
use crate::spec::{Names, Numeric, Text, keys};

keys! {
    /// Where the candidates come from.
    pub(super) struct LeadsSpec {
        /// Only those on whom these policies have just acted, or who have just entered these states.
        after: Option<Names> = optional(),
        /// Only the contacts of those whom these policies or states name, as for `after`.
        contacts_of: Option<Names> = optional(),
        /// With `after` or `contacts_of`: the days until each is reached.
        delay: Option<Numeric> = optional(),
        /// The chance to find each contact of a case. One value, or a table by layer or type of place, with `rest` for
        /// all others.
        traced: BySiteSpec = defaults_to(1.0),
        /// The days of contacts that are traced.
        days_back: Numeric = defaults_to(3.0),
        /// With 2, the contacts of those who are found are traced too.
        rings: Numeric = defaults_to(1.0),
        /// The layers or types of place in which all of a case's group are its contacts: its class or its household.
        whole: Option<Names> = optional(),
    }
}

/// What names agents to a policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Referrer {
    /// Those on whom this policy acts.
    Policy(usize),
    /// Those who enter this state.
    State(u8),
}

#[derive(Debug)]
pub(crate) struct Leads {
    pub referrers: Vec<Referrer>,
    /// With it, the leads are the contacts of those who are named.
    pub tracing: Option<Tracing>,
    /// The days that it takes to reach each.
    pub delay: Option<FormulaId>,
}

impl Leads {
    pub(super) fn read(spec: &LeadsSpec, sites: &Sites, compiler: &mut Compiler<'_>) -> Result<Option<Self>> {
        spec.section.one_key(&["after", "contacts_of"])?;
        if spec.contacts_of.is_none() {
            spec.section.forbid(&["traced", "days_back", "rings", "whole"], "without `contacts_of`")?;
        }
        let Some(names) = spec.after.as_ref().or(spec.contacts_of.as_ref()) else {
            return spec.section.forbid(&["delay"], "without `after` or `contacts_of`").map(|()| None);
        };
        if names.values.is_empty() {
            return Err(names.expected("a policy or a state"));
        }
        Ok(Some(Self {
            referrers: names.values.iter().map(|name| find_referrer(name, compiler)).collect::<Result<_>>()?,
            tracing: spec.contacts_of.as_ref().map(|names| Tracing::read(spec, names, sites, compiler)).transpose()?,
            delay: compiler.optional(spec.delay.as_deref(), "the delay", Need::Amount, Scope::DURATION)?,
        }))
    }

    /// The leads who are reached in this step. Those named while the policy is off are not followed up.
    pub(super) fn follow(&self, acting: &mut Acting<'_>, layers: &[LayerModel]) -> Result<Vec<u32>> {
        let state = acting.state_mut();
        let mut named = std::mem::take(&mut state.named);
        if !state.switch.is_on() {
            named.clear();
        }
        named.sort_unstable();
        named.dedup();
        if let Some(tracing) = &self.tracing {
            named = tracing.find_contacts(acting, layers, &named)?;
        }
        let context = acting.context();
        let now = context.clock.step();
        let delay = |&agent: &u32| {
            context.draw_steps(self.delay, agent, acting.key_of(agent).salted(const { Salt::of("lead's delay") }))
        };
        let delays: Vec<u32> = named.iter().map(delay).collect::<Result<_>>()?;
        let leads = &mut acting.state_mut().leads;
        named.into_iter().zip(delays).for_each(|(agent, delay)| leads.add(now.saturating_add(delay), agent));
        Ok(leads.take_due(now))
    }

    pub(super) fn in_words(&self, describer: Describer<'_>, policies: &[&str]) -> String {
        let wording = describer.wording;
        let referrer = |referrer: &Referrer| match *referrer {
            Referrer::Policy(policy) => format!("were acted on by {}", policies[policy]),
            Referrer::State(state) => format!("entered {}", wording.labels.state(state)),
        };
        let named = self.referrers.iter().map(referrer).collect::<Vec<_>>().join(" or ");
        let delay = self.delay.map_or(String::new(), |days| format!(", {} later", in_days(&wording.value(days))));
        let Some(tracing) = &self.tracing else { return format!(" who {named}{delay}") };
        format!(
            " who, in the last {} steps, met those who {named} ({}){delay}",
            tracing.steps,
            tracing.in_words(describer)
        )
    }
}

fn find_referrer(text: &Text, compiler: &Compiler<'_>) -> Result<Referrer> {
    let name = text.as_str();
    let among = |names: &[String]| names.iter().position(|known| known == name);
    match (among(&compiler.policies), among(&compiler.states)) {
        (Some(policy), None) => Ok(Referrer::Policy(policy)),
        (None, Some(state)) => Ok(Referrer::State(state as u8)),
        (Some(_), Some(_)) => {
            Err(text.place.error(format!("`{name}` is both a policy and a state")).help("rename the policy"))
        }
        (None, None) => {
            let error = text.place.error(format!("there is no policy or state `{name}`"));
            Err(error.suggest(name, compiler.policies.iter().chain(&compiler.states)))
        }
    }
}
