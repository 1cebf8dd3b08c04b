//! Reads whom a policy picks.

use super::sites::{self, BySite};
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::error::Result;
use crate::layers::LayerModel;
use crate::limits;
use crate::population::{Selection, SelectionSpec};
use crate::spec::{Item, Keys, Section};

const KEYS: [&str; 13] = [
    "state",
    "where",
    "count",
    "share",
    "chance",
    "per_day",
    "first",
    "after",
    "contacts_of",
    "delay",
    "traced",
    "days_back",
    "rings",
];

/// What names agents to a policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Those on whom this policy acts.
    Policy(usize),
    /// Those who enter this state.
    State(u8),
}

/// The agents among whom a policy picks, where that is not the whole population.
#[derive(Debug)]
pub(crate) struct Leads {
    pub origins: Vec<Origin>,
    /// With it, the leads are their contacts.
    pub tracing: Option<Tracing>,
    /// The days that it takes to reach each.
    pub delay: Option<FormulaId>,
}

#[derive(Debug)]
pub(crate) struct Tracing {
    /// The chance to find each contact of a case.
    pub chances: BySite,
    /// How far back it looks, with the step at hand.
    pub steps: usize,
    /// 2 takes in the contacts of contacts.
    pub rings: u32,
}

pub(super) struct Whom {
    pub section: Option<Section>,
    pub states: Vec<u8>,
    pub leads: Option<Leads>,
    pub selection: Selection,
    pub per_day: Option<FormulaId>,
}

pub(super) fn read(policy: &Section, scope: Scope, layers: &[LayerModel], compiler: &mut Compiler<'_>) -> Result<Whom> {
    let Some(whom) = &policy.get("whom").map(|whom| whom.section("`whom`", &KEYS)).transpose()? else {
        return Ok(Whom {
            section: None,
            states: Vec::new(),
            leads: None,
            selection: Selection::EVERYONE,
            per_day: None,
        });
    };
    let states = match whom.get("state") {
        Some(item) if item.list().is_empty() => return Err(item.expected("at least one state")),
        Some(item) => compiler.state_list(item)?,
        None => Vec::new(),
    };
    if scope.round {
        whom.forbid(&["after", "contacts_of", "per_day"], "beside `places`, which picks at each place and outing")?;
    }
    Ok(Whom {
        section: Some(whom.clone()),
        leads: read_leads(whom, layers, compiler)?,
        selection: Selection::read(&SelectionSpec::read_from(whom)?, scope, whom.get("per_day").is_some(), compiler)?,
        per_day: compiler.optional(whom.get("per_day"), "the number a day", Need::Amount, Scope::STEP.with_draws())?,
        states,
    })
}

fn read_leads(whom: &Section, layers: &[LayerModel], compiler: &mut Compiler<'_>) -> Result<Option<Leads>> {
    let given = whom.one_key(&["after", "contacts_of"])?;
    if !matches!(given, Some(("contacts_of", _))) {
        whom.forbid(&["traced", "days_back", "rings"], "without `contacts_of`")?;
    }
    let Some((key, names)) = given else {
        return whom.forbid(&["delay"], "without `after` or `contacts_of`").map(|()| None);
    };
    if names.list().is_empty() {
        return Err(names.expected("a policy or a state"));
    }
    Ok(Some(Leads {
        origins: names.list().iter().map(|name| origin(name, compiler)).collect::<Result<_>>()?,
        tracing: (key == "contacts_of").then(|| read_tracing(whom, names, layers, compiler)).transpose()?,
        delay: compiler.optional(whom.get("delay"), "the delay", Need::Amount, Scope::AGENT.with_draws())?,
    }))
}

fn origin(item: &Item, compiler: &Compiler<'_>) -> Result<Origin> {
    let name = item.text()?;
    let among = |names: &[String]| names.iter().position(|known| known == name);
    match (among(&compiler.policies), among(&compiler.states)) {
        (Some(policy), None) => Ok(Origin::Policy(policy)),
        (None, Some(state)) => Ok(Origin::State(state as u8)),
        (Some(_), Some(_)) => {
            Err(item.place.error(format!("`{name}` is both a policy and a state")).help("rename the policy"))
        }
        (None, None) => Err(item
            .place
            .error(format!("there is no policy or state `{name}`"))
            .suggest(name, compiler.policies.iter().chain(&compiler.states))),
    }
}

fn read_tracing(whom: &Section, names: &Item, layers: &[LayerModel], compiler: &mut Compiler<'_>) -> Result<Tracing> {
    let certain = Item::of_number(1.0, &names.place);
    let traced = whom.get("traced").unwrap_or(&certain);
    let days = whom.get("days_back").map_or(Ok(3.0), |days| compiler.constant(days, "`days_back`", Need::Positive))?;
    let steps = compiler.steps_in(days).max(1.0);
    if steps > limits::TRACED_STEPS {
        let message = format!("tracing would look {steps} steps back, and the limit is {}", limits::TRACED_STEPS);
        return Err(whom
            .get("days_back")
            .unwrap_or(names)
            .place
            .error(message)
            .help("lower `days_back`, or raise `dt`"));
    }
    let rings = Need::Whole { min: 1.0, max: 10.0 };
    Ok(Tracing {
        chances: sites::read(Some(traced), "the chance", Need::Chance, Scope::AGENT, layers, compiler)?,
        steps: steps as usize,
        rings: whom.get("rings").map_or(Ok(1.0), |item| compiler.constant(item, "`rings`", rings))? as u32,
    })
}
