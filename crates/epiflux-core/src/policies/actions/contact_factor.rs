//! `transmission` and `susceptibility`: factors on the contacts of the agents under a policy, as in isolation or a mask.

use crate::blocks::Trial;
use crate::compiler::{Compiler, Need, Scope};
use crate::context::Setting;
use crate::error::Result;
use crate::formula::{Party, Subject};
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Prospect, Reader, View};
use crate::policies::sites::{BySite, BySiteSpec};
use crate::rows::LANES;
use crate::spec::keys;

keys! {
    /// A factor on infecting.
    pub(super) struct TransmissionSpec {
        /// For those under it, a factor from 0 to 1 on infecting. One value, or a table by layer or type of place, with
        /// `rest` for all others.
        transmission: BySiteSpec = required("transmission = 0.5"),
    }
}

keys! {
    /// A factor on being infected.
    pub(super) struct SusceptibilitySpec {
        /// For those under it, a factor from 0 to 1 on being infected. One value, or a table by layer or type of place,
        /// with `rest` for all others.
        susceptibility: BySiteSpec = required("susceptibility = 0.5"),
    }
}

#[derive(Debug)]
pub(crate) struct ContactFactor {
    /// Which party to a contact must be under the policy.
    pub party: Party,
    pub factors: BySite,
}

impl ActionSpec for TransmissionSpec {
    const EFFECT: Effect = Effect::WhileUnder;
    type Action = ContactFactor;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<ContactFactor>> {
        ContactFactor::read(Party::Source, &self.transmission, reader, compiler)
    }
}

impl ActionSpec for SusceptibilitySpec {
    const EFFECT: Effect = Effect::WhileUnder;
    type Action = ContactFactor;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<ContactFactor>> {
        ContactFactor::read(Party::Own, &self.susceptibility, reader, compiler)
    }
}

impl ContactFactor {
    fn read(party: Party, spec: &BySiteSpec, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Self>> {
        let factors = spec.compile("the factor", Need::Chance, Scope::AGENT, reader.sites, compiler)?;
        Ok(factors.unless_empty().map(|factors| Self { party, factors }))
    }
}

impl Action for ContactFactor {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        let what = if self.party == Party::Source { "transmission" } else { "susceptibility" };
        self.factors.in_words(describer, &format!("multiplies their {what}"), "by")
    }

    fn damps_contacts(&self, prospect: Prospect<'_>) -> bool {
        prospect.held.may_include_any(prospect.coming_step)
    }

    fn contact_factor(&self, view: View<'_>, setting: Setting, pair: Subject) -> Result<f64> {
        let agent = pair.party(self.party);
        if view.is_under(agent) {
            view.context.value_or_one(self.factors.at(setting), Subject::agent(agent))
        } else {
            Ok(1.0)
        }
    }

    fn damp_all(&self, view: View<'_>, setting: Setting, trials: &[Trial], factors: &mut [f64]) {
        let Some(id) = self.factors.at(setting) else { return };
        let formulas = view.context.formulas;
        let agent = |row: usize| trials[row].pair.party(self.party);
        // A pass of its own, so that its cache misses overlap.
        let under = &mut [false; LANES][..trials.len()];
        under.iter_mut().enumerate().for_each(|(row, is_under)| *is_under = view.is_under(agent(row)));
        let values = &mut [0.0; LANES][..trials.len()];
        view.context.fill_unchecked(formulas.get(id), |row| Subject::agent(agent(row)), values);
        let need = formulas.stated(id).need;
        for ((factor, &value), &is_under) in factors.iter_mut().zip(&*values).zip(&*under) {
            let value = if need.allows(value) { value } else { f64::NAN };
            *factor *= [1.0, value][usize::from(is_under)];
        }
    }
}
