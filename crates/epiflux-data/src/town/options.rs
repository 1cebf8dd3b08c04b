//! How to build a town, and the limits on its size.

use std::num::NonZero;

use super::MapOptions;
use crate::DataError;

pub(crate) const DEFAULT_ZONES: usize = 2000;
/// The table of distances then takes 400 MB.
pub(crate) const MAX_ZONES: usize = 10_000;
pub(crate) const MAX_PLACES: usize = 2_000_000;
/// How far a packed map or `.graphmlz` may expand, however small it is.
pub(super) const BYTES_AT_ANY_RATIO: usize = 64 << 20;

/// How to build a town.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TownOptions {
    /// For maps. The crop also applies to a table with latitudes and longitudes.
    pub map: MapOptions,
    /// At most this many zones, from 1 to 10,000; by default 2,000. A town with no more places than this is exact.
    pub zones: Option<usize>,
    /// All by default. It never changes the result.
    pub threads: Option<NonZero<usize>>,
}

impl TownOptions {
    pub(super) fn check_zones(&self, name: &str) -> Result<(), DataError> {
        match self.zones {
            Some(zones) if !(1..=MAX_ZONES).contains(&zones) => {
                Err(DataError::new(name, format!("`zones` is {zones}, but must be from 1 to {MAX_ZONES}")))
            }
            _ => Ok(()),
        }
    }

    /// Refuses any option that is set but is not among those that `source` uses.
    pub(super) fn allow_only(&self, name: &str, source: &str, used: &[&str]) -> Result<(), DataError> {
        let MapOptions { crop, rules, replace_rules, street_homes } = &self.map;
        let options = [
            ("crop", "a crop", crop.is_some()),
            ("rules", "`rules`", rules.is_some()),
            ("replace_rules", "`replace_rules`", *replace_rules),
            ("street_homes", "`street_homes`", street_homes.is_some()),
            ("zones", "`zones`", self.zones.is_some()),
        ];
        match options.iter().find(|(option, _, is_set)| *is_set && !used.contains(option)) {
            Some((_, shown, _)) => {
                Err(DataError::new(name, format!("{shown} has no meaning for {source}")).help("leave the option out"))
            }
            None => Ok(()),
        }
    }
}

pub(super) fn check_places(name: &str, places: usize) -> Result<(), DataError> {
    if places > MAX_PLACES {
        return Err(DataError::new(name, format!("the town has more than the limit of {MAX_PLACES} places"))
            .help("crop it to the part that you need"));
    }
    Ok(())
}
