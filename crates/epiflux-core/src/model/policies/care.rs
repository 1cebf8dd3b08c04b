//! Reads a policy's test or vaccine.

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::disease::StateInfo;
use crate::error::Result;
use crate::spec::Item;

#[derive(Debug)]
pub(crate) struct Test {
    /// For each state, whether the test should find it.
    pub finds: Vec<bool>,
    pub sensitivity: Option<FormulaId>,
    pub specificity: Option<FormulaId>,
    /// The days until the result.
    pub delay: Option<FormulaId>,
    /// The days after a positive result in which an agent is not tested.
    pub again_after: FormulaId,
}

impl Test {
    const AGAIN_AFTER: f64 = 90.0;

    pub(super) fn read(item: &Item, states: &[StateInfo], compiler: &mut Compiler<'_>) -> Result<Self> {
        let test = item.section("a test", &["finds", "sensitivity", "specificity", "delay", "again_after"])?;
        let named = test.get("finds").map(|finds| compiler.state_list(finds)).transpose()?;
        let is_found =
            |(index, state): (u8, &StateInfo)| named.as_ref().map_or(state.infected, |all| all.contains(&index));
        let usual = Item::of_number(Self::AGAIN_AFTER, &item.place);
        let again_after = test.get("again_after").unwrap_or(&usual);
        Ok(Self {
            finds: (0..).zip(states).map(is_found).collect(),
            sensitivity: compiler.optional(test.get("sensitivity"), "the sensitivity", Need::Chance, Scope::AGENT)?,
            specificity: compiler.optional(test.get("specificity"), "the specificity", Need::Chance, Scope::AGENT)?,
            delay: compiler.optional(test.get("delay"), "the delay", Need::Amount, Scope::AGENT.with_draws())?,
            again_after: compiler.formula(again_after, "the number of days", Need::NotNegative, Scope::AGENT)?,
        })
    }
}

#[derive(Debug)]
pub(crate) struct Vaccine {
    /// After each shot that is given.
    pub efficacies: Vec<FormulaId>,
    /// The days between shots, and from a shot to its effect.
    pub interval: Option<FormulaId>,
    pub onset: Option<FormulaId>,
    pub half_life: Option<FormulaId>,
    /// Whether the efficacy is the share of agents who are fully protected, and not what each is spared.
    pub all_or_nothing: bool,
}

impl Vaccine {
    pub(super) fn read(item: &Item, compiler: &mut Compiler<'_>) -> Result<Self> {
        let keys = ["efficacy", "shots", "interval", "onset", "half_life", "protection"];
        let vaccine = item.section("`vaccinate`", &keys)?;
        let listed = vaccine.require("efficacy", "efficacy = 0.9, or efficacy = [0.5, 0.9] for two shots")?;
        let read = |each| compiler.formula(each, "the efficacy", Need::Chance, Scope::AGENT);
        let mut efficacies: Vec<FormulaId> = listed.list().iter().map(read).collect::<Result<_>>()?;
        match efficacies.len() {
            0 => return Err(listed.expected("an efficacy for each shot")),
            1 if vaccine.get("shots").is_none() => vaccine.forbid(&["interval"], "with one shot")?,
            1 => {}
            _ => _ = vaccine.require("interval", "interval = 21, the days between shots")?,
        }
        if let Some(shots) = vaccine.get("shots") {
            let need = Need::Whole { min: 1.0, max: efficacies.len() as f64 };
            let help = "give from 1 to as many shots as `efficacy` lists values, as in efficacy = [0.5, 0.9]";
            efficacies.truncate(compiler.constant(shots, "`shots`", need).map_err(|error| error.help(help))? as usize);
        }
        let kinds = [("leaky", false), ("all-or-nothing", true)];
        let drawn = Scope::AGENT.with_draws();
        Ok(Self {
            interval: compiler.optional(vaccine.get("interval"), "the interval", Need::Amount, drawn)?,
            onset: compiler.optional(vaccine.get("onset"), "the onset", Need::Amount, drawn)?,
            half_life: compiler.optional(vaccine.get("half_life"), "the half-life", Need::Positive, Scope::STEP)?,
            all_or_nothing: vaccine
                .get("protection")
                .map_or(Ok(false), |kind| compiler.option(kind, "protection", &kinds))?,
            efficacies,
        })
    }
}
