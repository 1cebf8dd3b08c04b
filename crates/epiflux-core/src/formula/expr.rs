//! A compiled formula, and how to evaluate it or fill in the parts that are already known.

use std::sync::Arc;

use super::{Binary, Lookup, Lottery, OpenTable, Unary};
use crate::random::{Form, Key, Salt, Sampler};

/// Whose value a formula reads. In a contact, `Own` is the agent who may be infected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Party {
    Own,
    Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Trait(u16),
    State,
    DaysInState,
    DaysSinceInfection,
    X,
    Y,
    /// What the layer at this index offers under a number of its own choosing, in the round under way.
    OfLayer(u16, u8),
    /// The links in one layer, or in all.
    Degree(Option<u16>),
    /// What the policy at this index has done to the agent.
    Under(u16),
    Times(u16),
    DaysSince(u16),
    Protection(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Parameter(u16),
    Step,
    Count(u8),
    Living,
    Agent(Party, Field),
    Weight,
    GroupSize,
    Distance,
}

#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub(crate) enum Expr {
    Constant(f64),
    Variable(Variable),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// The condition, then the two results. Only the chosen one is evaluated.
    If(Box<[Expr; 3]>),
    /// A distribution whose arguments are not yet known, or not valid.
    Draw(&'static Form, Box<[Expr; 2]>, Salt),
    Sample(Box<Sampler>, Salt),
    /// Outcomes and their weights.
    Table(Box<[[Expr; 2]]>, Salt),
    /// A user's table, and the key to look up in it.
    Lookup(Arc<Lookup>, Box<Expr>),
    Lottery(Arc<Lottery>, Salt),
    /// A user's table before the parameters are filled in: the key to look up, and then each cell.
    Open(Arc<OpenTable>, Box<[Expr]>),
}

impl Expr {
    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    pub fn constant(&self) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(*value),
            _ => None,
        }
    }

    /// NaN where the formula has no value. Leaves are read in line: most nodes are leaves, and a call costs more.
    #[inline(always)]
    pub fn evaluate(&self, read: &impl Fn(Variable) -> f64, key: Key) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(variable) => read(*variable),
            _ => self.evaluate_branch(read, key),
        }
    }

    fn evaluate_branch(&self, read: &impl Fn(Variable) -> f64, key: Key) -> f64 {
        match self {
            Self::Binary(operator, sides) => operator.apply(sides[0].evaluate(read, key), sides[1].evaluate(read, key)),
            Self::Unary(operator, inner) => operator.apply(inner.evaluate(read, key)),
            Self::If(parts) => match parts[0].evaluate(read, key) {
                condition if condition.is_nan() => condition,
                condition => parts[1 + usize::from(condition == 0.0)].evaluate(read, key),
            },
            Self::Lookup(table, inner) => table.at(inner.evaluate(read, key)),
            _ => self.evaluate_draw(read, key),
        }
    }

    #[inline(never)]
    fn evaluate_draw(&self, read: &impl Fn(Variable) -> f64, key: Key) -> f64 {
        match self {
            Self::Sample(sampler, salt) => sampler.sample(key.salted(*salt)),
            Self::Lottery(lottery, salt) => lottery.draw(key.salted(*salt)),
            Self::Draw(form, arguments, salt) => form
                .sampler(arguments[0].evaluate(read, key), arguments[1].evaluate(read, key))
                .map_or(f64::NAN, |sampler| sampler.sample(key.salted(*salt))),
            Self::Table(rows, salt) => {
                let weight = |row: &[Self; 2]| Some(row[1].evaluate(read, key)).filter(|weight| *weight >= 0.0);
                let total: Option<f64> = rows.iter().map(weight).sum();
                let mut left = total.unwrap_or(f64::NAN) * key.salted(*salt).unit(0);
                let mut chosen = None;
                for (row, weight) in rows.iter().filter_map(|row| Some((row, weight(row)?))) {
                    if weight > 0.0 && left >= 0.0 && left.is_finite() {
                        chosen = Some(row);
                    }
                    left -= weight;
                }
                chosen.map_or(f64::NAN, |row| row[0].evaluate(read, key))
            }
            Self::Open(table, parts) => {
                let values: Vec<f64> = parts.iter().map(|part| part.evaluate(read, key)).collect();
                table.fill(Self::Constant(values[0]), &values[1..]).map_or(f64::NAN, |plain| plain.evaluate(read, key))
            }
            _ => self.evaluate(read, key),
        }
    }

    /// The same formula, with the variables that `known` gives filled in and all that follows from them worked out.
    pub fn fold(&self, known: &impl Fn(Variable) -> Option<f64>) -> Self {
        let both = |parts: &[Self; 2]| [parts[0].fold(known), parts[1].fold(known)];
        match self {
            Self::Constant(_) | Self::Sample(..) | Self::Lottery(..) => self.clone(),
            Self::Lookup(table, inner) => match inner.fold(known) {
                Self::Constant(key) => Self::Constant(table.at(key)),
                inner => Self::Lookup(Arc::clone(table), Box::new(inner)),
            },
            Self::Variable(variable) => known(*variable).map_or_else(|| self.clone(), Self::Constant),
            Self::Unary(operator, inner) => match inner.fold(known) {
                Self::Constant(value) => Self::Constant(operator.apply(value)),
                inner => Self::Unary(*operator, Box::new(inner)),
            },
            Self::Binary(operator, sides) => match (operator, both(sides)) {
                (_, [Self::Constant(left), Self::Constant(right)]) => Self::Constant(operator.apply(left, right)),
                (Binary::Multiply, [other, Self::Constant(1.0)] | [Self::Constant(1.0), other]) => other,
                (_, sides) => Self::Binary(*operator, Box::new(sides)),
            },
            Self::If(parts) => match parts[0].fold(known) {
                Self::Constant(condition) if condition.is_nan() => Self::Constant(condition),
                Self::Constant(condition) => parts[1 + usize::from(condition == 0.0)].fold(known),
                condition => Self::If(Box::new([condition, parts[1].fold(known), parts[2].fold(known)])),
            },
            Self::Draw(form, arguments, salt) => {
                let arguments = both(arguments);
                match arguments[0].constant().zip(arguments[1].constant()).and_then(|(a, b)| form.sampler(a, b)) {
                    Some(Sampler::Fixed(value)) => Self::Constant(value),
                    Some(sampler) => Self::Sample(Box::new(sampler), *salt),
                    None => Self::Draw(form, Box::new(arguments), *salt),
                }
            }
            Self::Table(rows, salt) => Self::Table(rows.iter().map(both).collect(), *salt),
            Self::Open(table, parts) => {
                let parts: Box<[Self]> = parts.iter().map(|part| part.fold(known)).collect();
                let cells: Option<Vec<f64>> = parts[1..].iter().map(Self::constant).collect();
                match cells.and_then(|cells| table.fill(parts[0].clone(), &cells)) {
                    Some(plain) => plain.fold(known),
                    None => Self::Open(Arc::clone(table), parts),
                }
            }
        }
    }

    /// The formulas of which it is made.
    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Variable(_) | Self::Sample(..) | Self::Lottery(..) => &[],
            Self::Unary(_, inner) | Self::Lookup(_, inner) => std::slice::from_ref(inner),
            Self::Binary(_, parts) | Self::Draw(_, parts, _) => parts.as_slice(),
            Self::If(parts) => parts.as_slice(),
            Self::Table(rows, _) => rows.as_flattened(),
            Self::Open(_, parts) => parts,
        }
    }

    /// The first answer that `look` gives, for this formula or any part of it.
    pub fn find<T>(&self, look: &mut impl FnMut(&Self) -> Option<T>) -> Option<T> {
        look(self).or_else(|| self.parts().iter().find_map(|part| part.find(look)))
    }

    /// Of either party.
    pub fn reads_field(&self, field: Field) -> bool {
        self.reads(|read| matches!(read, Variable::Agent(_, its) if its == field))
    }

    /// Each field that it reads, once, in the order in which they first stand.
    pub fn fields(&self) -> Vec<Field> {
        let mut fields = Vec::new();
        self.find(&mut |part| {
            if let &Self::Variable(Variable::Agent(_, field)) = part
                && !fields.contains(&field)
            {
                fields.push(field);
            }
            None::<()>
        });
        fields
    }

    pub fn reads(&self, wanted: impl Fn(Variable) -> bool) -> bool {
        self.find(&mut |part| matches!(part, Self::Variable(variable) if wanted(*variable)).then_some(())).is_some()
    }
}
