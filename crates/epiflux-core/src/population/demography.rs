//! How the population changes: births, natural deaths and ageing.

use super::spec::DeathsSpec;
use super::traits::find_trait;
use super::{Assignment, PopulationSpec, read_assignments};
use crate::compiler::{Compiler, Formula, FormulaId, Need, Reading, Scope, Type, Wording};
use crate::error::Result;
use crate::formula::{Expr, Field, Variable};
use crate::random::Salt;
use crate::spec::Text;

#[derive(Debug)]
pub(crate) struct Demography {
    /// For each living agent in each step.
    pub births: Option<FormulaId>,
    /// The traits in which a newborn differs from those who were there at the start.
    pub newborn: Vec<Assignment>,
    /// The chance in each step, and the state that it leads to.
    pub deaths: Option<(FormulaId, u8)>,
    /// The trait that holds the age in years.
    pub ageing: Option<usize>,
}

impl Demography {
    /// `is_dead` has a flag for each state.
    pub fn read(spec: &PopulationSpec, is_dead: &[bool], compiler: &mut Compiler<'_>) -> Result<Self> {
        if spec.births.is_none() {
            spec.section.forbid(&["newborn"], "without `births`")?;
        }
        let what = "the number of births for each agent";
        let births = compiler.optional(spec.births.as_deref(), what, Need::Chance, Scope::AGENT)?;
        let mut newborn = read_assignments(&spec.newborn, Salt::of("newborn"), Scope::NEWBORN, compiler)?;
        let deaths = spec.deaths.as_ref().map(|deaths| read_deaths(deaths, is_dead, compiler)).transpose()?;
        check_order(&newborn, compiler)?;
        let ageing = spec.ageing.as_ref().map(|name| read_ageing(name, &mut newborn, compiler)).transpose()?;
        Ok(Self { births, newborn, deaths, ageing })
    }

    pub fn in_words(&self, wording: Wording<'_>) -> Vec<String> {
        let labels = wording.labels;
        let mut lines = Vec::new();
        if let Some(births) = self.births {
            lines.push(format!(
                "{} are born in {} for each living agent, each step",
                wording.value(births),
                labels.state(0)
            ));
            lines.extend(self.newborn.iter().map(|set| format!("each birth {}", set.in_words(wording))));
        }
        if let Some((chance, state)) = self.deaths {
            lines.push(format!(
                "the living go to {} with chance {} each step",
                labels.state(state),
                wording.value(chance)
            ));
        }
        lines.extend(self.ageing.map(|age| format!("{} grows by 1 each year", labels.trait_name(age))));
        lines
    }
}

/// The trait that grows. A newborn has 0 of it, unless `newborn` says otherwise.
fn read_ageing(name: &Text, newborn: &mut Vec<Assignment>, compiler: &mut Compiler<'_>) -> Result<usize> {
    let index = find_trait(name.as_str(), &name.place, compiler)?;
    if compiler.traits[index].1 != Type::Number {
        return Err(name.expected("the name of a trait that holds an age in years"));
    }
    if newborn.iter().all(|each| each.index != index) {
        let formula = compiler.add(Formula {
            expr: Expr::Constant(0.0),
            text: "0".into(),
            place: name.place.clone(),
            what: "the age",
            need: Need::Finite,
            reading: Reading::Always,
        });
        newborn.push(Assignment { index, formula, salt: Salt::of("newborn") });
    }
    Ok(index)
}

/// A newborn's traits are made one by one, in the order in which they are declared.
fn check_order(newborn: &[Assignment], compiler: &Compiler<'_>) -> Result<()> {
    for each in newborn {
        let formula = compiler.stated(each.formula);
        let is_unmade =
            |read| matches!(read, Variable::Agent(_, Field::Trait(index)) if usize::from(index) >= each.index);
        if formula.expr.reads(is_unmade) {
            let error = formula.place.error("this reads a trait that the newborn does not yet have");
            return Err(error.help("a trait can read only the traits declared above it"));
        }
    }
    Ok(())
}

fn read_deaths(spec: &DeathsSpec, is_dead: &[bool], compiler: &mut Compiler<'_>) -> Result<(FormulaId, u8)> {
    let state = compiler.state(spec.to.as_str(), &spec.to.place)?;
    if !is_dead[usize::from(state)] {
        let error = spec.to.place.error(format!("`{}` is not a dead state", spec.to.as_str()));
        return Err(error.help("list it in `dead` under [disease]"));
    }
    Ok((compiler.formula(&spec.chance, "the chance", Need::Chance, Scope::AGENT)?, state))
}
