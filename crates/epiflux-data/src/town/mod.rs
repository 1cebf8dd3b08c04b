//! Towns: places, streets and the distances between places.

mod crop;
mod distances;
mod generate;
mod graphmlz;
mod listed;
mod options;
mod osm;
mod place_table;
mod plan;
mod projection;
mod read;
mod saved;

pub use options::TownOptions;
pub(crate) use options::{DEFAULT_ZONES, MAX_PLACES, MAX_ZONES};
pub use osm::{MAP_RULES, is_map, read_map};
pub use plan::{Crop, Distances, MapOptions, PLACE_TYPES, Place, Plan, Point, Road, RoadClass, Streets, Town};
pub use projection::Projection;
pub(crate) use read::is_built_town;
pub use read::{generate_town, is_town, read_town};
