//! The knobs of a scenario: their types, ranges and values.

use std::fmt;

use epiflux_data::spelling::option;

use crate::error::{Error, Place, Result};
use crate::inputs::Input;
use crate::spec::{Entry, Item, Names, Options, Primitive, Readable, Real, Scalar, Shape, Text, Value, Word, keys};

/// What a parameter can hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParameterKind {
    /// Any finite number.
    Real,
    /// A number with no fraction.
    Whole,
    /// `true` or `false`.
    Boolean,
    /// One of these words.
    Choice(Vec<String>),
    /// A network generator, or the path of a network file.
    Network,
    /// A generated town, or the path of a map or of another town file.
    Town,
    /// The name of one of the scenario's tables, or the path of a file with a table.
    Table,
}

/// The value of a parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParameterValue {
    /// A real or whole number.
    Number(f64),
    /// True or false.
    Boolean(bool),
    /// A word, a generator or a path.
    Text(String),
}

impl fmt::Display for ParameterValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => Shown(*number).fmt(out),
            Self::Boolean(truth) => truth.fmt(out),
            Self::Text(text) => text.fmt(out),
        }
    }
}

/// A number for a message: in full where that is short, else with an exponent.
pub struct Shown(pub f64);

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 | 1e-6..1e15 => write!(out, "{}", self.0),
            _ => write!(out, "{:e}", self.0),
        }
    }
}

/// One knob of a scenario.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// The name that settings and formulas use.
    pub name: String,
    /// What it means, or nothing.
    pub about: String,
    /// What it can hold.
    pub kind: ParameterKind,
    /// The least value allowed.
    pub min: Option<f64>,
    /// The greatest value allowed.
    pub max: Option<f64>,
    /// The step of a slider.
    pub step: Option<f64>,
    /// The value in the file.
    pub default: ParameterValue,
    /// The value in force.
    pub value: ParameterValue,
    /// The table of draws that it comes from, if each replicate has its own.
    pub(crate) drawn_from: Option<Input>,
    pub(crate) declared: Place,
    /// Where the value in force is written.
    pub(crate) place: Place,
    pub(crate) is_set: bool,
}

impl Parameter {
    pub(crate) fn new(entry: &Entry<ParameterSpec>) -> Result<Self> {
        let spec = &entry.item.0;
        let default = match &spec.value.value {
            Value::Truth(truth) => ParameterValue::Boolean(*truth),
            Value::Text(text) => ParameterValue::Text(text.clone()),
            _ => ParameterValue::Number(spec.value.number()?),
        };
        let kind = spec.kind()?;
        spec.check(&kind)?;
        let number = |real: &Option<Real>| real.as_ref().map(|real| real.number);
        let mut parameter = Self {
            name: entry.key.clone(),
            about: spec.about.as_ref().map_or("", Text::as_str).to_owned(),
            kind,
            min: number(&spec.min),
            max: number(&spec.max),
            step: number(&spec.step),
            value: default.clone(),
            default,
            drawn_from: None,
            declared: entry.key_place.clone(),
            place: spec.value.place.clone(),
            is_set: false,
        };
        // The default must pass the checks that a setting would.
        parameter.value = parameter.parse(&parameter.default.to_string(), &spec.value.place)?;
        parameter.default = parameter.value.clone();
        Ok(parameter)
    }

    /// The value as formulas see it. A network has none.
    pub(crate) fn number(&self, words: &[String]) -> f64 {
        match &self.value {
            ParameterValue::Number(number) => *number,
            ParameterValue::Boolean(truth) => f64::from(*truth),
            ParameterValue::Text(text) => {
                words.iter().position(|word| word == text).map_or(f64::NAN, |word| word as f64)
            }
        }
    }

    pub(crate) fn set(&mut self, text: &str) -> Result<()> {
        let place = Place::setting(&self.name, text);
        self.value = self.parse(text.trim(), &place)?;
        self.place = place;
        self.is_set = true;
        self.drawn_from = None;
        Ok(())
    }

    fn parse(&self, text: &str, place: &Place) -> Result<ParameterValue> {
        let wrong =
            || place.error(format!("`{}` cannot be {}", self.name, if text.is_empty() { "empty" } else { text }));
        match &self.kind {
            ParameterKind::Boolean => match text.to_lowercase().parse() {
                Ok(truth) => Ok(ParameterValue::Boolean(truth)),
                Err(_) => Err(wrong().help("write true or false")),
            },
            ParameterKind::Choice(words) if !words.iter().any(|word| word == text) => {
                Err(wrong().help(format!("write one of: {}", words.join(", "))))
            }
            ParameterKind::Network | ParameterKind::Town | ParameterKind::Table if text.is_empty() => {
                Err(wrong().help(format!("write {}", self.allowed())))
            }
            ParameterKind::Choice(_) | ParameterKind::Network | ParameterKind::Town | ParameterKind::Table => {
                Ok(ParameterValue::Text(text.to_owned()))
            }
            ParameterKind::Real | ParameterKind::Whole => {
                let allowed = |number: &f64| {
                    (self.min.unwrap_or(f64::MIN)..=self.max.unwrap_or(f64::MAX)).contains(number)
                        && (self.kind == ParameterKind::Real || number.fract() == 0.0)
                };
                let number = text.replace('_', "").parse().ok().filter(allowed);
                let comma = if text.contains(',') { ", with no comma: 0.5, 10000" } else { "" };
                number
                    .map(ParameterValue::Number)
                    .ok_or_else(|| wrong().help(format!("write {}{comma}", self.allowed())))
            }
        }
    }

    /// What it can hold, in words: "a number from 0 to 1".
    pub(crate) fn allowed(&self) -> String {
        let kind = match &self.kind {
            ParameterKind::Real => "a number",
            ParameterKind::Whole => "a whole number",
            ParameterKind::Boolean => "true or false",
            ParameterKind::Choice(words) => return format!("one of: {}", words.join(", ")),
            ParameterKind::Network | ParameterKind::Town => "a generator or the path of a file",
            ParameterKind::Table => "the name of a table or the path of a file",
        };
        match (self.min.map(Shown), self.max.map(Shown)) {
            (Some(min), Some(max)) => format!("{kind} from {min} to {max}"),
            (Some(min), None) => format!("{kind} of {min} or more"),
            (None, Some(max)) => format!("{kind} of {max} or less"),
            (None, None) => kind.to_owned(),
        }
    }
}

keys! {
    /// A parameter. A bare number or truth is short for { value = ... }.
    struct ParameterKeys as "a parameter" {
        /// The default. It cannot be a formula.
        value: Scalar = required("value = 0.5"),
        /// By default a number is real, a truth is boolean, and a word with choices is a choice.
        stated_type as "type": Option<Word<TypeName>> = optional(),
        /// The least value allowed.
        min: Option<Real> = optional(),
        /// The greatest value allowed.
        max: Option<Real> = optional(),
        /// The step of a slider. It does not limit the value.
        step: Option<Real> = optional(),
        /// The words of a choice.
        choices: Option<Names> = optional(),
        /// What it means.
        about: Option<Text> = optional(),
    }
}

/// One entry of `[parameters]`, in its long or its short form.
#[derive(Clone, Debug)]
pub(crate) struct ParameterSpec(ParameterKeys);

impl Readable for ParameterSpec {
    fn read(item: &Item) -> Result<Self> {
        if item.is_table() {
            return ParameterKeys::read(item).map(Self);
        }
        let value = Entry { key: "value".into(), key_place: item.place.clone(), item: item.clone() };
        Self::read(&Item { value: Value::Table([value].into()), place: item.place.clone() })
    }

    fn shape() -> Shape {
        Shape::AnyOf(vec![ParameterKeys::shape(), Shape::Plain(&[Primitive::Truth, Primitive::Number])])
    }
}

#[derive(Clone, Copy, Debug)]
enum TypeName {
    Real,
    Whole,
    Boolean,
    Choice,
    Network,
    Town,
    Table,
}

impl Options for TypeName {
    const WHAT: &str = "parameter type";
    const ALL: &[(&str, Self)] = &[
        ("real", Self::Real),
        ("whole", Self::Whole),
        ("boolean", Self::Boolean),
        ("choice", Self::Choice),
        ("network", Self::Network),
        ("town", Self::Town),
        ("table", Self::Table),
    ];
}

impl ParameterKeys {
    fn kind(&self) -> Result<ParameterKind> {
        let name = match (self.stated_type, &self.value.value) {
            (Some(Word(stated)), _) => stated,
            (None, _) if self.choices.is_some() => TypeName::Choice,
            (None, Value::Truth(_)) => TypeName::Boolean,
            (None, Value::Text(_)) => {
                return Err(self.value.expected("a number, true or false").help(
                    "write a number without quotes; for text, write { value = \"a\", choices = [\"a\", \"b\"] } \
                     or { value = \"contacts.csv\", type = \"network\" }",
                ));
            }
            (None, _) => TypeName::Real,
        };
        Ok(match name {
            TypeName::Real => ParameterKind::Real,
            TypeName::Whole => ParameterKind::Whole,
            TypeName::Boolean => ParameterKind::Boolean,
            TypeName::Network => ParameterKind::Network,
            TypeName::Town => ParameterKind::Town,
            TypeName::Table => ParameterKind::Table,
            TypeName::Choice => {
                let missing =
                    || self.value.place.error("a choice needs `choices`").help("add choices = [\"a\", \"b\"]");
                ParameterKind::Choice(self.choices.as_ref().ok_or_else(missing)?.to_strings())
            }
        })
    }

    /// Refuses keys that do not suit the kind, or each other.
    fn check(&self, kind: &ParameterKind) -> Result<()> {
        if !matches!(kind, ParameterKind::Real | ParameterKind::Whole) {
            self.section.forbid(&["min", "max", "step"], "for a parameter that is not a number")?;
        }
        if !matches!(kind, ParameterKind::Choice(_)) {
            self.section.forbid(&["choices"], "for a parameter of this type")?;
        }
        if let Some(step) = self.step.as_ref().filter(|step| step.number <= 0.0) {
            return Err(step.item.expected("a step above 0"));
        }
        if let (Some(min), Some(max)) = (&self.min, &self.max)
            && min.number > max.number
        {
            return Err(self.section.place.error("this parameter's `min` is above its `max`").help("swap them"));
        }
        Ok(())
    }
}

/// The index of the parameter of this name.
pub fn find_parameter(parameters: &[Parameter], name: &str) -> Result<usize> {
    parameters.iter().position(|parameter| parameter.name == name).ok_or_else(|| {
        let error = Error::bad_input(format!("the scenario has no parameter `{name}`"));
        match ["steps", "seed", "replicates", "threads"].into_iter().find(|&known| known == name) {
            Some(known) => error.help(format!("`{name}` is an option of its own: {}", option(known))),
            None => error.suggest(name, parameters.iter().map(|parameter| &parameter.name)),
        }
    })
}
