//! A compiled formula with the values that it may take, and the errors for those that it may not.

use super::Reading;
use crate::error::{Error, Place, Result};
use crate::formula::{Expr, Variable};
use crate::parameter::{Parameter, Shown};

/// An index into a model's formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FormulaId(pub u32);

/// What a formula's value must be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Need {
    Finite,
    Condition,
    Chance,
    NotNegative,
    Positive,
    /// Not negative if fixed. A draw may be, and is then held at the least value that has a meaning.
    Amount,
    Whole {
        min: f64,
        max: f64,
    },
}

impl Need {
    #[inline(always)]
    pub fn allows(self, value: f64) -> bool {
        match self {
            Self::Finite | Self::Amount => value.is_finite(),
            Self::Condition => !value.is_nan(),
            Self::Chance => (0.0..=1.0).contains(&value),
            Self::NotNegative => (0.0..=f64::MAX).contains(&value),
            Self::Positive => value > 0.0 && value.is_finite(),
            Self::Whole { min, max } => (min..=max).contains(&value) && value.fract() == 0.0,
        }
    }

    fn in_words(self) -> String {
        match self {
            Self::Finite => "a finite number".into(),
            Self::Condition => "true or false".into(),
            Self::Chance => "a number from 0 to 1".into(),
            Self::NotNegative | Self::Amount => "a finite number of 0 or more".into(),
            Self::Positive => "a number above 0".into(),
            Self::Whole { min, max } => format!("a whole number from {} to {}", Shown(min), Shown(max)),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// With its parameters still open, so that a running simulation can change them.
    pub expr: Expr,
    pub text: String,
    pub place: Place,
    /// What it is, for messages: "the chance".
    pub what: &'static str,
    pub need: Need,
    pub reading: Reading,
}

impl Formula {
    /// The formula with the parameters filled in. Whatever is then known to be wrong is an error.
    pub fn bind(&self, parameters: &[Parameter], values: &[f64]) -> Result<Expr> {
        let bound = self.expr.fold(&|variable| match variable {
            Variable::Parameter(index) => Some(values[usize::from(index)]),
            _ => None,
        });
        if let Some(value) = bound.constant()
            && (!self.need.allows(value) || (self.need == Need::Amount && value < 0.0))
        {
            return Err(self.reject(value, "", parameters));
        }
        match bound.find(&mut impossible_draw) {
            Some(message) => Err(self.place.error(format!("{message}{}", self.settings(parameters)))),
            None => Ok(bound),
        }
    }

    /// `occasion` is where it happened: " for agent 3 in step 7".
    #[cold]
    pub fn reject(&self, value: f64, occasion: &str, parameters: &[Parameter]) -> Error {
        let found = if value.is_nan() { "not a number (NaN)".to_owned() } else { Shown(value).to_string() };
        let advice = match self.need {
            _ if value.is_nan() && self.expr.constant().is_none() => {
                "; look for 0 / 0, the root or logarithm of a negative number, a distribution that cannot be, or a key outside its table"
            }
            Need::Chance if value > 1.0 => {
                "; for a percentage divide by 100, and to hold a formula in range use clamp(x, 0, 1)"
            }
            Need::Whole { .. } if value.fract() != 0.0 => "; floor(x) and round(x) make one",
            _ => "",
        };
        self.place
            .error(format!("{} is {found}{occasion}{}", self.what, self.settings(parameters)))
            .help(format!("it must be {}{advice}", self.need.in_words()))
    }

    /// The values of the parameters that it reads: ", with beta = 2".
    fn settings(&self, parameters: &[Parameter]) -> String {
        let read =
            parameters.iter().zip(0..).filter(|(_, index)| self.expr.reads(|v| v == Variable::Parameter(*index)));
        let values: Vec<String> =
            read.map(|(parameter, _)| format!("{} = {}", parameter.name, parameter.value)).collect();
        if values.is_empty() { String::new() } else { format!(", with {}", values.join(" and ")) }
    }
}

fn impossible_draw(part: &Expr) -> Option<String> {
    match part {
        Expr::Draw(form, arguments, _) => {
            let values = [arguments[0].constant()?, arguments[1].constant()?];
            let given: Vec<String> =
                form.arguments.iter().zip(values).map(|(name, value)| format!("{name} = {}", Shown(value))).collect();
            Some(format!("{}({}) cannot be: it needs {}", form.name, given.join(", "), form.demands))
        }
        Expr::Open(table, _) => Some(table.demands().to_owned()),
        Expr::Table(rows, _) => {
            let weights: Vec<f64> = rows.iter().map(|row| row[1].constant()).collect::<Option<_>>()?;
            let valid =
                weights.iter().all(|&weight| Need::NotNegative.allows(weight)) && weights.iter().sum::<f64>() > 0.0;
            (!valid).then(|| "a table's weights must be 0 or more, and not all 0".to_owned())
        }
        _ => None,
    }
}
