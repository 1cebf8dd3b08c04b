//! The keys of `[population]`.

use epiflux_data::Column;

use crate::error::{Place, Result};
use crate::spec::{ByName, Item, Keys, Names, Numeric, OrTable, Readable, Scalar, Shape, Text, Value, keys};

keys! {
    /// The agents.
    pub(crate) struct PopulationSpec as "[population]" {
        /// The number of agents. A table of people or a network file overrides it.
        size: Option<Numeric> = optional(),
        /// A table with an agent in each row and a trait in each column: a path, or a parameter of the type table.
        people: Option<OrTable<Text, PeopleSpec>> = optional(),
        /// What each agent is given, once. Each can draw, and read the traits above it.
        /// A word takes inner quotes: "'new'".
        traits: ByName<Scalar> = optional(),
        /// Births for each living agent in each step, from 0 to 1.
        births: Option<Numeric> = optional(),
        /// Traits that a newborn gets in place of the usual draw.
        newborn: ByName<Scalar> = optional(),
        /// Deaths from other causes.
        deaths: Option<DeathsSpec> = optional(),
        /// The trait that holds the age in years, which then grows.
        ageing: Option<Text> = optional(),
    }
}

impl PopulationSpec {
    /// For a scenario that has no `[population]`, as one with a network file need not.
    pub fn empty(place: &Place) -> Result<Self> {
        Self::read(&Item { value: Value::Table([].into()), place: place.clone() })
    }
}

keys! {
    /// A table of people, and how to read it.
    pub(crate) struct PeopleSpec as "`people`" {
        /// The path of a file, or a parameter of the type table.
        file: Text = required("file = \"people.csv\""),
        /// The column of ids, by name, or by number from 1.
        id: Option<Column> = optional(),
        /// The names of the columns of a file that has no header.
        columns: Option<Names> = optional(),
    }
}

keys! {
    /// Deaths from other causes.
    pub(crate) struct DeathsSpec {
        /// Each living agent's chance to die in each step.
        chance: Numeric = required("chance = 0.0001"),
        /// The dead state that it enters.
        to: Text = required("to = \"D\""),
    }
}

/// By hand, because `deaths = 0.0001` is a likely slip that deserves its own advice.
impl Readable for DeathsSpec {
    fn read(item: &Item) -> Result<Self> {
        item.entries().map_err(|error| error.help("write deaths = { chance = 0.0001, to = \"D\" }"))?;
        Self::read_from(&item.section("`deaths`", Self::NAMES)?)
    }

    fn shape() -> Shape {
        Shape::Table(Self::table())
    }
}
