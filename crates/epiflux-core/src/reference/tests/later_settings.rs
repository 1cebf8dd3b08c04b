//! Wherever a parameter stands, changing it after step 0 equals setting it from the start, or is refused, or is warned of.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::View;
use crate::error::Place;
use crate::internal::{Primitive, Shape, scenario_shape};
use crate::reference::cases::{Case, Family, Pools};
use crate::spec::{Item, Value, parse_document};
use crate::{Model, Result, Simulation};

/// A change of any other key's value must reach it in full.
const MAY_BE_SETTLED: &str = "steps dt order stop_when_clear tables population.size population.traits disease.start \
    transitions.after contacts.network contacts.town contacts.size contacts.who contacts.by contacts.degree contacts.age \
    contacts.bands contacts.width contacts.height contacts.wrap contacts.topology contacts.moves contacts.turn \
    contacts.recalled contacts.redraw_every contacts.outings.fixed contacts.outings.range contacts.outings.weight \
    policies.time policies.whom.days_back policies.whom.rings policies.vaccinate.shots policies.vaccinate.protection \
    policies.days policies.whom.delay policies.test.delay policies.vaccinate.onset policies.vaccinate.interval";

/// The keys that take no parameter, though they take a number.
const PLAIN: &str = "format parameters tables.column population.people disease.start.ids";

/// It has the keys that no random case has.
const THE_REST: &str = r#"
steps = 8
stop_when_clear = false
[parameters]
p = 0.5
[population]
size = 60
traits.age = "uniform(0, 80)"
[disease]
states = ["S", "I", "V"]
start.I = { share = 0.2, first = "abs(age - 30)" }
[[transitions]]
from = "S"
to = "I"
caught_from = "I"
[contacts.ages]
matrix = [[1, 2], [2, 1]]
by = "age"
bands = [0, 40]
chance = "p / 2"
[contacts.out]
kind = "well-mixed"
meetings = 1
popularity = "if(age > 40, 4, 1)"
chance = "p / 2"
[policies.jab]
enabled = "p < 0.8"
whom = { count = 5, first = "-abs(age - 30)" }
vaccinate = { efficacy = [0.5, 0.9], interval = 1, shots = 2 }
"#;

/// A value in a scenario's text that a parameter could stand for.
struct Spot {
    key: String,
    span: Range<usize>,
    in_formula: bool,
    /// As `[parameters]` would declare it.
    declared: String,
    others: Vec<String>,
}

/// Each key that takes a number, a truth or a choice, such as `policies.whom.share`, with the words of a choice.
fn keys(shape: &Shape, path: &str, found: &mut BTreeMap<String, Vec<&'static str>>) {
    match shape {
        Shape::Plain(types) if types.iter().any(|&each| each != Primitive::Text) => {
            _ = found.entry(path.into()).or_default()
        }
        Shape::AnyOf(shapes) => match &shapes[..] {
            [Shape::Words(words), text] if *text == Shape::TEXT => _ = found.insert(path.into(), words.clone()),
            _ => shapes.iter().for_each(|shape| keys(shape, path, found)),
        },
        Shape::List(entry) | Shape::ByName { entry, .. } => keys(entry, path, found),
        Shape::Table(table) => table.keys.iter().for_each(|key| keys(&key.shape, &inside(path, key.name), found)),
        _ => {}
    }
}

fn inside(path: &str, key: &str) -> String {
    if path.is_empty() { key.into() } else { format!("{path}.{key}") }
}

fn is_among(key: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| key == listed || key.starts_with(&format!("{listed}.")))
}

fn spots(item: &Item, path: &str, keys: &BTreeMap<String, Vec<&'static str>>, found: &mut Vec<Spot>) {
    let written = item.place.text();
    let start = item.place.start();
    let whole = start..start + written.len();
    let mut add =
        |span, in_formula, declared, others| found.push(Spot { key: path.into(), span, in_formula, declared, others });
    let other_numbers = |number: f64| {
        [number / 2.0, number + 2.0, number + 1.0, number - 1.0, 12.0 - number].map(|other| other.to_string())
    };
    match (&item.value, keys.get(path)) {
        (Value::Table(entries), _) => {
            for entry in entries.iter() {
                // The user's own names, such as those of layers, are no part of a key.
                let longer = inside(path, &entry.key);
                let is_key = longer.ends_with(".network") || longer.ends_with(".town") || longer == "contacts.by";
                let is_key = is_key || keys.keys().any(|key| is_among(key, &longer));
                spots(&entry.item, if is_key { &longer } else { path }, keys, found);
            }
        }
        (Value::List(items), _) => items.iter().for_each(|item| spots(item, path, keys, found)),
        (Value::Number(number), _) => add(whole, false, format!("{number}"), other_numbers(*number).into()),
        (Value::Truth(truth), _) => add(whole, false, truth.to_string(), vec![(!truth).to_string()]),
        (Value::Text(text), Some(words)) if words.contains(&text.as_str()) => {
            let others = words.iter().filter(|word| *word != text).map(|&word| word.into()).collect();
            add(whole, false, format!("{{ value = {text:?}, choices = {words:?} }}"), others);
        }
        (Value::Text(_), _) => {
            let mut offset = start;
            for word in written.split(|letter: char| !letter.is_alphanumeric() && !"._'".contains(letter)) {
                if let Some(number) = word.parse::<f64>().ok().filter(|_| word.starts_with(char::is_numeric)) {
                    add(offset..offset + word.len(), true, format!("{number:e}"), other_numbers(number).into());
                }
                offset += word.len() + 1;
            }
        }
        (Value::Date, _) => {}
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Refused,
    Warned,
    /// It equals the setting from the start, which equals no setting.
    Idle,
    Reached,
}

fn views(mut simulation: Simulation) -> Result<Vec<View>> {
    simulation.log_events();
    let mut views = Vec::new();
    while simulation.step()? {
        views.push(View::of(&mut simulation));
    }
    Ok(views)
}

/// `None` if no parameter can stand there, or it can have no other value.
fn try_spot(case: &Case, spot: &Spot) -> Option<Outcome> {
    let mut text = case.text.clone();
    text.replace_range(spot.span.clone(), if spot.in_formula { "q" } else { "\"q\"" });
    // A second use that is live and does nothing, so that a change is not refused for having no effect.
    let never = if spot.declared.contains("choices") { "q != q" } else { "q < -1e9" };
    let text = text.replace("[parameters]\n", &format!("[parameters]\nq = {}\n", spot.declared));
    let text = format!("{text}[policies.never]\nenabled = \"{never}\"\nbecome = \"V\"\n");
    let scenario = Case::unedited(text, case.seed).scenario().ok()?;
    let start = |scenario| Simulation::new(&Model::compile(scenario)?, case.seed, 0);
    let plain = start(&scenario).ok()?;
    let (value, expected) = spot.others.iter().find_map(|value| {
        let mut set = scenario.clone();
        let model = Model::compile(set.set("q", value).ok()?).ok()?;
        Some((value, Simulation::new(&model, case.seed, 0).and_then(views).ok()?))
    })?;

    let mut later = scenario.clone();
    later.set_after(0, "q", value).unwrap();
    let mut by_hand = plain.clone();
    let Ok(scheduled) = start(&later) else {
        assert!(by_hand.set_parameter("q", value).is_err(), "{}", spot.key);
        return Some(Outcome::Refused);
    };
    by_hand.set_parameter("q", value).unwrap();
    let is_warned = scheduled.model().warnings().iter().any(|warning| warning.message().contains("a change of `q`"));
    assert_eq!(is_warned, !by_hand.take_warnings().is_empty(), "{}", spot.key);
    if is_warned {
        return Some(Outcome::Warned);
    }
    for changed in [scheduled, by_hand] {
        assert!(views(changed).unwrap() == expected, "q = {value} acts in part in {}:\n{}", spot.key, scenario.text());
    }
    Some(if views(plain).is_ok_and(|unchanged| unchanged == expected) { Outcome::Idle } else { Outcome::Reached })
}

#[test]
fn a_change_after_step_0_equals_a_setting_or_is_refused_or_warned_of() {
    /// The places in which each key is tried.
    const ENOUGH: usize = 150;
    let mut all_keys = BTreeMap::new();
    keys(&Shape::Table(scenario_shape()), "", &mut all_keys);
    let seen = RefCell::new(BTreeMap::<String, Vec<Outcome>>::new());
    let try_case = |case: &Case| {
        let mut found = Vec::new();
        spots(&parse_document(&Place::file("case", case.text.clone())).unwrap(), "", &all_keys, &mut found);
        for spot in found.iter().filter(|spot| !is_among(&spot.key, PLAIN)) {
            let mut seen = seen.borrow_mut();
            let outcomes = seen.entry(spot.key.clone()).or_default();
            if outcomes.len() < ENOUGH {
                let outcome = try_spot(case, spot);
                let is_whole = outcome.is_none_or(|outcome| outcome >= Outcome::Idle);
                assert!(is_whole || is_among(&spot.key, MAY_BE_SETTLED), "{} is {outcome:?}", spot.key);
                outcomes.extend(outcome);
            }
        }
        true
    };
    try_case(&Case::unedited(THE_REST.into(), 1));
    for (pools, town) in [(Pools::Random, true), (Pools::None, false), (Pools::Random, false)] {
        Family { sizes: &[40], steps: 8, pools, edited: false, town }.check(150, try_case);
    }

    let seen = seen.into_inner();
    let has_shown = |key: &String| {
        let outcomes: BTreeSet<Outcome> = seen.get(key).into_iter().flatten().copied().collect();
        outcomes.contains(&Outcome::Reached) || (is_among(key, MAY_BE_SETTLED) && !outcomes.is_empty())
    };
    let missed: Vec<&String> = all_keys.keys().filter(|key| !is_among(key, PLAIN) && !has_shown(key)).collect();
    assert!(
        missed.is_empty(),
        "no change was seen to act in {missed:?}: give the random cases, or `THE_REST`, these keys"
    );
    assert!(seen["tables"].contains(&Outcome::Reached) && seen["contacts.network"].contains(&Outcome::Warned));
}
