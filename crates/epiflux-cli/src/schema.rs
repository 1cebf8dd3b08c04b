//! `epiflux schema`: the core's table of keys, as JSON Schema.
//!
//! Nothing is shared through `$ref`, beside which draft 7 drops a description.

use epiflux::Result;
use epiflux_core::internal::{KeyShape, Literal, Presence, Primitive, Shape, TableShape, scenario_shape};
use serde_json::{Map, Value, json};

use crate::terminal;

pub const EXAMPLE: &str = "\
Example:
  epiflux schema > epiflux.schema.json

Then begin a scenario file with the line `#:schema ./epiflux.schema.json`.";

pub fn print() -> Result<()> {
    let heading = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "An epiflux scenario" });
    let schema = joined(heading, of_table(&scenario_shape()));
    terminal::print(&crate::text::json(&schema))
}

/// An editor shows the description of the innermost shape that fits, so each part of a key's shape repeats `about`.
fn of_shape(shape: &Shape, about: &str) -> Value {
    let rules = match shape {
        Shape::Any => json!({}),
        Shape::Plain([only]) => json!({ "type": type_name(only) }),
        Shape::Plain(types) => json!({ "type": Vec::from_iter(types.iter().map(type_name)) }),
        Shape::Exactly(only) => json!({ "const": number(*only) }),
        Shape::Words(words) => json!({ "type": "string", "enum": words }),
        Shape::List(item) => json!({ "type": "array", "items": of_shape(item, about) }),
        Shape::ByName { entry, except } => {
            let mut rules = json!({ "type": "object", "additionalProperties": of_shape(entry, about) });
            if let Some(key) = except {
                rules["not"] = json!({ "required": [key] });
            }
            rules
        }
        Shape::Table(table) => return of_table(table),
        Shape::AnyOf(shapes) => json!({ "anyOf": Vec::from_iter(shapes.iter().map(|each| of_shape(each, about))) }),
    };
    joined(json!({ "description": about }), rules)
}

fn of_table(table: &TableShape) -> Value {
    let properties: Map<String, Value> = table.keys.iter().map(|key| (key.name.to_owned(), of_key(key))).collect();
    let required = table.keys.iter().filter(|key| matches!(key.presence, Presence::Required(_)));
    json!({
        "description": table.about,
        "type": "object",
        "properties": properties,
        "required": Vec::from_iter(required.map(|key| key.name)),
        "additionalProperties": false,
    })
}

fn of_key(key: &KeyShape) -> Value {
    let mut schema = of_shape(&key.shape, &key.about);
    schema["description"] = json!(key.about);
    if let Presence::Default(default) = key.presence {
        let default = match default {
            Literal::Number(value) => number(value),
            Literal::Truth(truth) => json!(truth),
            Literal::Word(word) => json!(word),
        };
        // Not every editor shows `default`.
        schema["description"] = json!(format!("{} By default {default}.", key.about));
        schema["default"] = default;
    }
    schema
}

fn type_name(primitive: &Primitive) -> &'static str {
    match primitive {
        Primitive::Truth => "boolean",
        Primitive::Number => "number",
        Primitive::Text => "string",
    }
}

/// A whole number is written as one: 1, and not 1.0.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}

/// One object with the entries of both.
fn joined(mut first: Value, second: Value) -> Value {
    for (key, value) in second.as_object().into_iter().flatten() {
        first[key] = value.clone();
    }
    first
}
