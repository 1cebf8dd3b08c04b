//! What each operator and function computes. All of them pass a NaN on, so that none can hide one.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Abs,
    Floor,
    Ceil,
    Round,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
}

impl Unary {
    pub const FUNCTIONS: [(&str, Self); 10] = [
        ("abs", Self::Abs),
        ("floor", Self::Floor),
        ("ceil", Self::Ceil),
        ("round", Self::Round),
        ("sqrt", Self::Sqrt),
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("log10", Self::Log10),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
    ];

    #[inline(always)]
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Negate => -value,
            Self::Abs => value.abs(),
            Self::Floor => value.floor(),
            Self::Ceil => value.ceil(),
            Self::Round => value.round(),
            Self::Sqrt => value.sqrt(),
            Self::Exp => libm::exp(value),
            Self::Ln => libm::log(value),
            Self::Log10 => libm::log10(value),
            Self::Sin => libm::sin(value),
            Self::Cos => libm::cos(value),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    ShareOf,
    Less,
    AtMost,
    Equal,
    Unequal,
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, left: f64, right: f64) -> f64 {
        let unless_nan = |value: f64| if left.is_nan() || right.is_nan() { f64::NAN } else { value };
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left.rem_euclid(right),
            Self::Power => unless_nan(libm::pow(left, right)),
            Self::Min => unless_nan(if left < right { left } else { right }),
            Self::Max => unless_nan(if left > right { left } else { right }),
            Self::ShareOf => share_of(left, right),
            Self::Less => unless_nan(f64::from(left < right)),
            Self::AtMost => unless_nan(f64::from(left <= right)),
            Self::Equal => unless_nan(f64::from(left == right)),
            Self::Unequal => unless_nan(f64::from(left != right)),
        }
    }
}

/// `floor(share × total)`, safe against binary fractions: 0.29 × 100 is 28.999999999999996, and must give 29.
pub(crate) fn share_of(share: f64, total: f64) -> f64 {
    (share * total * (1.0 + 4.0 * f64::EPSILON)).floor()
}
