//! The keys of a lattice.

use super::Lattice;
use crate::compiler::Compiler;
use crate::error::Result;
use crate::layers::grid::GridSpec;
use crate::layers::{Kind, Listing, OpenKind, Opening, Properties, Shape};
use crate::spec::{Choice, Keys, Options, Section, keys};

pub(in crate::layers) const LISTING: Listing =
    Listing { name: "lattice", keys: &[GridSpec::SET, LatticeSpec::SET], open };

keys! {
    /// A lattice.
    struct LatticeSpec {
        /// Lattice: which cells are neighbours.
        topology: Choice<Topology> = defaults_to("lattice4"),
    }
}

/// The number of cells around each, or none in the mean field.
#[derive(Clone, Copy, Debug)]
struct Topology(Option<u32>);

impl Options for Topology {
    const WHAT: &str = "topology";
    const ALL: &[(&str, Self)] =
        &[("lattice4", Self(Some(4))), ("lattice8", Self(Some(8))), ("mean-field", Self(None))];
}

fn open(layer: &Section, _opening: Opening<'_>, compiler: &mut Compiler<'_>) -> Result<OpenKind> {
    let spec = LatticeSpec::read_from(layer)?;
    let Topology(directions) = compiler.choice(&spec.topology)?;
    let grid = GridSpec::read_from(layer)?.compile(compiler)?;
    let shape = if directions.is_some() { Shape::Links } else { Shape::Everyone };
    Ok(OpenKind::new(Properties { grid: Some(grid), ..Properties::of(shape) }, move |agents, _| {
        let lattice = Lattice { grid, directions };
        lattice.check_room(agents.size).map_err(|error| error.at(&spec.section.place))?;
        Ok(lattice)
    }))
}
