//! Reads `[policies]`. A policy is when × whom × what.

mod care;
mod describe;
mod lint;
mod sites;
mod when;
mod whom;

pub(crate) use care::{Test, Vaccine};
pub(super) use lint::check_uses;
pub(crate) use sites::{BySite, Site};
pub(crate) use when::Time;
pub(crate) use whom::{Leads, Origin, Tracing};

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::disease::StateInfo;
use crate::error::{Place, Result};
use crate::layers::{LayerModel, Shape};
use crate::limits;
use crate::population::{Assignment, Selection, read_assignments};
use crate::random::Salt;
use crate::spec::{Entry, Item, Section, Value};

const WHEN: [&str; 7] = ["enabled", "start", "stop", "at_least", "at_most", "time", "places"];
const ON_AGENTS: [&str; 8] =
    ["set", "become", "test", "vaccinate", "days", "transmission", "susceptibility", "movement"];
const ON_LAYERS: [&str; 3] = ["scale", "cap", "close"];

#[derive(Debug)]
pub(crate) struct Policy {
    pub name: String,
    pub place: Place,
    pub salt: Salt,
    /// When: conditions, judged at the start of each step, and the least and the most days that it stays on.
    pub enabled: Option<FormulaId>,
    pub start: Option<FormulaId>,
    pub stop: Option<FormulaId>,
    pub at_least: Option<FormulaId>,
    pub at_most: Option<FormulaId>,
    pub time: Time,
    /// Whom: the states that it reaches, or none for all the living, and whom it picks among those.
    pub states: Vec<u8>,
    pub leads: Option<Leads>,
    pub selection: Selection,
    pub per_day: Option<FormulaId>,
    /// What it does to each once. With a test, the rest is done to those who test positive, when the result comes.
    pub test: Option<Test>,
    pub vaccine: Option<Vaccine>,
    pub assignments: Vec<Assignment>,
    /// The first state whose condition holds.
    pub becomes: Vec<(u8, Option<FormulaId>)>,
    /// How long each then stays under it, and what holds for those who are.
    pub hold: Hold,
    pub transmission: BySite,
    pub susceptibility: BySite,
    pub movement: Option<FormulaId>,
    /// What it does to whole layers and types of place.
    pub scales: BySite,
    pub caps: BySite,
    pub closes: Vec<Site>,
    /// The policies that take up those on whom it acts.
    pub followers: Vec<usize>,
    /// For each parameter, whether it reads it. The compiler's own list leaves these uses out.
    pub parameters: Vec<bool>,
}

/// How long an agent is under a policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hold {
    Never,
    Days(FormulaId),
    /// For as long as the policy is on and the agent qualifies.
    Standing,
}

impl Policy {
    pub fn acts_on_agents(&self) -> bool {
        self.acts_once() || self.hold != Hold::Never || self.leads.is_some()
    }

    fn acts_once(&self) -> bool {
        !self.assignments.is_empty() || !self.becomes.is_empty() || self.test.is_some() || self.vaccine.is_some()
    }

    pub fn acts_on_layers(&self) -> bool {
        !self.scales.is_empty() || !self.caps.is_empty() || !self.closes.is_empty()
    }

    fn restrains(&self) -> bool {
        !self.transmission.is_empty() || !self.susceptibility.is_empty() || self.movement.is_some()
    }

    pub fn reaches(&self, state: u8) -> bool {
        self.states.is_empty() || self.states.contains(&state)
    }

    pub fn tracing(&self) -> Option<&Tracing> {
        self.leads.as_ref()?.tracing.as_ref()
    }
}

/// Makes the policies' names known, before any formula can use them.
pub(super) fn introduce(entries: &[Entry], compiler: &mut Compiler<'_>) -> Result<()> {
    for entry in entries {
        entry.check_label("policy", "policies")?;
        compiler.policies.push(entry.key.clone());
    }
    Ok(())
}

pub(super) fn read(
    entries: &[Entry],
    layers: &[LayerModel],
    states: &[StateInfo],
    compiler: &mut Compiler<'_>,
) -> Result<Vec<Policy>> {
    let mut policies = Vec::new();
    for entry in entries {
        let (policy, parameters) = compiler.noting_parameters(|compiler| read_one(entry, layers, states, compiler))?;
        policies.push(Policy { parameters, ..policy });
    }
    for leader in 0..policies.len() {
        policies[leader].followers = followers(&policies, Origin::Policy(leader));
    }
    Ok(policies)
}

/// A cap on a pool needs the size of each of its groups.
pub(super) fn note_caps(policies: &[Policy], layers: &mut [LayerModel]) {
    for &(site, _) in policies.iter().flat_map(|policy| &policy.caps.0) {
        for (index, layer) in layers.iter_mut().enumerate().filter(|(_, layer)| layer.pooled) {
            let is_part = matches!(site, Site::PlaceType(_)) && layer.shape == Shape::Places;
            layer.reads_group_size |= is_part || site == Site::Layer(index);
        }
    }
}

/// The policies whose `after` or `contacts_of` names this origin.
pub(super) fn followers(policies: &[Policy], origin: Origin) -> Vec<usize> {
    let follows = |&index: &usize| policies[index].leads.as_ref().is_some_and(|leads| leads.origins.contains(&origin));
    (0..policies.len()).filter(follows).collect()
}

fn read_one(entry: &Entry, layers: &[LayerModel], states: &[StateInfo], compiler: &mut Compiler<'_>) -> Result<Policy> {
    let section = &entry.item.section("a policy", &[&WHEN[..], &["whom"], &ON_AGENTS, &ON_LAYERS].concat())?;
    let salt = Salt::of("policy").and(&entry.key);
    let time = when::read_time(section, compiler)?;
    let scope = Scope { round: matches!(time, Some(Time::AtPlaces { .. })), ..Scope::AGENT };
    let whom = whom::read(section, scope, layers, compiler)?;
    let mut by_site = |key, what, need, scope| sites::read(section.get(key), what, need, scope, layers, compiler);
    let transmission = by_site("transmission", "the factor", Need::Chance, Scope::AGENT)?;
    let susceptibility = by_site("susceptibility", "the factor", Need::Chance, Scope::AGENT)?;
    let scales = by_site("scale", "the factor", Need::NotNegative, Scope::STEP)?;
    let caps = by_site("cap", "the cap", Need::Whole { min: 0.0, max: limits::AGENTS }, Scope::STEP)?;
    let mut days = |key, what, scope| compiler.optional(section.get(key), what, Need::NotNegative, scope);
    let (at_least, at_most) = (days("at_least", "the days", Scope::STEP)?, days("at_most", "the days", Scope::STEP)?);
    let days = compiler.optional(section.get("days"), "the number of days", Need::Amount, scope.with_draws())?;
    let mut policy = Policy {
        name: entry.key.clone(),
        place: entry.key_place.clone(),
        enabled: when::read_enabled(section, compiler)?,
        start: section.get("start").map(|item| when::read_moment(item, compiler)).transpose()?,
        stop: section.get("stop").map(|item| when::read_moment(item, compiler)).transpose()?,
        time: Time::Evening,
        states: whom.states,
        leads: whom.leads,
        selection: whom.selection,
        per_day: whom.per_day,
        test: section.get("test").map(|item| Test::read(item, states, compiler)).transpose()?,
        vaccine: section.get("vaccinate").map(|item| Vaccine::read(item, compiler)).transpose()?,
        assignments: read_assignments(&section.optional("set")?, salt, Scope::AGENT, compiler)?,
        becomes: section.get("become").map_or(Ok(Vec::new()), |item| read_becomes(item, compiler))?,
        hold: days.map_or(Hold::Never, Hold::Days),
        movement: compiler.optional(section.get("movement"), "the chance to move", Need::Chance, Scope::AGENT)?,
        closes: sites::read_closed(section.get("close"), layers, compiler)?,
        followers: Vec::new(),
        parameters: Vec::new(),
        salt,
        at_least,
        at_most,
        transmission,
        susceptibility,
        scales,
        caps,
    };
    let is_once = policy.acts_once() || policy.leads.is_some() || scope.round;
    if days.is_none() && policy.restrains() && is_once {
        section.require("days", "days = 14, for how long each agent stays under it")?;
    }
    if days.is_none() && !is_once && (policy.restrains() || !policy.acts_on_layers()) {
        policy.hold = Hold::Standing;
        let reason = "where agents stay under a policy for as long as they qualify; give `days`, or a `count`";
        whom.section.as_ref().map_or(Ok(()), |whom| whom.forbid(&["per_day"], reason))?;
    }
    policy.time = time.unwrap_or(if policy.hold == Hold::Standing { Time::Morning } else { Time::Evening });
    let is_endless = policy.stop.is_none() && policy.at_most.is_none() && policy.leads.is_none() && !scope.round;
    if let Some(share) =
        whom.section.as_ref().and_then(|whom| whom.get("share")).filter(|_| is_endless && policy.vaccine.is_some())
    {
        let finding = share.place.error("this share of those who are left is vaccinated in every step, until all are");
        compiler.warn(finding.help("to give it once, add at_most = \"dt\"; for a pace, give `per_day` or `chance`"));
    }
    check_keys(&policy, section, layers).map(|()| policy)
}

/// Refuses keys that the rest of the policy leaves without a meaning.
fn check_keys(policy: &Policy, section: &Section, layers: &[LayerModel]) -> Result<()> {
    if policy.acts_on_layers() {
        section
            .forbid(&["whom", "time", "places"], "beside `scale`, `cap` or `close`, which act on a whole layer")
            .map_err(|error| error.help("for some agents alone, give `transmission` and `susceptibility` instead"))?;
        section
            .forbid(&["days"], "beside `scale`, `cap` or `close`, which hold while the policy is on")
            .map_err(|error| error.help("for how long it stays on, give `at_most`"))?;
    }
    if policy.stop.is_none() {
        section
            .forbid(&["at_least"], "without `stop`: the policy stays on anyway")
            .map_err(|error| error.help("add `stop`, or for a fixed length give `at_most`"))?;
    }
    let has_end = policy.stop.is_some() || policy.at_most.is_some();
    if !(has_end || policy.acts_once() || section.get("whom").is_some() || section.get("places").is_some()) {
        section
            .forbid(&["days"], "where everyone is picked again as soon as they are over")
            .map_err(|error| error.help("for how long the policy stays on, give `at_most`"))?;
    }
    if !layers.iter().any(|layer| matches!(layer.shape, Shape::Cells | Shape::Places)) {
        section
            .forbid(&["movement"], "where nobody moves")
            .map_err(|error| error.help("to restrict meetings, give `cap`, or `transmission` and `susceptibility`"))?;
    }
    if policy.test.is_some() {
        section
            .forbid(&["vaccinate"], "beside `test`")
            .map_err(|error| error.help("vaccinate in a policy of its own, with whom = { after = \"this policy\" }"))?;
    }
    Ok(())
}

fn read_becomes(item: &Item, compiler: &mut Compiler<'_>) -> Result<Vec<(u8, Option<FormulaId>)>> {
    let Value::Table(entries) = &item.value else {
        return Ok(vec![(compiler.state(item.text()?, &item.place)?, None)]);
    };
    let read = |entry: &Entry| {
        let condition = compiler.formula(&entry.item, "the condition", Need::Condition, Scope::AGENT)?;
        Ok((compiler.state(&entry.key, &entry.key_place)?, Some(condition)))
    };
    entries.iter().map(read).collect()
}
