//! Draws from one distribution for many keys: the usual case in vectors, and then the exceptions one by one.

use super::distribution::gamma_candidate;
use super::elementary::{exp, ln};
use super::{Key, Salt, Sampler, Vectors, normal};
use crate::rows::{LANES, list_wanted};

impl Sampler {
    /// [`Sampler::sample`] for each key, salted.
    pub(crate) fn sample_all(&self, vectors: Vectors, keys: &[Key], salt: Salt, out: &mut [f64]) {
        vectors.widen(
            #[inline(always)]
            move || match *self {
                Self::Normal { mean, sd } => {
                    normals(keys, salt, out);
                    out.iter_mut().for_each(|value| *value = mean + sd * *value);
                }
                Self::LogNormal { median, sigma } => {
                    normals(keys, salt, out);
                    out.iter_mut().for_each(|value| *value = median * exp(sigma * *value));
                }
                Self::Gamma { shape: shape @ 1.0.., scale } => {
                    normals(keys, salt, out);
                    let shifted = shape - 1.0 / 3.0;
                    for (value, key) in out.iter_mut().zip(keys) {
                        let (cube, surely) = gamma_candidate(shifted, *value, key.salted(salt).unit(2));
                        *value = if surely { scale * (shifted * cube) } else { f64::NAN };
                    }
                    fill_gaps(out, |row| self.sample(keys[row].salted(salt)));
                }
                Self::Weibull { shape: 1.0, scale } => {
                    out.iter_mut().zip(keys).for_each(|(value, key)| *value = scale * -ln(key.salted(salt).unit(0)));
                }
                _ => out.iter_mut().zip(keys).for_each(|(value, key)| *value = self.sample(key.salted(salt))),
            },
        );
    }
}

#[inline(always)]
fn normals(keys: &[Key], salt: Salt, out: &mut [f64]) {
    let shares = &mut [0.0; LANES][..out.len()];
    for ((value, share), key) in out.iter_mut().zip(&mut *shares).zip(keys) {
        *share = key.salted(salt).unit(0);
        *value = if normal::is_in_middle(*share) { normal::middle(*share) } else { f64::NAN };
    }
    fill_gaps(out, |row| normal::tail(shares[row]));
}

/// Replaces each NaN.
#[inline(always)]
fn fill_gaps(values: &mut [f64], value_of: impl Fn(usize) -> f64) {
    let mut room = [0_u8; LANES];
    let gaps = list_wanted(&mut room, values.iter().enumerate().map(|(row, value)| (row as u8, value.is_nan())));
    gaps.iter().for_each(|&row| values[usize::from(row)] = value_of(row.into()));
}
