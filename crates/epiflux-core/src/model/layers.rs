//! Reads `[contacts]`: what all layers have in common, whatever their kind.

use std::collections::BTreeSet;

use epiflux_data::Ids;

use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::contacts::{KINDS, Kind, Listing, Shape, Walk};
use crate::error::{Place, Result};
use crate::formula::Variable;
use crate::random::Salt;
use crate::spec::{Entry, Section};

const KEYS: [&str; 7] = ["kind", "chance", "rate", "meetings", "turn", "recalled", "redraw_every"];
/// At whose turn a contact is tried: that of the infectious agent, and that of the susceptible one.
const TURNS: [(&str, (bool, bool)); 3] =
    [("infectious", (true, false)), ("susceptible", (false, true)), ("both", (true, true))];

/// How likely one contact is to infect.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Strength {
    Chance(FormulaId),
    Rate(FormulaId),
}

impl Strength {
    pub fn formula(self) -> FormulaId {
        let (Self::Chance(formula) | Self::Rate(formula)) = self;
        formula
    }
}

#[derive(Debug)]
pub(crate) struct Layer {
    pub name: String,
    pub place: Place,
    pub kind: Box<dyn Kind>,
    pub shape: Shape,
    pub walk: Option<Walk>,
    pub strength: Strength,
    /// How many partners an agent calls on. With none, it meets all whom it can.
    pub meetings: Option<FormulaId>,
    /// Whether all who are present meet, so that contacts have no named partners.
    pub pooled: bool,
    pub at_infectious_turn: bool,
    pub at_susceptible_turn: bool,
    /// Whether a formula or a policy's cap needs the size of its groups.
    pub reads_group_size: bool,
    /// Whether an agent is among more people than it may be able to name: those of a pool, or of a whole group.
    pub is_crowd: bool,
    /// After this many steps it is drawn afresh.
    pub redraw_every: Option<u32>,
    /// The mean number of those present whom an agent can name later.
    pub recalled: f64,
    pub salts: LayerSalts,
}

impl Layer {
    pub fn changes(&self) -> bool {
        self.redraw_every.is_some() || self.kind.changes()
    }

    /// Whether its groups last from step to step. Those of a town form afresh at each outing.
    pub fn has_standing_groups(&self) -> bool {
        self.pooled && self.shape != Shape::Places
    }
}

/// The decisions that a layer makes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LayerSalts {
    pub world: Salt,
    pub meetings: Salt,
    pub partner: Salt,
    pub infection: Salt,
    pub stay: Salt,
    pub direction: Salt,
    pub recall: Salt,
    pub change: Salt,
}

impl LayerSalts {
    fn new(name: &str) -> Self {
        let of = |decision| Salt::of("layer").and(name).and(decision);
        Self {
            world: of("world"),
            meetings: of("meetings"),
            partner: of("partner"),
            infection: of("infection"),
            stay: of("stay"),
            direction: of("direction"),
            recall: of("recall"),
            change: of("change"),
        }
    }
}

/// A layer whose kind is read. The rest must wait for the population, which a network file may set.
pub(super) struct Started<'a> {
    entry: &'a Entry,
    section: Section,
    pub kind: Box<dyn Kind>,
}

pub(super) fn read_kinds<'a>(top: &'a Section, compiler: &mut Compiler<'_>) -> Result<Vec<Started<'a>>> {
    let mut started = Vec::new();
    for entry in top.entries_of("contacts")? {
        entry.check_label("layer", "contacts")?;
        let of_kinds: BTreeSet<&str> = KINDS.iter().flat_map(|kind| kind.keys.iter().copied()).collect();
        let every_key: Vec<&str> = KEYS.into_iter().chain(of_kinds.iter().copied()).collect();
        let section = entry.item.section("a layer", &every_key)?;
        let listing = listing(&section)?;
        let foreign: Vec<&str> = of_kinds.into_iter().filter(|key| !listing.keys.contains(key)).collect();
        section.forbid(&foreign, &format!("in a layer of kind \"{}\"", listing.name))?;
        let kind = (listing.read)(&section, compiler)?;
        compiler.has_grid |= kind.grid().is_some();
        compiler.layers.push((entry.key.clone(), kind.shape() == Shape::Links));
        started.push(Started { entry, section, kind });
    }
    Ok(started)
}

/// A town's day is a step, and sets its own order.
pub(super) fn check_town(top: &Section, order: super::Order, compiler: &Compiler<'_>) -> Result<()> {
    if compiler.town.is_some() && order != super::Order::Synchronous {
        top.forbid(&["order"], "in a town, where all go out together and change state at night")?;
    }
    if compiler.town.is_some() && compiler.dt != Some(1.0) {
        top.forbid(&["dt"], "in a town, where a step is one day")?;
    }
    Ok(())
}

/// Refuses what a layer cannot honour under this order.
pub(super) fn check_order(layers: &[Started<'_>], order: super::Order) -> Result<()> {
    for layer in layers.iter().filter(|_| order == super::Order::Sampled) {
        let reason = "for contacts under the sampled order, where a day has no fixed number of turns";
        layer.section.forbid(&["rate"], reason).map_err(|error| error.help("give the `chance` of each contact"))?;
    }
    Ok(())
}

fn listing(layer: &Section) -> Result<Listing> {
    match (
        layer.get("kind"),
        KINDS.iter().find(|kind| kind.keys.first() == Some(&kind.name) && layer.get(kind.name).is_some()),
    ) {
        (Some(kind), _) => kind.one_of("kind of contact", &KINDS.map(|kind| (kind.name, kind))),
        (None, Some(implied)) => Ok(*implied),
        (None, None) => {
            let kinds = KINDS.map(|kind| format!("\"{}\"", kind.name)).join(", ");
            Err(layer
                .place
                .error("a layer needs `network`, `matrix`, `town` or `kind`")
                .help(format!("add kind = one of {kinds}")))
        }
    }
}

pub(super) fn complete(
    started: Vec<Started<'_>>,
    agents: u32,
    ids: Option<&Ids>,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<Layer>> {
    started.into_iter().map(|layer| complete_one(layer, agents, ids, compiler)).collect()
}

fn complete_one(started: Started<'_>, agents: u32, ids: Option<&Ids>, compiler: &mut Compiler<'_>) -> Result<Layer> {
    let Started { entry, section, mut kind } = started;
    kind.settle(compiler, &section, agents, ids)?;
    let shape = kind.shape();
    if matches!(shape, Shape::Cells | Shape::Places) {
        section.forbid(&["meetings"], "where agents meet everyone in their cell or at their place")?;
    }
    let meetings = compiler.optional(
        section.get("meetings"),
        "the number of meetings",
        Need::Amount,
        Scope::AGENT.with_draws(),
    )?;
    let meetings = meetings.or(kind.meetings());
    let pooled = shape != Shape::Links && meetings.is_none();
    let turn = section.get("turn").map(|turn| compiler.option(turn, "turn", &TURNS)).transpose()?;
    let (at_infectious_turn, at_susceptible_turn) = turn.unwrap_or((!pooled, pooled));
    if pooled && at_infectious_turn {
        section.forbid(
            &["turn"],
            "here: where all who are present meet, contacts are tried at the susceptible agent's turn",
        )?;
    }
    let is_crowd = pooled || (kind.has_whole_groups() && meetings.is_none());
    if !is_crowd {
        section.forbid(&["recalled"], "where contacts have named partners")?;
    }
    if !kind.can_be_redrawn() {
        section.forbid(&["redraw_every"], "in a layer that is not a generated network or a set of groups")?;
    }
    let days = section.get("redraw_every").map(|days| compiler.constant(days, "`redraw_every`", Need::Positive));
    let redraw_every = days.transpose()?.map(|days| compiler.steps_in(days).max(1.0) as u32);
    let scope = Scope {
        pair: true,
        weight: kind.has_weights(),
        group_size: pooled || kind.has_whole_groups(),
        outing: shape == Shape::Places,
        ..Scope::STEP
    };
    let strength = match section.one_key(&["chance", "rate"])? {
        Some(("chance", item)) => Strength::Chance(compiler.formula(item, "the chance", Need::Chance, scope)?),
        Some((_, item)) => Strength::Rate(compiler.formula(item, "the rate", Need::NotNegative, scope)?),
        None => {
            let help = "add chance = 0.05, the chance that one contact infects, or rate = 0.05, the same for each day";
            return Err(section.place.error("a layer needs `chance` or `rate`").help(help));
        }
    };
    let formula = &compiler.formulas[strength.formula().0 as usize];
    let reads_group_size = formula.expr.reads(|read| read == Variable::GroupSize);
    if kind.has_weights() && !formula.expr.reads(|read| read == Variable::Weight) {
        let message =
            format!("the links of `{}` have weights, which are not used: each link counts the same", entry.key);
        compiler.warn(
            crate::Error::bad_input(message)
                .help("to use them, write `weight` in the layer's chance: 1 - (1 - p)^weight"),
        );
    }
    Ok(Layer {
        name: entry.key.clone(),
        place: entry.key_place.clone(),
        walk: kind.walk(),
        recalled: section
            .get("recalled")
            .map_or(Ok(10.0), |item| compiler.constant(item, "`recalled`", Need::NotNegative))?,
        salts: LayerSalts::new(&entry.key),
        kind,
        shape,
        strength,
        meetings,
        pooled,
        is_crowd,
        redraw_every,
        at_infectious_turn,
        at_susceptible_turn,
        reads_group_size,
    })
}
