//! The figures of a run, and the user's formulas over them and over its counts.
//!
//! The formula compiler knows nothing of finished runs. So each figure is declared to it as a trait, and each call
//! that looks over the whole run is worked out first and replaced by one.

use crate::compiler::{Compiler, Scope, Type, bind_arguments};
use crate::error::{Error, Place, Result};
use crate::formula::{self, Expr, Field, Node, Syntax, Variable};
use crate::model::Model;
use crate::random::Key;
use crate::record::{Figures, Replicate};
use crate::scenario::Scenario;

/// A figure's name, whether it is a whole number, and how to read it.
pub type Figure = (&'static str, bool, fn(&Figures) -> f64);

/// In the order of a sweep's columns.
pub const FIGURES: [Figure; 5] = [
    ("attack_rate", false, |run| run.attack_rate),
    ("peak", true, |run| run.peak.into()),
    ("peak_step", true, |run| run.peak_step.into()),
    ("infections", true, |run| run.infections as f64),
    ("deaths", true, |run| run.deaths.into()),
];
const MOST_SLOTS: usize = 5000;

/// What a name stands for, beside those that any formula knows.
#[derive(Debug)]
enum Slot {
    Figure(usize),
    Dt,
    Day,
    Entries(usize),
    Counter(usize),
    Over(Span, Vec<Expr>),
    Measure(Expr),
}

#[derive(Clone, Copy, Debug)]
enum Span {
    Highest,
    Lowest,
    Mean,
    Total,
    FirstStep,
    AtStep,
}

const SPANS: [(&str, Span, &[&str]); 6] = [
    ("highest", Span::Highest, &["x"]),
    ("lowest", Span::Lowest, &["x"]),
    ("mean", Span::Mean, &["x"]),
    ("total", Span::Total, &["x"]),
    ("first_step", Span::FirstStep, &["condition"]),
    ("at_step", Span::AtStep, &["step", "x"]),
];

/// Compiled formulas over a finished run.
#[derive(Debug, Default)]
pub struct Measures {
    slots: Vec<Slot>,
    words: Vec<String>,
}

impl Measures {
    /// Each measure is a name and a formula, which can read the measures before it.
    pub fn compile(measures: &[(&str, &str)], scenario: &Scenario, model: &Model) -> Result<Self> {
        let mut this = Self::default();
        if measures.is_empty() {
            return Ok(this);
        }
        let mut compiler = scenario.compiler(&[])?;
        let nowhere = Place::setting("", "");
        compiler.states = model.states().iter().map(|state| state.name.clone()).collect();
        let figures = FIGURES.iter().enumerate().map(|(index, (name, ..))| (name.to_string(), Slot::Figure(index)));
        let entries =
            (0..).zip(model.states()).map(|(index, state)| (format!("new_{}", state.name), Slot::Entries(index)));
        let counters =
            (0..).zip(model.counters()).map(|(index, counter)| (counter.name.replace('-', "_"), Slot::Counter(index)));
        for (name, slot) in
            figures.chain(entries).chain(counters).chain([("dt".into(), Slot::Dt), ("day".into(), Slot::Day)])
        {
            // The user's own parameter or state of this name comes first, as in any formula.
            _ = compiler.declare(&name, "figure", &nowhere);
            this.add(&mut compiler, name, slot);
        }
        model.states().iter().for_each(|state| _ = compiler.declare(&state.name, "state", &nowhere));
        for &(name, formula) in measures {
            let place = Place::setting(name, formula);
            let mut node = formula::parse(formula, &place)?;
            this.lift(&mut node, &mut compiler)?;
            let expr = compile(&node, &mut compiler)?;
            compiler.declare(name, "measure", &place.with_span(0..name.len()))?;
            this.add(&mut compiler, name.to_owned(), Slot::Measure(expr));
            if this.slots.len() > MOST_SLOTS {
                return Err(Error::bad_input("these measures have too many parts"));
            }
        }
        compiler.check_compared_words()?;
        Ok(Self { words: compiler.words, ..this })
    }

    fn add(&mut self, compiler: &mut Compiler<'_>, name: String, slot: Slot) {
        compiler.traits.push((name, Type::Number));
        self.slots.push(slot);
    }

    /// Replaces each call that looks over the whole run with a name, from the inside out.
    fn lift(&mut self, node: &mut Node, compiler: &mut Compiler<'_>) -> Result<()> {
        match &mut node.syntax {
            Syntax::Prefix(_, inner) => self.lift(inner, compiler),
            Syntax::Infix(_, sides) => sides.iter_mut().try_for_each(|side| self.lift(side, compiler)),
            Syntax::Call(name, arguments) => {
                arguments.iter_mut().try_for_each(|argument| self.lift(&mut argument.value, compiler))?;
                if matches!((name.as_str(), arguments.len()), ("max" | "min" | "sum", 1)) {
                    let help = "over the steps of a run, write highest(x), lowest(x) or total(x)";
                    return Err(node.place.error(format!("`{name}` does not look over a run")).help(help));
                }
                let Some(&(_, span, names)) = SPANS.iter().find(|(known, ..)| known == name) else { return Ok(()) };
                let bound =
                    bind_arguments(arguments, names).and_then(|bound| bound.into_iter().collect::<Option<Vec<_>>>());
                let misfit = || node.place.error(format!("these arguments do not fit `{name}`"));
                let bound = bound.ok_or_else(|| misfit().help(format!("write {name}({})", names.join(", "))))?;
                let parts = bound.into_iter().map(|part| compile(part, compiler)).collect::<Result<_>>()?;
                let stand_in = format!("#{}", self.slots.len());
                self.add(compiler, stand_in.clone(), Slot::Over(span, parts));
                node.syntax = Syntax::Name(stand_in);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The value of each measure in this run.
    pub fn values(&self, model: &Model, run: &Replicate) -> Vec<f64> {
        let mut values = Vec::new();
        let mut reading = Reading { measures: self, model, run, known: Vec::with_capacity(self.slots.len()) };
        let steps = 0..run.counts.len() / model.states().len();
        for slot in &self.slots {
            let value = match slot {
                Slot::Figure(index) => FIGURES[*index].2(&run.figures),
                Slot::Dt => model.dt(),
                Slot::Day | Slot::Entries(_) | Slot::Counter(_) => f64::NAN,
                Slot::Over(span, parts) => reading.over(*span, parts, steps.clone()),
                Slot::Measure(expr) => reading.at(steps.end - 1, expr),
            };
            values.extend(matches!(slot, Slot::Measure(_)).then_some(value));
            reading.known.push(value);
        }
        values
    }
}

fn compile(node: &Node, compiler: &mut Compiler<'_>) -> Result<Expr> {
    let expr = compiler.number(node, Scope::AGENT)?;
    if expr.reads(|read| matches!(read, Variable::Agent(_, field) if !matches!(field, Field::Trait(_)))) {
        return Err(node.place.error("a measure is of a whole run, so it cannot read one agent's values"));
    }
    Ok(expr)
}

struct Reading<'a> {
    measures: &'a Measures,
    model: &'a Model,
    run: &'a Replicate,
    /// The values of the slots so far.
    known: Vec<f64>,
}

impl Reading<'_> {
    fn at(&self, step: usize, expr: &Expr) -> f64 {
        let states = self.model.states();
        let start = step * states.len();
        let read = |variable| match variable {
            Variable::Parameter(index) => self.model.parameters()[usize::from(index)].number(&self.measures.words),
            Variable::Step => step as f64,
            Variable::Count(state) => self.run.counts[start + usize::from(state)].into(),
            Variable::Living => {
                let living = states.iter().zip(&self.run.counts[start..]).filter(|(state, _)| !state.dead);
                living.map(|(_, &count)| f64::from(count)).sum()
            }
            Variable::Agent(_, Field::Trait(slot)) => match self.measures.slots[usize::from(slot)] {
                Slot::Day => step as f64 * self.model.dt(),
                Slot::Entries(state) => self.run.entries[start + state].into(),
                Slot::Counter(index) => self.run.counters[step * self.model.counters().len() + index].into(),
                _ => self.known[usize::from(slot)],
            },
            _ => f64::NAN,
        };
        expr.evaluate(&read, Key::default())
    }

    fn over(&self, span: Span, parts: &[Expr], steps: std::ops::Range<usize>) -> f64 {
        use formula::Binary::{Max, Min};
        let mut values = steps.clone().map(|step| self.at(step, &parts[0]));
        match span {
            Span::Highest => values.fold(f64::NEG_INFINITY, |most, value| Max.apply(most, value)),
            Span::Lowest => values.fold(f64::INFINITY, |least, value| Min.apply(least, value)),
            Span::Total => values.sum(),
            Span::Mean => values.sum::<f64>() / steps.len() as f64,
            Span::FirstStep => {
                values.position(|value| value != 0.0 && !value.is_nan()).map_or(f64::NAN, |step| step as f64)
            }
            Span::AtStep => match self.at(steps.end - 1, &parts[0]) {
                step if step >= 0.0 && step.fract() == 0.0 && steps.contains(&(step as usize)) => {
                    self.at(step as usize, &parts[1])
                }
                _ => f64::NAN,
            },
        }
    }
}
