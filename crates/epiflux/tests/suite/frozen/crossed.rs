//! Every kind of contact under every order, crossed with diseases, policies, births and deaths, and edits.
//!
//! To pin a new feature, add a case. A change to a text here would throw away what its cases have pinned.

use std::sync::Arc;

use epiflux::{Ensemble, Grouping, Model, Result, Scenario};

use super::{Hashes, Table, edits};
use crate::support::{AGENTS, CONTACTS, Draft, ORDERS};

/// The keys that [`CONTACTS`] leaves out, and chances that differ from pair to pair.
const MORE_CONTACTS: &[&str] = &[
    "network = 'erdos_renyi(0.02)', redraw_every = 3, turn = 'susceptible', rate = 'p * target.luck'",
    "network = 'watts_strogatz(8, 0.3)', breaking = 0.2, forming = 2, meetings = '1 + 3 * luck', chance = '0.6 * p'",
    "network = 'barabasi_albert(4)', turn = 'both', chance = 'p * source.luck * min(1, 4 / target.degree)'",
    "network = 'ring.csv', meetings = 1.5, turn = 'both', chance = '1 - (1 - p / 2)^weight'",
    "network = \"recorded('times.csv', seconds = 7200)\", turn = 'susceptible', rate = 'p * weight'",
    "kind = 'well-mixed', meetings = 6, turn = 'both', chance = 'p * source.luck * target.luck'",
    "kind = 'well-mixed', meetings = 'poisson(6 * luck)', popularity = 'luck^2', turn = 'susceptible', chance = 'p'",
    "kind = 'well-mixed', recalled = 3, chance = 'min(1, 6 * p * source.luck * target.luck / group_size)'",
    "matrix = [[3, 1, 0], [1, 2, 1], [0, 1, 3]], by = 'age', bands = [0, 20, 50], turn = 'both', chance = 'p / 2'",
    "kind = 'households', size = 'poisson(5)', redraw_every = 4, turn = 'susceptible', rate = '4 * p / group_size'",
    "kind = 'groups', by = 'age < 30', size = 'poisson(20)', meetings = 3, chance = 'p / 2'",
    "kind = 'lattice', width = 2, height = 300, meetings = 1, turn = 'both', chance = '0.5 + 0.4 * (target.x == 1)'",
    "kind = 'walkers', width = 12, height = 6, stay = \"if(state == 'I', 0.8, luck)\", chance = 'p * source.luck'",
    "town = 'generated(places = 150)', energy = 'uniform_whole(0, 3)', recalled = 3, \
     restricted = \"state == 'I' and days_in_state > 3\", \
     priority = { types = ['healthcare_facility'], when = \"luck < 0.2 and state == 'S'\" }, \
     chance = \"if(place_type == 'accommodation', p / 2, source.luck / group_size)\", outings = [\
     { name = 'a', types = ['workplace', 'education'], who = 'age < 60', weight = 'exp(-luck * distance / 200)', \
     fixed = true }, { name = 'b', types = ['commercial'], range = 900, weight = 'exp(-distance / (200 * energy))' }, \
     { name = 'c', types = ['accommodation'], range = '200 * (1 + step % 3)' }]",
    "town = 'generated(places = 400, zones = 30)', rate = \"if(outing == 'a', 0.3, 0.1 * p)\", outings = [\
     { name = 'a', types = ['accommodation'], range = 600 }, \
     { name = 'b', types = ['commercial', 'workplace'], weight = 'distance <= 1000 * luck^3' }, \
     { name = 'c', types = ['accommodation'], weight = \"if(state == 'I', 1, days_in_state) / (1 + distance)\" }]",
];

/// Beside the layer under test, so that layers compete for the same agents.
const OTHER_LAYERS: &str = "
contacts.home = { kind = 'households', size = 'uniform_whole(1, 5)', age = 'age', chance = 0.1 }
contacts.street = { kind = 'well-mixed', meetings = 1, turn = 'both', chance = 0.05 }
contacts.crowd = { kind = 'well-mixed', recalled = 2, chance = '0.1 / group_size' }
";

const PEOPLE: &str = "
steps = 18
parameters = { p = 0.5, q = 0.5 }
population.traits = { luck = 'uniform(0, 1)', age = 'uniform(0, 80)', bouts = 0, shots = 0 }
";

/// Every chance is a constant, as the fastest paths need.
const PLAIN: &str = "
disease = { states = ['S', 'I', 'R'], start.I = 20 }
transitions = [{ from = 'S', to = 'I', caught_from = 'I' }, { from = 'I', to = 'R', chance = 0.25 }]
";

/// No formula reads the step or the counts, so the engine keeps its bounds from step to step.
const STEADY: &str = r#"
disease.states = ["S", "E", "I", "J", "R", "V", "D"]
disease.dead = ["D"]
disease.start = { I = 40, E = { share = 0.03, where = "age > 20", first = "luck" }, R = { chance = 0.05 } }
transitions = [
  { from = ["S", "V"], to = "E", caught_from = ["I", "J"], susceptibility = "p + shots / 4", set.bouts = "bouts + 1" },
  { from = "E", to = { I = "rest", J = "luck / 2" }, after = "gamma(mean = 1.5, sd = 1)" },
  { from = "I", to = { R = 0.7, D = 0.1, S = 0.2 }, chance = "0.1 + 0.3 * q" },
  { from = "J", to = "R", after = 4 },
  { from = "R", to = "S", rate = "0.4 * luck" },
]
"#;

/// Two variants, competing ways out, and formulas that read all they can.
const RICH: &str = r#"
dt = 0.5
start_date = 2020-03-01
tables.shedding = { 0 = 0.5, 1 = 2, 3 = 0.7 }
disease.states = ["S", "E", "I", "J", "R", "V", "D"]
disease.dead = ["D"]
disease.start = { I = { count = 20, first = "age" }, J = { chance = 0.04 }, D = 10, V = { share = 0.1 } }

[[transitions]]
from = ["S", "R", "I"]
to = { J = "rest", E = "source.luck / 4" }
caught_from = "J"
when = "days_since_infection > 2"
susceptibility = "if(state == 'S', 1, 0.4) * (0.5 + bouts)"
infectiousness = "2 * luck * shedding(days_in_state)"
set = { bouts = "source.bouts + 1", shots = "bouts" }

[[transitions]]
from = ["S", "V"]
to = { E = "rest", I = "luck / 2", D = 0.02 }
caught_from = ["I", "J"]
susceptibility = "(1 - I / N) * if(weekday < 6, 1, 0.5)"
infectiousness = "1 + 0.5 * cos(day)"

[[transitions]]
from = "E"
to = "I"
after = "lognormal(mean = 0.5 + luck, sd = 0.5)"

[[transitions]]
from = "E"
to = "S"
after = "weibull(mean = 2, sd = 1) + I % 2"
when = "age < 40"

[[transitions]]
from = ["I", "J"]
to = "R"
rate = "0.3 * luck + 0.02 * days_in_state"
set.shots = "poisson(1) + negative_binomial(mean = 1, sd = 2) + beta(mean = 0.3, sd = 0.1) + normal(0, 1)"

[[transitions]]
from = ["I", "J"]
to = "D"
rate = "0.1 * (I + J) / N"

[[transitions]]
from = "I"
to = "V"
chance = "(step % 3) / 20"
when = "luck < 0.5"

[[transitions]]
from = "R"
to = "S"
when = "days_in_state > 1 and luck > 0.5"

[[transitions]]
from = ["R", "V"]
to = "S"
after = "exponential(mean = 3)"
"#;

const TURNOVER: &str = "
population.deaths = { chance = '0.0005 * age', to = 'D' }
population.ageing = 'age'
";

const BIRTHS: &str = "
population.births = 'if(age < 50, 0.04, 0)'
population.newborn = { shots = 'poisson(2)' }
";

/// Policies that follow agents.
const CARE: &str = r#"
[policies.testing]
whom = { state = ["S", "E", "I", "J"], chance = "if(state == 'S', 0.03, 0.4)", per_day = 25, first = "age" }
test = { finds = ["I", "J"], sensitivity = 0.8, specificity = "1 - luck / 5", delay = "2 * luck", again_after = 4 }
days = "uniform(1, 5)"
transmission = { net = 0.3 }

[policies.tracing]
whom = { contacts_of = "testing", traced = { net = "luck", rest = 0.3 }, days_back = 2, delay = "poisson(0.7)" }
days = 3
transmission = 0.7
susceptibility = "0.5 + luck / 2"

[policies.rings]
start = 3
stop = 8
time = "morning"
whom = { contacts_of = ["J", "beds"], rings = 2, traced = 0.3, state = "S", count = 10 }
vaccinate = { efficacy = "0.9 * luck", protection = "all-or-nothing", half_life = 8 }

[policies.shots]
start = 2
at_most = 8
whom = { where = "age > 30", per_day = "poisson(15)", first = "age" }
vaccinate = { efficacy = [0.3, "0.5 + luck / 4", 0.9], shots = 2, interval = "2 + luck", onset = 1, half_life = 10 }

[policies.beds]
whom = { state = ["I", "J"], count = 6, first = "luck" }
transmission = 0.5

[policies.treatment]
whom = { after = ["testing", "J"], delay = 1, share = 0.6, where = "not under.beds and protection.shots < 0.4" }
set = { shots = "shots + times.testing + 1" }
become = { R = "shots >= 2", V = "days_since.tracing < 2" }
"#;

/// Policies that hold back whole layers, or that go on and off.
const RESTRICTIONS: &str = r#"
[policies.masks]
start = 2
stop = 14
whom.share = "0.3 + step / 50"
transmission = { net = 0.6, rest = 0.9 }
susceptibility = 0.8

[policies.caution]
time = "evening"
whom = { state = ["I", "J"], chance = "luck" }
transmission = "1 / (1 + days_in_state)"

[policies.lockdown]
start = "I / N > 0.06"
stop = "I / N < 0.05"
at_least = 2
at_most = 5
scale = { net = "0.4 + p / 2" }

[policies.festival]
start = "step % 5 == 0"
stop = "step % 5 != 0"
scale = 1.5

[policies.limits]
start = 4
stop = 9
cap = "1 + step % 3"

[policies.closure]
start = 10
at_most = 2
close = "net"

[policies.never]
enabled = "p > 1"
close = "net"

[policies.arrivals]
whom = { state = "S", per_day = "poisson(2)" }
set.luck = "uniform(0, 1)"
become = "I"

[policies.survey]
whom.count = "poisson(10)"
test = {}
become = "R"
"#;

const MOVEMENT: &str = "
[policies.shielding]
start = 3
whom.where = 'age > 50'
movement = 'luck'
";

const PLACES: &str = r#"
[policies.clinics]
places = ["healthcare_facility", "commercial"]
whom = { state = "S", where = "outing == 'a' or luck < 0.3", count = 2, first = "age" }
become = "V"

[policies.screening]
places = ["accommodation", "workplace"]
whom.chance = 0.1
test = { sensitivity = 0.9 }
days = 3
transmission = { commercial = 0.2, rest = 0.7 }
susceptibility = { accommodation = 0.5 }

[policies.visitors]
whom = { contacts_of = "screening", traced = { commercial = 0.2, rest = 0.6 } }
days = 2
movement = 0.3

[policies.shops]
start = 2
stop = 7
scale = { commercial = 0.5 }
cap = { workplace = 3, accommodation = 2 }

[policies.curfew]
start = 7
stop = 9
close = ["commercial", "workplace"]
"#;

pub fn add_cases(table: &mut Table) {
    let files = Arc::new(Draft::default().with_files_of_contacts());
    for keys in CONTACTS.iter().chain(MORE_CONTACTS) {
        for order in ORDERS.into_iter().filter(|order| allows(keys, order)) {
            let head = format!("order = '{order}'\npopulation.size = {AGENTS}\ncontacts.net = {{ {keys} }}{PEOPLE}");
            for (name, text, run) in variants(keys) {
                let name = format!("{order}, {name}");
                let hashes = Scenario::from_text("frozen.toml", &format!("{head}{text}"))
                    .and_then(|mut scenario| run(scenario.set_resolver(files.clone())))
                    .unwrap_or_else(|error| panic!("[{keys}] {name}: {error}"));
                table.add(keys, &name, &hashes);
            }
        }
    }
}

fn allows(keys: &str, order: &str) -> bool {
    let is_refused = keys.starts_with("town") || (order == "sampled" && keys.contains("rate ="));
    order == "synchronous" || !is_refused
}

type Run = fn(&mut Scenario) -> Result<Hashes>;

/// Each with its name, the rest of its scenario, and the way to run it.
fn variants(keys: &str) -> Vec<(&'static str, String, Run)> {
    let is_town = keys.starts_with("town");
    let births = if keys.contains("'lattice'") { "" } else { BIRTHS };
    let movement = if is_town || keys.contains("'walkers'") { MOVEMENT } else { "" };
    let places = if is_town { PLACES } else { "" };
    // A town's step is a day.
    let rich = if is_town { RICH.replace("dt = 0.5", "") } else { RICH.to_owned() };
    let everything = [OTHER_LAYERS, TURNOVER, births, STEADY, CARE, RESTRICTIONS, movement, places].concat();
    vec![
        ("plain", PLAIN.to_owned(), run_until_clear),
        ("rich", [TURNOVER, births, &rich].concat(), run_by_age),
        ("care", [STEADY, CARE].concat(), run_in_one_world),
        ("restricted", [STEADY, RESTRICTIONS, movement, places].concat(), run_with_later_settings),
        ("edited", STEADY.to_owned(), run_with_edits),
        ("everything", everything, run_with_edits),
    ]
}

fn run_until_clear(scenario: &mut Scenario) -> Result<Hashes> {
    Hashes::of_ensemble(&Ensemble::new(1), &Model::compile(scenario.set_steps(40).set_stop_when_clear(true))?)
}

fn run_by_age(scenario: &mut Scenario) -> Result<Hashes> {
    let model = Model::compile(scenario)?;
    let mut ensemble = Ensemble::new(1);
    ensemble.seed = 2;
    ensemble.by = Some(Grouping::parse(&model, "age:1,18,65")?);
    Hashes::of_ensemble(&ensemble, &model)
}

fn run_in_one_world(scenario: &mut Scenario) -> Result<Hashes> {
    let mut ensemble = Ensemble::new(1);
    ensemble.first_replicate = 5;
    ensemble.same_world = true;
    Hashes::of_ensemble(&ensemble, &Model::compile(scenario)?)
}

fn run_with_later_settings(scenario: &mut Scenario) -> Result<Hashes> {
    scenario.set_after(0, "q", 0.2)?.set_after(6, "p", 0.9)?.set_after(12, "q", 1)?;
    Hashes::of_ensemble(&Ensemble::new(1), &Model::compile(scenario)?)
}

fn run_with_edits(scenario: &mut Scenario) -> Result<Hashes> {
    let model = Model::compile(scenario)?;
    let mut ensemble = Ensemble::new(1);
    ensemble.seed = u64::MAX;
    ensemble.by = Some(Grouping::parse(&model, "bouts")?);
    edits::hashes(&ensemble, &model)
}
