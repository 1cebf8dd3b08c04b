//! One layer, compiled: what all layers have in common, whatever their kind.

use std::any::Any;
use std::sync::Arc;

use super::{Kind, Properties, Shape};
use crate::compiler::{FormulaId, Wording};
use crate::disease::StateRules;
use crate::error::Place;
use crate::history::Recollection;
use crate::random::Salt;
use crate::transmission::Strength;

#[derive(Debug)]
pub(crate) struct LayerModel {
    pub name: String,
    pub place: Place,
    pub kind: Arc<dyn Kind>,
    pub properties: Properties,
    pub strength: Strength,
    /// Its kind's own, which say who can meet whom.
    pub formulas: Vec<FormulaId>,
    /// How many partners an agent meets. With none, it meets all whom it can.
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
    /// Whether the dead lose their links in it. They do wherever links come and go.
    pub drops_dead: bool,
    /// The mean number of those present whom an agent can name later.
    pub recalled: f64,
    /// Whether the file gives that.
    pub states_recalled: bool,
    pub salts: LayerSalts,
}

impl LayerModel {
    pub fn changes(&self) -> bool {
        self.redraw_every.is_some() || self.properties.changes
    }

    /// Whether anything can come of the contacts that an agent in this state makes at its own turn.
    pub fn turn_could_infect(&self, rules: &StateRules) -> bool {
        match (self.at_infectious_turn, self.at_susceptible_turn) {
            (true, true) => true,
            (true, false) => rules.transmits,
            _ => !rules.infections.is_empty(),
        }
    }

    /// How an agent recalls a crowd in it.
    pub fn recollection(&self) -> Recollection {
        Recollection { recalled: self.recalled, is_pooled: self.pooled, salt: self.salts.recall }
    }

    /// Its kind, if that is this one.
    pub fn kind_as<K: Kind>(&self) -> Option<&K> {
        (&*self.kind as &dyn Any).downcast_ref()
    }

    pub fn in_words(&self, wording: Wording<'_>) -> Vec<String> {
        let who = match (self.at_infectious_turn, self.at_susceptible_turn) {
            (true, true) => "Every agent",
            (true, false) => "Each infectious agent",
            _ => "Each susceptible agent",
        };
        let whom = match (self.meetings.map(|meetings| wording.value(meetings)), self.properties.shape) {
            (Some(count), Shape::Links) => format!("{count} of its neighbours"),
            (Some(count), _) => format!("{count} others"),
            (None, Shape::Links) if self.is_crowd => "everyone in its group".into(),
            (None, Shape::Links) => "all its neighbours".into(),
            (None, Shape::Cells) => "everyone in its cell".into(),
            (None, Shape::Places) => "everyone at its place".into(),
            (None, Shape::Everyone) => "everyone else".into(),
            (None, Shape::Chosen) => "its partners".into(),
        };
        let whom = self.kind.partners_in_words(wording).unwrap_or(whom);
        let infects = match self.strength {
            Strength::Chance(chance) => format!("with chance {}", wording.value(chance)),
            Strength::Rate(rate) => format!("at the rate {} a day", wording.value(rate)),
        };
        let afresh = self.redraw_every.map_or(String::new(), |steps| format!("; drawn afresh every {steps} steps"));
        let mut of_kind = self.kind.describe(wording).into_iter();
        let heading = format!("{}: {}{afresh}", self.name, of_kind.next().unwrap_or_default());
        let details = of_kind.chain([format!("{who} meets {whom}."), format!("A contact infects {infects}.")]);
        [heading].into_iter().chain(details.map(|line| format!("  {line}"))).collect()
    }
}

/// The decisions that a layer makes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LayerSalts {
    pub world: Salt,
    pub meetings: Salt,
    pub partner: Salt,
    pub infection: Salt,
    pub recall: Salt,
    pub change: Salt,
    layer: Salt,
}

impl LayerSalts {
    pub(super) fn new(name: &str) -> Self {
        let layer = Salt::of("layer").and(name);
        let of = |decision| layer.and(decision);
        Self {
            world: of("world"),
            meetings: of("meetings"),
            partner: of("partner"),
            infection: of("infection"),
            layer,
            recall: of("recall"),
            change: of("change"),
        }
    }

    /// For a decision of one kind of layer. Making it takes a moment, so a layer keeps it.
    pub fn own(&self, decision: &str) -> Salt {
        self.layer.and(decision)
    }
}
