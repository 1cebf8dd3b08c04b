//! The ways in which a posterior may mislead.

use epiflux_core::internal::{self, Shown};
use epiflux_core::{Error, Warning};

use super::prior::Prior;
use super::sequence::Sequence;
use super::weighted::{effective_size, quantiles};

/// An interval that keeps this share of the prior's is no narrower.
const NO_NARROWER: f64 = 0.8;
/// One that ends within this share of its own width from a bound is pressed against it.
const PRESSED: f64 = 0.1;
const FEWEST_EFFECTIVE_DRAWS: f64 = 50.0;

pub(super) fn of(sequence: &Sequence, points: &[Vec<f64>], is_like_data: bool) -> Vec<Warning> {
    let mut found = Vec::new();
    if !is_like_data {
        found.push(Error::bad_input("the data are unlike even the closest runs, so the intervals may mislead").help(
            "look at the plot. The model may lack something, a range or the start may be wrong, or the data may \
             vary more than chance explains",
        ));
    }
    for (axis, prior) in sequence.fit.priors.iter().enumerate() {
        let [low, high] = quantiles(points.iter().map(|point| point[axis]), &sequence.weights, [0.05, 0.95]);
        found.extend(of_unknown(prior, low, high));
    }
    let draws = effective_size(&sequence.weights);
    if draws < FEWEST_EFFECTIVE_DRAWS {
        let finding = Error::bad_input(format!("the draws are worth only {draws:.0} unweighted ones"));
        found.push(finding.help("use more particles and more simulations"));
    }
    if sequence.rounds.len() < 3 && sequence.rounds.last().is_some_and(|round| round.tolerance > 0.0) {
        let finding = Error::bad_input("the fit ended after too few generations to close in on the data");
        found.push(finding.help("use more simulations, or fewer particles"));
    }
    if sequence.failures > 0 {
        let count = sequence.failures;
        let reason = &sequence.first_failure;
        let finding = Error::bad_input(format!("{count} simulations failed, the first because {reason}"));
        found.push(finding.help("their values count as impossible; narrow the ranges to leave them out"));
    }
    found.into_iter().map(internal::warning).collect()
}

fn of_unknown(prior: &Prior, low: f64, high: f64) -> Option<Error> {
    let name = &prior.name;
    let before = prior.interval();
    if high - low > NO_NARROWER * (before.1 - before.0) {
        return Some(
            Error::bad_input(format!("the posterior of `{name}` is no narrower than its prior"))
                .help("these data say little about it, or another unknown can make up for it; fix it, or add a series"),
        );
    }
    let sides =
        [("lower", low - prior.bounds.0, prior.bounds.0, low), ("upper", prior.bounds.1 - high, prior.bounds.1, high)];
    let (side, _, bound, inside) = sides.into_iter().find(|(_, gap, ..)| *gap < PRESSED * (high - low))?;
    // The very bound of a whole number is halfway to the next.
    let bound = prior.value(if prior.domain.is_whole { bound + 1e-9 * (inside - bound) } else { bound });
    let bound = format!("{bound:.9e}").parse().unwrap_or(bound);
    let is_its_own = [prior.domain.least, prior.domain.most].contains(&bound);
    let help = if is_its_own {
        "it can go no further, so check the rest of the model"
    } else {
        "widen its range, if values beyond that make sense"
    };
    Some(
        Error::bad_input(format!("the posterior of `{name}` is pressed against its {side} bound, {}", Shown(bound)))
            .help(help),
    )
}
