//! Compiles `[[transitions]]`: the infections, and the spontaneous transitions, which need no contact.

use super::TransitionSpec;
use super::spec::BranchesSpec;
use crate::compiler::{Compiler, Formula, FormulaId, FormulaTable, Need, Scope, Wording};
use crate::error::{Error, Place, Result};
use crate::formula::{Field, Party, Variable};
use crate::limits;
use crate::population::{Assignment, read_assignments};
use crate::random::Salt;
use crate::spec::{Item, Names, OrTable};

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

    /// The first formula of its branches and its `set` that reads the infector.
    pub fn reads_source<'a>(&self, formulas: &'a FormulaTable) -> Option<&'a Formula> {
        let mut own = self.formulas().map(|id| formulas.stated(id));
        own.find(|formula| formula.expr.reads(|read| matches!(read, Variable::Agent(Party::Source, _))))
    }

    /// With the source's state filled in. That is the state in which it infected, even if it has since been infected too.
    fn caught_from(&self, source: u8, compiler: &mut Compiler<'_>) -> Self {
        let mut own = self.clone();
        let chances = own.branches.iter_mut().filter_map(|(_, chance)| chance.as_mut());
        for formula in chances.chain(own.assignments.iter_mut().map(|each| &mut each.formula)) {
            *formula = in_state(Some(*formula), Party::Source, source, compiler).unwrap_or(*formula);
        }
        own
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

/// A transition that needs no contact.
#[derive(Clone, Debug)]
pub(crate) struct SpontaneousTransition {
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
pub(crate) struct InfectionTransition {
    pub from: u8,
    pub source: u8,
    pub when: Option<FormulaId>,
    pub susceptibility: Option<FormulaId>,
    pub infectiousness: Option<FormulaId>,
    pub outcome: Outcome,
}

/// A transition with several `from` or `caught_from` states stands here once for each.
#[derive(Default)]
pub(crate) struct Transitions {
    pub spontaneous: Vec<SpontaneousTransition>,
    pub infections: Vec<InfectionTransition>,
}

impl Transitions {
    pub fn read(specs: &[TransitionSpec], compiler: &mut Compiler<'_>) -> Result<Self> {
        let mut all = Self::default();
        let mut names = Vec::new();
        for spec in specs {
            all.add(spec, &mut names, compiler)?;
        }
        Ok(all)
    }

    /// Each with the state that it leaves.
    pub fn outcomes(&self) -> impl Iterator<Item = (u8, &Outcome)> {
        let of_infections = self.infections.iter().map(|each| (each.from, &each.outcome));
        of_infections.chain(self.spontaneous.iter().map(|each| (each.from, &each.outcome)))
    }

    pub(super) fn transmits(&self, state: u8) -> bool {
        self.infections.iter().any(|infection| infection.source == state)
    }

    pub(super) fn is_susceptible(&self, state: u8) -> bool {
        self.infections.iter().any(|infection| infection.from == state)
    }

    /// A transition's draws are named for its trigger and its targets, so that adding another changes none of them.
    /// `names` holds those so far, each with the state that it leaves.
    fn add(&mut self, spec: &TransitionSpec, names: &mut Vec<(u8, Salt)>, compiler: &mut Compiler<'_>) -> Result<()> {
        let trigger = trigger_key(spec)?;
        let scope = if spec.caught_from.is_some() { Scope::CAUGHT } else { Scope::AGENT };
        let branches = read_branches(&spec.to, scope, compiler)?;
        let mut targets: Vec<&str> =
            branches.iter().map(|(state, _)| compiler.states[usize::from(*state)].as_str()).collect();
        targets.sort_unstable();
        let name = targets.iter().fold(Salt::of(trigger), |salt, target| salt.and(target));
        let when = compiler.optional(spec.when.as_deref(), "the condition", Need::Condition, scope)?;
        for from in at_least_one(&spec.from, compiler)? {
            if branches.iter().any(|(state, _)| *state == from) {
                let message = format!("this transition leads from {0} to {0}", compiler.states[usize::from(from)]);
                let help = "a transition changes the state; to change traits alone, use a policy";
                return Err(spec.to.place.error(message).help(help));
            }
            let salt = name.numbered(names.iter().filter(|&&earlier| earlier == (from, name)).count());
            names.push((from, name));
            let outcome = Outcome {
                branches: branches.clone(),
                assignments: read_assignments(&spec.set, salt, scope, compiler)?,
                salt: salt.and("branch"),
                place: spec.to.place.clone(),
            };
            let when = in_state(when, Party::Own, from, compiler);
            if let Some(sources) = &spec.caught_from {
                for source in at_least_one(sources, compiler)? {
                    let susceptibility = spec.susceptibility.as_deref();
                    let infectiousness = spec.infectiousness.as_deref();
                    self.infections.push(InfectionTransition {
                        from,
                        source,
                        when: in_state(when, Party::Source, source, compiler),
                        susceptibility: factor(susceptibility, "the susceptibility", scope, from, compiler)?,
                        infectiousness: factor(infectiousness, "the infectiousness", Scope::SOURCE, source, compiler)?,
                        outcome: outcome.caught_from(source, compiler),
                    });
                }
            } else {
                spec.section.forbid(&["susceptibility", "infectiousness"], "without `caught_from`")?;
                let (timing, amount) = read_timing(spec, compiler)?;
                let amount = in_state(amount, Party::Own, from, compiler);
                self.spontaneous.push(SpontaneousTransition { from, timing, amount, when, salt, outcome });
            }
            if self.spontaneous.len() + self.infections.len() > limits::ENTRIES {
                return Err(spec.section.place.error(format!("there are more than {} transitions", limits::ENTRIES)));
            }
        }
        Ok(())
    }
}

/// The one key that sets a transition off. A condition alone counts as a chance of 1.
fn trigger_key(spec: &TransitionSpec) -> Result<&str> {
    const OF_LAYER: &str =
        "an infection takes its chance from the layer under [contacts]; to scale it, use `susceptibility`";
    match spec.section.one_key(&["caught_from", "chance", "rate", "after"]) {
        Ok(Some((key, _))) => Ok(key),
        Ok(None) if spec.when.is_some() => Ok("chance"),
        Ok(None) => {
            let error = spec.section.place.error("this transition does not say what sets it off");
            Err(error.help("add `caught_from`, `chance`, `rate`, `after` or `when`"))
        }
        Err(error) if spec.caught_from.is_some() => Err(error.help(OF_LAYER)),
        Err(error) => Err(error),
    }
}

fn read_timing(spec: &TransitionSpec, compiler: &mut Compiler<'_>) -> Result<(Timing, Option<FormulaId>)> {
    if let Some(rate) = &spec.rate {
        return Ok((Timing::Rate, Some(compiler.formula(rate, "the rate", Need::NotNegative, Scope::AGENT)?)));
    }
    if let Some(days) = &spec.after {
        let days = compiler.formula(days, "the number of days", Need::Amount, Scope::DURATION)?;
        return Ok((Timing::After, Some(days)));
    }
    Ok((Timing::Chance, compiler.optional(spec.chance.as_deref(), "the chance", Need::Chance, Scope::AGENT)?))
}

fn at_least_one(names: &Names, compiler: &Compiler<'_>) -> Result<Vec<u8>> {
    if names.values.is_empty() { Err(names.expected("at least one state")) } else { compiler.state_list(names) }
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
    let mut formula = compiler.stated(id?).clone();
    if !formula.expr.reads(|read| read == variable) {
        return id;
    }
    formula.expr = formula.expr.fold(&|read| (read == variable).then_some(state.into()));
    Some(compiler.add(formula))
}

fn read_branches(to: &BranchesSpec, scope: Scope, compiler: &mut Compiler<'_>) -> Result<Vec<(u8, Option<FormulaId>)>> {
    let entries = match &to.states {
        OrTable::Plain(name) => return Ok(vec![(compiler.state(name.as_str(), &name.place)?, None)]),
        OrTable::Table(entries) => entries,
    };
    let mut branches = Vec::new();
    let mut rest = None;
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
pub(crate) fn branch_fault(outcome: &Outcome, total: f64) -> Option<Error> {
    const SLACK: f64 = 1e-6;
    let has_rest = outcome.branches.last().is_some_and(|(_, chance)| chance.is_none());
    (total > 1.0 + SLACK || (!has_rest && total < 1.0 - SLACK)).then(|| {
        let error =
            outcome.place.error(format!("the chances of these branches add up to {}", (total * 1e9).round() / 1e9));
        error.help("they must add up to 1; one of them can be \"rest\"")
    })
}

/// The error for rates that add up to `total` a day, under the sampled order. `transition` is the first of them.
pub(crate) fn rates_too_fast(transition: &SpontaneousTransition, total: f64, wording: Wording<'_>) -> Error {
    let state = wording.labels.state(transition.from);
    let message =
        format!("the rates out of {state} add up to {total} a day, more than one change for each of an agent's turns");
    let place = transition.amount.map_or(&transition.outcome.place, |rate| &wording.formulas.stated(rate).place);
    place.error(message).help(format!("under the sampled order, make `dt` at most {}", 1.0 / total))
}
