//! The keys at the top of a scenario file.
//!
//! Opening a scenario reads only its heading and its parameters, so that these can be shown and set even if the rest
//! has a mistake. Compiling reads the rest.

use epiflux_data::Date;

use crate::clock::Order;
use crate::compiler::DataSpec;
use crate::disease::{DiseaseSpec, TransitionSpec};
use crate::error::Result;
use crate::layers::LayerSpec;
use crate::parameter::ParameterSpec;
use crate::policies::PolicySpec;
use crate::population::PopulationSpec;
use crate::spec::{
    ByName, Choice, Item, KeySet, Keys, Numeric, OneOrMore, Options, Readable, Scalar, Shape, TableShape, Text, keys,
};

pub(super) const TOP_KEYS: [KeySet; 4] = [HeadingSpec::SET, ClockSpec::SET, ParametersSpec::SET, PartsSpec::SET];

/// All keys of a scenario, with all that is under them.
pub fn scenario_shape() -> TableShape {
    TableShape { about: "A disease, a population, its contacts and the policies.", ..KeySet::table_of(TOP_KEYS) }
}

keys! {
    /// What the file is.
    pub(super) struct HeadingSpec {
        /// The version of this language.
        _format as "format": Option<Format> = optional(),
        /// For summaries and pictures. By default the file's name.
        title: Option<Text> = optional(),
        /// A sentence that says what it models.
        about: Option<Text> = optional(),
    }
}

keys! {
    /// How time passes.
    pub(crate) struct ClockSpec {
        /// The number of steps. Required, unless it is given with the run.
        steps: Option<Numeric> = optional(),
        /// The length of a step, in days.
        dt: Numeric = defaults_to(1.0),
        /// The date of row 0, as 2020-03-01.
        start_date: Option<Date> = optional(),
        /// How agents take their turns in a step.
        order: Choice<Order> = defaults_to("synchronous"),
        /// Whether a run ends once no one is infected and the policies have finished.
        stop_when_clear: Scalar = defaults_to(false),
    }
}

keys! {
    /// What can be set from outside.
    pub(super) struct ParametersSpec {
        /// What settings, sweeps, fits and sliders change.
        parameters: ByName<ParameterSpec> = optional(),
    }
}

keys! {
    /// The parts of the model.
    pub(crate) struct PartsSpec {
        /// What formulas look up with NAME(key), or draw from with draw(NAME): each is a file, rows such as
        /// { 0-17 = 21, "18+" = 79 }, or a contact matrix.
        tables: ByName<DataSpec> = optional(),
        /// The agents.
        population: Option<PopulationSpec> = optional(),
        /// The states, and who starts in them.
        disease: DiseaseSpec = required("[disease] with states = [\"S\", \"I\", \"R\"]"),
        /// The changes of state.
        transitions: Option<OneOrMore<TransitionSpec>> = optional(),
        /// The layers in which agents meet.
        contacts: ByName<LayerSpec> = optional(),
        /// What is done about the disease.
        policies: ByName<PolicySpec> = optional(),
    }
}

impl Options for Order {
    const WHAT: &str = "order";
    const ALL: &[(&str, Self)] =
        &[("synchronous", Self::Synchronous), ("shuffled", Self::Shuffled), ("sampled", Self::Sampled)];
}

/// The one version of the language that this release reads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format;

const FORMAT: f64 = 1.0;

impl Readable for Format {
    fn read(item: &Item) -> Result<Self> {
        if item.number()? == FORMAT {
            return Ok(Self);
        }
        let message = format!("this file is in format {}, and this epiflux reads format {FORMAT}", item.place.text());
        Err(item.place.error(message).help("install a newer epiflux"))
    }

    fn shape() -> Shape {
        Shape::Exactly(FORMAT)
    }
}
