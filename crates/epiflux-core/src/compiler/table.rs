//! What is left of compiling, for a run to look up: the formulas, and the names of things for messages.

use std::sync::Arc;

use epiflux_data::Ids;

use super::{Formula, FormulaId, Reading};
use crate::error::Result;
use crate::formula::{Expr, Field};
use crate::parameter::{Parameter, Shown};

/// All formulas of a model, with one set of values for its parameters.
#[derive(Clone, Debug)]
pub(crate) struct FormulaTable {
    stated: Arc<Vec<Formula>>,
    bound: Vec<Expr>,
    parameters: Vec<Parameter>,
}

impl FormulaTable {
    /// Fills the parameters in, whose numbers are `values`. A formula that is then surely wrong is an error.
    pub fn new(stated: Vec<Formula>, parameters: &[Parameter], values: &[f64]) -> Result<Self> {
        let bound = stated.iter().map(|formula| formula.bind(parameters, values)).collect::<Result<_>>()?;
        Ok(Self { stated: Arc::new(stated), bound, parameters: parameters.to_vec() })
    }

    /// The same with other values, which do not reach what was settled at the start. `words` are the model's.
    pub fn with_parameters(&self, parameters: &[Parameter], words: &[String]) -> Result<Self> {
        let values: Vec<f64> = parameters.iter().map(|parameter| parameter.number(words)).collect();
        let bind = |(formula, before): (&Formula, &Expr)| match formula.reading {
            Reading::AtStart => Ok(before.clone()),
            _ => formula.bind(parameters, &values),
        };
        let bound = self.stated.iter().zip(&self.bound).map(bind).collect::<Result<_>>()?;
        Ok(Self { stated: Arc::clone(&self.stated), bound, parameters: parameters.to_vec() })
    }

    /// As it was written, with its parameters still open.
    #[inline]
    pub fn stated(&self, id: FormulaId) -> &Formula {
        &self.stated[id.0 as usize]
    }

    /// With the parameters filled in.
    #[inline]
    pub fn bound(&self, id: FormulaId) -> &Expr {
        &self.bound[id.0 as usize]
    }

    pub fn all_bound(&self) -> &[Expr] {
        &self.bound
    }

    /// In the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = &Formula> {
        self.stated.iter()
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Whether any formula reads this field, of either party.
    pub fn reads_field(&self, field: Field) -> bool {
        self.iter().any(|formula| formula.expr.reads_field(field))
    }

    /// Adds a formula that reads no parameter. Its place and its words are those of `like`.
    pub fn add_like(&mut self, like: FormulaId, expr: Expr) -> FormulaId {
        let formula = Formula { expr: expr.clone(), ..self.stated(like).clone() };
        Arc::make_mut(&mut self.stated).push(formula);
        self.bound.push(expr);
        FormulaId(self.stated.len() as u32 - 1)
    }
}

/// The user's names for what a run knows by number.
#[derive(Debug)]
pub(crate) struct Labels {
    states: Vec<String>,
    traits: Vec<String>,
    words: Vec<String>,
    ids: Option<Ids>,
}

impl Labels {
    pub fn new(states: Vec<String>, traits: Vec<String>, words: Vec<String>, ids: Option<Ids>) -> Self {
        Self { states, traits, words, ids }
    }

    pub fn state(&self, state: u8) -> &str {
        &self.states[usize::from(state)]
    }

    pub fn trait_name(&self, index: usize) -> &str {
        &self.traits[index]
    }

    /// A value that is a word is an index into these.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The agent's id in a file. An agent who was added later has none.
    pub fn agent_id(&self, agent: u32) -> Option<&str> {
        self.ids.as_ref().filter(|ids| (agent as usize) < ids.len()).map(|ids| ids.get(agent as usize))
    }

    /// For a message: "agent 7".
    pub fn agent(&self, agent: u32) -> String {
        format!("agent {}", self.agent_id(agent).map_or_else(|| agent.to_string(), str::to_owned))
    }
}

/// What it takes to say a part of a model in words.
#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    pub formulas: &'a FormulaTable,
    pub labels: &'a Labels,
}

impl Wording<'_> {
    /// The formula as written, with its value if it has just one.
    pub fn value(self, id: FormulaId) -> String {
        let formula = self.formulas.stated(id);
        match self.formulas.bound(id).constant() {
            Some(value) if formula.text.parse::<f64>().is_err() && !formula.text.contains('\'') => {
                // 1 - 0.7 should read as 0.3.
                format!("{} ({})", formula.text, Shown(format!("{value:.12e}").parse().unwrap_or(value)))
            }
            _ => formula.text.clone(),
        }
    }

    /// As [`Wording::clause`], without the value.
    pub fn written(self, lead: &str, id: Option<FormulaId>) -> String {
        id.map(|id| format!("{lead} {}", self.formulas.stated(id).text)).unwrap_or_default()
    }

    /// The lead and the formula, or nothing if there is none.
    pub fn clause(self, lead: &str, id: Option<FormulaId>) -> String {
        id.map(|id| format!("{lead} {}", self.value(id))).unwrap_or_default()
    }
}

pub(crate) fn in_days(amount: &str) -> String {
    format!("{amount} {}", if amount == "1" { "day" } else { "days" })
}
