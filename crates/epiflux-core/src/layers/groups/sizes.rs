//! The sizes of groups.

use crate::compiler::{FormulaId, FormulaTable};
use crate::error::Result;
use crate::random::{Key, Salt, round_fairly};

#[derive(Debug)]
pub(super) struct Sizes {
    pub formula: FormulaId,
}

impl Sizes {
    /// The size of the group with this number. A group of 0 is no group, so such a draw is made again.
    pub fn draw(&self, formulas: &FormulaTable, group: u32, key: Key) -> Result<usize> {
        const ATTEMPTS: u64 = 1000;
        let key = key.salted(const { Salt::of("size") }).child(group.into());
        let formula = formulas.bound(self.formula);
        let stated = formulas.stated(self.formula);
        for key in (0..ATTEMPTS).map(|attempt| key.child(attempt)) {
            let size = formula.evaluate(&|_| f64::NAN, key);
            if !stated.need.allows(size) {
                return Err(stated.reject(size, "", formulas.parameters()));
            }
            if let size @ 1.. = round_fairly(size, key) {
                return Ok(size as usize);
            }
        }
        Err(stated.place.error("the size of a group keeps coming out as 0").help("it must be 1 or more"))
    }
}
