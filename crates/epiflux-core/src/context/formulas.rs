//! The model's formulas with all that is known at the start of a step filled in.

use std::sync::Arc;

use crate::compiler::{Formula, FormulaId, FormulaTable, Labels, Wording};
use crate::disease::Disease;
use crate::formula::{Expr, Variable};
use crate::limits;
use crate::parameter::Parameter;
use crate::population::Population;
use crate::random::Tally;

/// The counts that formulas read throughout a step: those at its start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Census {
    step: u32,
    counts: Vec<u32>,
    living: u32,
}

impl Census {
    pub fn take(&mut self, step: u32, population: &Population, disease: &Disease) {
        self.step = step;
        disease.counts().clone_into(&mut self.counts);
        self.living = population.living();
    }

    fn value(&self, variable: Variable) -> Option<f64> {
        match variable {
            Variable::Step => Some(self.step.into()),
            Variable::Count(state) => Some(self.counts[usize::from(state)].into()),
            Variable::Living => Some(self.living.into()),
            _ => None,
        }
    }
}

/// A cache: it follows from the parameters and the census.
#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    /// With the parameters now in force.
    table: Arc<FormulaTable>,
    labels: Arc<Labels>,
    current: Vec<Expr>,
    /// Those that read the census, each with its index and as it is before that is filled in.
    varying: Vec<(usize, Expr)>,
    version: u64,
}

impl Formulas {
    pub fn new(table: &Arc<FormulaTable>, labels: &Arc<Labels>, census: &Census) -> Self {
        let current = table.all_bound().to_vec();
        let reads_census = |formula: &Expr| formula.reads(|variable| census.value(variable).is_some());
        let varying = current.iter().enumerate().filter(|(_, formula)| reads_census(formula));
        let mut formulas = Self {
            table: Arc::clone(table),
            labels: Arc::clone(labels),
            varying: varying.map(|(index, formula)| (index, formula.clone())).collect(),
            current,
            version: 0,
        };
        formulas.fill_in(census);
        formulas
    }

    pub fn fill_in(&mut self, census: &Census) {
        for (index, formula) in &self.varying {
            self.current[*index] = formula.fold(&|variable| census.value(variable));
            self.version += 1;
        }
    }

    /// It grows whenever a formula may have changed.
    #[inline(always)]
    pub fn version(&self) -> u64 {
        self.version
    }

    #[inline(always)]
    pub fn get(&self, id: FormulaId) -> &Expr {
        &self.current[id.0 as usize]
    }

    /// As the file has it.
    #[inline(always)]
    pub fn stated(&self, id: FormulaId) -> &Formula {
        self.table.stated(id)
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording { formulas: &self.table, labels: &self.labels }
    }

    /// With the values now in force.
    pub fn parameters(&self) -> &[Parameter] {
        self.table.parameters()
    }

    /// A fast way to draw a whole number from a formula, where it is alike for all.
    pub fn tally(&self, id: FormulaId) -> Option<Tally> {
        match self.get(id) {
            Expr::Constant(count) if (0.0..=f64::from(limits::MEETINGS)).contains(count) => {
                Some(Tally::rounding(*count))
            }
            Expr::Sample(sampler, salt) => Tally::sampling(sampler, *salt),
            _ => None,
        }
    }
}
