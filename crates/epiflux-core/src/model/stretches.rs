//! Times in policies that whole steps make much longer.

use super::Model;
use crate::compiler::steps_in;
use crate::error::Warning;
use crate::parameter::Shown;

/// A time that grows by more than this factor is warned of.
const TOLERATED: f64 = 1.1;

/// An agent's own times are rounded fairly. These hold for all at once, and are rounded up.
pub(super) fn warnings(model: &Model) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for policy in model.policies.iter().filter(|policy| model.is_enabled(policy)) {
        let stated = |id| Some((model.bound(id).constant()?, &model.formula(id).place));
        let times = [
            ("at_least", policy.trigger.at_least.and_then(stated)),
            ("at_most", policy.trigger.at_most.and_then(stated)),
            ("days_back", policy.target.tracing().map(|tracing| (tracing.days, &policy.place))),
        ];
        for (key, (days, place)) in times.into_iter().filter_map(|(key, time)| Some((key, time?))) {
            let stretched = steps_in(days, model.dt()) * model.dt();
            if stretched > TOLERATED * days {
                let message =
                    format!("`{key}` is {} days, which whole steps stretch to {}", Shown(days), Shown(stretched));
                warnings.push(place.error(message).help("give it a multiple of `dt`, or lower `dt`").into_warning());
            }
        }
    }
    warnings
}
