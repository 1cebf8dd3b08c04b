//! The keys of a town and of its day.

use std::sync::Arc;

use epiflux_data::town::Town;

use super::day::Priority;
use super::destinations::Destinations;
use super::fields::{ENERGY, OUTING, PLACE_TYPE};
use super::source::TownSource;
use super::{Day, Outing, TownKind, read_town};
use crate::clock::Order;
use crate::compiler::{Compiler, FormulaId, LayerField, Need, PlaceTypes, Reading, Scope, Type};
use crate::error::Result;
use crate::formula::{Field, Variable, is_name};
use crate::inputs::Same;
use crate::layers::{Listing, OpenKind, Opening, Properties, Shape};
use crate::limits;
use crate::random::Salt;
use crate::spec::{Keys, Names, Numeric, OneOrMore, Scalar, Section, Text, keys};

pub(in crate::layers) const LISTING: Listing = Listing { name: "town", keys: &[TownSpec::SET], open };

/// The index of `accommodation` among the types of place.
const HOME: u16 = 0;
/// More agents in each home than even blocks of flats have on average. One home for all is taken to be meant.
const CROWDED: usize = 150;
/// An agent on an outing.
const OUT: Scope = Scope { round: true, ..Scope::AGENT };

keys! {
    /// A town.
    struct TownSpec {
        /// Town: generated(...), a file, map('FILE', ...), or a parameter.
        town: Text = required("town = \"generated(places = 1500)\""),
        /// Town: the day's outings, in order.
        outings: OneOrMore<OutingSpec> = required("[[contacts.NAME.outings]] with name = \"errand\" and types = [\"commercial\"]"),
        /// Town: how many outings an agent lasts. By default all.
        energy: Option<Numeric> = optional(),
        /// Town: a condition. Those who meet it stay where they are.
        restricted: Option<Scalar> = optional(),
        /// Town: an agent takes the first of these whose `when` holds.
        priority: Option<OneOrMore<PrioritySpec>> = optional(),
    }
}

keys! {
    /// An outing.
    struct OutingSpec as "an outing" {
        /// Its name in formulas and outputs.
        name: Text = required("name = \"errand\""),
        /// The types of place that it leads to.
        types: Names = required("types = [\"commercial\"]"),
        /// The greatest distance, in metres by road. No limit by default.
        range: Option<Numeric> = optional(),
        /// A condition for going. The others stay where they are.
        who: Option<Scalar> = optional(),
        /// Each place in range is chosen in proportion to this formula of `distance`.
        weight: Option<Numeric> = optional(),
        /// Whether each agent chooses once, from its home, and always goes there.
        fixed: Scalar = defaults_to(false),
    }
}

keys! {
    /// Where an agent goes in place of an outing.
    struct PrioritySpec as "a priority" {
        /// The agent goes to the nearest place of these types.
        types: Names = required("types = [\"healthcare_facility\"]"),
        /// A condition for going.
        when: Scalar = required("when = \"seeking\""),
    }
}

fn open(layer: &Section, opening: Opening<'_>, compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    if compiler.places.is_some() {
        return Err(layer.place.error("an agent cannot live in two towns").help("keep one layer with `town`"));
    }
    let spec = TownSpec::read_from(layer)?;
    let TownSource { town, name, place } = read_town(&spec.town, compiler)?;
    let homes: Vec<u32> =
        (0..).zip(&town.plan.places).filter(|(_, place)| place.kind == HOME).map(|(index, _)| index).collect();
    if homes.is_empty() {
        return Err(place.error(format!("{name} has no homes")).help(
            "a town needs places of the type `accommodation`; for a map, take a larger area or write \
             map('FILE', street_homes = true)",
        ));
    }
    spec.offer_names(&town, opening.layer, compiler)?;
    if opening.order != Order::Synchronous {
        opening.scenario.forbid(&["order"], "in a town, where all go out together and change state at night")?;
    }
    if compiler.dt != Some(1.0) {
        opening.scenario.forbid(&["dt"], "in a town, where a step is one day")?;
    }
    let properties = Properties { rounds: spec.outings.values.len(), ..Properties::of(Shape::Places) };
    Ok(OpenKind::new(properties, move |agents, compiler| {
        let day = spec.day(town, compiler)?;
        let size = agents.size;
        let in_each = size as usize / homes.len();
        if in_each > CROWDED && homes.len() > 1 {
            let message =
                format!("{size} agents live in {} homes, {in_each} in each, so all places are crowded", homes.len());
            compiler.warn(place.error(message).help("use fewer agents, or a larger town"));
        }
        Ok(TownKind { name, homes, day })
    }))
}

impl TownSpec {
    /// Makes the town's fields and types of place known, before any formula can use them.
    fn offer_names(&self, town: &Town, layer: u16, compiler: &mut Compiler<'_>) -> Result<()> {
        let outings = self.outing_words(compiler)?;
        let types = town.plan.types.iter().map(|name| compiler.word(name)).collect();
        let mut offer = |name, number, kind, is_shared| {
            let field = Field::OfLayer(layer, number);
            compiler.layer_fields.push(LayerField { name, field, kind, is_shared, round: "outing" });
        };
        if self.energy.is_some() {
            offer("energy", ENERGY, Type::Number, false);
        }
        offer("place_type", PLACE_TYPE, Type::words(types), true);
        offer("outing", OUTING, Type::words(outings), true);
        let mut has_places = vec![false; town.plan.types.len()];
        for place in &town.plan.places {
            has_places[usize::from(place.kind)] = true;
        }
        compiler.places = Some(PlaceTypes { names: town.plan.types.clone(), has_places });
        Ok(())
    }

    fn outing_words(&self, compiler: &mut Compiler<'_>) -> Result<Vec<usize>> {
        if !(1..=limits::OUTINGS).contains(&self.outings.values.len()) {
            return Err(self.outings.expected(&format!("from 1 to {} outings", limits::OUTINGS)));
        }
        let mut words = Vec::new();
        for OutingSpec { name, .. } in &self.outings.values {
            let word = compiler.word(name.as_str());
            if !is_name(name.as_str()) || words.contains(&word) {
                let error = name.place.error(format!("`{}` cannot be the name of this outing", name.as_str()));
                return Err(error.help("give each outing a name of its own, of letters, digits and _"));
            }
            words.push(word);
        }
        Ok(words)
    }

    fn day(&self, town: Arc<Town>, compiler: &mut Compiler<'_>) -> Result<Day> {
        let words: Vec<u32> = town.plan.types.iter().map(|name| compiler.word(name) as u32).collect();
        let type_words = town.plan.places.iter().map(|place| words[usize::from(place.kind)]).collect();
        let energy =
            compiler.optional(self.energy.as_deref(), "the energy", Need::Amount, Scope::AGENT.with_draws())?;
        let restricted = compiler.optional(self.restricted.as_deref(), "the condition", Need::Condition, OUT)?;
        let mut priorities = Vec::new();
        for priority in self.priority.iter().flat_map(|listed| &listed.values) {
            priorities.extend(priority.compile(&town, compiler)?);
        }
        let outings =
            self.outings.values.iter().map(|outing| outing.compile(&town, compiler)).collect::<Result<_>>()?;
        let place_types = town.plan.places.iter().map(|place| place.kind).collect();
        Ok(Day { town, place_types, type_words, energy, restricted, priorities, outings })
    }
}

impl PrioritySpec {
    /// `None` if the town has no such place.
    fn compile(&self, town: &Arc<Town>, compiler: &mut Compiler<'_>) -> Result<Option<Priority>> {
        let (wanted, types) = compiler.place_types(&self.types)?;
        let when = compiler.formula(&self.when, "the condition", Need::Condition, OUT)?;
        let key = (Same(Arc::clone(town)), wanted.clone());
        let nearest = compiler.files.memo.get(key, limits::KEPT_OUTINGS, || Destinations::new(town, &wanted).nearest());
        Ok(nearest.map(|nearest| Priority { types, when, nearest }))
    }
}

impl OutingSpec {
    fn compile(&self, town: &Arc<Town>, compiler: &mut Compiler<'_>) -> Result<Outing> {
        let name = self.name.as_str();
        let fixed = compiler.truth(&self.fixed, "`fixed`")?;
        let (wanted, types) = compiler.place_types(&self.types)?;
        // A fixed place is chosen once for each agent.
        let range_scope = if fixed { Scope::SETUP.read(Reading::AtBirth) } else { Scope::STEP };
        let weight_scope =
            Scope { distance: true, ..if fixed { Scope::NEW_AGENT.read(Reading::AtBirth) } else { OUT } };
        let range = compiler.optional(self.range.as_deref(), "the range", Need::NotNegative, range_scope)?;
        let who = compiler.optional(self.who.as_deref(), "the condition", Need::Condition, OUT)?;
        let weight = compiler.optional(self.weight.as_deref(), "the weight", Need::NotNegative, weight_scope)?;
        if let Some(weight) = weight.filter(|_| wanted.iter().filter(|&&is_wanted| is_wanted).count() > 1) {
            warn_of_place_type(weight, compiler);
        }
        let key = (Same(Arc::clone(town)), wanted.clone(), name.to_owned());
        let build = || (Arc::new(Destinations::new(town, &wanted)), Arc::default());
        let (destinations, cache) = compiler.files.memo.get(key, limits::KEPT_OUTINGS, build);
        Ok(Outing {
            name: name.to_owned(),
            word: compiler.word(name) as u32,
            salt: Salt::of("outing").and(name),
            types,
            range,
            who,
            weight,
            fixed,
            destinations,
            cache,
        })
    }
}

/// Where there are several types to choose among, it is easily taken for the type of the candidate.
fn warn_of_place_type(weight: FormulaId, compiler: &mut Compiler<'_>) {
    let weight = compiler.stated(weight);
    if weight.expr.reads(|read| matches!(read, Variable::Agent(_, Field::OfLayer(_, PLACE_TYPE)))) {
        let finding = weight.place.error("in a weight, `place_type` is the type of the place that the agent leaves");
        compiler.warn(finding.help("to favour a type, give it an outing of its own, with `who`"));
    }
}
