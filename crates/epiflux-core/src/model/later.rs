//! Checks and describes the settings that take effect in the course of a run.

use super::Model;
use crate::error::{Error, Result};
use crate::formula::Variable;
use crate::parameter::Parameter;
use crate::scenario::LaterSetting;

impl Model {
    /// The settings that take effect in the course of a run, the earliest first.
    pub(crate) fn later_settings(&self) -> &[LaterSetting] {
        &self.later
    }

    /// Whether there is such a parameter, and changing it in the course of a run can do anything.
    pub(crate) fn reads_while_running(&self, name: &str) -> bool {
        let index = self.parameters().iter().position(|parameter| parameter.name == name);
        let is_it = |read| index.is_some_and(|index| read == Variable::Parameter(index as u16));
        self.formulas.iter().any(|formula| formula.live && formula.expr.reads(is_it))
    }

    pub(crate) fn check_can_change(&self, name: &str) -> Result<()> {
        if self.reads_while_running(name) {
            return Ok(());
        }
        Err(Error::bad_input(format!("`{name}` is read only when a run starts, so changing it now would do nothing"))
            .help("set it in the scenario, and start again"))
    }

    pub(super) fn check_later_settings(&self) -> Result<()> {
        for LaterSetting { step, parameter: Parameter { name, .. } } in &self.later {
            self.check_can_change(name)?;
            if *step >= self.steps() {
                let message = format!("`{name}` is set after step {step}, and the run has {} steps", self.steps());
                return Err(Error::bad_input(message).help("name an earlier step, or run for longer"));
            }
        }
        Ok(())
    }

    pub(super) fn later_in_words(&self) -> Vec<String> {
        let words = |LaterSetting { step, parameter }: &LaterSetting| {
            format!("after step {step}, {} = {}", parameter.name, parameter.value)
        };
        self.later.iter().map(words).collect()
    }
}
