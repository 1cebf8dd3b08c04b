//! Means with their intervals, and percentiles.

use serde::Serialize;

/// The 95th percentile of the standard normal distribution.
const Z: f64 = 1.644_853_626_951_472;

/// A figure with its 90% confidence interval. What the runs cannot tell is NaN.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    /// Student's interval, from the variance of each of `count` independent terms.
    pub(crate) fn new(value: f64, variance: f64, count: u64) -> Self {
        let margin = student(count.saturating_sub(1)) * (variance / count as f64).sqrt();
        Self { value, low: value - margin, high: value + margin }
    }

    /// The same for terms that move in steps of `unit`, as counts do. Where few or none of them differ, their variance
    /// is too small, and it reaches as far as the rare steps that they may have missed.
    pub(crate) fn of_counts(value: f64, variance: f64, count: u64, unit: f64) -> Self {
        let usual = Self::new(value, variance, count);
        match score_margin(variance, count, unit) {
            margin if value + margin > usual.high => Self { value, low: value - margin, high: value + margin },
            _ => usual,
        }
    }

    /// Wilson's score interval, for the share of `count` trials that succeeded.
    pub(crate) fn of_chance(value: f64, count: u64) -> Self {
        let pull = Z * Z / count as f64;
        let centre = value + pull / 2.0;
        let reach = (pull * value * (1.0 - value) + pull * pull / 4.0).sqrt();
        let end = |end: f64| (end / (1.0 + pull)).clamp(0.0, 1.0);
        // Rounding must not leave the value outside.
        let low = if value == 0.0 { 0.0 } else { end(centre - reach) };
        Self { value, low, high: if value == 1.0 { 1.0 } else { end(centre + reach) } }
    }
}

/// How far above a mean the score interval of a Poisson count ends, if its events are of the size `unit`.
fn score_margin(variance: f64, count: u64, unit: f64) -> f64 {
    let half_pull = Z * Z * unit / count as f64 / 2.0;
    half_pull + (Z * Z * variance / count as f64 + half_pull * half_pull).sqrt()
}

/// What the values of a column have been, which tells a chance from a count, a share or any number.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Support {
    has_fractions: bool,
    goes_below_0: bool,
    goes_above_1: bool,
}

impl Support {
    /// Of a column that is known to hold counts, however small they turn out.
    pub const COUNTS: Self = Self { has_fractions: false, goes_below_0: false, goes_above_1: true };

    pub fn add(&mut self, value: f64) {
        self.has_fractions |= value.fract() != 0.0;
        self.goes_below_0 |= value < 0.0;
        self.goes_above_1 |= value > 1.0;
    }
}

/// The 95th percentile of Student's t: exact for 1 and 2, then by the series in Abramowitz and Stegun, 26.7.5.
fn student(freedom: u64) -> f64 {
    let z2 = Z * Z;
    let terms = [
        (z2 + 1.0) / 4.0,
        ((5.0 * z2 + 16.0) * z2 + 3.0) / 96.0,
        (((3.0 * z2 + 19.0) * z2 + 17.0) * z2 - 15.0) / 384.0,
        ((((79.0 * z2 + 776.0) * z2 + 1482.0) * z2 - 1920.0) * z2 - 945.0) / 92160.0,
    ];
    match freedom {
        0 => f64::NAN,
        1 => libm::tan(0.45 * std::f64::consts::PI),
        2 => 0.9 * (2.0_f64 / 0.19).sqrt(),
        _ => Z * (1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / freedom as f64)),
    }
}

/// A running mean and variance, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub count: u64,
    mean: f64,
    squares: f64,
}

impl Tally {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
    }

    pub fn mean(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { self.mean }
    }

    pub fn variance(&self) -> f64 {
        self.squares / self.count.saturating_sub(1) as f64
    }

    /// The mean, with an interval that stays among the values that the column can take.
    pub fn estimate(&self, support: Support) -> Estimate {
        let Support { has_fractions, goes_below_0, goes_above_1 } = support;
        let (mean, variance, count) = (self.mean(), self.variance(), self.count);
        let is_share = !goes_below_0 && !goes_above_1;
        if is_share && !has_fractions && count > 1 {
            return Estimate::of_chance(mean, count);
        }
        let plain = Estimate::of_counts(mean, variance, count, f64::from(!has_fractions));
        if goes_below_0 || plain.high.is_nan() {
            return plain;
        }
        // Near a bound, the mean rests on a few runs that are far from it, and more such runs may have been missed.
        let margin = plain.high - mean;
        let away = |room: f64| match room > 0.0 && room < 2.0 * margin {
            true => margin.max(score_margin(variance, count, variance / room)),
            false => margin,
        };
        let (below, most) = if is_share { (away(1.0 - mean), 1.0) } else { (margin, f64::INFINITY) };
        Estimate { value: mean, low: (mean - below).max(0.0), high: (mean + away(mean)).min(most) }
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<Values: IntoIterator<Item = f64>>(values: Values) -> Self {
        let mut tally = Self::default();
        values.into_iter().for_each(|value| tally.add(value));
        tally
    }
}

/// The 5th, 25th, 50th, 75th and 95th percentile.
pub(crate) fn percentiles(mut values: Vec<f64>) -> [f64; 5] {
    values.sort_unstable_by(f64::total_cmp);
    [5, 25, 50, 75, 95].map(|percent| percentile(&values, percent))
}

/// A percentile of sorted values. It interpolates between ranks, as R and NumPy do by default.
/// NaN if there are no values.
pub fn percentile<T: Copy + Into<f64>>(sorted: &[T], percent: usize) -> f64 {
    let Some(rank) = sorted.len().checked_sub(1).map(|last| last * percent) else { return f64::NAN };
    let below = sorted[rank / 100].into();
    let above = sorted[rank.div_ceil(100)].into();
    below + (above - below) * (rank % 100) as f64 / 100.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn student_s_t_matches_the_tables() {
        for (freedom, tabled) in [(1, 6.314), (2, 2.920), (3, 2.353), (5, 2.015), (10, 1.812), (120, 1.658)] {
            assert!((student(freedom) - tabled).abs() < 0.001, "{freedom}: {}", student(freedom));
        }
    }
}
