//! Reads when a policy is on, and where in a step it acts.

use crate::compiler::{Compiler, Formula, FormulaId, Need, Scope, Type};
use crate::error::Result;
use crate::formula::{Binary, Expr, Variable};
use crate::spec::{Item, Section};

/// Where in a step a policy acts on its agents.
#[derive(Debug)]
pub(crate) enum Time {
    Morning,
    /// After the contacts of each outing, on the group at each place of some types.
    AtPlaces {
        types: Vec<bool>,
        in_words: String,
    },
    Evening,
}

pub(super) fn read_time(policy: &Section, compiler: &mut Compiler<'_>) -> Result<Option<Time>> {
    let read = |(key, item)| match key {
        "places" => compiler.place_types(item).map(|(types, in_words)| Time::AtPlaces { types, in_words }),
        _ if compiler.option(item, "time", &[("morning", true), ("evening", false)])? => Ok(Time::Morning),
        _ => Ok(Time::Evening),
    };
    policy.one_key(&["time", "places"])?.map(read).transpose()
}

/// It reads the parameters alone, and is live, so that a changed parameter can switch a policy on during a run.
pub(super) fn read_enabled(policy: &Section, compiler: &mut Compiler<'_>) -> Result<Option<FormulaId>> {
    let enabled = compiler.optional(policy.get("enabled"), "the condition", Need::Condition, Scope::SETUP)?;
    Ok(enabled.inspect(|id| compiler.formulas[id.0 as usize].live = true))
}

/// A condition; or a step's number or a date, which stands for having reached it.
pub(super) fn read_moment(item: &Item, compiler: &mut Compiler<'_>) -> Result<FormulaId> {
    if item.is_date() {
        let step = compiler.first_step_on(item)?;
        return Ok(compiler.add(Formula {
            expr: Expr::binary(Binary::AtMost, Expr::Constant(step), Expr::Variable(Variable::Step)),
            text: format!("the date is {}", item.date()?),
            place: item.place.clone(),
            what: "the condition",
            need: Need::Condition,
            live: true,
        }));
    }
    let (mut formula, kind) = compiler.typed(item, "the condition", Need::Condition, Scope::STEP)?;
    if Type::Truth.join(&kind, &item.place)? == Type::Number {
        if formula.expr.reads(|read| !matches!(read, Variable::Parameter(_))) {
            return Err(item
                .expected("a step's number, a date or a condition")
                .help("compare it with something, as in \"I > 0\""));
        }
        if formula.text.contains("date(") {
            return Err(item
                .expected("a step's number, a date or a condition")
                .help("write the date alone: 2020-03-23"));
        }
        formula.expr = Expr::binary(Binary::AtMost, formula.expr, Expr::Variable(Variable::Step));
        formula.text = format!("step >= {}", formula.text);
    }
    Ok(compiler.add(formula))
}
