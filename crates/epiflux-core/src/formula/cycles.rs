//! How formulas change with the step: in cycles, such as the week, or with no return.

use std::f64::consts::TAU;

use super::{Binary, Expr, Field, Unary, Variable};

/// What some formulas do in time.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Cycles {
    /// The length of each cycle, in steps.
    pub periods: Vec<f64>,
    /// Whether any changes in a way that does not repeat.
    pub drifts: bool,
}

/// A value that grows evenly with the step.
#[derive(Clone, Copy, Default)]
struct Trend {
    slope: f64,
    /// If it has been rounded, the steps from one stair to the next.
    stair: Option<f64>,
}

impl Cycles {
    pub fn add(&mut self, formula: &Expr) {
        let trend = self.trend(formula);
        self.drifts |= trend.slope != 0.0;
    }

    /// Notes all that the formula does in time but its trend, which the formula around it may yet wrap into a cycle.
    fn trend(&mut self, formula: &Expr) -> Trend {
        let scaled = |trend: Trend, factor: f64| Trend { slope: trend.slope * factor, ..trend };
        match formula {
            Expr::Variable(Variable::Step) => Trend { slope: 1.0, stair: None },
            Expr::Unary(Unary::Negate, inner) => scaled(self.trend(inner), -1.0),
            Expr::Unary(Unary::Floor | Unary::Ceil | Unary::Round, inner) => {
                let slope = self.trend(inner).slope;
                Trend { slope, stair: (slope != 0.0).then(|| 1.0 / slope.abs()) }
            }
            Expr::Unary(Unary::Sin | Unary::Cos, inner) => self.wrap(inner, TAU),
            Expr::Binary(operator, sides) => match (operator, &**sides) {
                (Binary::Remainder, [inner, Expr::Constant(length)]) => self.wrap(inner, *length),
                (Binary::Multiply, [inner, Expr::Constant(factor)] | [Expr::Constant(factor), inner]) => {
                    scaled(self.trend(inner), *factor)
                }
                (Binary::Divide, [inner, Expr::Constant(divisor)]) => scaled(self.trend(inner), 1.0 / divisor),
                // The time since a moment that a trait has noted is the agent's own, and not the calendar's.
                (Binary::Subtract, [_, Expr::Variable(Variable::Agent(_, Field::Trait(_)))]) => {
                    self.trend(&sides[0]);
                    Trend::default()
                }
                (Binary::Add | Binary::Subtract, [left, right]) => {
                    let left = self.trend(left);
                    let right = scaled(self.trend(right), if *operator == Binary::Add { 1.0 } else { -1.0 });
                    self.sum(left, right)
                }
                _ => self.add_parts(formula),
            },
            _ => self.add_parts(formula),
        }
    }

    fn add_parts(&mut self, formula: &Expr) -> Trend {
        formula.parts().iter().for_each(|part| self.add(part));
        Trend::default()
    }

    fn wrap(&mut self, inner: &Expr, length: f64) -> Trend {
        let slope = self.trend(inner).slope;
        self.periods.extend((slope != 0.0).then(|| (length / slope).abs()));
        Trend::default()
    }

    /// Where two trends cancel, as in `day - floor(day)`, their stairs are left as cycles.
    fn sum(&mut self, left: Trend, right: Trend) -> Trend {
        let slope = left.slope + right.slope;
        if slope.abs() > 1e-9 * left.slope.abs() {
            return Trend { slope, stair: left.stair.or(right.stair) };
        }
        self.periods.extend(left.stair.into_iter().chain(right.stair));
        Trend::default()
    }
}
