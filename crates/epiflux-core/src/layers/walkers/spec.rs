//! The keys of a layer of walkers.

use super::Walk;
use crate::compiler::{Compiler, Need, Scope};
use crate::error::Result;
use crate::layers::grid::GridSpec;
use crate::layers::{Listing, OpenKind, Opening, Properties, Shape};
use crate::spec::{Keys, Numeric, Section, keys};

pub(in crate::layers) const LISTING: Listing =
    Listing { name: "walkers", keys: &[GridSpec::SET, WalkersSpec::SET], open };

keys! {
    /// Walkers.
    struct WalkersSpec {
        /// Walkers: 4 for the sides of a cell, or 8 for its corners too.
        moves: Numeric = defaults_to(8.0),
        /// Walkers: the chance not to move. Without it, they always move.
        stay: Option<Numeric> = optional(),
    }
}

fn open(layer: &Section, _opening: Opening<'_>, compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    let spec = WalkersSpec::read_from(layer)?;
    let directions = compiler.constant(&spec.moves, "`moves`", Need::Finite)?;
    if directions != 4.0 && directions != 8.0 {
        let error = spec.moves.place.error(format!("`moves` is {directions}"));
        return Err(error.help("write 4 for the sides of a cell, or 8 for its corners too"));
    }
    let grid = GridSpec::read_from(layer)?.compile(compiler)?;
    let properties = Properties { grid: Some(grid), moves: true, ..Properties::of(Shape::Cells) };
    Ok(OpenKind::new(properties, move |_, compiler| {
        let stay = compiler.optional(spec.stay.as_deref(), "the chance to stay", Need::Chance, Scope::AGENT)?;
        Ok(Walk { grid, directions: directions as u32, stay })
    }))
}
