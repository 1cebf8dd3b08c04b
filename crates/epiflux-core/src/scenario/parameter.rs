//! The knobs of a scenario: their types, ranges and values.

use std::fmt;

use epiflux_data::spelling::option;

use super::document::{Entry, Item, Value};
use crate::error::{Place, Result};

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
    pub(crate) drawn_from: Option<super::Input>,
    pub(crate) declared: Place,
    /// Where the value in force is written.
    pub(crate) place: Place,
    pub(crate) is_set: bool,
}

impl Parameter {
    pub(crate) fn read(entry: &Entry) -> Result<Self> {
        let short =
            Item { value: Value::Table(vec![Entry { key: "value".into(), ..entry.clone() }]), ..entry.item.clone() };
        let item = if matches!(entry.item.value, Value::Table(_)) { &entry.item } else { &short };
        let section = item.section("a parameter", &["value", "type", "min", "max", "step", "choices", "about"])?;
        let value = section.require("value", "value = 0.5")?;
        let default = match &value.value {
            Value::Truth(truth) => ParameterValue::Boolean(*truth),
            Value::Text(text) => ParameterValue::Text(text.clone()),
            _ => ParameterValue::Number(value.number()?),
        };
        let kind = read_kind(section.get("type"), section.get("choices"), value)?;
        if !matches!(kind, ParameterKind::Real | ParameterKind::Whole) {
            section.forbid(&["min", "max", "step"], "for a parameter that is not a number")?;
        }
        if !matches!(kind, ParameterKind::Choice(_)) {
            section.forbid(&["choices"], "for a parameter of this type")?;
        }
        let number = |key| section.get(key).map(Item::number).transpose();
        if let Some(step) = section.get("step").filter(|step| step.number().is_ok_and(|step| step <= 0.0)) {
            return Err(step.expected("a step above 0"));
        }
        if let (Some(min), Some(max)) = (number("min")?, number("max")?)
            && min > max
        {
            return Err(item.place.error("this parameter's `min` is above its `max`").help("swap them"));
        }
        let mut parameter = Self {
            name: entry.key.clone(),
            about: section.get("about").map_or(Ok(""), Item::text)?.to_owned(),
            kind,
            min: number("min")?,
            max: number("max")?,
            step: number("step")?,
            value: default.clone(),
            default,
            drawn_from: None,
            declared: entry.key_place.clone(),
            place: value.place.clone(),
            is_set: false,
        };
        parameter.value = parameter.parse(&parameter.default.to_string(), &value.place)?;
        parameter.default = parameter.value.clone();
        Ok(parameter)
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

fn read_kind(stated: Option<&Item>, choices: Option<&Item>, value: &Item) -> Result<ParameterKind> {
    let types = ["real", "whole", "boolean", "choice", "network", "town", "table"].map(|name| (name, name));
    let name = match (stated, &value.value) {
        (Some(stated), _) => stated.one_of("parameter type", &types)?,
        (None, _) if choices.is_some() => "choice",
        (None, Value::Truth(_)) => "boolean",
        (None, Value::Text(_)) => {
            return Err(value.expected("a number, true or false").help(
                "write a number without quotes; for text, write { value = \"a\", choices = [\"a\", \"b\"] } \
                 or { value = \"contacts.csv\", type = \"network\" }",
            ));
        }
        (None, _) => "real",
    };
    Ok(match name {
        "whole" => ParameterKind::Whole,
        "boolean" => ParameterKind::Boolean,
        "network" => ParameterKind::Network,
        "town" => ParameterKind::Town,
        "table" => ParameterKind::Table,
        "choice" => {
            let missing = || value.place.error("a choice needs `choices`").help("add choices = [\"a\", \"b\"]");
            let words = choices.ok_or_else(missing)?.list().iter().map(|word| word.text().map(str::to_owned));
            ParameterKind::Choice(words.collect::<Result<_>>()?)
        }
        _ => ParameterKind::Real,
    })
}

/// The index of the parameter of this name.
pub fn find_parameter(parameters: &[Parameter], name: &str) -> Result<usize> {
    parameters.iter().position(|parameter| parameter.name == name).ok_or_else(|| {
        let error = crate::Error::bad_input(format!("the scenario has no parameter `{name}`"));
        match ["steps", "seed", "replicates", "threads"].into_iter().find(|&known| known == name) {
            Some(known) => error.help(format!("`{name}` is an option of its own: {}", option(known))),
            None => error.suggest(name, parameters.iter().map(|parameter| &parameter.name)),
        }
    })
}
