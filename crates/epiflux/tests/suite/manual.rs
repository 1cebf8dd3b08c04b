//! The manual keeps up with the scenario language and the presets.

use epiflux::{Model, Preset, Scenario};

use crate::support::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs");

fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{FOLDER}/{name}")).unwrap().replace('\r', "")
}

/// A block of TOML is a complete scenario if it has `steps`. Any other must at least be TOML.
#[test]
fn every_complete_scenario_compiles_with_no_warning_and_takes_a_step() {
    let files = std::fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut complete = 0;
    for name in files.filter(|name| name.ends_with(".md")) {
        for (number, rest) in page(&name).split("```toml\n").enumerate().skip(1) {
            let label = format!("{name}, TOML block {number}");
            let text = rest.split_once("```").unwrap().0;
            if text.parse::<toml::Table>().unwrap_or_else(|error| panic!("{label}: {error}")).contains_key("steps") {
                let model = Scenario::from_text(&label, text).and_then(|scenario| Model::compile(&scenario));
                let model = model.unwrap_or_else(|error| panic!("{error}"));
                assert!(model.warnings().is_empty(), "{}", model.warnings()[0]);
                advance(&mut begin(&model), 1);
                complete += 1;
            }
        }
    }
    assert!(complete > 0);
}

#[test]
fn every_preset_has_a_section() {
    let presets = page("presets.md");
    for preset in Preset::ALL {
        assert!(presets.contains(&format!("\n## `{}`\n", preset.name)), "docs/presets.md lacks {}", preset.name);
    }
}
