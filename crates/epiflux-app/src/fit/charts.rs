//! The charts of a fit.

use std::time::Duration;

use epiflux::fit::{Fit, FittedSeries, Marginal, Posterior};
use epiflux_experiment::fit::band;
use epiflux_report::{Axis, Chart, Hue, Plot};

const FIT: Hue = Hue::Series(0);
const BARS: f64 = 20.0;
const MOST_PAIRS: usize = 6;
const DOTS: u64 = 600;
const DAYS_BETWEEN_TICKS: [u64; 8] = [1, 2, 7, 14, 28, 56, 91, 182];

fn time_axis(fit: &Fit, posterior: &Posterior) -> Axis {
    let days = || posterior.series.iter().flat_map(band).map(|(day, _)| day);
    let first = days().fold(f64::MAX, f64::min);
    let last = days().fold(0.0, f64::max);
    let axis = fit.start_date().map_or(Axis::linear("Day"), |start| {
        let span = (last - first) as u64;
        let stride = DAYS_BETWEEN_TICKS.into_iter().find(|stride| span / stride < 8).unwrap_or(span / 7);
        let tick = |day: u64| (day as f64, start.saturating_add(Duration::from_secs(day * 24 * 60 * 60)).to_string());
        Axis::labelled("Date", (first as u64..=last as u64).step_by(stride as usize).map(tick))
    });
    axis.with(first).with(last)
}

pub fn over_data(fit: &Fit, posterior: &Posterior, title: &str) -> Chart {
    let plot = |series: &FittedSeries| {
        let band = band(series);
        let rows = || band.iter().copied();
        Plot::new(time_axis(fit, posterior), Axis::whole("Count").with(0.0))
            .caption(&format!("{}, as {}", series.column, series.output))
            .band(FIT, "Middle 90%", rows().map(|(day, row)| [day, row[0], row[4]]))
            .band(FIT, "Middle 50%", rows().map(|(day, row)| [day, row[1], row[3]]))
            .line(FIT, "Median", rows().map(|(day, row)| [day, row[2]]))
            .dots(Hue::Ink, "Data", series.days.iter().zip(&series.observed).map(|(&day, &count)| [day, count]))
    };
    let plots: Vec<Plot> = posterior.series.iter().map(plot).collect();
    Chart::of(title, "The data, and the runs that came closest", &plots, 1)
}

fn axis_of(marginal: &Marginal) -> Axis {
    if marginal.is_whole { Axis::whole(&marginal.name) } else { Axis::linear(&marginal.name) }
}

pub fn marginals(posterior: &Posterior) -> Chart {
    let plot = |(column, marginal): (usize, &Marginal)| {
        let values = || posterior.draws.rows().iter().map(move |row| row[column]);
        let least = values().fold(f64::MAX, f64::min);
        let most = values().fold(f64::MIN, f64::max);
        let (left, width) = match marginal.is_whole {
            true => (least - 0.5, ((most - least + 1.0) / BARS).ceil()),
            false => (least, (most - least) / BARS),
        };
        let mut shares = [0.0; BARS as usize];
        for (value, weight) in values().zip(posterior.draws.weights()) {
            shares[((value - left) / width).min(BARS - 1.0) as usize] += weight;
        }
        let bars = (0..).map(f64::from).zip(shares).filter(|(_, share)| *share > 0.0);
        Plot::new(axis_of(marginal), Axis::percent("Share of the draws").with(0.0))
            .height(170)
            .bars(FIT, "", bars.map(|(bar, share)| [left + bar * width, left + (bar + 1.0) * width, 0.0, share]))
            .marker(Hue::Ink, "Median and 90% interval", marginal.median, marginal.interval.into())
    };
    let plots: Vec<Plot> = posterior.marginals.iter().enumerate().map(plot).collect();
    Chart::of("The posterior of each unknown", "", &plots, if plots.len() > 4 { 3 } else { 2 })
}

/// The pairs that are most correlated. The dots are picked by weight.
pub fn pairs(posterior: &Posterior) -> Option<Chart> {
    let mut pairs: Vec<[usize; 2]> =
        (0..posterior.marginals.len()).flat_map(|up| (0..up).map(move |across| [across, up])).collect();
    let correlation = |[across, up]: [usize; 2]| posterior.correlations[across][up];
    pairs.sort_by(|&one, &other| correlation(other).abs().total_cmp(&correlation(one).abs()));
    let plot = |&pair: &[usize; 2]| {
        let dots = (0..DOTS).map(|dot| pair.map(|column| posterior.draws.row_of(0, dot)[column]));
        let [across, up] = pair.map(|column| axis_of(&posterior.marginals[column]));
        Plot::new(across, up).height(220).caption(&format!("Correlation {:.2}", correlation(pair))).dots(FIT, "", dots)
    };
    let plots: Vec<Plot> = pairs.iter().take(MOST_PAIRS).map(plot).collect();
    (!plots.is_empty()).then(|| Chart::of("The unknowns in pairs", "", &plots, 2))
}
