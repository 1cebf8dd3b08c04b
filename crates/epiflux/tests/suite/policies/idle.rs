//! A policy changes nothing before it starts, and one of no strength nothing at all.

use epiflux::{Event, Replicate};

use crate::support::*;

/// Each kind of policy at some strength, and at none.
const KINDS: &[(&str, &[&str])] = &[
    ("scale = 0.2", &["scale = 1", "scale = { net = 1 }"]),
    ("cap = 0", &["cap = 1000"]),
    ("close = 'net'", &["close = 'net', at_most = 0", "close = 'net', enabled = false"]),
    (
        "whom.share = 0.9, transmission = 0.2, susceptibility = 0.5",
        &["transmission = 1, susceptibility = 1", "whom.share = 0, transmission = 0"],
    ),
    (
        "whom.state = 'I', days = 3, transmission = 0",
        &["whom.state = 'I', days = 0, transmission = 0", "whom.state = 'I', days = 3, transmission = 1"],
    ),
    (
        "whom.chance = 0.8, test = { delay = 1, sensitivity = 0.9 }, days = 5, transmission = 0",
        &["test.delay = 1", "test.sensitivity = 0, become = 'R'", "whom.per_day = 0, test = {}, become = 'R'"],
    ),
    (
        "whom = { contacts_of = 'I', traced = 0.9, delay = 1 }, days = 5, susceptibility = 0",
        &[
            "whom = { contacts_of = 'I', traced = 0 }, become = 'R'",
            "whom.contacts_of = 'I', days = 5, transmission = 1",
        ],
    ),
    (
        "whom = { contacts_of = 'I', rings = 2 }, vaccinate.efficacy = 0.9",
        &["whom = { contacts_of = 'I', rings = 2 }, vaccinate.efficacy = 0"],
    ),
    (
        "whom = { per_day = 150, first = 'luck' }, vaccinate = { efficacy = [0.7, 0.9], interval = 2, half_life = 30 }",
        &["whom.per_day = 0, vaccinate.efficacy = 1", "vaccinate = { efficacy = 1, onset = 100 }"],
    ),
    (
        "vaccinate = { efficacy = 0.7, protection = 'all-or-nothing' }",
        &["vaccinate = { efficacy = 0, protection = 'all-or-nothing' }"],
    ),
    ("whom = { after = 'I', per_day = 10 }, become = 'R'", &["whom = { after = 'I', chance = 0 }, become = 'R'"]),
    ("set.frailty = 0", &["set.frailty = 'frailty'", "whom.count = 0, set.frailty = 0"]),
    ("whom = { state = 'I', count = 30 }, transmission = 0", &["whom = { state = 'I', count = 0 }, transmission = 0"]),
];
const ON_MOVES: (&str, &[&str]) = ("movement = 0.1", &["movement = 1", "whom.chance = 0, movement = 0"]);
const IN_TOWNS: &[(&str, &[&str])] = &[
    ("close = ['commercial', 'workplace']", &["close = 'commercial', at_most = 0"]),
    ("scale = { commercial = 0, workplace = 0 }", &["scale = { commercial = 1, workplace = 1 }"]),
    ("cap = { commercial = 1, workplace = 1 }", &["cap = { commercial = 1000 }"]),
    (
        "places = ['commercial', 'workplace'], vaccinate.efficacy = 1",
        &["places = ['commercial', 'workplace'], vaccinate.efficacy = 0"],
    ),
];

fn outbreaks() -> impl Iterator<Item = (String, Draft, Vec<(&'static str, &'static [&'static str])>)> {
    let disease = Draft::new("S I R D", 8)
        .line("disease.dead = ['D']")
        .with_trait("frailty", "uniform(0.3, 0.8)")
        .start("I", "count = 20")
        .transition("S", "I", "caught_from = 'I', susceptibility = 'frailty'")
        .transition("I", "{ S = 0.8, R = 0.1, D = 0.1 }", "chance = 0.1");
    disease.on_every_kind_of_contact().map(|(case, draft)| {
        let mut kinds = KINDS.to_vec();
        kinds.extend((case.contains("town") || case.contains("walkers")).then_some(ON_MOVES));
        kinds.extend(IN_TOWNS.iter().filter(|_| case.contains("town")));
        (case, draft, kinds)
    })
}

#[test]
fn no_kind_of_policy_changes_anything_before_it_starts() {
    const START: u32 = 3;
    let early = |run: &Replicate| -> (Vec<u32>, Vec<Event>) {
        let events = run.events.iter().copied().filter(|event| event.step < START);
        (run.counts[..4 * START as usize].to_vec(), events.collect())
    };
    for (case, draft, kinds) in outbreaks() {
        let plain = logged(&draft.compile());
        for (keys, _) in kinds {
            let changed = logged(&draft.clone().policy("late", &format!("start = {START}, {keys}")).compile());
            assert!(early(&changed) == early(&plain), "{keys} acts early: {case}");
            assert!(changed.events != plain.events, "{keys} never acts: {case}");
        }
    }
}

#[test]
fn no_kind_of_policy_changes_anything_at_no_strength() {
    for (case, draft, kinds) in outbreaks() {
        let idle = kinds.iter().flat_map(|(_, idle)| idle.iter()).enumerate();
        let with_all = idle.fold(draft.clone(), |draft, (number, keys)| draft.policy(&format!("idle{number}"), keys));
        let plain = logged(&draft.compile());
        let same = logged(&with_all.compile());
        assert!(plain.figures.infections > 0, "{case}");
        assert!((&same.counts, &same.events) == (&plain.counts, &plain.events), "{case}");
    }
}

#[test]
fn tracing_without_tests_changes_nothing() {
    for (case, draft, _) in outbreaks() {
        let events = |chance: f64| {
            let tested = draft.clone().policy("testing", &format!("whom.chance = {chance}, test = {{}}"));
            logged(&tested.policy("tracing", "whom.contacts_of = 'testing', days = 9, susceptibility = 0").compile())
                .events
        };
        let plain = logged(&draft.compile()).events;
        assert!(events(0.0) == plain && events(1.0) != plain, "{case}");
    }
}

#[test]
fn every_action_is_among_the_kinds() {
    let refusal = Draft::si(1).size(1).policy("any", "'?' = 1").refusal().to_string();
    let keys = refusal.split_once("write one of: ").unwrap().1.trim().split(", ");
    let actions: Vec<&str> = keys.skip_while(|&key| key != "whom").skip(1).collect();
    assert!(actions.contains(&"scale"), "{refusal}");
    for action in actions {
        assert!(KINDS.iter().chain([&ON_MOVES]).any(|(policy, _)| policy.contains(action)), "{action}");
    }
}
