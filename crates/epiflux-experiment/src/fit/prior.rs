//! What is believed of an unknown before the data are seen.

use std::f64::consts::TAU;

use epiflux_core::Result;
use epiflux_core::internal::{self, Key, Place, Sampler, Shown};

/// The size of the sample that gives a prior's quantiles, and the share of it that is within the bounds.
const SAMPLE_SIZE: u64 = 4000;

/// The values that an unknown can take at all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Domain {
    pub least: f64,
    pub most: f64,
    pub is_whole: bool,
}

/// A distribution over a *coordinate*, in which the search moves: the value itself or its logarithm. A whole number
/// is the nearest to it.
#[derive(Clone, Debug)]
pub(super) struct Prior {
    pub name: String,
    pub text: String,
    pub domain: Domain,
    /// Of the coordinate. They may be infinite.
    pub bounds: (f64, f64),
    sampler: Sampler,
    is_log: bool,
}

/// The coordinate of a value. On a log scale, that of any value up to 0 is minus infinity.
fn coordinate(value: f64, is_log: bool) -> f64 {
    if is_log { libm::log(value.max(0.0)) } else { value }
}

impl Prior {
    /// `allowed` is the domain in words.
    pub fn parse(name: &str, text: &str, domain: Domain, allowed: &str) -> Result<Self> {
        let place = Place::setting(name, text);
        let half = if domain.is_whole { 0.5 } else { 0.0 };
        let (sampler, is_log) = match internal::read_prior(text, &place)? {
            (Sampler::Uniform { low, high }, is_log) => {
                let fits =
                    |end: f64| (domain.least..=domain.most).contains(&end) && (half == 0.0 || end.fract() == 0.0);
                if let Some(end) = [low, high].into_iter().find(|&end| !fits(end)) {
                    let error = place.error(format!("`{name}` cannot be {}", Shown(end)));
                    return Err(error.help(format!("each end of the range must be {allowed}")));
                }
                if low >= high || !(high - low).is_finite() {
                    return Err(place
                        .error(format!("the range of `{name}` must rise"))
                        .help("write the lower end first"));
                }
                if is_log && low <= 0.0 {
                    return Err(place.error("a log-uniform range must lie above 0"));
                }
                (
                    Sampler::Uniform { low: coordinate(low - half, is_log), high: coordinate(high + half, is_log) },
                    is_log,
                )
            }
            (Sampler::LogNormal { median, sigma }, _) if sigma > 0.0 => {
                (Sampler::Normal { mean: libm::log(median), sd: sigma }, true)
            }
            (Sampler::Fixed(_) | Sampler::LogNormal { .. } | Sampler::Weibull { scale: 0.0, .. }, _) => {
                return Err(place.error(format!("this prior allows `{name}` one value only")).help("give it a spread"));
            }
            other => other,
        };
        let support = match sampler {
            Sampler::Uniform { low, high } => (low, high),
            Sampler::Normal { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Sampler::Beta { .. } => (0.0, 1.0),
            _ => (0.0, f64::INFINITY),
        };
        let least = coordinate(domain.least - half, is_log);
        let most = coordinate(domain.most + half, is_log);
        let bounds = (support.0.max(least), support.1.min(most));
        let prior = Self { name: name.to_owned(), text: text.to_owned(), domain, bounds, sampler, is_log };
        if (prior.sorted_sample().len() as u64) < SAMPLE_SIZE / 4 {
            return Err(place
                .error(format!("most of this prior lies outside what `{name}` can be"))
                .help(format!("it is {allowed}")));
        }
        Ok(prior)
    }

    /// A draw that may be out of bounds.
    pub fn sample(&self, key: Key) -> f64 {
        self.sampler.sample(key)
    }

    pub fn allows(&self, coordinate: f64) -> bool {
        self.bounds.0 < coordinate && coordinate < self.bounds.1
    }

    /// A fixed sample, less the draws that are out of bounds, in rising order.
    fn sorted_sample(&self) -> Vec<f64> {
        let draws = (0..SAMPLE_SIZE).map(|index| self.sample(Key::of_run(0, index)));
        let mut draws: Vec<f64> = draws.filter(|&draw| self.allows(draw)).collect();
        draws.sort_unstable_by(f64::total_cmp);
        draws
    }

    /// The coordinates between which 90% of it lies.
    pub fn interval(&self) -> (f64, f64) {
        if let Sampler::Uniform { low, high } = self.sampler {
            return (low + (high - low) / 20.0, high - (high - low) / 20.0);
        }
        let draws = self.sorted_sample();
        (draws[draws.len() / 20], draws[draws.len() * 19 / 20])
    }

    pub fn value(&self, coordinate: f64) -> f64 {
        let value = if self.is_log { libm::exp(coordinate) } else { coordinate };
        // Adding 0 turns -0 into 0.
        (if self.domain.is_whole { value.round() + 0.0 } else { value }).clamp(self.domain.least, self.domain.most)
    }

    /// The logarithm of the density of [`Prior::sample`], at a coordinate within the bounds.
    pub fn log_density(&self, at: f64) -> f64 {
        use libm::{lgamma, log, log1p, pow};
        match self.sampler {
            Sampler::Uniform { low, high } => -log(high - low),
            Sampler::Normal { mean, sd } => -((at - mean) / sd) * ((at - mean) / sd) / 2.0 - log(sd * TAU.sqrt()),
            Sampler::Gamma { shape, scale } => {
                (shape - 1.0) * log(at / scale) - at / scale - lgamma(shape) - log(scale)
            }
            Sampler::Weibull { shape, scale } => {
                log(shape / scale) + (shape - 1.0) * log(at / scale) - pow(at / scale, shape)
            }
            Sampler::Beta { alpha, beta } => {
                (alpha - 1.0) * log(at) + (beta - 1.0) * log1p(-at) + lgamma(alpha + beta)
                    - lgamma(alpha)
                    - lgamma(beta)
            }
            _ => unreachable!("a prior is one of the kinds above"),
        }
    }

    /// Maps a coordinate onto the whole real line, by a logarithm or a logit.
    pub fn unbound(&self, at: f64) -> f64 {
        let log_gap = |gap: f64| if gap.is_finite() { libm::log(gap) } else { 0.0 };
        match (at - self.bounds.0, self.bounds.1 - at) {
            (f64::INFINITY, f64::INFINITY) => at,
            (below, above) => log_gap(below) - log_gap(above),
        }
    }

    /// The inverse of [`Prior::unbound`].
    pub fn bound(&self, free: f64) -> f64 {
        match self.bounds {
            (f64::NEG_INFINITY, f64::INFINITY) => free,
            (low, f64::INFINITY) => low + libm::exp(free),
            (f64::NEG_INFINITY, high) => high - libm::exp(-free),
            (low, high) => low + (high - low) / (1.0 + libm::exp(-free)),
        }
    }
}
