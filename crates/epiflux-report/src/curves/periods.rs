//! When each policy was on: a strip above the chart, and shading behind the curves.

use std::ops::Range;

use super::summary::Summary;
use crate::palette::{AXIS, GRID};
use crate::svg::{self, Align, Svg, TICK};

/// Shares of replicates are drawn in this many shades, and time in at most this many stretches.
const SHADES: f64 = 8.0;
const STRETCHES: usize = 700;
const ROW: f64 = 25.0;
const MOST_SHOWN: usize = 12;

/// One policy.
#[derive(Clone, Debug)]
pub struct Period {
    pub name: String,
    /// For each row, the replicates in which it was on during the step that ends there.
    pub on: Vec<u32>,
}

impl Period {
    /// The days over which about one share of the replicates had it on, with that share.
    fn stretches(&self, summary: &Summary) -> Vec<(Range<f64>, f64)> {
        let width = self.on.len().div_ceil(STRETCHES).max(1);
        let mut stretches: Vec<(Range<f64>, f64)> = Vec::new();
        for (index, steps) in self.on.get(1..).unwrap_or_default().chunks(width).enumerate() {
            let share = steps.iter().copied().map(f64::from).sum::<f64>() / (steps.len() * summary.added) as f64;
            let day = |step: usize| (step as f64 * summary.dt).min(summary.days);
            let shade = (share * SHADES).ceil() / SHADES;
            let days = day(index * width)..day(index * width + steps.len());
            match stretches.last_mut() {
                Some((last, same)) if *same == shade => last.end = days.end,
                _ => stretches.push((days, shade)),
            }
        }
        stretches.retain(|(_, shade)| *shade > 0.0);
        stretches
    }

    fn fill(&self, svg: &mut Svg, summary: &Summary, across: &Range<f64>, down: Range<f64>, opacity: f64) {
        for (days, shade) in self.stretches(summary) {
            let [left, right] =
                [days.start, days.end].map(|day| across.start + day / summary.days * (across.end - across.start));
            let outline = svg::path([(left, down.start), (right, down.start), (right, down.end), (left, down.end)]);
            super::panel::band(svg, AXIS, (opacity * shade * 1000.0).round() / 1000.0, &outline);
        }
    }
}

fn shown<'a>(summary: &Summary<'a>) -> impl Iterator<Item = &'a Period> {
    summary.periods.iter().filter(|period| period.on.iter().any(|&count| count > 0))
}

/// Returns where the strips end.
pub fn draw_strips(svg: &mut Svg, summary: &Summary, across: Range<f64>, mut top: f64) -> f64 {
    for period in shown(summary).take(MOST_SHOWN) {
        top += ROW;
        svg.text((across.start, top - 8.0), Align::Left, TICK, &TICK.shorten(&period.name, across.end - across.start));
        svg.rule((across.start, top - 2.0), (across.end, top - 2.0), GRID);
        period.fill(svg, summary, &across, top - 4.5..top + 0.5, 0.9);
    }
    if let more @ 1.. = shown(summary).count().saturating_sub(MOST_SHOWN) {
        top += ROW;
        svg.text((across.start, top - 8.0), Align::Left, TICK, &format!("and {more} more policies"));
    }
    top
}

/// A policy that was always on would only tint the whole panel.
pub fn shade(svg: &mut Svg, summary: &Summary, across: Range<f64>, down: Range<f64>) {
    let switches = |period: &&Period| period.stretches(summary) != [(0.0..summary.days, 1.0)];
    shown(summary)
        .take(MOST_SHOWN)
        .filter(switches)
        .for_each(|period| period.fill(svg, summary, &across, down.clone(), 0.13));
}

/// What the axis of time is called.
pub fn axis_title(summary: &Summary) -> String {
    let days = summary.start_date.map_or("Days".into(), |date| format!("Days from {date}"));
    match shown(summary).next() {
        Some(_) if summary.has_bands() => {
            format!("{days} (grey: a policy was on, darker for more replicates or policies)")
        }
        Some(_) => format!("{days} (grey: when a policy was on)"),
        None => days,
    }
}
