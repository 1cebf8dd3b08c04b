//! What each name in a formula means, and where it may be used.

use super::{Compiler, Reading, Type};
use crate::error::{Error, Place, Result, nearest};
use crate::formula::{Binary, Expr, Field, Party, Variable, is_name};
use crate::parameter::ParameterKind;

/// What a formula may read, beside the parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// The step, the counts and agents' histories: all that exists only during a run.
    pub live: bool,
    /// Why not, for the message.
    pub why_not_live: &'static str,
    pub reading: Reading,
    /// Whom a bare trait belongs to.
    pub agent: Option<Party>,
    /// `source.x` and `target.x`.
    pub pair: bool,
    pub weight: bool,
    pub group_size: bool,
    /// The fields that layers offer: they exist only while one of a layer's rounds of contacts is under way.
    pub round: bool,
    pub distance: bool,
    pub draws: bool,
    /// `degree`: the layers are built by then.
    pub links: bool,
}

impl Scope {
    pub const SETUP: Self = Self {
        live: false,
        why_not_live: "this is worked out before the run starts",
        reading: Reading::AtStart,
        agent: None,
        pair: false,
        weight: false,
        group_size: false,
        round: false,
        distance: false,
        draws: false,
        links: false,
    };
    pub const NEW_AGENT: Self = Self { agent: Some(Party::Own), ..Self::SETUP };
    pub const FIRST_CASE: Self = Self { links: true, ..Self::NEW_AGENT };
    pub const PARAMETERS: Self =
        Self { why_not_live: "this can read only the parameters", reading: Reading::Always, ..Self::SETUP };
    pub const TRAITS: Self = Self {
        why_not_live: "this can read only the parameters and the agent's traits",
        agent: Some(Party::Own),
        ..Self::PARAMETERS
    };
    pub const NEWBORN: Self =
        Self { why_not_live: "a newborn's traits can read only the parameters and its other traits", ..Self::TRAITS };
    pub const STEP: Self = Self { live: true, links: true, ..Self::PARAMETERS };
    pub const AGENT: Self = Self { agent: Some(Party::Own), ..Self::STEP };
    /// The days for which something lasts, drawn as it begins.
    pub const DURATION: Self = Self::AGENT.with_draws().read(Reading::AtEntry);
    /// An agent who is being infected, and its source.
    pub const CAUGHT: Self = Self { pair: true, ..Self::AGENT };
    pub const SOURCE: Self = Self { agent: Some(Party::Source), ..Self::STEP };

    pub const fn with_draws(self) -> Self {
        Self { draws: true, ..self }
    }

    pub const fn read(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }
}

/// Any other built-in name gives way to the user's own, so that a new one can never break a file.
const RESERVED: [&str; 11] = ["and", "or", "not", "true", "false", "N", "step", "dt", "state", "source", "target"];
const BUILT_IN: [&str; 11] =
    ["N", "step", "day", "date", "weekday", "dt", "pi", "state", "days_in_state", "days_since_infection", "degree"];
const ONE_FOR_ALL: &str = "it differs from agent to agent, and this value is one for all";
/// The field for the policy at an index.
type Record = fn(u16) -> Field;
/// `under.quarantine`, and the like.
const OF_POLICIES: [(&str, Record); 4] = [
    ("under", Field::Under),
    ("times", Field::Times),
    ("days_since", Field::DaysSince),
    ("protection", Field::Protection),
];

/// How a formula writes the name of a layer or a policy: a `-` would subtract.
fn as_name(label: &str) -> String {
    label.replace('-', "_")
}

impl Compiler<'_> {
    /// Checks the name of a new parameter, state or trait.
    pub fn declare(&mut self, name: &str, what: &'static str, place: &Place) -> Result<()> {
        if !is_name(name) {
            let help = "use letters, digits and _, and start with a letter";
            return Err(place.error(format!("`{name}` cannot be the name of a {what}")).help(help));
        }
        let taken =
            self.declared.iter().find(|(other, _)| other == name).map(|(_, what)| format!("the name of a {what}"));
        if let Some(meaning) = taken.or_else(|| RESERVED.contains(&name).then(|| "part of the formula language".into()))
        {
            return Err(place
                .error(format!("`{name}` is already {meaning}"))
                .help(format!("give this {what} another name")));
        }
        self.declared.push((name.to_owned(), what));
        Ok(())
    }

    pub fn is_free(&self, name: &str) -> bool {
        is_name(name) && !RESERVED.contains(&name) && self.declared.iter().all(|(other, _)| other != name)
    }

    pub(super) fn name(&mut self, name: &str, place: &Place, scope: Scope) -> Result<(Expr, Type)> {
        let variable = |variable| Ok((Expr::Variable(variable), Type::Number));
        let refuse = |reason: &str| Err(place.error(format!("`{name}` cannot be used here: {reason}")));
        let only_live = |found| if scope.live { found } else { refuse(scope.why_not_live) };
        if self.is_table(name) {
            return refuse(&format!("it is a table; write {name}(key) to look a value up, or draw({name})"));
        }
        if let Some(index) = self.parameter_index(name) {
            self.used[index] = true;
            let kind = match &self.parameters()[index].kind {
                ParameterKind::Network | ParameterKind::Town | ParameterKind::Table => {
                    return refuse("it is not a number");
                }
                ParameterKind::Boolean => Type::Truth,
                ParameterKind::Choice(words) => Type::words(words.iter().map(|word| self.word(word)).collect()),
                ParameterKind::Real | ParameterKind::Whole => Type::Number,
            };
            return Ok((Expr::Variable(Variable::Parameter(index as u16)), kind));
        }
        if let Some(state) = self.states.iter().position(|state| state == name) {
            return only_live(variable(Variable::Count(state as u8)));
        }
        let (party, field) = match name.split_once('.') {
            Some(("source" | "target", _)) if !scope.pair => {
                let error =
                    place.error(format!("`{name}` cannot be used here: only a contact has a source and a target"));
                return Err(error.help(
                    "they can be read in a layer's `chance` or `rate`, and in the `susceptibility`, `to` and `set` of a \
                     transition with `caught_from`; in its `infectiousness`, a bare name is the source's",
                ));
            }
            Some(("source", field)) => (Some(Party::Source), field),
            Some(("target", field)) => (Some(Party::Own), field),
            _ => (scope.agent, name),
        };
        let link_weight = scope.pair && scope.agent.is_none() && name == "weight";
        if let Some((field, kind)) = self.field(field).filter(|_| !link_weight) {
            let found = |party| Ok((Expr::Variable(Variable::Agent(party, field)), kind));
            match self.layer_fields.iter().find(|offer| offer.field == field) {
                Some(offer) if !scope.round => {
                    return refuse(&format!("no {} is under way when this is worked out", offer.round));
                }
                Some(offer) if offer.is_shared => return found(Party::Own),
                _ => {}
            }
            return match (party, field) {
                (None, _) if scope.pair => {
                    refuse(&format!("a contact has two agents; write source.{name} or target.{name}"))
                }
                (None, _) => refuse(ONE_FOR_ALL),
                (Some(_), Field::X | Field::Y) if !self.has_grid => refuse("no layer is a lattice or has walkers"),
                (Some(_), Field::Degree(_)) if !scope.links => refuse("the links are made after this is worked out"),
                (Some(party), Field::Trait(_) | Field::X | Field::Y | Field::Degree(_)) => found(party),
                (Some(party), _) => only_live(found(party)),
            };
        }
        let step = Expr::Variable(Variable::Step);
        match (name, self.dt) {
            ("true" | "false", _) => Ok((Expr::Constant(f64::from(name == "true")), Type::Truth)),
            ("pi", _) => Ok((Expr::Constant(std::f64::consts::PI), Type::Number)),
            ("dt" | "day" | "date" | "weekday", None) => refuse("it depends on `dt`"),
            ("dt", Some(dt)) => Ok((Expr::Constant(dt), Type::Number)),
            ("day", Some(dt)) => {
                only_live(Ok((Expr::binary(Binary::Multiply, step, Expr::Constant(dt)), Type::Number)))
            }
            ("date", _) => only_live(Ok((self.today(place)?, Type::Number))),
            ("weekday", _) => only_live(Ok((self.weekday(place)?, Type::Number))),
            ("step", _) => only_live(variable(Variable::Step)),
            ("N", _) => match self.agents {
                _ if scope.live => variable(Variable::Living),
                Some(agents) => Ok((Expr::Constant(agents.into()), Type::Number)),
                None => refuse("the number of agents is not yet known"),
            },
            ("weight", _) if scope.weight => variable(Variable::Weight),
            ("weight", _) if scope.pair => refuse("this layer's links have no weights"),
            ("distance", _) if scope.distance => variable(Variable::Distance),
            ("distance", _) => refuse("only an outing's `weight` has a distance"),
            ("group_size", _) if scope.group_size => variable(Variable::GroupSize),
            ("group_size", _) => {
                refuse("only the `chance` or `rate` of a layer where all who are present meet has a group")
            }
            _ => Err(self.unknown_name(name, field, place, scope)),
        }
    }

    fn field(&self, name: &str) -> Option<(Field, Type)> {
        if let Some(index) = self.traits.iter().position(|(other, _)| other == name) {
            return Some((Field::Trait(index as u16), self.traits[index].1.of_trait(index)));
        }
        if self.declared.iter().any(|(other, _)| other == name) {
            return None;
        }
        if let Some(offer) = self.layer_fields.iter().find(|offer| offer.name == name) {
            return Some((offer.field, offer.kind.clone()));
        }
        match name {
            "state" => Some((Field::State, Type::words((0..self.states.len()).collect()))),
            "days_in_state" => Some((Field::DaysInState, Type::Number)),
            "days_since_infection" => Some((Field::DaysSinceInfection, Type::Number)),
            "x" => Some((Field::X, Type::Number)),
            "y" => Some((Field::Y, Type::Number)),
            "degree" if self.layers.iter().any(|(_, has_links)| *has_links) => {
                Some((Field::Degree(None), Type::Number))
            }
            _ => self
                .dotted_fields()
                .find(|(known, _)| known == name)
                .map(|(_, field)| (field, if matches!(field, Field::Under(_)) { Type::Truth } else { Type::Number })),
        }
    }

    fn dotted_fields(&self) -> impl Iterator<Item = (String, Field)> {
        let linked = (0..).zip(&self.layers).filter(|(_, (_, has_links))| *has_links);
        let degrees =
            linked.map(|(layer, (name, _))| (format!("degree.{}", as_name(name)), Field::Degree(Some(layer))));
        let records = (0..).zip(&self.policies).flat_map(|(policy, name)| {
            OF_POLICIES.map(|(record, field)| (format!("{record}.{}", as_name(name)), field(policy)))
        });
        degrees.chain(records)
    }

    fn unknown_name(&self, name: &str, bare: &str, place: &Place, scope: Scope) -> Error {
        let is_for_all = scope.agent.is_none() && !scope.pair;
        if self.trait_names.iter().any(|other| other == bare) {
            if is_for_all {
                return place.error(format!("the trait `{bare}` cannot be used here: {ONE_FOR_ALL}"));
            }
            return place
                .error(format!("the trait `{bare}` cannot be used here: it is not yet drawn"))
                .help("a trait can read only the traits above it");
        }
        if bare == "degree" {
            return place.error("`degree` cannot be used here: no layer has links");
        }
        let own = self.declared.iter().map(|(name, _)| name.clone()).chain(self.dotted_fields().map(|(name, _)| name));
        let known: Vec<String> = own.chain(BUILT_IN.map(String::from)).collect();
        place.error(format!("nothing is named `{name}`")).help(match nearest(bare, &known) {
            Some(near) if near != bare => format!("did you mean `{near}`?"),
            _ if is_for_all => {
                "declare it under [parameters]; this value is one for all, so it can read no trait".into()
            }
            _ => {
                format!("declare it under [parameters] or as a trait; or, for a word, write '{bare}' in single quotes")
            }
        })
    }
}
