//! How some agents are picked from those who qualify, as first cases or by a policy.

use crate::compiler::{Compiler, FormulaId, Need, Scope, Wording};
use crate::error::Result;
use crate::limits;
use crate::spec::{Numeric, Scalar, keys};

keys! {
    /// Who is picked.
    pub(crate) struct SelectionSpec {
        /// This many of those who qualify, at random.
        count: Option<Numeric> = optional(),
        /// This share of those who qualify.
        share: Option<Numeric> = optional(),
        /// Each who qualifies, with this chance.
        chance: Option<Numeric> = optional(),
        /// A condition by which an agent qualifies.
        condition as "where": Option<Scalar> = optional(),
        /// Where not all can be picked, the highest values come first, such as "age" or "degree".
        first: Option<Numeric> = optional(),
    }
}

/// How many of those who qualify are picked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Amount {
    All,
    Count(FormulaId),
    Share(FormulaId),
    /// Each on its own.
    Chance(FormulaId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection {
    pub condition: Option<FormulaId>,
    pub amount: Amount,
    /// Where only some are picked, those with the highest value come first.
    pub first: Option<FormulaId>,
}

/// An agent's place in a queue, in the low 96 bits: the highest `first` comes first, and luck settles ties.
pub(crate) fn rank_of(first: f64, luck: u32) -> u128 {
    // Adding 0 turns -0 into 0.
    let bits = (first + 0.0).to_bits();
    let falling = if first < 0.0 { bits } else { !bits ^ (1 << 63) };
    u128::from(falling) << 32 | u128::from(luck)
}

/// What a fixed number of agents must be.
pub(crate) const COUNT: Need = Need::Whole { min: 0.0, max: limits::AGENTS };

impl Selection {
    pub const EVERYONE: Self = Self { condition: None, amount: Amount::All, first: None };

    pub fn formulas(self) -> impl Iterator<Item = FormulaId> {
        let amount = match self.amount {
            Amount::All => None,
            Amount::Count(amount) | Amount::Share(amount) | Amount::Chance(amount) => Some(amount),
        };
        [self.condition, amount, self.first].into_iter().flatten()
    }

    /// `scope` is that of the formulas that see an agent. `is_limited` says that another key limits how many are picked.
    pub fn read(spec: &SelectionSpec, scope: Scope, is_limited: bool, compiler: &mut Compiler<'_>) -> Result<Self> {
        spec.section.one_key(&["count", "share", "chance"])?;
        let shared = Scope { agent: None, round: false, ..scope };
        let amount = match (&spec.count, &spec.share, &spec.chance) {
            (Some(count), ..) if scope.live => {
                Amount::Count(compiler.formula(count, "the number to pick", Need::Amount, shared.with_draws())?)
            }
            (Some(count), ..) => Amount::Count(compiler.formula(count, "the number to pick", COUNT, shared)?),
            (_, Some(share), _) => Amount::Share(compiler.formula(share, "the share", Need::Chance, shared)?),
            (.., Some(chance)) => Amount::Chance(compiler.formula(chance, "the chance", Need::Chance, scope)?),
            (None, None, None) => Amount::All,
        };
        if matches!(amount, Amount::All | Amount::Chance(_)) && !is_limited {
            spec.section.forbid(&["first"], "unless only a `count` or a `share` is picked")?;
        }
        Ok(Self {
            first: compiler.optional(spec.first.as_deref(), "`first`", Need::Condition, scope)?,
            condition: compiler.optional(spec.condition.as_deref(), "the condition", Need::Condition, scope)?,
            amount,
        })
    }

    /// `among` says of whom: "agents in S".
    pub fn in_words(self, wording: Wording<'_>, among: &str) -> String {
        let among = format!("{among}{}", wording.clause(" for whom", self.condition));
        let picked = match self.amount {
            Amount::All => format!("all {among}"),
            Amount::Count(count) => format!("{} of the {among}", wording.value(count)),
            Amount::Share(share) => format!("the share {} of the {among}", wording.value(share)),
            Amount::Chance(chance) => format!("each of the {among}, with chance {}", wording.value(chance)),
        };
        picked + &wording.clause(", starting with the highest", self.first)
    }
}
