//! Parameters that change in the course of a run: which can, and what a change does not reach.

use std::sync::Arc;

use super::{Model, lint};
use crate::compiler::{FormulaId, FormulaTable, Reading, Use};
use crate::error::{Error, Result, Warning};
use crate::parameter::{Parameter, find_parameter};
use crate::policies::Policy;
use crate::population::TraitSource;
use crate::scenario::LaterSetting;
use crate::spec::Item;

impl Model {
    /// The settings that take effect in the course of a run, the earliest first.
    pub(crate) fn later_settings(&self) -> &[LaterSetting] {
        &self.later
    }

    /// The parameter of each later setting.
    pub(super) fn set_later(&self) -> impl Iterator<Item = usize> {
        self.later.iter().filter_map(|later| find_parameter(self.parameters(), &later.parameter.name).ok())
    }

    /// Whether a later setting changes what this policy's `enabled` reads.
    pub(crate) fn may_enable_later(&self, policy: &Policy) -> bool {
        let is_read = |enabled| self.set_later().any(|parameter| self.formula(enabled).use_of(parameter).is_some());
        policy.trigger.enabled.is_some_and(is_read)
    }

    /// Refuses a parameter that cannot change in the course of a run, or whose change could do nothing.
    pub(crate) fn check_can_change(&self, parameter: usize) -> Result<()> {
        let name = &self.parameters()[parameter].name;
        let help = "set it in the scenario, and start again";
        if self.uses_of(parameter).all(|each| matches!(each.reading, Reading::AtStart | Reading::Defining)) {
            let message = format!("`{name}` is read only when a run starts, so changing it now would do nothing");
            return Err(Error::bad_input(message).help(help));
        }
        match self.uses_of(parameter).find(|each| each.reading == Reading::Defining) {
            Some(Use { what, place, .. }) => {
                Err(place.error(format!("`{name}` sets {what}, so it cannot change during a run")).help(help))
            }
            None => Ok(()),
        }
    }

    /// A warning for each use of a parameter that a change after this step does not reach at once and in full.
    pub(crate) fn unreached(&self, parameter: usize, step: u32) -> impl Iterator<Item = Warning> {
        let name = &self.parameters()[parameter].name;
        self.uses_of(parameter).filter_map(move |Use { what, place, reading, .. }| {
            let (limit, help) = match reading {
                Reading::Always => return None,
                Reading::AtRedraw(steps) if step > 0 && step.is_multiple_of(steps) => return None,
                Reading::AtRedraw(steps) => {
                    let next = u64::from(step / steps + 1) * u64::from(steps) + 1;
                    let limit = format!("reaches {what} here only when the layer is drawn again, for step {next}");
                    (limit, format!("a change after step {} acts at once", next - 1))
                }
                Reading::AtEntry => (
                    format!(
                        "reaches {what} here only for those who begin later: a duration under way keeps its length"
                    ),
                    "to act on those too, use a `rate` or a condition in its place".to_owned(),
                ),
                Reading::AtBirth => (
                    format!("reaches {what} here only for newborns: the others keep what they have"),
                    "to change a trait of everyone, use a policy with `set`".to_owned(),
                ),
                Reading::AtStart | Reading::Defining => (
                    format!("does not reach {what} here, which is settled at the start"),
                    "if that is meant, give this use a parameter of its own".to_owned(),
                ),
            };
            Some(place.error(format!("a change of `{name}` during a run {limit}")).help(help).into_warning())
        })
    }

    /// Whether the agents and their contacts are the same at any value of a parameter.
    pub(crate) fn world_ignores(&self, parameter: usize) -> bool {
        let mut of_kinds = self.layers.iter().flat_map(|layer| &layer.formulas);
        self.uses_of(parameter).all(|each| matches!(each.reading, Reading::Always | Reading::AtEntry))
            && self.settled.iter().all(|each| each.parameter != parameter)
            && of_kinds.all(|&id| self.formula(id).use_of(parameter).is_none())
    }

    /// The formulas with these values in force, or an error if a run could not go on with them.
    pub(crate) fn formulas_with(&self, parameters: &[Parameter]) -> Result<Arc<FormulaTable>> {
        let formulas = self.formulas.with_parameters(parameters, self.words())?;
        self.layers.iter().try_for_each(|layer| layer.kind.check_parameters(&formulas, self.agents()))?;
        Ok(Arc::new(formulas))
    }

    fn uses_of(&self, parameter: usize) -> impl Iterator<Item = Use> {
        let in_formulas = (0..).zip(self.formulas.iter()).filter_map(move |(id, formula)| {
            let found = formula.use_of(parameter)?;
            let is_settled = found.reading == Reading::AtBirth && !self.newborns_read(FormulaId(id));
            Some(if is_settled { Use { reading: Reading::AtStart, ..found } } else { found })
        });
        in_formulas.chain(self.settled.iter().filter(move |each| each.parameter == parameter).cloned())
    }

    /// They do not read the formula of a trait that `newborn` gives them otherwise.
    fn newborns_read(&self, id: FormulaId) -> bool {
        let demography = &self.population.demography;
        let mut replaced = demography.newborn.iter().map(|own| &self.population.traits[own.index].source);
        demography.births.is_some() && !replaced.any(|source| matches!(source, TraitSource::Formula(its) if *its == id))
    }

    /// Gives each later set of values the checks that the first has had.
    pub(super) fn check_later_settings(&mut self, state_names: &[Item]) -> Result<()> {
        let first = Arc::clone(&self.formulas);
        for settings in self.later.clone().chunk_by(|one, other| one.step == other.step) {
            let mut parameters = self.parameters().to_vec();
            let mut warnings = Vec::new();
            for LaterSetting { step, parameter } in settings {
                let index = find_parameter(&parameters, &parameter.name)?;
                self.check_can_change(index)?;
                if *step >= self.steps() {
                    let name = &parameter.name;
                    let message = format!("`{name}` is set after step {step}, and the run has {} steps", self.steps());
                    return Err(Error::bad_input(message).help("name an earlier step, or run for longer"));
                }
                warnings.extend(self.unreached(index, *step));
                parameters[index] = parameter.clone();
            }
            self.formulas = self.formulas_with(&parameters)?;
            warnings.extend(lint::check_model(self, state_names)?.into_iter().map(Error::into_warning));
            warnings.into_iter().for_each(|warning| warning.add_once(&mut self.warnings));
        }
        self.formulas = first;
        Ok(())
    }

    pub(super) fn later_in_words(&self) -> Vec<String> {
        let words = |LaterSetting { step, parameter }: &LaterSetting| {
            format!("after step {step}, {} = {}", parameter.name, parameter.value)
        };
        self.later.iter().map(words).collect()
    }
}
