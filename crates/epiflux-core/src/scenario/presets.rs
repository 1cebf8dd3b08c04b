//! The scenario files that are built in. Nothing else in the library knows them by name.

use crate::error::{Error, Result};

/// A built-in scenario file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// The name that opens it.
    pub name: &'static str,
    /// The file, with its comments.
    pub text: &'static str,
}

macro_rules! presets {
    ($($name:literal),+) => {
        &[$(Preset { name: $name, text: include_str!(concat!("../../presets/", $name, ".toml")) }),+]
    };
}

impl Preset {
    /// Every preset, the simplest first.
    pub const ALL: &[Self] = presets![
        "sir",
        "seirh",
        "mixing-seir",
        "network-sir",
        "small-world-sir",
        "lattice-sirs",
        "grid-sirdv",
        "town-seir",
        "town-workday",
        "town-seiqrdv",
        "city-covid"
    ];

    /// The preset of this name, or an error that offers the nearest.
    pub fn named(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|preset| preset.name == name).ok_or_else(|| {
            Error::bad_input(format!("there is no preset `{name}`"))
                .suggest(name, Self::ALL.iter().map(|preset| preset.name))
        })
    }
}
