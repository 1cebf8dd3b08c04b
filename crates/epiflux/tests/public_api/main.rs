//! A user's program, which names every documented item of release 0.1.0 and nothing hidden.
//!
//! Later releases only add, so it must compile and pass as it stands. If it fails, mend the library.

mod experiments;
mod runs;
mod signatures;

use std::path::Path;
use std::sync::Arc;

use epiflux::{Error, LargePages, Model, Resolver, Result, Scenario};

#[global_allocator]
static ALLOCATOR: LargePages = LargePages;

const VILLAGE: &str = r#"
title = "A village"
about = "Everyone knows their neighbours."
steps = 40
start_date = 2020-03-01
parameters.beta = { value = 0.3, min = 0, max = 1, step = 0.1, about = "Chance for each contact" }
population.traits = { age = "uniform(0, 90)", side = "table('east': 1, 'west': 1)" }
disease = { states = ["S", "I", "R", "D"], dead = ["D"], start.I = 10 }
transitions = [
  { from = "S", to = "I", caught_from = "I" },
  { from = "I", to = { D = 0.1, R = "rest" }, after = 4 },
]
contacts.street = { network = "street.csv", chance = "beta" }
contacts.home = { kind = "households", size = 4, chance = "beta / 2" }
policies.masks = { start = 5, whom.share = 0.5, transmission = 0.8 }
"#;

/// Gives a ring of 200 agents. It has only the trait's one required method.
#[derive(Debug)]
struct Street;

impl Resolver for Street {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        if path != Path::new("street.csv") {
            return Err(Error::bad_input("there is no such file").help("name street.csv"));
        }
        let rows: String = (0..200).map(|agent| format!("p{agent},p{}\n", (agent + 1) % 200)).collect();
        Ok(format!("source,target\n{rows}").into_bytes())
    }
}

fn village() -> Result<Scenario> {
    let mut scenario = Scenario::from_text("village.toml", VILLAGE)?;
    scenario.set_resolver(Arc::new(Street));
    Ok(scenario)
}

fn village_model() -> Result<Arc<Model>> {
    Model::compile(&village()?)
}

fn lines(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}
