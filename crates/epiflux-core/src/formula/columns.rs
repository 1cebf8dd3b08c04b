//! Evaluates a formula for many agents at once, so that the cost of walking it is shared and their cache misses overlap.

use super::{Binary, Expr, Variable};
use crate::random::{Key, Vectors};
use crate::rows::LANES;

impl Expr {
    /// The same bits as [`Expr::evaluate`], for at most [`LANES`] values. `read` fills a column with a variable's values,
    /// and `keys` may be empty if there is no draw. It gives NaN for a draw whose arguments vary.
    pub fn evaluate_all(&self, vectors: Vectors, read: &impl Fn(Variable, &mut [f64]), keys: &[Key], out: &mut [f64]) {
        match self {
            Self::Constant(value) => out.fill(*value),
            Self::Variable(variable) => read(*variable, out),
            Self::Unary(operator, inner) => {
                inner.evaluate_all(vectors, read, keys, out);
                out.iter_mut().for_each(|value| *value = operator.apply(*value));
            }
            Self::Lookup(table, inner) => {
                inner.evaluate_all(vectors, read, keys, out);
                out.iter_mut().for_each(|value| *value = table.at(*value));
            }
            Self::Binary(operator, sides) => {
                let right = &mut [0.0; LANES][..out.len()];
                sides[0].evaluate_all(vectors, read, keys, out);
                sides[1].evaluate_all(vectors, read, keys, right);
                combine(vectors, *operator, out, right);
            }
            Self::If(parts) => {
                let then = &mut [0.0; LANES][..out.len()];
                let otherwise = &mut [0.0; LANES][..out.len()];
                parts[0].evaluate_all(vectors, read, keys, out);
                parts[1].evaluate_all(vectors, read, keys, then);
                parts[2].evaluate_all(vectors, read, keys, otherwise);
                vectors.widen(
                    #[inline(always)]
                    move || {
                        for ((condition, &then), &otherwise) in out.iter_mut().zip(&*then).zip(&*otherwise) {
                            let chosen = if *condition == 0.0 { otherwise } else { then };
                            *condition = if condition.is_nan() { *condition } else { chosen };
                        }
                    },
                );
            }
            Self::Sample(sampler, salt) if !keys.is_empty() => sampler.sample_all(vectors, keys, *salt, out),
            Self::Lottery(lottery, salt) if !keys.is_empty() => {
                out.iter_mut().zip(keys).for_each(|(value, key)| *value = lottery.draw(key.salted(*salt)))
            }
            Self::Draw(..) | Self::Sample(..) | Self::Table(..) | Self::Lottery(..) | Self::Open(..) => {
                out.fill(f64::NAN)
            }
        }
    }
}

/// Each operator gets a loop of its own, which the compiler can vectorise.
fn combine(vectors: Vectors, operator: Binary, left: &mut [f64], right: &[f64]) {
    macro_rules! loops {
        ($($name:ident),*) => {
            match operator {
                $(Binary::$name => vectors.widen(
                    #[inline(always)]
                    move || left.iter_mut().zip(right).for_each(|(left, &right)| *left = Binary::$name.apply(*left, right)),
                ),)*
                _ => left.iter_mut().zip(right).for_each(|(left, &right)| *left = operator.apply(*left, right)),
            }
        };
    }
    loops!(Add, Subtract, Multiply, Divide, Min, Max, Less, AtMost, Equal, Unequal);
}
