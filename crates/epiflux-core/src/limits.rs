//! The sizes past which input is refused. `docs/limits.md` lists them.

/// Agents are numbered with 32 bits, and the top value means "nobody".
pub(crate) const AGENTS: f64 = 4e9;
/// Each link is stored from both ends, at 32-bit offsets.
pub(crate) const LINKS: f64 = 2e9;
pub(crate) const STEPS: f64 = 1e7;
/// A state is one byte.
pub(crate) const STATES: usize = 250;
/// Of each: parameters, traits, transitions, layers and policies.
pub(crate) const ENTRIES: usize = 1000;
/// A position is two 16-bit numbers.
pub(crate) const GRID_SIDE: f64 = 65_535.0;
/// For one agent in one step of a well-mixed layer.
pub(crate) const MEETINGS: u32 = 10_000;
pub(crate) const FORMULA_DEPTH: usize = 100;
pub(crate) const SCENARIO_BYTES: usize = 4 << 20;
/// In one day of a town.
pub(crate) const OUTINGS: usize = 100;
/// How far back tracing can look. Each remembered step takes a byte or more for each agent.
pub(crate) const TRACED_STEPS: f64 = 1000.0;
/// The distinct values by which counts can be split.
pub(crate) const GROUPS: usize = 1000;
/// How many of each `Scenario::keep_inputs` holds on to.
pub(crate) const KEPT_NETWORKS: usize = 8;
pub(crate) const KEPT_TOWNS: usize = 3;
pub(crate) const KEPT_OUTINGS: usize = 8;
pub(crate) const KEPT_TABLES: usize = 16;
