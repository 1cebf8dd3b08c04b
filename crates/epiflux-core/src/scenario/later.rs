//! Settings that take effect in the course of a run.

use std::fmt::Display;

use super::Scenario;
use crate::error::{Error, Result};
use crate::parameter::{Parameter, find_parameter};

/// A parameter's value from the step after `step` on. [`Scenario::set_after`] makes one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LaterSetting {
    /// The last step that it leaves as it was.
    pub step: u32,
    /// With its new value.
    pub parameter: Parameter,
}

impl Scenario {
    /// Makes every run call [`Simulation::set_parameter`](crate::Simulation::set_parameter) after this step.
    pub fn set_after(&mut self, step: u32, name: &str, value: impl Display) -> Result<&mut Self> {
        let mut parameter = self.parameters()[find_parameter(self.parameters(), name)?].clone();
        parameter.set(&value.to_string())?;
        if self.later.iter().any(|other| other.step == step && other.parameter.name == name) {
            return Err(Error::bad_input(format!("`{name}` is set twice after step {step}")).help("keep one"));
        }
        let index = self.later.partition_point(|other| other.step <= step);
        self.later.insert(index, LaterSetting { step, parameter });
        Ok(self)
    }
}
