//! The distributions that formulas can draw from.
//!
//! They use `libm` and plain arithmetic alone. A sampler from another crate would switch to the platform's maths, and so to other bits,
//! as soon as any crate in a user's build turned on a shared feature.

use super::elementary::{exp, ln};
use super::{Key, ROUNDING, Salt, threshold};

/// One way to write a distribution: its name and the names of its arguments.
#[derive(Debug)]
pub(crate) struct Form {
    pub name: &'static str,
    pub arguments: &'static [&'static str],
    /// Whether the arguments leave no room for doubt without their names.
    pub positional: bool,
    /// What [`Form::sampler`] demands, in words.
    pub demands: &'static str,
    prepare: fn(f64, f64) -> Option<Sampler>,
}

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Form {
    pub fn poisson() -> &'static Self {
        FORMS.iter().find(|form| form.name == "poisson").unwrap_or(&FORMS[0])
    }

    /// `None` if the arguments describe no distribution.
    pub fn sampler(&self, first: f64, second: f64) -> Option<Sampler> {
        (first.is_finite() && second.is_finite()).then(|| (self.prepare)(first, second)).flatten()
    }
}

const MEAN_SD: &[&str] = &["mean", "sd"];
const SHAPE_SCALE: &[&str] = &["shape", "scale"];
const POSITIVE_MEAN: &str = "a mean above 0 and an sd of 0 or more";
const POSITIVE_SHAPE: &str = "a shape and a scale above 0";

const fn named(
    name: &'static str,
    arguments: &'static [&'static str],
    demands: &'static str,
    prepare: fn(f64, f64) -> Option<Sampler>,
) -> Form {
    Form { name, arguments, positional: false, demands, prepare }
}

const fn positional(form: Form) -> Form {
    Form { positional: true, ..form }
}

pub(crate) static FORMS: [Form; 16] = [
    positional(named("uniform", &["low", "high"], "a low that is at most its high", |low, high| {
        (low <= high).then_some(Sampler::Uniform { low, high })
    })),
    positional(named(
        "uniform_whole",
        &["low", "high"],
        "whole numbers, with a low that is at most its high",
        |low, high| {
            (low <= high && low.fract() == 0.0 && high.fract() == 0.0)
                .then_some(Sampler::Whole { low, count: high - low + 1.0 })
        },
    )),
    positional(named("normal", MEAN_SD, "an sd of 0 or more", |mean, sd| {
        (sd >= 0.0).then_some(if sd == 0.0 { Sampler::Fixed(mean) } else { Sampler::Normal { mean, sd } })
    })),
    positional(named("poisson", &["mean"], "a mean from 0 to 1e15", |mean, _| {
        (0.0..=1e15).contains(&mean).then_some(Sampler::Poisson { mean })
    })),
    positional(named("bernoulli", &["chance"], "a chance from 0 to 1", |chance, _| {
        (0.0..=1.0).contains(&chance).then_some(Sampler::Bernoulli { chance })
    })),
    named("exponential", &["mean"], "a mean of 0 or more", |mean, _| {
        (mean >= 0.0).then_some(Sampler::Weibull { shape: 1.0, scale: mean })
    }),
    named("lognormal", MEAN_SD, POSITIVE_MEAN, |mean, sd| {
        from_moments(mean, sd, |spread| {
            let variance = libm::log1p(spread);
            Some(Sampler::LogNormal { median: mean * libm::exp(-variance / 2.0), sigma: variance.sqrt() })
        })
    }),
    named("lognormal", &["median", "sigma"], "a median above 0 and a sigma of 0 or more", |median, sigma| {
        (median > 0.0 && sigma >= 0.0).then_some(Sampler::LogNormal { median, sigma })
    }),
    named("gamma", MEAN_SD, POSITIVE_MEAN, |mean, sd| {
        from_moments(mean, sd, |spread| Some(Sampler::Gamma { shape: 1.0 / spread, scale: mean * spread }))
    }),
    named("gamma", SHAPE_SCALE, POSITIVE_SHAPE, |shape, scale| {
        (shape > 0.0 && scale > 0.0).then_some(Sampler::Gamma { shape, scale })
    }),
    named("weibull", MEAN_SD, POSITIVE_MEAN, |mean, sd| {
        from_moments(mean, sd, |spread| {
            let shape = weibull_shape(spread);
            Some(Sampler::Weibull { shape, scale: mean / libm::tgamma(1.0 + 1.0 / shape) })
        })
    }),
    named("weibull", SHAPE_SCALE, POSITIVE_SHAPE, |shape, scale| {
        (shape > 0.0 && scale > 0.0).then_some(Sampler::Weibull { shape, scale })
    }),
    named("negative_binomial", MEAN_SD, "a mean above 0 and an sd above the square root of the mean", |mean, sd| {
        (mean > 0.0 && sd > mean.sqrt())
            .then(|| Sampler::NegativeBinomial { mean, dispersion: mean * mean / (sd * sd - mean) })
    }),
    named("negative_binomial", &["mean", "dispersion"], "a mean of 0 or more and a dispersion above 0", |mean, k| {
        (mean >= 0.0 && k > 0.0).then_some(Sampler::NegativeBinomial { mean, dispersion: k })
    }),
    named("beta", MEAN_SD, "a mean between 0 and 1 and an sd below sqrt(mean * (1 - mean))", |mean, sd| {
        let size = mean * (1.0 - mean) / (sd * sd) - 1.0;
        let beta = (size > 0.0).then_some(Sampler::Beta { alpha: mean * size, beta: (1.0 - mean) * size });
        from_moments(mean, sd, |_| beta).filter(|_| mean <= 1.0)
    }),
    named("beta", &["alpha", "beta"], "an alpha and a beta above 0", |alpha, beta| {
        (alpha > 0.0 && beta > 0.0).then_some(Sampler::Beta { alpha, beta })
    }),
];

/// `shape` gets the squared ratio of the sd to the mean.
fn from_moments(mean: f64, sd: f64, shape: impl FnOnce(f64) -> Option<Sampler>) -> Option<Sampler> {
    let spread = (sd / mean) * (sd / mean);
    match (mean, sd) {
        (0.0.., 0.0) => Some(Sampler::Fixed(mean)),
        _ if mean > 0.0 && sd > 0.0 && spread.is_normal() => shape(spread),
        _ => None,
    }
}

/// There is no closed form, but the spread falls as the shape grows.
fn weibull_shape(spread: f64) -> f64 {
    let mut low = 1e-2_f64;
    let mut high = 1e7_f64;
    for _ in 0..56 {
        let shape = (low * high).sqrt();
        if libm::lgamma(1.0 + 2.0 / shape) - 2.0 * libm::lgamma(1.0 + 1.0 / shape) > libm::log1p(spread) {
            low = shape;
        } else {
            high = shape;
        }
    }
    low
}

/// A distribution with valid arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants and their fields have their textbook names")]
pub enum Sampler {
    Fixed(f64),
    Uniform { low: f64, high: f64 },
    Whole { low: f64, count: f64 },
    Normal { mean: f64, sd: f64 },
    LogNormal { median: f64, sigma: f64 },
    Gamma { shape: f64, scale: f64 },
    Weibull { shape: f64, scale: f64 },
    Poisson { mean: f64 },
    NegativeBinomial { mean: f64, dispersion: f64 },
    Beta { alpha: f64, beta: f64 },
    Bernoulli { chance: f64 },
}

impl Sampler {
    /// The value at this key.
    pub fn sample(&self, key: Key) -> f64 {
        match *self {
            Self::Fixed(value) => value,
            Self::Uniform { low, high } => low + (high - low) * key.unit(0),
            Self::Whole { low, count } if count <= LARGEST_TALLIED => {
                low + whole_tails(count).filter(|&tail| key.draw(0) < tail).count() as f64
            }
            Self::Whole { low, count } => low + (count * key.unit(0)).floor().min(count - 1.0),
            Self::Normal { mean, sd } => mean + sd * normal(key),
            Self::LogNormal { median, sigma } => median * exp(sigma * normal(key)),
            Self::Gamma { shape, scale } => scale * gamma(shape, key),
            Self::Weibull { shape: 1.0, scale } => scale * -ln(key.unit(0)),
            Self::Weibull { shape, scale } => scale * exp(ln(-ln(key.unit(0))) / shape),
            Self::Poisson { mean } => poisson(mean, key),
            Self::NegativeBinomial { mean, dispersion } => {
                poisson((gamma(dispersion, key.child(0)) * mean / dispersion).min(1e15), key.child(1))
            }
            Self::Beta { alpha, beta } => {
                1.0 / (1.0 + libm::exp(log_gamma(beta, key.child(1)) - log_gamma(alpha, key.child(0))))
            }
            Self::Bernoulli { chance } => f64::from(key.unit(0) < chance),
        }
    }

    /// The range of all but about one draw in a thousand.
    pub fn usual_range(&self) -> (f64, f64) {
        match *self {
            Self::Fixed(value) => (value, value),
            Self::Uniform { low, high } => (low, high),
            Self::Whole { low, count } => (low, low + count - 1.0),
            Self::Normal { mean, sd } => (mean - 3.3 * sd, mean + 3.3 * sd),
            Self::Poisson { mean: 0.0 } | Self::NegativeBinomial { mean: 0.0, .. } => (0.0, 0.0),
            Self::Beta { .. } | Self::Bernoulli { .. } => (0.0, 1.0),
            _ => (0.0, f64::MAX),
        }
    }
}

#[inline]
fn normal(key: Key) -> f64 {
    super::normal::quantile(key.unit(0))
}

/// Marsaglia and Tsang's method (2000).
fn gamma(shape: f64, key: Key) -> f64 {
    if shape < 1.0 {
        return exp(log_gamma(shape, key));
    }
    let shifted = shape - 1.0 / 3.0;
    let mut attempt = key;
    loop {
        let deviate = normal(attempt);
        let luck = attempt.unit(2);
        let (cube, surely) = gamma_candidate(shifted, deviate, luck);
        let square = deviate * deviate;
        if surely || (cube > 0.0 && libm::log(luck) < square / 2.0 + shifted * (1.0 - cube + libm::log(cube))) {
            return shifted * cube;
        }
        attempt = attempt.child(3);
    }
}

/// A gamma draw over `shifted`, and whether the quick test accepts it.
#[inline(always)]
pub(super) fn gamma_candidate(shifted: f64, deviate: f64, luck: f64) -> (f64, bool) {
    let root = 1.0 + deviate / (9.0 * shifted).sqrt();
    let square = deviate * deviate;
    let cube = root * root * root;
    (cube, (cube > 0.0) & (luck < 1.0 - 0.0331 * square * square))
}

/// The logarithm of a gamma draw. With a small shape the draw itself can underflow.
fn log_gamma(shape: f64, key: Key) -> f64 {
    ln(gamma(shape + 1.0, key)) + ln(key.unit(4)) / shape
}

const LARGEST_TALLIED: f64 = 64.0;

/// The thresholds of being above each but the last of `count` equally likely values.
fn whole_tails(count: f64) -> impl Iterator<Item = u32> {
    (1..count as u32).map(move |below| threshold(1.0 - f64::from(below) / count))
}

/// The thresholds of being above 0, above 1, and so on.
fn poisson_tails(mean: f64) -> impl Iterator<Item = u32> {
    let mut exactly = libm::exp(-mean);
    let mut above = 1.0;
    (1_u32..).map_while(move |next| {
        above -= exactly;
        exactly *= mean / f64::from(next);
        Some(threshold(above)).filter(|&tail| tail > 0)
    })
}

/// By inversion, or for a large mean by Hörmann's transformed rejection (1993).
fn poisson(mean: f64, key: Key) -> f64 {
    if mean <= LARGEST_TALLIED {
        return poisson_tails(mean).take_while(|&tail| key.draw(0) < tail).count() as f64;
    }
    let width = 0.931 + 2.53 * mean.sqrt();
    let bend = 0.02483 * width - 0.059;
    let mut attempt = key;
    loop {
        let offset = attempt.unit(0) - 0.5;
        let luck = attempt.unit(1);
        let margin = 0.5 - offset.abs();
        let count = ((2.0 * bend / margin + width) * offset + mean + 0.43).floor();
        if margin >= 0.07 && luck <= 0.9277 - 3.6224 / (width - 2.0) {
            return count;
        }
        let height = luck * (1.1239 + 1.1328 / (width - 3.4)) / (bend / (margin * margin) + width);
        if count >= 0.0 && libm::log(height) <= count * libm::log(mean) - mean - libm::lgamma(count + 1.0) {
            return count;
        }
        attempt = attempt.child(2);
    }
}

/// A whole number that is the same draw as its formula gives, made with integer comparisons alone.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    salt: Salt,
    pub(super) least: u32,
    pub(super) tails: Vec<u32>,
}

impl Tally {
    pub fn rounding(value: f64) -> Self {
        let tails = Some(threshold(value.fract())).filter(|&tail| tail > 0).into_iter().collect();
        Self { salt: ROUNDING, least: (value as u32).min(u32::MAX - 1), tails }
    }

    pub fn sampling(sampler: &Sampler, salt: Salt) -> Option<Self> {
        match *sampler {
            Sampler::Whole { low: low @ 0.0..=1e4, count } if count <= LARGEST_TALLIED => {
                Some(Self { salt, least: low as u32, tails: whole_tails(count).collect() })
            }
            Sampler::Poisson { mean } if mean <= LARGEST_TALLIED => {
                Some(Self { salt, least: 0, tails: poisson_tails(mean).collect() })
            }
            _ => None,
        }
    }

    pub fn most(&self) -> u32 {
        self.least + self.tails.len() as u32
    }

    #[inline(always)]
    pub(super) fn draw(&self, key: Key) -> u32 {
        key.salted(self.salt).draw(0)
    }

    #[inline]
    pub fn count(&self, key: Key) -> u32 {
        self.least + self.tails.iter().take_while(|&&tail| self.draw(key) < tail).count() as u32
    }
}
