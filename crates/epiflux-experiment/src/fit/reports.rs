//! The observation model: turns a run, as it goes, into the counts that would have been reported.

use epiflux_core::Simulation;
use epiflux_core::internal::{Key, Salt, Sampler, round_fairly, threshold};

use super::output::{Kind, Output};

/// One count of the data. Times are in steps, and may have fractions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// The row counts what was reported after `from` and up to `to`. No two rows overlap.
    pub from: f64,
    pub to: f64,
    pub count: f64,
    /// Whether it is the last of a pool: rows whose counts are added before a run is compared with them.
    pub ends_pool: bool,
}

/// Rows are pooled until they hold this many cases. Row by row, a run with no cases at all is nearer to sparse counts
/// than one with as many on other days.
const FEWEST_IN_POOL: f64 = 5.0;

pub(super) fn pool(rows: &mut [Row]) {
    let mut pooled = 0.0;
    let last = rows.len() - 1;
    for (index, row) in rows.iter_mut().enumerate() {
        row.ends_pool = pooled + row.count >= FEWEST_IN_POOL || index == last;
        pooled = if row.ends_pool { 0.0 } else { pooled + row.count };
    }
}

/// A number that is given, or that is one of the unknowns.
#[derive(Clone, Copy, Debug)]
pub(super) enum Quantity {
    Fixed(f64),
    Free(usize),
}

/// A column of data, and how it arises from a run.
#[derive(Clone, Debug)]
pub(super) struct Series {
    pub column: String,
    pub output_name: String,
    pub output: Output,
    pub rows: Vec<Row>,
    /// The share that is reported, and the delay's mean and standard deviation in days.
    pub reporting_model: [Quantity; 3],
}

pub(super) fn rows_in(all: &[Series]) -> usize {
    all.iter().map(|series| series.rows.len()).sum()
}

/// The step that ends the last row of any.
pub(super) fn last_step(all: &[Series]) -> u32 {
    all.iter().filter_map(|series| series.rows.last()).map(|row| row.to.ceil() as u32).max().unwrap_or(0)
}

/// The reports of one series in one run.
pub(super) struct Reports<'a> {
    series: &'a Series,
    share: f64,
    /// In steps.
    delay: Sampler,
    key: Key,
    /// For a prevalence, the number at each step so far.
    history: Vec<u64>,
    /// For each row.
    pub counts: Vec<f64>,
    /// The rows before this one are final.
    open: usize,
    /// The run's sum over the final rows of the present pool.
    pooled_simulated: f64,
    /// The data's sum over the same rows.
    pooled_observed: f64,
}

impl<'a> Reports<'a> {
    pub fn new(series: &'a Series, values: &[f64], dt: f64, key: Key) -> Self {
        let [share, mean, sd] = series.reporting_model.map(|quantity| match quantity {
            Quantity::Fixed(value) => value,
            Quantity::Free(index) => values[index],
        });
        // A gamma distribution follows from its mean and its coefficient of variation.
        let squared_cv = (sd / mean) * (sd / mean);
        let delay = match squared_cv.is_normal() {
            true => Sampler::Gamma { shape: 1.0 / squared_cv, scale: mean * squared_cv / dt },
            false => Sampler::Fixed(mean / dt),
        };
        let key = key.salted(Salt::of("reports").and(&series.column)).child(0);
        Self {
            series,
            share,
            delay,
            key,
            history: Vec::new(),
            counts: vec![0.0; series.rows.len()],
            open: 0,
            pooled_simulated: 0.0,
            pooled_observed: 0.0,
        }
    }

    /// Reads a run at a step, and gives the squared error of the pools that are now final. `new_infections` are those
    /// of that step, or `None` if the run took none: one that stopped when it was clear stays as it was.
    ///
    /// Errors are between square roots, which stabilise the variance of a Poisson count.
    pub fn note(&mut self, step: u32, simulation: &Simulation, new_infections: Option<u64>) -> f64 {
        if self.open == self.series.rows.len() {
            return 0.0;
        }
        let output = &self.series.output;
        let is_current = new_infections.is_some() || output.kind == Kind::Prevalence;
        let number = if is_current { output.read(simulation, new_infections.unwrap_or(0)) } else { 0 };
        match self.series.output.kind {
            Kind::Prevalence => self.history.push(number),
            _ if number > 0 => self.report_incidence(step, number),
            _ => {}
        }
        let mut error = 0.0;
        while let Some(row) = self.series.rows.get(self.open).filter(|row| row.to <= f64::from(step)) {
            self.counts[self.open] += match self.series.output.kind {
                Kind::Prevalence => self.reported_prevalence(row.to),
                Kind::Cumulative if self.open > 0 => self.counts[self.open - 1],
                _ => 0.0,
            };
            self.pooled_simulated += self.counts[self.open];
            self.pooled_observed += row.count;
            if row.ends_pool {
                let simulated = std::mem::take(&mut self.pooled_simulated);
                let observed = std::mem::take(&mut self.pooled_observed);
                let residual = simulated.sqrt() - observed.sqrt();
                error += residual * residual;
            }
            self.open += 1;
        }
        error
    }

    /// Each entry happens at a uniform time within its step, and is reported or not, and delayed, on its own.
    fn report_incidence(&mut self, step: u32, entries: u64) {
        let key = self.key.child(step.into());
        let end = f64::from(step);
        let reported = self.thin(entries, key.child(0));
        let rows = &self.series.rows;
        let row_after = |time: f64| rows.partition_point(|row| row.to <= time);
        if let Sampler::Fixed(delay) = self.delay {
            let first = end - 1.0 + delay;
            let last = end + delay;
            match rows.get(row_after(first)) {
                Some(row) if row.from <= first && last <= row.to => {
                    return self.counts[row_after(first)] += reported as f64;
                }
                Some(row) if row.from < last => {}
                _ => return,
            }
        }
        for key in (1..=reported).map(|entry| key.child(entry)) {
            let time = end - key.unit(0) + self.delay.sample(key.child(1));
            let index = row_after(time);
            if rows.get(index).is_some_and(|row| row.from <= time) {
                self.counts[index] += 1.0;
            }
        }
    }

    /// The prevalence that is reported at this time. Between two steps the number changes evenly,
    /// and before the start it is 0.
    fn reported_prevalence(&self, time: f64) -> f64 {
        let key = self.key.child(self.open as u64);
        let time = time - self.delay.sample(key);
        if time < -1e-9 {
            return 0.0;
        }
        let before = self.history[time.floor() as usize] as f64;
        let after = self.history[time.ceil() as usize] as f64;
        let number = round_fairly(before + (after - before) * (time - time.floor()), key);
        self.thin(number.into(), key.child(0)) as f64
    }

    /// Binomial thinning: how many of this number are reported.
    fn thin(&self, number: u64, key: Key) -> u64 {
        let limit = threshold(self.share);
        if self.share >= 1.0 {
            number
        } else {
            (0..number as u32).filter(|&lane| key.draw(lane) < limit).count() as u64
        }
    }
}
