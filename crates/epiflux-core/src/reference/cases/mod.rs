//! Random scenarios, with edits to make between their steps. All are valid, so a refusal fails the test.

mod edits;
mod formulas;
mod layers;
mod policies;
mod sections;
mod town;

use std::cell::Cell;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

pub(super) use edits::Edit;

use crate::internal::{KeyShape, Shape, scenario_shape};
use crate::random::Key;
use crate::{Model, Resolver, Result, Scenario};

const STATES: [&str; 7] = ["S", "E", "I", "J", "R", "V", "D"];
const MOST_EDITS: usize = 12;

/// What a scenario's pooled layers are like.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Pools {
    #[default]
    None,
    /// Each contact in them is certain to infect or cannot, so that only the infector is left to their draws.
    Certain,
    Random,
}

/// The kind of scenario that a test wants.
#[derive(Clone, Copy, Default)]
pub(super) struct Family {
    pub sizes: &'static [u32],
    pub steps: u32,
    pub pools: Pools,
    pub edited: bool,
    /// Whether one of its pooled layers is a town.
    pub town: bool,
}

pub(super) struct Case {
    pub text: String,
    pub seed: u64,
    /// Each with the step that it comes before.
    pub edits: Vec<(u32, Edit)>,
    /// The values that the scenario gives `p`, each with the step that it comes after.
    pub later: Vec<(u32, f64)>,
}

impl Case {
    pub fn scenario(&self) -> Result<Scenario> {
        let mut scenario = Scenario::from_text("case", &self.text)?;
        scenario.set_resolver(Arc::new(Files));
        self.later.iter().try_for_each(|&(step, value)| scenario.set_after(step, "p", value).map(drop))?;
        Ok(scenario)
    }

    pub fn model(&self) -> Arc<Model> {
        self.scenario().and_then(|scenario| Model::compile(&scenario)).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn unedited(text: String, seed: u64) -> Self {
        Self { text, seed, edits: Vec::new(), later: Vec::new() }
    }

    pub fn edits_before(&self, step: u32) -> impl Iterator<Item = Edit> {
        self.edits.iter().filter(move |(before, _)| *before == step).map(|&(_, edit)| edit)
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "seed {}, edits {:?}, later {:?}\n{}", self.seed, self.edits, self.later, self.text)
    }
}

impl Family {
    /// Runs `test` on this many cases. It gives whether anyone was infected by contact, as most must be.
    pub fn check(self, cases: u32, test: impl Fn(&Case) -> bool) {
        let config = ProptestConfig {
            cases,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            max_shrink_iters: 600,
            ..ProptestConfig::default()
        };
        let strategy = prop::collection::vec(any::<u8>(), 800).prop_map(|dice| Writer::write(self, dice));
        let spreading = Cell::new(0);
        let outcome = TestRunner::new(config).run(&strategy, |case| {
            spreading.set(spreading.get() + u32::from(test(&case)));
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{failure}"));
        assert!(spreading.get() * 3 > cases * 2, "only {} of {cases} cases have infections", spreading.get());
    }
}

/// Writes one case. Each choice takes one die, and the first option is the plainest, so that failures shrink.
#[derive(Default)]
struct Writer {
    family: Family,
    dice: std::vec::IntoIter<u8>,
    agents: u32,
    order: &'static str,
    /// Whether no formula reads the step or the counts. Only then does the engine keep its bounds between steps.
    steady: bool,
    has_grid: bool,
    has_lattice: bool,
    has_energy: bool,
    has_walkers: bool,
    has_links: bool,
    /// Whether there will be a policy `care` that has agents under it, and a vaccine `jab`. Formulas can read both.
    has_care: bool,
    has_jab: bool,
    layers: usize,
    /// The layers that a policy may trace, and those whose groups it may pick whole.
    traceable: Vec<usize>,
    grouped: Vec<usize>,
    /// The layers whose links can be edited before any step, each with whether they have weights.
    editable: Vec<(usize, bool)>,
    /// The states and the policies that a policy can follow.
    origins: Vec<String>,
    text: String,
}

impl Writer {
    fn write(family: Family, dice: Vec<u8>) -> Case {
        let mut writer = Self { family, dice: dice.into_iter(), ..Self::default() };
        let seed = writer.below(256) as u64;
        writer.agents = writer.pick(family.sizes);
        writer.order = match (family.town, family.pools) {
            (true, _) => "synchronous",
            // Under the sampled order, such a pool infects nobody.
            (_, Pools::Certain) => writer.pick(&["synchronous", "shuffled", "synchronous", "shuffled", "sampled"]),
            _ => writer.pick(&["synchronous", "shuffled", "sampled"]),
        };
        writer.steady = writer.one_in(3);
        writer.has_care = writer.one_in(4);
        writer.has_jab = writer.one_in(5);
        writer.scenario();
        let edits = if family.edited { writer.edits() } else { Vec::new() };
        let later = if family.edited { writer.later_settings() } else { Vec::new() };
        Case { text: writer.text, seed, edits, later }
    }

    fn below(&mut self, count: usize) -> usize {
        usize::from(self.dice.next().unwrap()) * count / 256
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    /// Writes a key whose value is text.
    fn key(&mut self, key: &str, value: impl FnOnce(&mut Self) -> String) {
        let value = value(self);
        self.line(&format!("{key} = \"{value}\""));
    }

    fn maybe_key(&mut self, one_in: usize, key: &str, value: impl FnOnce(&mut Self) -> String) {
        if self.one_in(one_in) {
            self.key(key, value);
        }
    }
}

/// Supplies a town, and `40.csv` as a ring of 40 agents, each with links of several weights to the next three.
/// `40.times` has those links as records, at times in hours.
#[derive(Debug)]
struct Files;

impl Resolver for Files {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        if path == Path::new("town.csv") {
            return Ok(town::PLACES.into());
        }
        let agents: u32 = path.file_stem().unwrap().to_str().unwrap().parse().unwrap();
        let (column, values) = if path.extension().unwrap() == "times" { ("time", 59) } else { ("weight", 4) };
        let link =
            |from: u32, hop: u32| format!("{from},{},{}\n", (from + hop) % agents, 1 + (from * 7 + hop) % values);
        let links: String = (0..agents).flat_map(|from| [1, 2, 3].map(|hop| link(from, hop))).collect();
        Ok(format!("from,to,{column}\n{links}").into_bytes())
    }
}

/// The keys of each entry of one of a scenario's tables.
fn keys_of(table: &str) -> Vec<KeyShape> {
    let shape = scenario_shape().keys.into_iter().find(|key| key.name == table).unwrap().shape;
    let Shape::ByName { entry, .. } = shape else { unreachable!() };
    let Shape::Table(entry) = *entry else { unreachable!() };
    entry.keys
}

#[test]
fn the_cases_have_every_kind_of_contact_and_every_key_of_a_policy() {
    let dice = |case| (0..800).map(|die| Key::of_run(1, case).bits(die) as u8).collect();
    let family = |town| Family { sizes: &[40], steps: 5, pools: Pools::Random, edited: false, town };
    let all: String = (0..400).map(|case| Writer::write(family(case % 4 == 0), dice(case)).text).collect();
    let has_key = |key: &str| all.contains(&format!("{key} =")) || all.contains(&format!("{key}."));
    let Shape::Words(kinds) = &keys_of("contacts")[0].shape else { unreachable!() };
    for kind in kinds {
        assert!(all.contains(&format!("\"{kind}\"")) || all.contains(&format!("'{kind}'")) || has_key(kind), "{kind}");
    }
    for key in keys_of("policies") {
        assert!(has_key(key.name), "{}", key.name);
    }
}
