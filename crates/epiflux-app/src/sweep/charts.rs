//! A sweep in charts: a line with bands, a heat map, and bars of Sobol indices.

use epiflux::Estimate;
use epiflux::sweep::{Findings, Index, Sensitivity, Threshold};
use epiflux_experiment::sweep::{Breakdown, Profile, Scale, Slice, Surface};
use epiflux_report::{Axis, Hue, Plot};

use super::answer::ranked;
use crate::answer::Figure;
use crate::answer::words::{Unit, label, noun};

const MAIN: Hue = Hue::Series(0);
/// With more values than this, a dot at each would hide the line.
const MOST_DOTS: usize = 30;

pub fn all(findings: &Findings, profiles: &[Profile], sensitivity: Option<&Sensitivity>) -> Vec<Figure> {
    let indices = sensitivity.map(|sensitivity| bars(findings, sensitivity));
    let map = Breakdown::of(findings).surface().map(|surface| heat_map(findings, &surface));
    [indices, map, Some(lines(findings, profiles))].into_iter().flatten().collect()
}

fn axis(scale: &Scale) -> Axis {
    let is_few_and_whole = scale.places.len() <= 12 && scale.places.iter().all(|place| place.fract() == 0.0);
    if !scale.words.is_empty() {
        let ticks = scale.places.iter().copied().zip(scale.words.iter().cloned());
        Axis::labelled(&scale.name, ticks).with(-0.5).with(scale.words.len() as f64 - 0.5)
    } else if scale.is_log {
        Axis::logarithmic(&scale.name)
    } else if is_few_and_whole {
        Axis::whole(&scale.name)
    } else {
        Axis::linear(&scale.name)
    }
}

fn lines(findings: &Findings, profiles: &[Profile]) -> Figure {
    let focus = findings.focus();
    let unit = Unit::of(findings.focus());
    // All panels get one scale, so that their slopes can be compared.
    let values = || {
        profiles
            .iter()
            .flat_map(|profile| &profile.slices)
            .flat_map(|slice| slice.percentiles.into_iter().chain([slice.mean.value]))
    };
    let least = values().fold(f64::NAN, f64::min);
    let most = values().fold(f64::NAN, f64::max);
    let least = if least >= 0.0 && least <= most / 2.0 { 0.0 } else { least - (most - least) * 0.04 };
    let y = unit.axis(label(focus)).with(least).with(most + (most - least) * 0.03);
    let plot = |Profile { scale, slices, .. }: &Profile| {
        let places = || scale.places.iter().copied().zip(slices);
        if !scale.words.is_empty() {
            return rows(scale, slices, y.clone());
        }
        let band = |low: usize, high: usize| {
            places().map(move |(x, slice)| [x, slice.percentiles[low], slice.percentiles[high]])
        };
        let means = || places().map(|(x, slice)| [x, slice.mean.value]);
        let mut plot = Plot::new(axis(scale), y.clone());
        if slices.iter().any(|slice| slice.runs > 1) {
            plot = plot.band(MAIN, "Middle 90% of runs", band(0, 4)).band(MAIN, "Middle 50%", band(1, 3));
        }
        plot = plot.line(MAIN, "Mean", means());
        if slices.len() <= MOST_DOTS && !scale.is_pooled {
            plot = plot.dots(MAIN, "Mean", means());
        }
        match findings.threshold() {
            Some(Threshold { at: Estimate { value, low, high }, .. }) => {
                plot.marker(Hue::Ink, "Threshold, 90% interval", value, [low, high])
            }
            None => plot,
        }
    };
    let by = if let [only] = profiles { &only.scale.name } else { "each parameter" };
    let has_words = profiles.iter().any(|profile| !profile.scale.words.is_empty());
    let columns = if !has_words && (profiles.len() == 3 || profiles.len() > 4) { 3 } else { 2 };
    Figure { title: format!("{} by {by}", label(focus)), plots: profiles.iter().map(plot).collect(), columns }
}

/// The plot for a parameter whose values are words, which need the room of a row each.
fn rows(scale: &Scale, slices: &[Slice], values: Axis) -> Plot {
    let places = || scale.places.iter().copied().zip(slices);
    let plot = Plot::new(values, axis(scale)).height((44 * slices.len()).clamp(150, 1200) as u16);
    let bars = places().map(|(y, slice)| [slice.percentiles[0], slice.percentiles[4], y - 0.2, y + 0.2]);
    plot.bars(Hue::Series(5), "5th to 95th percentile", bars).dots(
        Hue::Ink,
        "Mean of the runs",
        places().map(|(y, slice)| [slice.mean.value, y]),
    )
}

fn heat_map(findings: &Findings, Surface { scales, means, .. }: &Surface) -> Figure {
    let focus = findings.focus();
    let unit = Unit::of(findings.focus());
    let [x, y] = scales;
    let scale = unit.axis(&format!("Mean {}", noun(focus)));
    let mut plot = Plot::new(axis(x), axis(y)).height(420).heat(scale, &x.places, &y.places, means);
    let thresholds = Breakdown::of(findings).thresholds();
    if let Some(along) = Breakdown::of(findings).threshold_factor()
        && let Some(first) = thresholds.iter().flatten().next()
    {
        let other = &scales[1 - along];
        let points = || {
            other.places.iter().zip(&thresholds).map(move |(&place, threshold)| {
                let at = threshold.map_or(f64::NAN, |threshold| threshold.at.value);
                if along == 0 { [at, place] } else { [place, at] }
            })
        };
        let name = format!("Threshold: the mean passes {}", unit.show(first.level));
        plot = if other.words.is_empty() {
            plot.line(Hue::Ink, &name, points())
        } else {
            plot.dots(Hue::Ink, &name, points())
        };
    }
    Figure { title: format!("{} by {} and {}", label(focus), x.name, y.name), plots: vec![plot], columns: 1 }
}

fn bars(findings: &Findings, sensitivity: &Sensitivity) -> Figure {
    let inputs = ranked(findings.layout(), sensitivity);
    let rows = || (0..).map(f64::from).zip(inputs.iter().rev());
    let names = Axis::labelled("", rows().map(|(y, (name, _))| (y, name.to_string())))
        .with(-0.6)
        .with(inputs.len() as f64 - 0.4);
    let mut plot =
        Plot::new(Axis::percent("Share of the variance").with(0.0).with(1.0), names).height(52 * inputs.len() as u16);
    let mut whiskers = Vec::new();
    for (name, hue, is_total) in [("Alone (first-order index)", 5, false), ("In all (total index)", 4, true)] {
        let place = |y: f64, index: &Index| if is_total { (y - 0.17, index.total) } else { (y + 0.17, index.alone) };
        let hue = Hue::Series(hue);
        let placed = || rows().map(|(y, (_, index))| place(y, index));
        plot = plot.bars(hue, name, placed().map(|(y, index)| [0.0, index.value, y - 0.16, y + 0.16]));
        whiskers.extend(placed().map(|(y, index)| [index.low, index.high, y]));
    }
    let plots = vec![plot.whiskers(Hue::Ink, "90% interval", whiskers)];
    Figure { title: format!("What the {} depends on", noun(findings.focus())), plots, columns: 1 }
}
