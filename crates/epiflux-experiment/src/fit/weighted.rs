//! Statistics of weighted points. The weights sum to 1.

/// Kish's effective sample size: the number of unweighted draws that would be as precise.
pub(super) fn effective_size(weights: &[f64]) -> f64 {
    1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>()
}

pub(super) fn normalised(weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

pub(super) fn running_totals(weights: &[f64]) -> Vec<f64> {
    let add = |total: &mut f64, weight: &f64| {
        *total += weight;
        Some(*total)
    };
    weights.iter().scan(0.0, add).collect()
}

/// The index whose weight holds this share of the total.
pub(super) fn pick(totals: &[f64], share: f64) -> usize {
    let last = totals.len() - 1;
    totals.partition_point(|&total| total < share * totals[last]).min(last)
}

pub(super) fn quantiles<const N: usize>(
    values: impl Iterator<Item = f64>,
    weights: &[f64],
    shares: [f64; N],
) -> [f64; N] {
    let mut pairs: Vec<(f64, f64)> = values.zip(weights.iter().copied()).collect();
    pairs.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (values, weights): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
    let totals = running_totals(&weights);
    shares.map(|share| values[pick(&totals, share)])
}

pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

/// The mean and the covariance of points.
#[derive(Clone, Debug)]
pub(super) struct Moments {
    pub mean: Vec<f64>,
    /// The rows of the covariance's Cholesky factor, each up to the diagonal.
    factor: Vec<Vec<f64>>,
}

impl Moments {
    /// No direction has a variance below `floor`, or below a tiny share of its axis's own.
    pub fn of(points: &[Vec<f64>], weights: &[f64], floor: f64) -> Self {
        let average = |term: &dyn Fn(&[f64]) -> f64| {
            points.iter().zip(weights).map(|(point, weight)| weight * term(point)).sum::<f64>()
        };
        let mean: Vec<f64> = (0..points[0].len()).map(|axis| average(&|point| point[axis])).collect();
        let mut factor: Vec<Vec<f64>> = Vec::new();
        for row in 0..mean.len() {
            let covariance =
                |column: usize| average(&|point| (point[row] - mean[row]) * (point[column] - mean[column]));
            let mut own = Vec::new();
            for (column, above) in factor.iter().enumerate() {
                own.push((covariance(column) - dot(&own, above)) / above[column]);
            }
            let variance = covariance(row);
            own.push(((variance - dot(&own, &own)).max(1e-10 * variance) + floor).sqrt());
            factor.push(own);
        }
        Self { mean, factor }
    }

    /// In whitened coordinates, in which the points are uncorrelated, with a mean of 0 and a variance of 1.
    pub fn standardise(&self, point: &[f64]) -> Vec<f64> {
        let mut standard = Vec::with_capacity(point.len());
        for (axis, row) in self.factor.iter().enumerate() {
            standard.push((point[axis] - self.mean[axis] - dot(&standard, row)) / row[axis]);
        }
        standard
    }

    /// `point`, moved by a step that is given in those coordinates.
    pub fn shift(&self, point: &[f64], step: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.factor).map(|(at, row)| at + dot(row, step)).collect()
    }

    /// The logarithm of the volume that one unit of those coordinates has.
    pub fn log_volume(&self) -> f64 {
        self.factor.iter().enumerate().map(|(axis, row)| libm::log(row[axis])).sum()
    }
}
