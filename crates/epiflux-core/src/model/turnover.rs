//! Reads how the population changes: births, natural deaths and ageing.

use super::population::{Assignment, find_trait, read_assignments, section};
use super::{Layer, StateInfo};
use crate::compiler::{Compiler, Formula, FormulaId, Need, Scope, Type};
use crate::contacts::Shape;
use crate::error::Result;
use crate::formula::{Expr, Field, Variable};
use crate::random::Salt;
use crate::spec::{Item, Section};

#[derive(Debug, Default)]
pub(crate) struct Turnover {
    /// For each living agent in each step.
    pub births: Option<FormulaId>,
    /// The traits in which a newborn differs from those who were there at the start.
    pub newborn: Vec<Assignment>,
    /// The chance in each step, and the state that it leads to.
    pub deaths: Option<(FormulaId, u8)>,
    /// The trait that holds the age in years.
    pub ageing: Option<usize>,
}

pub(super) fn read(
    top: &Section,
    states: &[StateInfo],
    layers: &[Layer],
    compiler: &mut Compiler<'_>,
) -> Result<Turnover> {
    let Some(population) = &section(top)? else { return Ok(Turnover::default()) };
    if layers.iter().any(|layer| layer.kind.grid().is_some() && layer.walk.is_none()) {
        population.forbid(&["births"], "on a lattice, where the dead keep their cells")?;
    }
    match population.get("births") {
        Some(births) => {
            let leaves_out = |layer: &&Layer| layer.shape == Shape::Links && !layer.kind.takes_newcomers();
            for layer in layers.iter().filter(leaves_out).filter(|layer| layer.redraw_every.is_none()).take(1) {
                let finding =
                    births.place.error(format!("newborns get no links in `{}`, and meet nobody there", layer.name));
                compiler.warn(match layer.kind.can_be_redrawn() {
                    true => finding.help("with `redraw_every`, they join when the layer is next drawn"),
                    false => finding,
                });
            }
        }
        None => population.forbid(&["newborn"], "without `births`")?,
    }
    let what = "the number of births for each agent";
    let mut turnover = Turnover {
        births: compiler.optional(population.get("births"), what, Need::Chance, Scope::AGENT)?,
        newborn: read_assignments(population, "newborn", Salt::of("newborn"), Scope::NEW_AGENT, compiler)?,
        deaths: population.get("deaths").map(|deaths| read_deaths(deaths, states, compiler)).transpose()?,
        ageing: None,
    };
    check_order(&turnover.newborn, compiler)?;
    if let Some(item) = population.get("ageing") {
        let index = find_trait(item.text()?, &item.place, compiler)?;
        if compiler.traits[index].1 != Type::Number {
            return Err(item.expected("the name of a trait that holds an age in years"));
        }
        turnover.ageing = Some(index);
        if turnover.newborn.iter().all(|each| each.index != index) {
            let (expr, place) = (Expr::Constant(0.0), item.place.clone());
            let age = Formula { expr, text: "0".into(), place, what: "the age", need: Need::Finite, live: false };
            turnover.newborn.push(Assignment { index, formula: compiler.add(age), salt: Salt::of("newborn") });
        }
    }
    Ok(turnover)
}

/// A newborn's traits are made one by one, in the order in which they are declared.
fn check_order(newborn: &[Assignment], compiler: &Compiler<'_>) -> Result<()> {
    for each in newborn {
        let formula = &compiler.formulas[each.formula.0 as usize];
        let is_unmade =
            |read| matches!(read, Variable::Agent(_, Field::Trait(index)) if usize::from(index) >= each.index);
        if formula.expr.reads(is_unmade) {
            let error = formula.place.error("this reads a trait that the newborn does not yet have");
            return Err(error.help("a trait can read only the traits declared above it"));
        }
    }
    Ok(())
}

fn read_deaths(item: &Item, states: &[StateInfo], compiler: &mut Compiler<'_>) -> Result<(FormulaId, u8)> {
    item.entries().map_err(|error| error.help("write deaths = { chance = 0.0001, to = \"D\" }"))?;
    let deaths = item.section("`deaths`", &["chance", "to"])?;
    let to = deaths.require("to", "to = \"D\"")?;
    let state = compiler.state(to.text()?, &to.place)?;
    if !states[usize::from(state)].dead {
        let error = to.place.error(format!("`{}` is not a dead state", to.text()?));
        return Err(error.help("list it in `dead` under [disease]"));
    }
    let chance = deaths.require("chance", "chance = 0.0001")?;
    Ok((compiler.formula(chance, "the chance", Need::Chance, Scope::AGENT)?, state))
}
