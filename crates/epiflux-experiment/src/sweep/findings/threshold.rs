//! Where a mean passes a level.
//!
//! The interval holds the values at which the level lies within the mean's own interval. That stays true however
//! strongly common random numbers correlate the points. It is then widened for the error of linear interpolation.

use serde::Serialize;

use super::Scale;
use crate::tally::{Estimate, percentiles};

/// Where the mean passes a level.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The level.
    pub level: f64,
    /// The parameter's value there.
    pub at: Estimate,
    /// Whether the mean passes upwards as the parameter rises.
    pub rises: bool,
    /// Whether most of the change falls between two neighbouring points. The interval is then all between them.
    pub is_coarse: bool,
    /// Whether the mean clearly passes back further on.
    pub passes_again: bool,
}

/// The level halfway between the least mean and the greatest, rounded to half a unit of the first digit of their gap.
pub(super) fn halfway<'a>(means: impl Iterator<Item = &'a Estimate> + Clone) -> f64 {
    let least = means.clone().map(|mean| mean.value).fold(f64::NAN, f64::min);
    let most = means.map(|mean| mean.value).fold(f64::NAN, f64::max);
    let power = (libm::log10(most - least).floor() as i32).saturating_sub(1);
    format!("{}e{power}", (least.midpoint(most) / libm::exp10(power.into()) / 5.0).round() * 5.0)
        .parse()
        .unwrap_or(f64::NAN)
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    /// The mean less the level.
    excess: f64,
    /// The same of the ends of its interval.
    low: f64,
    high: f64,
}

impl Point {
    fn margin(&self) -> f64 {
        (self.high - self.low) / 2.0
    }

    fn mirrored(self) -> Self {
        Self { x: self.x, excess: -self.excess, low: -self.high, high: -self.low }
    }
}

pub(super) fn find(scale: &Scale, means: &[Estimate], level: f64) -> Option<Threshold> {
    let point = |(&place, mean): (&f64, &Estimate)| Point {
        x: if scale.is_log { libm::log(place) } else { place },
        excess: mean.value - level,
        low: mean.low - level,
        high: mean.high - level,
    };
    let is_known = |point: &Point| point.excess.is_finite() && point.margin().is_finite();
    let mut points: Vec<Point> = scale.places.iter().zip(means).map(point).filter(is_known).collect();
    let by_excess = |one: &&Point, other: &&Point| one.excess.total_cmp(&other.excess);
    let lowest = *points.iter().min_by(by_excess)?;
    let highest = *points.iter().max_by(by_excess)?;
    let change = highest.excess - lowest.excess;
    // Among many points of a flat curve, some are clear of any level by chance, or have too small a margin.
    let [_, _, median_margin, _, _] = percentiles(points.iter().map(Point::margin).collect());
    if change <= 2.0 * (lowest.margin().max(median_margin) + highest.margin().max(median_margin)) {
        return None;
    }
    let clear: Vec<usize> =
        (0..points.len()).filter(|&index| points[index].low > 0.0 || points[index].high < 0.0).collect();
    let mut passes = clear.windows(2).filter(|pair| (points[pair[0]].excess > 0.0) != (points[pair[1]].excess > 0.0));
    let &[before, after] = passes.next()? else { return None };
    let passes_again = passes.next().is_some();
    let rises = points[after].excess > 0.0;
    points.iter_mut().filter(|_| !rises).for_each(|point| *point = point.mirrored());

    let crossings = |curve: fn(&Point) -> f64| {
        points[before..=after].windows(2).filter_map(move |pair| {
            let from = curve(&pair[0]);
            let to = curve(&pair[1]);
            (from <= 0.0 && to >= 0.0 && from < to).then(|| pair[0].x + (pair[1].x - pair[0].x) * from / (from - to))
        })
    };
    let of_mean = || crossings(|point| point.excess);
    let at = of_mean().next()?.midpoint(of_mean().next_back()?);
    let left = (before..after).rfind(|&index| points[index].x <= at)?;
    let rise = (points[left + 1].excess - points[left].excess).abs();
    let is_coarse = rise > change / 2.0;
    let shift = if is_coarse {
        f64::INFINITY
    } else {
        interpolation_error(&points, left, at) * (points[left + 1].x - points[left].x) / rise
    };
    let low = crossings(|point| point.high).next()? - shift;
    let high = crossings(|point| point.low).next_back()? + shift;
    let value_at = |x: f64| if scale.is_log { libm::exp(x) } else { x };
    let value = value_at(at);
    let low = value_at(low.max(points[before].x));
    let high = value_at(high.min(points[after].x));
    Some(Threshold { level, at: Estimate { value, low, high }, rises, is_coarse, passes_again })
}

/// How far from the straight line after the point `left` a parabola through a third point is at `x`, at most.
fn interpolation_error(points: &[Point], left: usize, x: f64) -> f64 {
    let slope = |from: Point, to: Point| (to.excess - from.excess) / (to.x - from.x);
    let curvature =
        |three: &[Point]| ((slope(three[1], three[2]) - slope(three[0], three[1])) / (three[2].x - three[0].x)).abs();
    let around = &points[left.saturating_sub(1)..points.len().min(left + 3)];
    around.windows(3).map(curvature).fold(0.0, f64::max) * (x - points[left].x) * (points[left + 1].x - x)
}
