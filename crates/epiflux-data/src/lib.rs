//! Users' files to plain structs.
//!
//! This crate is internal to the project, and may change in any release. The stable library is `epiflux`.
//!
//! The crate is given bytes: it opens no file, prints nothing and knows nothing of disease. Each stage
//! builds on the one before: bytes become text, text becomes rows of cells, and rows become a network,
//! a town, or a table of people, shares, contacts or cases.
//!
//! ```
//! use epiflux_data::{NetworkOptions, read_network};
//!
//! let network = read_network("class.csv", b"source,target\nann,bo\nbo,cy\n", &NetworkOptions::default())?;
//! assert_eq!(network.ids.get(0), "ann");
//! assert_eq!(network.links, [[0, 1], [1, 2]]);
//! # Ok::<(), epiflux_data::DataError>(())
//! ```

mod error;
mod graph;
mod ids;
mod kinds;
mod network;
mod table;
mod text;
mod traits;

pub use error::DataError;
pub use ids::Ids;
pub use jiff::civil::Date;
pub use kinds::{
    Keys, Lookup, LookupOptions, Matrix, Numbers, People, PeopleOptions, Series, SeriesOptions, Shares, SharesOptions,
    TakenAs, When, WordShares, read_lookup, read_matrix, read_numbers, read_people, read_series, read_shares,
    read_word_shares,
};
pub use network::{
    NetworkFile, NetworkOptions, Reading, TimedContacts, TimedOptions, read_network, read_timed_contacts,
};
pub use table::{Band, Column, DateOptions, DateOrder};
pub use text::decode_text;
pub use traits::{TraitColumn, TraitValues};

pub mod size;
pub mod spelling;
pub mod town;
