//! When a policy is on, and where in a step it acts.

use super::action::Describer;
use crate::compiler::{Compiler, Formula, FormulaId, FormulaTable, Need, Reading, Scope, Type, steps_in};
use crate::context::Context;
use crate::error::Result;
use crate::formula::{Binary, Expr, Subject, Variable};
use crate::spec::{Choice, Item, Names, Numeric, Options, Scalar, keys};

keys! {
    /// A policy: when it is on, whom it picks and what it does.
    pub(super) struct TriggerSpec {
        /// A condition on the parameters. If it is false, the policy is off.
        enabled: Option<Scalar> = optional(),
        /// When it comes on: a step, a date or a condition. By default it is always on.
        start: Option<Scalar> = optional(),
        /// When it goes off: a step, a date or a condition.
        stop: Option<Scalar> = optional(),
        /// The days for which it stays on, whatever `stop` says.
        at_least: Option<Numeric> = optional(),
        /// The days after which it stops.
        at_most: Option<Numeric> = optional(),
        /// Whether it picks before or after the step's contacts.
        time: Option<Choice<TimeOfDay>> = optional(),
        /// In a town, in place of `time`: it acts at each place of these types.
        places: Option<Names> = optional(),
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum TimeOfDay {
    Morning,
    Evening,
}

impl Options for TimeOfDay {
    const WHAT: &str = "time";
    const ALL: &[(&str, Self)] = &[("morning", Self::Morning), ("evening", Self::Evening)];
}

/// Where in a step a policy acts on its agents.
#[derive(Debug)]
pub(crate) enum Time {
    Morning,
    /// After the contacts of each round, on the group at each place of some types.
    AtPlaces {
        types: Vec<bool>,
        in_words: String,
    },
    Evening,
}

impl TriggerSpec {
    /// `None` if the file leaves it to the policy's actions.
    pub fn read_time(&self, compiler: &mut Compiler<'_>) -> Result<Option<Time>> {
        self.section.one_key(&["time", "places"])?;
        if let Some(places) = &self.places {
            let (types, in_words) = compiler.place_types(places)?;
            return Ok(Some(Time::AtPlaces { types, in_words }));
        }
        Ok(self.time.as_ref().map(|time| compiler.choice(time)).transpose()?.map(|time| match time {
            TimeOfDay::Morning => Time::Morning,
            TimeOfDay::Evening => Time::Evening,
        }))
    }

    pub fn has_end(&self) -> bool {
        self.stop.is_some() || self.at_most.is_some()
    }
}

/// Conditions that are judged at the start of each step, and the least and the most days for which a policy stays on.
#[derive(Debug)]
pub(crate) struct Trigger {
    pub enabled: Option<FormulaId>,
    pub start: Option<FormulaId>,
    pub stop: Option<FormulaId>,
    pub at_least: Option<FormulaId>,
    pub at_most: Option<FormulaId>,
}

/// How a trigger stands in a run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Switch {
    pub is_enabled: bool,
    /// The step in which it came on, while it is on.
    on_since: Option<u32>,
    /// Whether it has run its `at_most` days, and waits for its `start` to be false once.
    is_spent: bool,
}

impl Switch {
    pub fn off(is_enabled: bool) -> Self {
        Self { is_enabled, ..Self::default() }
    }

    pub fn is_on(self) -> bool {
        self.on_since.is_some()
    }
}

impl Trigger {
    pub(super) fn read(spec: &TriggerSpec, compiler: &mut Compiler<'_>) -> Result<Self> {
        if spec.stop.is_none() {
            let refusal = spec.section.forbid(&["at_least"], "without `stop`: the policy stays on anyway");
            refusal.map_err(|error| error.help("add `stop`, or for a fixed length give `at_most`"))?;
        }
        let at_least = compiler.optional(spec.at_least.as_deref(), "the days", Need::NotNegative, Scope::STEP)?;
        let at_most = compiler.optional(spec.at_most.as_deref(), "the days", Need::NotNegative, Scope::STEP)?;
        let enabled =
            compiler.optional(spec.enabled.as_deref(), "the condition", Need::Condition, Scope::PARAMETERS)?;
        let start = spec.start.as_deref().map(|item| read_moment(item, compiler)).transpose()?;
        let stop = spec.stop.as_deref().map(|item| read_moment(item, compiler)).transpose()?;
        Ok(Self { enabled, start, stop, at_least, at_most })
    }

    /// With the model's own parameters.
    pub fn is_enabled(&self, formulas: &FormulaTable) -> bool {
        self.enabled.is_none_or(|enabled| formulas.bound(enabled).constant() != Some(0.0))
    }

    /// How it stands in this step, from how it stood in the last.
    pub(super) fn judge(&self, context: &Context<'_>, before: Switch) -> Result<Switch> {
        let step = context.clock.step();
        let holds = |condition| context.holds(condition, Subject::NOBODY);
        let on_since = before.on_since.unwrap_or(step);
        let has_run = |days: FormulaId| -> Result<bool> {
            Ok(f64::from(step - on_since) >= steps_in(context.value(days, Subject::NOBODY)?, context.clock.dt()))
        };
        let is_enabled = holds(self.enabled)?;
        let mut is_spent = before.is_spent;
        let mut is_on = is_enabled && before.is_on();
        if is_enabled && !is_on {
            let starts = holds(self.start)?;
            is_spent &= starts;
            is_on = starts && !is_spent;
        }
        if is_on && self.stop.is_some() && (!before.is_on() || self.at_least.map_or(Ok(true), has_run)?) {
            is_on = !holds(self.stop)?;
        }
        if is_on && self.at_most.map_or(Ok(false), has_run)? {
            is_on = false;
            is_spent = holds(self.start)?;
        }
        Ok(Switch { is_enabled, on_since: is_on.then_some(on_since), is_spent })
    }

    pub(super) fn in_words(&self, describer: Describer<'_>) -> String {
        let wording = describer.wording;
        let switch = if self.is_enabled(wording.formulas) { "on" } else { "off, and on only" };
        let enabled = self.enabled.map(|enabled| format!("{switch} if {}: ", wording.formulas.stated(enabled).text));
        let start =
            self.start.map_or_else(|| "from the start".into(), |start| format!("once {}", wording.value(start)));
        enabled.unwrap_or_default()
            + &start
            + &wording.clause(", until", self.stop)
            + &describer.days(", for at least", self.at_least)
            + &describer.days(", for at most", self.at_most)
    }
}

impl Time {
    pub(super) fn in_words(&self) -> String {
        match self {
            Self::Morning => "before each step".into(),
            Self::AtPlaces { in_words, .. } => format!("at each {in_words}, after each outing,"),
            Self::Evening => "in each step".into(),
        }
    }
}

/// A condition; or a step's number or a date, which stands for having reached it.
fn read_moment(item: &Item, compiler: &mut Compiler<'_>) -> Result<FormulaId> {
    const EXPECTED: &str = "a step's number, a date or a condition";
    let has_reached = |step| Expr::binary(Binary::AtMost, step, Expr::Variable(Variable::Step));
    if item.is_date() {
        let step = compiler.first_step_on(item)?;
        return Ok(compiler.add(Formula {
            expr: has_reached(Expr::Constant(step)),
            text: format!("the date is {}", item.date()?),
            place: item.place.clone(),
            what: "the condition",
            need: Need::Condition,
            reading: Reading::Always,
        }));
    }
    let (mut formula, kind) = compiler.typed(item, "the condition", Need::Condition, Scope::STEP)?;
    if Type::Truth.join(&kind, &item.place)? == Type::Number {
        if formula.expr.reads(|read| !matches!(read, Variable::Parameter(_))) {
            return Err(item.expected(EXPECTED).help("compare it with something, as in \"I > 0\""));
        }
        if formula.text.contains("date(") {
            return Err(item.expected(EXPECTED).help("write the date alone: 2020-03-23"));
        }
        formula.expr = has_reached(formula.expr);
        formula.text = format!("step >= {}", formula.text);
    }
    Ok(compiler.add(formula))
}
