//! When each use of a parameter is read, which decides whether a change during a run can reach it.

use super::{Compiler, Formula, FormulaId, FormulaTable, Need, Scope, Type};
use crate::error::{Place, Result};
use crate::formula::{Node, Variable};
use crate::spec::Item;

/// When a value is worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Whenever it is needed.
    Always,
    /// As a stay or a wait begins. It is that one's length.
    AtEntry,
    /// Once for each agent: at the start, or at its birth.
    AtBirth,
    /// Whenever its layer is drawn, which is this many steps apart.
    AtRedraw(u32),
    /// Once, before the run.
    AtStart,
    /// Once, and all else is measured by it: the length of a step, or the number of agents.
    Defining,
}

/// One place that reads a parameter.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    pub parameter: usize,
    /// What is worked out there, for messages.
    pub what: &'static str,
    pub place: Place,
    pub reading: Reading,
}

/// A number that follows from the parameters alone, and follows them when they change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tunable {
    /// With the parameters that the run starts with.
    pub first: f64,
    /// `None` if it reads no parameter.
    pub formula: Option<FormulaId>,
}

impl Tunable {
    pub fn now(self, formulas: &FormulaTable) -> f64 {
        self.formula.and_then(|id| formulas.bound(id).constant()).unwrap_or(self.first)
    }
}

impl Formula {
    pub fn reads_parameters(&self) -> bool {
        self.expr.reads(|read| matches!(read, Variable::Parameter(_)))
    }

    /// `None` if it does not read that parameter.
    pub fn use_of(&self, parameter: usize) -> Option<Use> {
        let is_read = self.expr.reads(|read| read == Variable::Parameter(parameter as u16));
        is_read.then(|| Use { parameter, what: self.what, place: self.place.clone(), reading: self.reading })
    }
}

impl Compiler<'_> {
    /// A value that depends on the parameters alone, and is settled before the run.
    pub fn constant(&mut self, item: &Item, what: &'static str, need: Need) -> Result<f64> {
        let formula = self.number_formula(item, what, need, Scope::SETUP)?;
        self.settle(&formula)
    }

    /// As [`Compiler::constant`], for a value whose parameters must not change in a run at all.
    pub fn defining_constant(&mut self, item: &Item, what: &'static str, need: Need) -> Result<f64> {
        let formula = self.number_formula(item, what, need, Scope::SETUP.read(Reading::Defining))?;
        self.settle(&formula)
    }

    /// As [`Compiler::constant`], for an argument of a call.
    pub fn constant_argument(&mut self, node: &Node, what: &'static str, need: Need) -> Result<f64> {
        let formula = self.argument(node, what, need, Scope::SETUP)?;
        self.settle(&formula)
    }

    /// One that is read whenever it is needed.
    pub fn tunable(&mut self, item: &Item, what: &'static str, need: Need) -> Result<Tunable> {
        let formula = self.number_formula(item, what, need, Scope::PARAMETERS)?;
        self.keep_open(formula)
    }

    /// One that a layer is built from.
    pub fn tunable_argument(&mut self, node: &Node, what: &'static str, need: Need) -> Result<Tunable> {
        let formula = self.argument(node, what, need, Scope::SETUP)?;
        self.keep_open(formula)
    }

    /// Notes that this parameter names a word, a file or a generator at `place`, once and for all.
    pub fn settle_parameter(&mut self, parameter: usize, what: &'static str, place: &Place) {
        self.used[parameter] = true;
        self.settled.push(Use { parameter, what, place: place.clone(), reading: Reading::AtStart });
    }

    pub(super) fn number_formula(
        &mut self,
        item: &Item,
        what: &'static str,
        need: Need,
        scope: Scope,
    ) -> Result<Formula> {
        let (formula, kind) = self.typed(item, what, need, scope)?;
        Type::Number.join(&kind, &item.place).map(|_| formula)
    }

    pub(super) fn value_of(&self, formula: &Formula) -> Result<f64> {
        let bound = formula.bind(self.parameters(), &self.values)?;
        bound
            .constant()
            .ok_or_else(|| formula.place.error(format!("{} must follow from the parameters alone", formula.what)))
    }

    fn settle(&mut self, formula: &Formula) -> Result<f64> {
        if formula.reads_parameters() {
            self.settled.extend((0..self.values.len()).filter_map(|parameter| formula.use_of(parameter)));
        }
        self.value_of(formula)
    }

    fn keep_open(&mut self, formula: Formula) -> Result<Tunable> {
        Ok(Tunable { first: self.value_of(&formula)?, formula: formula.reads_parameters().then(|| self.add(formula)) })
    }
}
