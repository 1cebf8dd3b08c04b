//! What a policy can do. Each action has a file, with its keys and all that it does.

pub(crate) mod become_state;
pub(crate) mod cap;
pub(crate) mod close;
pub(crate) mod contact_factor;
pub(crate) mod days;
pub(crate) mod movement;
pub(crate) mod scale;
pub(crate) mod set;
pub(crate) mod test;
pub(crate) mod vaccinate;

use epiflux_data::spelling::one_of;

use super::action::{Effect, Listing};

/// In the order in which they are applied.
pub(super) const ACTIONS: &[Listing] = &[
    Listing::of::<test::Spec>(),
    Listing::of::<vaccinate::Spec>(),
    Listing::of::<days::Spec>(),
    Listing::of::<set::Spec>(),
    Listing::of::<become_state::Spec>(),
    Listing::of::<contact_factor::TransmissionSpec>(),
    Listing::of::<contact_factor::SusceptibilitySpec>(),
    Listing::of::<movement::Spec>(),
    Listing::of::<scale::Spec>(),
    Listing::of::<cap::Spec>(),
    Listing::of::<close::Spec>(),
];

/// For a message: "`scale`, `cap` or `close`".
pub(super) fn keys_in_words(is_wanted: impl Fn(Effect) -> bool) -> String {
    let wanted = ACTIONS.iter().filter(|action| is_wanted(action.effect));
    let keys: Vec<String> = wanted.map(|action| format!("`{}`", action.keys.names[0])).collect();
    one_of(&keys)
}
