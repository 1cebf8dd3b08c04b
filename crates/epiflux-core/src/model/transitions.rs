//! Reads `[[transitions]]`: the routes of infection, and every other way out of a state.

use super::population::{Assignment, read_assignments};
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::{Place, Result};
use crate::formula::{Field, Party, Variable};
use crate::limits;
use crate::random::Salt;
use crate::spec::{Item, Section, Value};

const KEYS: [&str; 10] =
    ["from", "to", "caught_from", "susceptibility", "infectiousness", "chance", "rate", "after", "when", "set"];

/// What a transition does once it fires.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The states that it leads to, each with its chance. One with none takes the rest, and comes last.
    pub branches: Vec<(u8, Option<FormulaId>)>,
    pub assignments: Vec<Assignment>,
    pub salt: Salt,
    pub place: Place,
}

impl Outcome {
    /// Whether it leads to one state and changes nothing else.
    pub fn is_plain(&self) -> bool {
        matches!(self.branches[..], [(_, None)]) && self.assignments.is_empty()
    }

    pub fn formulas(&self) -> impl Iterator<Item = FormulaId> {
        self.branches.iter().filter_map(|branch| branch.1).chain(self.assignments.iter().map(|each| each.formula))
    }

    pub fn targets(&self) -> impl Iterator<Item = u8> + Clone {
        self.branches.iter().map(|(state, _)| *state)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    Chance,
    Rate,
    After,
}

/// A way out of one state that needs no contact.
#[derive(Clone, Debug)]
pub(crate) struct Exit {
    pub from: u8,
    pub timing: Timing,
    /// The chance, the rate or the days. With none, it fires as soon as its condition holds.
    pub amount: Option<FormulaId>,
    pub when: Option<FormulaId>,
    pub salt: Salt,
    pub outcome: Outcome,
}

/// How an agent in one state is infected by an agent in another.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub from: u8,
    pub source: u8,
    pub when: Option<FormulaId>,
    pub susceptibility: Option<FormulaId>,
    pub infectiousness: Option<FormulaId>,
    pub outcome: Outcome,
}

/// A transition with several `from` or `caught_from` states stands here once for each.
#[derive(Default)]
pub(super) struct Transitions {
    pub exits: Vec<Exit>,
    pub routes: Vec<Route>,
}

impl Transitions {
    /// Each with the state that it leaves.
    pub fn outcomes(&self) -> impl Iterator<Item = (u8, &Outcome)> {
        let of_routes = self.routes.iter().map(|route| (route.from, &route.outcome));
        of_routes.chain(self.exits.iter().map(|exit| (exit.from, &exit.outcome)))
    }
}

pub(super) fn read(top: &Section, compiler: &mut Compiler<'_>) -> Result<Transitions> {
    let mut all = Transitions::default();
    let mut names: Vec<(u8, Salt)> = Vec::new();
    for item in top.get("transitions").map_or(&[][..], Item::list) {
        let section = &item.section("a transition", &KEYS)?;
        let from_item = section.require("from", "from = \"S\"")?;
        let to = section.require("to", "to = \"I\"")?;
        let trigger = section.one_key(&["caught_from", "chance", "rate", "after"]).map_err(|error| {
            match section.get("caught_from") {
                Some(_) => error.help(
                    "an infection takes its chance from the layer under [contacts]; to scale it, use `susceptibility`",
                ),
                None => error,
            }
        })?;
        if trigger.is_none() && section.get("when").is_none() {
            let help = "add `caught_from`, `chance`, `rate`, `after` or `when`";
            return Err(item.place.error("this transition does not say what sets it off").help(help));
        }
        let scope = if matches!(trigger, Some(("caught_from", _))) { Scope::CAUGHT } else { Scope::AGENT };
        let branches = read_branches(to, scope, compiler)?;
        let mut targets: Vec<&str> =
            branches.iter().map(|(state, _)| compiler.states[usize::from(*state)].as_str()).collect();
        targets.sort_unstable();
        let name =
            targets.iter().fold(Salt::of(trigger.map_or("chance", |(key, _)| key)), |salt, target| salt.and(target));
        let when = compiler.optional(section.get("when"), "the condition", Need::Condition, scope)?;
        for from in at_least_one(from_item, compiler)? {
            if branches.iter().any(|(state, _)| *state == from) {
                let message = format!("this transition leads from {0} to {0}", compiler.states[usize::from(from)]);
                return Err(to
                    .place
                    .error(message)
                    .help("a transition changes the state; to change traits alone, use a policy"));
            }
            let salt = name.numbered(names.iter().filter(|&&earlier| earlier == (from, name)).count());
            names.push((from, name));
            let assignments = read_assignments(section, "set", salt, scope, compiler)?;
            let outcome =
                Outcome { branches: branches.clone(), assignments, salt: salt.and("branch"), place: to.place.clone() };
            let when = in_state(when, Party::Own, from, compiler);
            if let Some(("caught_from", sources)) = trigger {
                for source in at_least_one(sources, compiler)? {
                    let susceptibility =
                        factor(section.get("susceptibility"), "the susceptibility", scope, from, compiler)?;
                    let infectiousness =
                        factor(section.get("infectiousness"), "the infectiousness", Scope::SOURCE, source, compiler)?;
                    all.routes.push(Route {
                        from,
                        source,
                        when,
                        susceptibility,
                        infectiousness,
                        outcome: outcome.clone(),
                    });
                }
            } else {
                section.forbid(&["susceptibility", "infectiousness"], "without `caught_from`")?;
                let (timing, what, need, scope) = match trigger {
                    Some(("rate", _)) => (Timing::Rate, "the rate", Need::NotNegative, Scope::AGENT),
                    Some(("after", _)) => {
                        (Timing::After, "the number of days", Need::Amount, Scope::AGENT.with_draws())
                    }
                    _ => (Timing::Chance, "the chance", Need::Chance, Scope::AGENT),
                };
                let amount = compiler.optional(trigger.map(|(_, item)| item), what, need, scope)?;
                all.exits.push(Exit {
                    from,
                    timing,
                    amount: in_state(amount, Party::Own, from, compiler),
                    when,
                    salt,
                    outcome,
                });
            }
            if all.exits.len() + all.routes.len() > limits::ENTRIES {
                return Err(item.place.error(format!("there are more than {} transitions", limits::ENTRIES)));
            }
        }
    }
    Ok(all)
}

fn at_least_one(item: &Item, compiler: &Compiler<'_>) -> Result<Vec<u8>> {
    Some(compiler.state_list(item)?)
        .filter(|states| !states.is_empty())
        .ok_or_else(|| item.expected("at least one state"))
}

fn factor(
    item: Option<&Item>,
    what: &'static str,
    scope: Scope,
    state: u8,
    compiler: &mut Compiler<'_>,
) -> Result<Option<FormulaId>> {
    let formula = compiler.optional(item, what, Need::NotNegative, scope)?;
    Ok(in_state(formula, scope.agent.unwrap_or(Party::Own), state, compiler))
}

/// The formula for a party that is known to be in this state. Often it is then a constant.
fn in_state(id: Option<FormulaId>, party: Party, state: u8, compiler: &mut Compiler<'_>) -> Option<FormulaId> {
    let variable = Variable::Agent(party, Field::State);
    let mut formula = compiler.formulas[id?.0 as usize].clone();
    if !formula.expr.reads(|read| read == variable) {
        return id;
    }
    formula.expr = formula.expr.fold(&|read| (read == variable).then_some(state.into()));
    Some(compiler.add(formula))
}

fn read_branches(to: &Item, scope: Scope, compiler: &mut Compiler<'_>) -> Result<Vec<(u8, Option<FormulaId>)>> {
    let entries = match &to.value {
        Value::Text(name) => return Ok(vec![(compiler.state(name, &to.place)?, None)]),
        Value::Table(entries) if !entries.is_empty() => entries,
        _ => {
            return Err(to
                .expected("a state, or states with their chances")
                .help("write to = \"R\" or to = { D = 0.01, R = \"rest\" }"));
        }
    };
    let (mut branches, mut rest) = (Vec::new(), None);
    for entry in entries.iter() {
        let state = compiler.state(&entry.key, &entry.key_place)?;
        if entry.item.text().ok() != Some("rest") {
            branches
                .push((state, Some(compiler.formula(&entry.item, "the chance of this branch", Need::Chance, scope)?)));
        } else if rest.replace((state, None)).is_some() {
            return Err(entry.item.place.error("two branches take the rest").help("give one of them a chance"));
        }
    }
    branches.extend(rest);
    Ok(branches)
}

/// What is wrong with branches whose stated chances add up to `total`, if anything.
pub(crate) fn branch_fault(outcome: &Outcome, total: f64) -> Option<crate::Error> {
    const SLACK: f64 = 1e-6;
    let has_rest = outcome.branches.last().is_some_and(|(_, chance)| chance.is_none());
    (total > 1.0 + SLACK || (!has_rest && total < 1.0 - SLACK)).then(|| {
        let error =
            outcome.place.error(format!("the chances of these branches add up to {}", (total * 1e9).round() / 1e9));
        error.help("they must add up to 1; one of them can be \"rest\"")
    })
}
