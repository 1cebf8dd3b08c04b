//! The probability that one contact infects: for one pair, for a column of pairs, and as a bound over all pairs.
//!
//! All three multiply [`Rule::factors`] in the same order and end in [`Rule::probability_of`], so they give the same bits.

use crate::blocks::Trial;
use crate::compiler::FormulaId;
use crate::context::{Context, Known, ProbabilityBound};
use crate::disease::InfectionTransition;
use crate::error::Result;
use crate::formula::{Bounds, Subject};
use crate::random::chance_of;
use crate::rows::LANES;

/// How a layer states the risk of one contact.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Strength {
    Chance(FormulaId),
    /// A hazard for each day.
    Rate(FormulaId),
}

impl Strength {
    pub fn formula(self) -> FormulaId {
        let (Self::Chance(formula) | Self::Rate(formula)) = self;
        formula
    }
}

/// The transmission rule of one layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub layer: usize,
    pub strength: Strength,
    /// Whether all who are present meet.
    pub is_pooled: bool,
}

impl Rule {
    /// What is multiplied with the policies' scale on the layer. The last depends on the source alone.
    #[inline(always)]
    fn factors(self, transition: &InfectionTransition) -> [Option<FormulaId>; 3] {
        [Some(self.strength.formula()), transition.susceptibility, transition.infectiousness]
    }

    /// `damping` is the product of what the policies do to the two agents and their place.
    #[inline(always)]
    pub(super) fn probability_of(self, product: f64, damping: f64, dt: f64) -> f64 {
        match self.strength {
            Strength::Chance(_) => product.min(1.0) * damping,
            Strength::Rate(_) => chance_of(product * damping * dt),
        }
    }

    /// The probability is at most this times the product.
    pub(super) fn greatest_slope(self, dt: f64) -> f64 {
        match self.strength {
            Strength::Chance(_) => 1.0,
            Strength::Rate(_) => dt,
        }
    }

    #[inline(always)]
    fn scale(self, context: &Context<'_>) -> f64 {
        context.restrictions.on_layer(self.layer).scale
    }

    /// The product for one pair.
    #[inline(always)]
    pub(super) fn product(self, context: &Context<'_>, transition: &InfectionTransition, pair: Subject) -> Result<f64> {
        let mut product = self.scale(context);
        for factor in self.factors(transition) {
            product *= context.value_or_one(factor, pair)?;
        }
        Ok(product)
    }

    /// The product for at most [`LANES`] pairs, or NaN where [`Rule::product`] would fail.
    pub(super) fn fill_products(
        self,
        context: &Context<'_>,
        transition: &InfectionTransition,
        trials: &[Trial],
        products: &mut [f64],
    ) {
        products.fill(self.scale(context));
        for factor in self.factors(transition).into_iter().flatten() {
            let need = context.formulas.stated(factor).need;
            let values = &mut [0.0; LANES][..trials.len()];
            context.fill_unchecked(context.formulas.get(factor), |row| trials[row].pair, values);
            for (product, &mut value) in products.iter_mut().zip(values) {
                *product *= if need.allows(value) { value } else { f64::NAN };
            }
        }
    }

    fn product_bounds(
        self,
        context: &Context<'_>,
        transition: &InfectionTransition,
        factors: &[Option<FormulaId>],
        known: Known,
    ) -> Bounds {
        let mut product = Bounds::point(self.scale(context));
        for &factor in factors {
            let bounds = context.contact_bounds(factor, transition.from, transition.source, known);
            product.low *= bounds.low;
            product.high *= bounds.high;
        }
        product
    }

    /// A bound on the probability, over all pairs of which this much is known.
    pub(super) fn bound(
        self,
        context: &Context<'_>,
        transition: &InfectionTransition,
        known: Known,
    ) -> ProbabilityBound {
        let product = self.product_bounds(context, transition, &self.factors(transition), known);
        let probability = if product.is_unknown() {
            Bounds::UNKNOWN
        } else {
            Bounds::around([product.low, product.high].map(|end| self.probability_of(end, 1.0, context.clock.dt())))
        };
        let condition = context.contact_bounds(transition.when, transition.from, transition.source, known);
        ProbabilityBound::new(condition, probability)
    }

    /// The range of the product without the source's own factor.
    pub(super) fn bounds_besides_source(
        self,
        context: &Context<'_>,
        transition: &InfectionTransition,
        known: Known,
    ) -> Bounds {
        let [others @ .., _] = self.factors(transition);
        self.product_bounds(context, transition, &others, known)
    }
}
