//! Finds where a costly monotonic function takes a value: the secant method, which falls back on bisection.

use epiflux_core::{ErrorKind, Result};

const MOST_TRIES: usize = 40;
/// Until two tries bracket the goal, each differs from the last by at most this factor.
const LONGEST_STRIDE: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub at: f64,
    pub value: f64,
}

pub(super) struct Search {
    pub goal: f64,
    /// How near to the goal is near enough.
    pub tolerance: f64,
    pub least: f64,
    pub most: f64,
}

/// To five figures, so that what is printed is what was used.
fn tidy(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}

impl Search {
    /// Gives all the tries, the best first. It begins at `start`, and `second` says where to go from there.
    pub fn run(
        mut self,
        start: f64,
        second: impl FnOnce(Point) -> f64,
        mut function: impl FnMut(f64) -> Result<f64>,
    ) -> Result<Vec<Point>> {
        let mut tries = vec![Point { at: start, value: function(start)? }];
        let mut next = Some(second(tries[0]));
        for _ in 0..MOST_TRIES {
            let Some(at) = next.filter(|_| self.miss(&tries[0]) > self.tolerance) else { break };
            let at = tidy(at).clamp(self.least, self.most);
            if tries.iter().any(|point| point.at == at) {
                break;
            }
            match function(at) {
                Ok(value) => tries.insert(0, Point { at, value }),
                // The scenario refuses such a value, so the search stays short of it.
                Err(error) if error.kind() == ErrorKind::BadInput => {
                    if at > tries[0].at {
                        self.most = at;
                    } else {
                        self.least = at;
                    }
                    next = Some((at + tries[0].at) / 2.0);
                    continue;
                }
                Err(error) => return Err(error),
            }
            tries.sort_by(|one, other| self.miss(one).total_cmp(&self.miss(other)));
            next = self.next(&tries);
        }
        Ok(tries)
    }

    fn miss(&self, point: &Point) -> f64 {
        (point.value - self.goal).abs()
    }

    fn next(&self, tries: &[Point]) -> Option<f64> {
        let best = tries[0];
        let secant =
            |other: &Point| best.at + (self.goal - best.value) * (other.at - best.at) / (other.value - best.value);
        let nearest = |one: &&Point, other: &&Point| (one.at - best.at).abs().total_cmp(&(other.at - best.at).abs());
        let across = tries.iter().filter(|point| (point.value > self.goal) != (best.value > self.goal)).min_by(nearest);
        let differing = tries.iter().filter(|point| point.value != best.value).min_by(nearest);
        let low = tries.iter().map(|point| point.at).fold(best.at, f64::min);
        let high = tries.iter().map(|point| point.at).fold(best.at, f64::max);
        match (differing, across) {
            (Some(near), Some(across)) => {
                let share = (secant(near) - best.at) / (across.at - best.at);
                Some(if share > 0.0 && share < 0.9 { secant(near) } else { (best.at + across.at) / 2.0 })
            }
            (Some(near), None) if best.at > 0.0 => {
                Some(secant(near).clamp(best.at / LONGEST_STRIDE, best.at * LONGEST_STRIDE))
            }
            (Some(near), None) => Some(secant(near)),
            // It is level so far: look further out, on each side in turn.
            _ if tries.len() >= 7 => None,
            _ if high < self.most && (tries.len() % 2 == 1 || low <= self.least) => {
                Some(high + high.abs() * LONGEST_STRIDE)
            }
            _ => Some(low / LONGEST_STRIDE),
        }
    }
}
