//! What formulas can read of an agent in a town, by their numbers in `Field::OfLayer`.

/// `energy`: how many more outings it lasts.
pub(crate) const ENERGY: u8 = 0;
/// `place_type`: the type of the place that it is at.
pub(crate) const PLACE_TYPE: u8 = 1;
/// `outing`: the name of the outing under way.
pub(crate) const OUTING: u8 = 2;
