//! The keys of `[disease]` and of `[[transitions]]`.

use crate::error::{Place, Result};
use crate::population::SelectionSpec;
use crate::spec::{
    ByName, Item, KeySet, Keys, Names, Numeric, OneOrMore, OrTable, Readable, Scalar, Shape, Text, Value, keys,
};

keys! {
    /// The states, and who starts in them.
    pub(crate) struct DiseaseSpec as "[disease]" {
        /// Their names. Everyone starts in the first, but for those in `start`.
        states: Names = required("states = [\"S\", \"I\", \"R\"]"),
        /// For each state, who starts in it: that many at random, or a table that says who.
        start: ByName<OrTable<Numeric, StartSpec>> = optional(),
        /// The states that are ill. By default those that transmit, or are on the way to it.
        infected: Option<Names> = optional(),
        /// The states that count toward the peak. By default those in any `caught_from`.
        infectious: Option<Names> = optional(),
        /// The states whose agents meet nobody, never leave, and are not counted in N.
        dead: Option<Names> = optional(),
    }
}

keys! {
    /// Agents who are named one by one.
    pub(crate) struct IdsSpec {
        /// These agents, by number or by their ids in a file.
        ids: Option<OneOrMore<Numeric>> = optional(),
    }
}

/// Who starts in one state.
#[derive(Clone, Debug)]
pub(crate) struct StartSpec {
    pub selection: SelectionSpec,
    pub named: IdsSpec,
}

impl StartSpec {
    const KEYS: [KeySet; 2] = [SelectionSpec::SET, IdsSpec::SET];
}

impl Readable for StartSpec {
    fn read(item: &Item) -> Result<Self> {
        let section = item.section("a start", &KeySet::names_of(Self::KEYS))?;
        if section.has_any::<IdsSpec>() {
            section.forbid(SelectionSpec::NAMES, "beside `ids`")?;
        } else if !section.has_any::<SelectionSpec>() {
            return Err(item.expected("`count`, `share`, `chance`, `where` or `ids`"));
        }
        Ok(Self { selection: SelectionSpec::read_from(&section)?, named: IdsSpec::read_from(&section)? })
    }

    fn shape() -> Shape {
        Shape::Table(KeySet::table_of(Self::KEYS))
    }
}

keys! {
    /// A change of state.
    pub(crate) struct TransitionSpec as "a transition" {
        /// The state that it leaves, or a list of them.
        from: Names = required("from = \"S\""),
        /// A state, or branches with chances that add up to 1: { D = 0.01, R = "rest" }.
        to: BranchesSpec = required("to = \"I\""),
        /// It is set off by contact with an agent in this state, or in any of a list.
        caught_from: Option<Names> = optional(),
        /// A factor on the layer's chance or rate, from the agent at risk.
        susceptibility: Option<Numeric> = optional(),
        /// A factor on the layer's chance or rate, from the source.
        infectiousness: Option<Numeric> = optional(),
        /// The chance that it fires in each step, or at each turn.
        chance: Option<Numeric> = optional(),
        /// Its hazard for each day. The rates out of a state compete.
        rate: Option<Numeric> = optional(),
        /// The days until it fires, drawn on entry, such as "gamma(mean = 2, sd = 1)".
        after: Option<Numeric> = optional(),
        /// A condition without which it cannot fire. Alone, it fires as soon as this holds.
        when: Option<Scalar> = optional(),
        /// Traits to change when it fires. A word takes inner quotes: "'new'".
        set: ByName<Scalar> = optional(),
    }
}

/// Where a transition leads.
#[derive(Clone, Debug)]
pub(crate) struct BranchesSpec {
    /// One state, or several with their chances.
    pub states: OrTable<Text, ByName<Numeric>>,
    pub place: Place,
}

impl Readable for BranchesSpec {
    fn read(item: &Item) -> Result<Self> {
        let has_states = match &item.value {
            Value::Text(_) => true,
            Value::Table(entries) => !entries.is_empty(),
            _ => false,
        };
        if !has_states {
            let error = item.expected("a state, or states with their chances");
            return Err(error.help("write to = \"R\" or to = { D = 0.01, R = \"rest\" }"));
        }
        Ok(Self { states: OrTable::read(item)?, place: item.place.clone() })
    }

    fn shape() -> Shape {
        OrTable::<Text, ByName<Numeric>>::shape()
    }
}
