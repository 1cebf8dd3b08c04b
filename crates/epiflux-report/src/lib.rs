//! Charts and pictures of epidemics: plain data in, text or bytes out.
//!
//! This crate is internal to the project, and may change in any release. The stable library is `epiflux`.
//!
//! - [`Curves`] gathers the counts of many replicates and draws them as SVG, as PNG or for a terminal.
//! - [`snapshot`] and [`Animation`] draw agents on a [`Grid`] as PNG and as GIF; [`FramePlan`] says which steps to draw.
//! - [`TownMap`] draws a town's places, or its agents, as SVG or PNG, and [`TownAnimation`] as GIF.
//! - A [`Plot`] draws any numbers as lines, bands, dots, bars or a heat map.
//! - A [`Report`] puts words, tables and [`Chart`]s on one HTML page.
//!
//! A state's colour follows from its [`Role`], so it is the same in every picture. Nothing here prints, opens a file or
//! looks for a system font, and the same input gives the same bytes.
//!
//! ```
//! use epiflux_report::{Curves, Role, State};
//!
//! let states = [State::new("S", Role::Susceptible), State::new("I", Role::Infectious), State::new("R", Role::Other)];
//! let mut curves = Curves::new(&states, 1.0)?;
//! curves.add(&[99, 1, 0, 95, 4, 1, 95, 0, 5])?;
//! curves.add(&[99, 1, 0, 99, 0, 1])?;
//! let svg = curves.svg("Flu in a school", "100 agents, seed 1")?;
//! assert!(svg.contains("Median of 2 replicates"));
//! # Ok::<(), epiflux_report::Error>(())
//! ```

mod chart;
mod curves;
mod error;
mod font;
mod grid;
mod ink;
mod numbers;
mod page;
mod palette;
mod plot;
mod raster;
mod state;
mod svg;
mod text;
mod town;

pub use chart::Chart;
pub use curves::Curves;
pub use error::Error;
pub use grid::{Animation, Frame, Grid, snapshot};
pub use ink::Ink;
pub use numbers::{counted, grouped_whole, readable, round_spacing};
pub use page::Report;
pub use plot::{Axis, Hue, Plot};
pub use raster::FramePlan;
pub use state::{Role, State};
pub use town::{Drawing, TownAnimation, TownFrame, TownMap, place_symbol};
