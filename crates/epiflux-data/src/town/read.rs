//! The ways to get a town.

use super::options::check_places;
use super::{Town, TownOptions, distances, generate, graphmlz, is_map, place_table, read_map, saved};
use crate::DataError;

const GENERATED_PLACES: std::ops::RangeInclusive<usize> = 12..=1_000_000;

/// Whether the bytes are a map, a `.graphmlz`, a saved town, or a table whose header has a type and coordinates.
pub fn is_town(bytes: &[u8]) -> bool {
    is_built_town(bytes) || is_map(bytes) || place_table::is_place_table(bytes)
}

/// Whether the bytes are a town that has its distances already.
pub(crate) fn is_built_town(bytes: &[u8]) -> bool {
    saved::is_saved(bytes) || graphmlz::is_graphmlz(bytes)
}

/// Reads a map, a `.graphmlz`, a saved town or a table of places, telling them apart by content.
///
/// # Errors
/// If the file is none of those, is damaged or is past a limit, or if an option has no meaning for it.
pub fn read_town(name: &str, bytes: &[u8], options: &TownOptions) -> Result<Town, DataError> {
    options.check_zones(name)?;
    if saved::is_saved(bytes) {
        options.allow_only(name, "a saved town, which is already built", &[])?;
        return saved::read(name, bytes);
    }
    if graphmlz::is_graphmlz(bytes) {
        options.allow_only(name, "a graphmlz file, which has its own places and distances", &[])?;
        return graphmlz::read(name, bytes);
    }
    let plan =
        if is_map(bytes) { read_map(name, bytes, &options.map)? } else { place_table::read(name, bytes, options)? };
    check_places(name, plan.places.len())?;
    Ok(distances::measure(plan, options))
}

/// Makes up a town with streets, districts and every type of place. A seed always gives the same town.
///
/// # Errors
/// If `places` is not from 12 to 1,000,000, or an option for maps is set.
pub fn generate_town(places: usize, seed: u64, options: &TownOptions) -> Result<Town, DataError> {
    let name = "generated town";
    options.check_zones(name)?;
    options.allow_only(name, "a generated town", &["zones"])?;
    if !GENERATED_PLACES.contains(&places) {
        let (least, most) = GENERATED_PLACES.into_inner();
        return Err(DataError::new(name, format!("`places` is {places}, but must be from {least} to {most}")));
    }
    Ok(distances::measure(generate::plan(places, seed), options))
}
