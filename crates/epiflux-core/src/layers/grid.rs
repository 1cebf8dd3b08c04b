//! The rectangle of cells that lattices and walkers share.

use crate::compiler::{Compiler, Need};
use crate::error::Result;
use crate::limits;
use crate::spec::{Numeric, Scalar, keys};

keys! {
    /// A rectangle of cells.
    pub(super) struct GridSpec {
        /// Lattice and walkers: the cells across.
        width: Numeric = required("width = 50"),
        /// Lattice and walkers: the cells down.
        height: Numeric = required("height = 50"),
        /// Lattice and walkers: whether opposite edges are joined.
        wrap: Scalar = defaults_to(true),
    }
}

impl GridSpec {
    pub fn compile(&self, compiler: &mut Compiler<'_>) -> Result<Grid> {
        let side = Need::Whole { min: 1.0, max: limits::GRID_SIDE };
        Ok(Grid {
            width: compiler.constant(&self.width, "the width", side)? as u32,
            height: compiler.constant(&self.height, "the height", side)? as u32,
            wrap: compiler.truth(&self.wrap, "`wrap`")?,
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(4))]
pub(crate) struct Spot {
    pub x: u16,
    pub y: u16,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub width: u32,
    pub height: u32,
    pub wrap: bool,
}

/// The four sides, then the four corners: x + 1 and y + 1, two bits for each direction.
/// Packed in a number, and not a table, so that a loop over agents vectorises.
const X_OFFSETS: u32 = 0b10_00_10_00_01_01_10_00;
const Y_OFFSETS: u32 = 0b10_10_00_00_10_00_01_01;

impl Grid {
    pub fn cells(self) -> u32 {
        self.width * self.height
    }

    #[inline(always)]
    pub fn cell(self, spot: Spot) -> u32 {
        u32::from(spot.y) * self.width + u32::from(spot.x)
    }

    pub fn spot(self, cell: u32) -> Spot {
        Spot { x: (cell % self.width) as u16, y: (cell / self.width) as u16 }
    }

    /// The cell in one of the directions `0..8`, or the same one if a wall is in the way.
    #[inline(always)]
    pub fn beside(self, spot: Spot, direction: u32) -> Spot {
        let shifted = |at: u16, offsets: u32| (u32::from(at) + (offsets >> (2 * direction) & 3)).wrapping_sub(1);
        let x = shifted(spot.x, X_OFFSETS);
        let y = shifted(spot.y, Y_OFFSETS);
        let wrapped = |at: u32, size: u32| if at == size { 0 } else { at.min(size - 1) } as u16;
        let open = self.wrap | ((x < self.width) & (y < self.height));
        if open { Spot { x: wrapped(x, self.width), y: wrapped(y, self.height) } } else { spot }
    }

    pub fn describe(self) -> String {
        format!(
            "{} × {} cells {}",
            self.width,
            self.height,
            if self.wrap { "that wrap around" } else { "within walls" }
        )
    }
}
