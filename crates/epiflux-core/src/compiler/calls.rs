//! Compiles the calls in a formula: functions, distributions and tables.

use super::calendar::day_number;
use super::{Compiler, Scope, Type};
use crate::error::{Place, Result};
use crate::formula::{Argument, Binary, Expr, Label, Node, Syntax, Unary};
use crate::random::{FORMS, Salt};
use crate::spec::parse_date;

const FUNCTIONS: [&str; 8] = ["if", "min", "max", "clamp", "share_of", "table", "draw", "date"];

/// The arguments in the order of `names`, given by position or by name. `None` if they do not fit.
pub(crate) fn bind_arguments<'a>(arguments: &'a [Argument], names: &[&str]) -> Option<Vec<Option<&'a Node>>> {
    let mut bound = vec![None; names.len()];
    for (position, argument) in arguments.iter().enumerate() {
        let index = match &argument.label {
            Label::None => position,
            Label::Name(name) => names.iter().position(|known| known == name)?,
            Label::Outcome(_) => return None,
        };
        if bound.get_mut(index)?.replace(&argument.value).is_some() {
            return None;
        }
    }
    Some(bound)
}

impl Compiler<'_> {
    pub(super) fn call(
        &mut self,
        name: &str,
        arguments: &[Argument],
        place: &Place,
        scope: Scope,
    ) -> Result<(Expr, Type)> {
        let wrong = |usage: &str| {
            place.error(format!("these arguments do not fit `{name}`")).help(format!("write {name}({usage})"))
        };
        let bind = |names: &[&str]| -> Result<Vec<&Node>> {
            bind_arguments(arguments, names)
                .and_then(|bound| bound.into_iter().collect())
                .ok_or_else(|| wrong(&names.join(", ")))
        };
        if self.is_table(name) {
            return Ok((self.look_up(name, bind(&["key"])?[0], place, scope)?, Type::Number));
        }
        if let Some((_, operator)) = Unary::FUNCTIONS.iter().find(|(known, _)| *known == name) {
            return Ok((Expr::Unary(*operator, Box::new(self.number(bind(&["x"])?[0], scope)?)), Type::Number));
        }
        let expr = match name {
            "if" => {
                let parts = bind(&["condition", "then", "otherwise"])?;
                let condition = self.number(parts[0], scope)?;
                let (then, kind) = self.node(parts[1], scope)?;
                let (otherwise, other_kind) = self.node(parts[2], scope)?;
                return Ok((
                    Expr::If(Box::new([condition, then, otherwise])),
                    kind.join(&other_kind, &parts[2].place)?,
                ));
            }
            "min" | "max" => {
                if arguments.len() < 2 || arguments.iter().any(|argument| !matches!(argument.label, Label::None)) {
                    return Err(wrong("a, b, ..."));
                }
                let operator = if name == "min" { Binary::Min } else { Binary::Max };
                let first = self.number(&arguments[0].value, scope)?;
                arguments[1..].iter().try_fold(first, |so_far, next| {
                    self.number(&next.value, scope).map(|next| Expr::binary(operator, so_far, next))
                })?
            }
            "clamp" => {
                let parts = bind(&["x", "low", "high"])?;
                let raised = Expr::binary(Binary::Max, self.number(parts[0], scope)?, self.number(parts[1], scope)?);
                Expr::binary(Binary::Min, raised, self.number(parts[2], scope)?)
            }
            "share_of" => {
                let parts = bind(&["share", "total"])?;
                Expr::binary(Binary::ShareOf, self.number(parts[0], scope)?, self.number(parts[1], scope)?)
            }
            "table" => return self.table(arguments, place, scope),
            "draw" => {
                let bound = bind_arguments(arguments, &["table", "up_to"]).unwrap_or_default();
                let [Some(table), up_to] = bound[..] else { return Err(wrong("table, up_to = …")) };
                let salt = self.next_draw("draw", place, scope)?;
                return self.draw_from(table, up_to, salt);
            }
            "date" => match bind(&["day"])?[0] {
                Node { syntax: Syntax::Word(text), place, .. } => Expr::Constant(day_number(parse_date(text, place)?)),
                _ => return Err(wrong("'2020-03-01'")),
            },
            "log" => return Err(place.error("`log` could mean two things").help("write ln(x) or log10(x)")),
            _ => return self.distribution(name, arguments, place, scope),
        };
        Ok((expr, Type::Number))
    }

    /// Each draw in a formula is a decision of its own.
    fn next_draw(&mut self, name: &'static str, place: &Place, scope: Scope) -> Result<Salt> {
        if !scope.draws {
            return Err(place.error(format!("`{name}` draws a random number, which cannot be done here")).help(
                "draws belong in traits, `after`, `set` and `meetings`; for a value of each agent's own, \
                 draw a trait and use its name",
            ));
        }
        self.draws.push(name);
        Ok(Salt::of(name).numbered(self.draws.iter().filter(|earlier| **earlier == name).count()))
    }

    fn distribution(
        &mut self,
        name: &str,
        arguments: &[Argument],
        place: &Place,
        scope: Scope,
    ) -> Result<(Expr, Type)> {
        let forms: Vec<_> = FORMS.iter().filter(|form| form.name == name).collect();
        if forms.is_empty() {
            let mut known: Vec<&str> = FORMS.iter().map(|form| form.name).collect();
            known.dedup();
            known.extend(FUNCTIONS.into_iter().chain(Unary::FUNCTIONS.map(|(name, _)| name)));
            known.extend(self.table_names());
            return Err(place.error(format!("there is no function `{name}`")).suggest(name, known));
        }
        let all_named = arguments.iter().all(|argument| matches!(argument.label, Label::Name(_)));
        for &form in forms.iter().filter(|form| form.positional || all_named) {
            let bound = bind_arguments(arguments, form.arguments)
                .and_then(|bound| bound.into_iter().collect::<Option<Vec<_>>>());
            let Some(bound) = bound else { continue };
            let salt = self.next_draw(form.name, place, scope)?;
            let first = self.number(bound[0], scope)?;
            let second = bound.get(1).map_or(Ok(Expr::Constant(0.0)), |node| self.number(node, scope))?;
            let kind = if name == "bernoulli" { Type::Truth } else { Type::Number };
            return Ok((Expr::Draw(form, Box::new([first, second]), salt), kind));
        }
        let usages: Vec<String> =
            forms.iter().map(|form| format!("{name}({} = …)", form.arguments.join(" = …, "))).collect();
        let problem = if all_named || forms[0].positional { "do not fit" } else { "need their names for" };
        Err(place.error(format!("these arguments {problem} `{name}`")).help(format!("write {}", usages.join(" or "))))
    }

    fn table(&mut self, arguments: &[Argument], place: &Place, scope: Scope) -> Result<(Expr, Type)> {
        let wrong = |place: &Place| {
            place
                .error("a table lists outcome: weight")
                .help("write table(1: 0.3, 2: 0.7) or table('low': 9, 'high': 1)")
        };
        let salt = self.next_draw("table", place, scope)?;
        let mut rows = Vec::new();
        let mut kind = None::<Type>;
        for argument in arguments {
            let Label::Outcome(outcome) = &argument.label else { return Err(wrong(&argument.value.place)) };
            let (value, own_kind) = self.node(outcome, scope)?;
            kind = Some(kind.map_or(Ok(own_kind.clone()), |so_far| so_far.join(&own_kind, &outcome.place))?);
            rows.push([value, self.number(&argument.value, scope)?]);
        }
        Ok((Expr::Table(rows.into(), salt), kind.ok_or_else(|| wrong(place))?))
    }
}
