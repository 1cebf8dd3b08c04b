//! What the transmission trees of a model cannot show.

use crate::model::{Model, Spread};

/// The reasons for which a figure from the trees would be wrong.
#[derive(Clone, Copy, Debug)]
pub struct TreeLimits {
    /// Cases cause infections that have no infector, so their offspring are undercounted.
    pub lacks_infectors: bool,
    /// Some agents are cases in all but name, so the trees do not have them.
    pub lacks_cases: bool,
    /// The cases are of kinds that no one distribution of offspring describes.
    pub hosts_differ: bool,
}

impl TreeLimits {
    /// Those of a model.
    pub fn of(model: &Model) -> Self {
        let spread = Spread::of(model);
        let listed = model.states().iter().map(|state| state.infected);
        Self {
            lacks_infectors: !spread.driven.is_empty() || spread.go_between().is_some(),
            lacks_cases: !spread.is_infected.contains(&true) || !listed.eq(spread.is_infected.iter().copied()),
            hosts_differ: spread.hosts_differ(),
        }
    }

    /// Why there is no R over time, if there is none.
    pub fn why_no_r(self) -> Option<&'static str> {
        self.lacks_infectors.then_some(
            "there is no R over time, and no figure on whom cases infect: cases cause infections without a contact, \
             and those have no infector",
        )
    }
}
