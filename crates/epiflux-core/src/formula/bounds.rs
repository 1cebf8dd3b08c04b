//! The least and the greatest value of a formula, by interval arithmetic.
//!
//! The engine throws away each draw that is above a chance's upper bound without evaluating the formula.

use super::{Binary, Expr, Unary, Variable};

/// A closed range that holds no NaN, or else [`Bounds::UNKNOWN`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    /// Anything, NaN included. Every comparison with it is false.
    pub const UNKNOWN: Self = Self::point(f64::NAN);
    pub const FINITE: Self = Self { low: f64::MIN, high: f64::MAX };
    const TRUTH: Self = Self { low: 0.0, high: 1.0 };

    pub const fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub fn new(low: f64, high: f64) -> Self {
        Self::around([low, high])
    }

    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().map(Self::point).reduce(Self::join).unwrap_or(Self::point(0.0))
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: Binary::Min.apply(self.low, other.low), high: Binary::Max.apply(self.high, other.high) }
    }

    pub fn is_unknown(self) -> bool {
        self.high.is_nan()
    }

    /// The one value that it holds, if so.
    pub fn only(self) -> Option<f64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn within(self, low: f64, high: f64) -> bool {
        self.low >= low && self.high <= high
    }

    /// As a condition: whether it holds, if that is sure.
    pub fn truth(self) -> Option<bool> {
        if self.low > 0.0 || self.high < 0.0 { Some(true) } else { self.only().map(|_| false) }
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    fn is_finite(self) -> bool {
        self.within(f64::MIN, f64::MAX)
    }

    fn unary(self, operator: Unary) -> Self {
        let ends = Self::new(operator.apply(self.low), operator.apply(self.high));
        match operator {
            _ if self.only().is_some() => ends,
            Unary::Abs if self.holds_zero() => ends.join(Self::point(0.0)),
            Unary::Sin | Unary::Cos if self.is_finite() => Self::new(-1.0, 1.0),
            Unary::Sin | Unary::Cos => Self::UNKNOWN,
            _ => ends,
        }
    }

    fn binary(self, operator: Binary, right: Self) -> Self {
        let pairs = [(self.low, right.low), (self.low, right.high), (self.high, right.low), (self.high, right.high)];
        let corners = Self::around(pairs.map(|(left, right)| operator.apply(left, right)));
        if corners.low.is_nan() || (self.only().is_some() && right.only().is_some()) {
            return corners;
        }
        let zero_times_infinity =
            (self.holds_zero() && !right.is_finite()) || (right.holds_zero() && !self.is_finite());
        let overlap = self.low <= right.high && right.low <= self.high;
        let whole_power = right.only().is_some_and(|power| power > 0.0 && power.fract() == 0.0);
        match operator {
            Binary::Multiply | Binary::ShareOf if zero_times_infinity => Self::UNKNOWN,
            Binary::Divide if right.holds_zero() => Self::UNKNOWN,
            Binary::Remainder if self.is_finite() && right.low > 0.0 => Self::new(0.0, right.high),
            Binary::Remainder => Self::UNKNOWN,
            Binary::Power if self.low > 0.0 || (self.low == 0.0 && right.low >= 0.0) => corners,
            Binary::Power if whole_power => corners.join(Self::point(0.0)),
            Binary::Power => Self::UNKNOWN,
            Binary::Equal | Binary::Unequal if overlap => Self::TRUTH,
            _ => corners,
        }
    }
}

impl Expr {
    /// Draws count with their usual range only, so the result is strict just for formulas that have none.
    pub fn bounds(&self, read: &impl Fn(Variable) -> Bounds) -> Bounds {
        match self {
            Self::Constant(value) => Bounds::point(*value),
            Self::Variable(variable) => read(*variable),
            Self::Unary(operator, inner) => inner.bounds(read).unary(*operator),
            Self::Binary(operator, sides) => sides[0].bounds(read).binary(*operator, sides[1].bounds(read)),
            Self::If(parts) => {
                let condition = parts[0].bounds(read);
                match condition.truth() {
                    Some(holds) => parts[1 + usize::from(!holds)].bounds(read),
                    None if condition.low.is_nan() => Bounds::UNKNOWN,
                    None => parts[1].bounds(read).join(parts[2].bounds(read)),
                }
            }
            Self::Sample(sampler, _) => {
                let (low, high) = sampler.usual_range();
                Bounds::new(low, high)
            }
            Self::Lookup(table, inner) => table.bounds(inner.bounds(read)),
            Self::Lottery(lottery, _) => lottery.bounds(),
            Self::Draw(..) | Self::Open(..) => Bounds::UNKNOWN,
            Self::Table(rows, _) => {
                rows.iter().map(|row| row[0].bounds(read)).reduce(Bounds::join).unwrap_or(Bounds::UNKNOWN)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::random::{Key, Vectors};

    fn any_formula() -> impl Strategy<Value = Expr> {
        use Binary::*;
        let leaf = prop_oneof![
            (-6..7).prop_map(|half| Expr::Constant(f64::from(half) / 2.0)),
            (0..2_u16).prop_map(|index| Expr::Variable(Variable::Parameter(index))),
        ];
        let unary: Vec<Unary> = Unary::FUNCTIONS.iter().map(|entry| entry.1).chain([Unary::Negate]).collect();
        let binary =
            [Add, Subtract, Multiply, Divide, Remainder, Power, Min, Max, ShareOf, Less, AtMost, Equal, Unequal];
        leaf.prop_recursive(4, 16, 3, move |inner| {
            prop_oneof![
                (prop::sample::select(unary.clone()), inner.clone()).prop_map(|(op, a)| Expr::Unary(op, Box::new(a))),
                (prop::sample::select(binary.to_vec()), inner.clone(), inner.clone())
                    .prop_map(|(op, a, b)| Expr::binary(op, a, b)),
                [inner.clone(), inner.clone(), inner].prop_map(|parts| Expr::If(Box::new(parts))),
            ]
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_value_is_within_the_bounds_and_the_same_folded_or_in_columns(
            formula in any_formula(),
            ranges in [[-6..7, -6..7, -6..7], [-6..7, -6..7, -6..7]],
        ) {
            let halves = |variable| match variable {
                Variable::Parameter(index) => ranges[usize::from(index)].map(|half: i32| f64::from(half) / 2.0),
                _ => unreachable!(),
            };
            let bounds = formula.bounds(&|variable| Bounds::around(halves(variable)));
            let value = formula.evaluate(&|variable| halves(variable)[0], Key::default());
            prop_assert!(bounds.low.is_nan() || (bounds.low <= value && value <= bounds.high), "{value} {bounds:?}");
            let folded = formula.fold(&|variable| Some(halves(variable)[0])).constant().unwrap();
            prop_assert!(folded == value || (folded.is_nan() && value.is_nan()));
            let mut column = [0.0; 19];
            formula.evaluate_all(Vectors::default(), &|variable, out| out.fill(halves(variable)[0]), &[], &mut column);
            prop_assert!(column.iter().all(|lane| lane.to_bits() == value.to_bits() || (lane.is_nan() && value.is_nan())));
        }
    }
}
