//! The presets, the examples and the stored scenarios.

use std::path::Path;

use epiflux::epidemiology::R0;
use epiflux::{Ensemble, Preset, Scenario};

use super::{Hashes, Table};
use crate::support::open;

const MOST_AGENTS: u32 = 3000;

/// What the presets leave off by default.
const SETTINGS: [(&str, &str); 8] = [
    ("city-covid", "num_agents=3000; steps=70; test_prob=0.3; trace_prob=0.5"),
    ("city-covid", "num_agents=3000; steps=70; doses_per_day=40; immunity_days=10"),
    ("city-covid", "num_agents=3000; steps=70; lockdown_start=20; lockdown_days=15; limit_beds=true"),
    ("grid-sirdv", "num_agents=3000; shots_needed=3"),
    ("lattice-sirs", "steps=50; topology=lattice8; wrap=false; density=0.8"),
    ("lattice-sirs", "steps=50; topology=mean-field"),
    ("lattice-sirs", "season_amplitude=0.5; season_period=30"),
    ("town-seiqrdv", "num_agents=3000; steps=40; birth_rate=0.005; death_rate=0.005"),
];

pub fn add_cases(table: &mut Table) {
    for preset in Preset::ALL {
        let is_large = open(preset.name, "").agents() > MOST_AGENTS;
        let settings = if is_large { format!("num_agents={MOST_AGENTS}") } else { String::new() };
        table.add("presets", preset.name, &hashes(preset.name, &settings));
    }
    for (preset, settings) in SETTINGS {
        table.add("presets", &format!("{preset}; {settings}"), &hashes(preset, settings));
    }
    for preset in ["city-covid", "grid-sirdv", "lattice-sirs", "sir", "town-seir"] {
        table.add("presets", &format!("{preset}, with its R0"), &with_r0(preset));
    }
    add_folder(table, "examples", "../../examples");
    add_folder(table, "stored scenarios", "tests/fixtures/scenario-format-1");
}

fn add_folder(table: &mut Table, group: &str, folder: &str) {
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "toml") {
            table.add(group, path.file_stem().unwrap().to_str().unwrap(), &hashes(path.to_str().unwrap(), ""));
        }
    }
}

fn hashes(name: &str, settings: &str) -> Hashes {
    Hashes::of_ensemble(&Ensemble::new(2), &open(name, settings)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// To measure R0, the engine infects agents in a way that no run does.
fn with_r0(preset: &str) -> Hashes {
    let mut r0 = R0::default();
    r0.precision = 0.1;
    let measured = r0.measure(&Scenario::open(preset).unwrap(), &Default::default()).unwrap();
    let mut hashes = hashes(preset, "steps=10");
    hashes.world.add(measured.value.to_bits());
    hashes
}
