//! Sweeps and comparisons.

mod designs;
mod findings;
mod folders;
mod intervals;
mod pairs;
mod retries;
mod runs;
mod threads;

use epiflux::sweep::{Plan, Row, Sweep};
use epiflux::{Control, Scenario};

/// No disease, so that a measure is a plain function of the parameters. `R` is a count of 100 coin tosses.
const FUNCTIONS: &str = "
steps = 0
parameters = { a = 0.5, b = 0.5, c = 0.5, k = { value = 2, type = 'whole', step = 2 }, on = true }
population.size = 100
disease = { states = ['S', 'R'], start = { R = { chance = 0.5 } } }
";

fn functions() -> Scenario {
    Scenario::from_text("functions", FUNCTIONS).unwrap_or_else(|error| panic!("{error}"))
}

fn prepare(scenario: &Scenario, plan: &Plan) -> Sweep {
    Sweep::new(scenario, plan).unwrap_or_else(|error| panic!("{error}"))
}

fn rows_of(sweep: &Sweep, runs: std::ops::Range<u64>) -> Vec<Row> {
    let mut rows = Vec::new();
    let keep = |row| {
        rows.push(row);
        Ok(())
    };
    sweep.run(runs, &Control::default(), keep).unwrap();
    rows
}

fn rows(sweep: &Sweep) -> Vec<Row> {
    rows_of(sweep, 0..sweep.layout().runs())
}

/// An empty cell is NaN.
fn column(sweep: &Sweep, name: &str) -> Vec<f64> {
    let index = sweep.layout().columns.iter().position(|column| column.name == name).unwrap();
    rows(sweep).iter().map(|row| row.cells[index].number().unwrap_or(f64::NAN)).collect()
}
