//! Reads `[contacts]`: the keys that all layers have, and which kind each is.

use std::ops::Range;

use epiflux_data::Ids;

use super::model::LayerSalts;
use super::{Agents, KINDS, LayerModel, Listing, OpenKind, Opening, Properties, Shape};
use crate::clock::Order;
use crate::compiler::{Compiler, FormulaId, Need, Reading, Scope};
use crate::error::{Error, Result};
use crate::formula::Variable;
use crate::population::{NamedAgents, PopulationSpec};
use crate::spec::{self, Choice, Entry, Item, KeySet, Keys, Numeric, Options, Readable, Section, TableShape, keys};
use crate::transmission::Strength;

keys! {
    /// A layer of contacts.
    struct SharedSpec {
        /// Who can meet whom. The key `network`, `matrix` or `town` implies it.
        kind: Option<Listing> = optional(),
        /// The chance that one contact infects.
        chance: Option<Numeric> = optional(),
        /// In place of `chance`: the hazard of one contact, for each day.
        rate: Option<Numeric> = optional(),
        /// How many partners an agent meets in each step or turn.
        meetings: Option<Numeric> = optional(),
        /// Whose meetings count.
        turn: Option<Choice<WhoseTurn>> = optional(),
        /// How many of a crowd an agent can name to tracing, for each step.
        recalled: Numeric = defaults_to(10.0),
        /// Days after which a generated network or a set of groups is drawn afresh.
        redraw_every: Option<Numeric> = optional(),
    }
}

/// At whose turn a contact is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum WhoseTurn {
    Infectious,
    Susceptible,
    Both,
}

impl Options for WhoseTurn {
    const WHAT: &str = "turn";
    const ALL: &[(&str, Self)] =
        &[("infectious", Self::Infectious), ("susceptible", Self::Susceptible), ("both", Self::Both)];
}

impl Readable for Listing {
    fn read(item: &Item) -> Result<Self> {
        item.one_of("kind of contact", &KINDS.iter().map(|&kind| (kind.name, kind)).collect::<Vec<_>>())
    }

    fn shape() -> spec::Shape {
        spec::Shape::Words(KINDS.iter().map(|kind| kind.name).collect())
    }
}

/// One entry of `[contacts]`. Its kind reads the keys of its own when it is opened.
#[derive(Clone, Debug)]
pub(crate) struct LayerSpec {
    shared: SharedSpec,
    listing: Listing,
}

impl Readable for LayerSpec {
    fn read(item: &Item) -> Result<Self> {
        // An error lists the shared keys, and then those of every kind by the alphabet, as the schema does.
        let mut of_kinds = KeySet::names_of(KINDS.iter().flat_map(|kind| kind.keys).copied());
        of_kinds.sort_unstable();
        of_kinds.dedup();
        let section = item.section("a layer", &[SharedSpec::NAMES, &of_kinds].concat())?;
        let shared = SharedSpec::read_from(&section)?;
        let implied = || KINDS.iter().copied().find(|kind| section.get(kind.name).is_some());
        let Some(listing) = shared.kind.or_else(implied) else {
            let kinds = KINDS.iter().map(|kind| format!("\"{}\"", kind.name)).collect::<Vec<_>>().join(", ");
            let error = section.place.error("a layer needs `network`, `matrix`, `town` or `kind`");
            return Err(error.help(format!("add kind = one of {kinds}")));
        };
        let is_foreign = |key: &&str| listing.keys.iter().all(|own| !own.names.contains(key));
        let foreign: Vec<&str> = of_kinds.into_iter().filter(is_foreign).collect();
        section.forbid(&foreign, &format!("in a layer of kind \"{}\"", listing.name))?;
        Ok(Self { shared, listing })
    }

    fn shape() -> spec::Shape {
        let of_kinds = KINDS.iter().flat_map(|kind| kind.keys).map(|set| (set.table)().all_optional());
        let mut table = of_kinds.fold(SharedSpec::table(), TableShape::and);
        table.keys[SharedSpec::NAMES.len()..].sort_by_key(|key| key.name);
        spec::Shape::Table(table)
    }

    fn read_entry(entry: &Entry) -> Result<Self> {
        entry.check_label("layer", "contacts")?;
        Self::read(&entry.item)
    }
}

/// A layer whose kind is read. The rest must wait for the population, which a network file may set.
pub(crate) struct OpenLayer<'a> {
    entry: &'a Entry<LayerSpec>,
    kind: OpenKind,
    /// The indices of the formulas that its kind has read so far.
    formulas: Range<usize>,
}

impl<'a> OpenLayer<'a> {
    /// Reads its kind, and makes it known to the compiler. `scenario` holds the keys at the top of the file.
    pub fn new(
        entry: &'a Entry<LayerSpec>,
        order: Order,
        scenario: &Section,
        compiler: &mut Compiler<'_>,
    ) -> Result<Self> {
        let section = &entry.item.shared.section;
        let opening = Opening { layer: compiler.layers.len() as u16, order, scenario };
        let first = compiler.formulas.len();
        let kind = (entry.item.listing.open)(section, opening, compiler)?;
        if order == Order::Sampled {
            let reason = "for contacts under the sampled order, where a day has no fixed number of turns";
            section.forbid(&["rate"], reason).map_err(|error| error.help("give the `chance` of each contact"))?;
        }
        compiler.has_grid |= kind.properties.grid.is_some();
        compiler.layers.push((entry.key.clone(), kind.properties.shape == Shape::Links));
        Ok(Self { entry, kind, formulas: first..compiler.formulas.len() })
    }

    pub fn named_agents(&self) -> Option<&NamedAgents> {
        self.kind.named.as_ref()
    }

    pub fn complete(self, size: u32, ids: Option<&Ids>, compiler: &mut Compiler<'_>) -> Result<LayerModel> {
        let name = &self.entry.key;
        let spec = &self.entry.item.shared;
        let properties = self.kind.properties;
        let shape = properties.shape;
        let first = compiler.formulas.len();
        let kind = (self.kind.complete)(Agents { size, ids }, compiler)?;
        let of_kind = self.formulas.chain(first..compiler.formulas.len());
        let formulas = of_kind.clone().map(|index| FormulaId(index as u32)).collect();
        match shape {
            Shape::Links | Shape::Everyone => {}
            Shape::Chosen => {
                spec.section.forbid(&["meetings"], "in a kind of layer that says itself whom an agent meets")?
            }
            Shape::Cells | Shape::Places => {
                spec.section.forbid(&["meetings"], "where agents meet everyone in their cell or at their place")?;
            }
        }
        let drawn = Scope::AGENT.with_draws();
        let meetings = compiler.optional(spec.meetings.as_deref(), "the number of meetings", Need::Amount, drawn)?;
        let meetings = meetings.or(kind.meetings());
        let pooled = !matches!(shape, Shape::Links | Shape::Chosen) && meetings.is_none();
        let turn = spec.read_turn(pooled, compiler)?;
        let is_crowd = pooled || (properties.has_whole_groups && meetings.is_none());
        if !is_crowd {
            spec.section.forbid(&["recalled"], "where contacts have named partners")?;
        }
        let redraw_every = spec.read_redraw_every(properties, compiler)?;
        for (index, steps) in of_kind.filter_map(|index| Some((index, redraw_every?))) {
            if let reading @ (Reading::AtStart | Reading::AtBirth) = &mut compiler.formulas[index].reading {
                *reading = Reading::AtRedraw(steps);
            }
        }
        // Whole groups change only by taking in newborns.
        let links_change = shape == Shape::Links && properties.changes && !properties.has_whole_groups;
        let strength = spec.read_strength(properties, pooled, compiler)?;
        let formula = &compiler.stated(strength.formula()).expr;
        let reads_group_size = formula.reads(|read| read == Variable::GroupSize);
        if properties.has_weights && !formula.reads(|read| read == Variable::Weight) {
            let message = format!("the links of `{name}` have weights, which are not used: each link counts the same");
            let help = "to use them, write `weight` in the layer's chance: 1 - (1 - p)^weight";
            compiler.warn(Error::bad_input(message).help(help));
        }
        Ok(LayerModel {
            name: name.clone(),
            place: self.entry.key_place.clone(),
            recalled: compiler.constant(&spec.recalled, "`recalled`", Need::NotNegative)?,
            states_recalled: spec.section.get("recalled").is_some(),
            salts: LayerSalts::new(name),
            at_infectious_turn: turn != WhoseTurn::Susceptible,
            at_susceptible_turn: turn != WhoseTurn::Infectious,
            kind,
            properties,
            strength,
            formulas,
            meetings,
            pooled,
            is_crowd,
            redraw_every,
            drops_dead: links_change || redraw_every.is_some(),
            reads_group_size,
        })
    }
}

impl SharedSpec {
    fn read_turn(&self, pooled: bool, compiler: &mut Compiler<'_>) -> Result<WhoseTurn> {
        let Some(stated) = &self.turn else {
            return Ok(if pooled { WhoseTurn::Susceptible } else { WhoseTurn::Infectious });
        };
        let turn = compiler.choice(stated)?;
        if pooled && turn != WhoseTurn::Susceptible {
            let reason = "here: where all who are present meet, contacts are tried at the susceptible agent's turn";
            self.section.forbid(&["turn"], reason)?;
        }
        Ok(turn)
    }

    /// In steps.
    fn read_redraw_every(&self, properties: Properties, compiler: &mut Compiler<'_>) -> Result<Option<u32>> {
        if !properties.can_be_redrawn {
            self.section.forbid(&["redraw_every"], "in a layer that is not a generated network or a set of groups")?;
        }
        let Some(days) = &self.redraw_every else { return Ok(None) };
        let days = compiler.constant(days, "`redraw_every`", Need::Positive)?;
        Ok(Some(compiler.steps_in(days).max(1.0) as u32))
    }

    fn read_strength(&self, properties: Properties, pooled: bool, compiler: &mut Compiler<'_>) -> Result<Strength> {
        let scope = Scope {
            pair: true,
            weight: properties.has_weights,
            group_size: pooled || properties.has_whole_groups,
            round: properties.rounds > 0,
            ..Scope::STEP
        };
        self.section.one_key(&["chance", "rate"])?;
        match (&self.chance, &self.rate) {
            (Some(chance), _) => compiler.formula(chance, "the chance", Need::Chance, scope).map(Strength::Chance),
            (_, Some(rate)) => compiler.formula(rate, "the rate", Need::NotNegative, scope).map(Strength::Rate),
            (None, None) => {
                let help =
                    "add chance = 0.05, the chance that one contact infects, or rate = 0.05, the same for each day";
                Err(self.section.place.error("a layer needs `chance` or `rate`").help(help))
            }
        }
    }
}

/// Readies the layers for births. It refuses them where one has no room, and warns where one leaves the newborn out.
pub(crate) fn admit_births(
    layers: &mut [LayerModel],
    spec: &PopulationSpec,
    compiler: &mut Compiler<'_>,
) -> Result<()> {
    let Some(births) = &spec.births else { return Ok(()) };
    if layers.iter().any(|layer| layer.properties.grid.is_some() && !layer.properties.moves) {
        spec.section.forbid(&["births"], "on a lattice, where the dead keep their cells")?;
    }
    layers.iter_mut().for_each(|layer| layer.drops_dead |= layer.properties.takes_newcomers);
    let leaves_out = |layer: &&LayerModel| {
        layer.properties.shape == Shape::Links && !layer.properties.takes_newcomers && layer.redraw_every.is_none()
    };
    if let Some(layer) = layers.iter().find(leaves_out) {
        let finding = births.place.error(format!("newborns get no links in `{}`, and meet nobody there", layer.name));
        compiler.warn(match layer.properties.can_be_redrawn {
            true => finding.help("with `redraw_every`, they join when the layer is next drawn"),
            false => finding,
        });
    }
    Ok(())
}
