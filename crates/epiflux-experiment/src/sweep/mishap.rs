//! Failures that are the machine's and not the run's. Another machine, or another day, may do such a run.

use epiflux_core::internal::memory::SHORT_OF_MEMORY;

use super::{Layout, Row};
use crate::table::Value;

const WORKERS_DIED: &str = "every worker that tried this run died, perhaps for lack of memory or of time";
/// A folder knows a mishap only by its words. The last two are those of version 0.1.0.
const REASONS: [&str; 4] =
    [SHORT_OF_MEMORY, WORKERS_DIED, "needs more memory than the machine has", "of memory, which is not free"];

/// The row of a run that killed its workers.
pub fn lost_row(layout: &Layout, run: u64) -> Row {
    let mut cells = layout.design.values(&layout.factors, layout.seed, run / layout.replicates);
    cells.push(Value::Whole(layout.replicate_of(run) as i64));
    cells.resize(layout.columns.len() - 1, Value::Missing);
    cells.push(Value::Text(WORKERS_DIED.into()));
    Row { run, cells, fired: Vec::new(), warnings: Vec::new() }
}

/// Whether its run failed for lack of memory or of a worker.
pub fn is_mishap(row: &Row) -> bool {
    row.failure().is_some_and(|reason| REASONS.iter().any(|words| reason.contains(words)))
}
