//! Interventions. A policy is a trigger (when), a target (whom) and a list of actions (what).

mod acting;
mod action;
pub(crate) mod actions;
mod counted;
mod leads;
mod picks;
mod policy;
mod record;
mod set;
mod sites;
mod spec;
mod state;
mod supply;
mod target;
mod tenure;
mod tracing;
mod trigger;

pub(crate) use acting::{Epidemic, apply, switch};
pub use counted::Counted;
pub(crate) use counted::CounterKind;
pub(crate) use policy::Policy;
pub(crate) use set::PolicySet;
pub(crate) use spec::PolicySpec;
pub(crate) use state::Policies;
pub(crate) use tracing::TracingFault;
pub(crate) use trigger::Time;
#[cfg(test)]
pub(crate) use {
    leads::{Leads, Referrer},
    sites::{BySite, Site},
    tenure::Tenure,
    tracing::Tracing,
};
