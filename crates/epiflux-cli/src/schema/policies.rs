//! The keys of `[policies.NAME]`, by hand: the core does not yet declare them in its table of keys.

use serde_json::{Map, Value, json};

pub fn policy() -> Value {
    const BECOME: &str = "A state to enter, or states with conditions, of which the first that holds is taken";
    let keys = [
        ("enabled", scalar("A condition on the parameters. If it is false, the policy is off")),
        ("start", scalar("When it comes on: a step, a date or a condition. By default it is always on")),
        ("stop", scalar("When it goes off: a step, a date or a condition")),
        ("at_least", formula("The days for which it stays on, whatever `stop` says")),
        ("at_most", formula("The days after which it stops")),
        ("time", word_or_parameter("Whether it picks before or after the step's contacts", &["morning", "evening"])),
        ("places", names("In a town, in place of `time`: it acts at each place of these types")),
        ("whom", whom()),
        ("set", assignments("Traits to change")),
        ("become", either(BECOME, [text(BECOME), by_name(BECOME, scalar("The condition for entering it"))])),
        ("test", test()),
        ("vaccinate", vaccine()),
        ("days", formula("How long each agent whom it picks stays under it")),
        ("transmission", by_layer("For those under it, a factor from 0 to 1 on infecting")),
        ("susceptibility", by_layer("For those under it, a factor from 0 to 1 on being infected")),
        ("movement", formula("For those under it, the chance to make each move, or in a town to go out that day")),
        ("scale", by_layer("A factor on the chance or rate of a whole layer")),
        ("cap", by_layer("The most others whom an agent meets")),
        ("close", names("The layers or types of place where nobody meets")),
    ];
    table("A policy: when it is on, whom it picks and what it does", &[], keys)
}

fn by_layer(about: &str) -> Value {
    let about = format!("{about}. One value, or a table by layer or type of place, with `rest` for all others");
    either(&about, [formula(&about), by_name(&about, formula("The value there"))])
}

fn whom() -> Value {
    let keys = [
        ("state", names("The states in which an agent qualifies")),
        ("where", scalar("A condition by which an agent qualifies")),
        ("count", formula("This many of those who qualify")),
        ("share", formula("This share of those who qualify")),
        ("chance", formula("Each who qualifies, with this chance")),
        ("per_day", formula("The most that it picks in a day")),
        ("first", formula("Where not all can be picked, the highest values come first, such as \"age\"")),
        ("after", names("Only those on whom these policies have just acted, or who have just entered these states")),
        ("contacts_of", names("Only the contacts of those whom these policies or states name, as for `after`")),
        ("delay", formula("With `after` or `contacts_of`: the days until each is reached")),
        ("traced", by_layer("The chance to find each contact of a case, 1 by default")),
        ("days_back", formula("The days of contacts that are traced. 3 by default")),
        ("rings", formula("With 2, the contacts of those who are found are traced too. 1 by default")),
    ];
    table("Whom it picks in each step. By default all the living", &[], keys)
}

fn test() -> Value {
    let keys = [
        ("finds", names("The states that it should find. By default the infected ones")),
        ("sensitivity", formula("The chance of a positive result in those states. 1 by default")),
        ("specificity", formula("The chance of a negative result in any other. 1 by default")),
        ("delay", formula("The days until the result. 0 by default")),
        ("again_after", formula("The days after a positive result in which an agent is not tested. 90 by default")),
    ];
    table("Tests them. The policy's other actions apply to those who are positive", &[], keys)
}

fn vaccine() -> Value {
    const EFFICACY: &str = "The protection against infection, or a list with its value after each shot";
    const PROTECTION: &str =
        "Whether the efficacy lowers each contact's chance, the default, or is the share protected";
    let keys = [
        ("efficacy", one_or_more(EFFICACY, formula(EFFICACY))),
        ("shots", formula("Gives only this many of the shots that `efficacy` lists")),
        ("interval", formula("The days between shots")),
        ("onset", formula("The days from a shot to its effect. 0 by default")),
        ("half_life", formula("The days in which the efficacy halves. By default it lasts")),
        ("protection", word_or_parameter(PROTECTION, &["leaky", "all-or-nothing"])),
    ];
    table("Gives each one course of a vaccine", &["efficacy"], keys)
}

fn assignments(about: &str) -> Value {
    by_name(about, scalar("A number, a truth or a formula. A word takes inner quotes: \"'new'\""))
}

fn text(about: &str) -> Value {
    json!({ "description": about, "type": "string" })
}

/// A number, or a formula in quotes.
fn formula(about: &str) -> Value {
    json!({ "description": about, "type": ["number", "string"] })
}

/// Also a truth: for conditions, and for what can be of any type.
fn scalar(about: &str) -> Value {
    json!({ "description": about, "type": ["boolean", "number", "string"] })
}

fn word(about: &str, words: &[&str]) -> Value {
    json!({ "description": about, "type": "string", "enum": words })
}

fn word_or_parameter(about: &str, words: &[&str]) -> Value {
    either(about, [word(about, words), text("The name of a parameter with choices")])
}

fn either(about: &str, shapes: impl IntoIterator<Item = Value>) -> Value {
    json!({ "description": about, "anyOf": Vec::from_iter(shapes) })
}

fn list(about: &str, item: Value) -> Value {
    json!({ "description": about, "type": "array", "items": item })
}

/// A single value counts as a list of one.
fn one_or_more(about: &str, item: Value) -> Value {
    either(about, [list(about, item.clone()), item])
}

fn names(about: &str) -> Value {
    one_or_more(about, text(about))
}

/// A table whose keys the user chooses.
fn by_name(about: &str, entry: Value) -> Value {
    json!({ "description": about, "type": "object", "additionalProperties": entry })
}

/// A table that may hold only these keys.
fn table(about: &str, required: &[&str], keys: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let keys: Map<_, _> = keys.into_iter().map(|(key, shape)| (key.to_owned(), shape)).collect();
    json!({
        "description": about, "type": "object", "properties": keys, "required": required, "additionalProperties": false,
    })
}
