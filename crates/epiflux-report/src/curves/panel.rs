//! One pair of axes with its lines and bands.

use std::ops::Range;

use super::summary::{Series, Span, Summary};
use crate::numbers::{self, Ticks};
use crate::palette::{AXIS, Colour, GRID, Style};
use crate::svg::{self, Align, LABEL, Svg, TICK};

/// The inner band lies on the outer, so it looks darker than its own opacity.
pub const OPACITY_90: f64 = 0.14;
pub const OPACITY_50: f64 = 0.24;

pub struct Panel<'a> {
    pub series: Vec<&'a Series<'a>>,
    pub height: f64,
    pub is_close_up: bool,
}

pub fn ceiling(series: &[&Series]) -> f64 {
    series.iter().map(|one| one.ceiling()).fold(0.0, f64::max)
}

/// How far the last label of the time axis may reach beyond the axis.
pub fn overhang(summary: &Summary) -> f64 {
    (widest_day_label(summary) / 2.0).round()
}

fn widest_day_label(summary: &Summary) -> f64 {
    summary.day_ticks(0.1).iter().map(|(_, label)| TICK.width(label)).fold(0.0, f64::max)
}

pub fn line(svg: &mut Svg, style: Style, path: &str) {
    let colour = style.colour;
    let dashes = style.dashes();
    svg.element(format!(
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="2" stroke-linejoin="round" stroke-dasharray="{dashes}"/>"#
    ));
}

pub fn band(svg: &mut Svg, colour: Colour, opacity: f64, path: &str) {
    svg.element(format!(r#"<path d="{path}Z" fill="{colour}" fill-opacity="{opacity}"/>"#));
}

impl Panel<'_> {
    /// The value at the top of the axis, and the ticks up to it.
    fn scale(&self) -> (f64, Vec<(f64, String)>) {
        let ceiling = ceiling(&self.series).max(1.0);
        let ticks = Ticks::spaced((ceiling * 30.0 / self.height.min(240.0)).max(1.0));
        // Rounding up to a tick is tidy, but not worth a mostly empty row.
        let rounded = (ceiling / ticks.spacing).ceil() * ticks.spacing;
        let top = if rounded > ceiling * 1.15 { ceiling * 1.04 } else { rounded };
        (top, ticks.up_to(top))
    }

    /// The room that the tick labels and the axis title need.
    pub fn axis_width(&self) -> f64 {
        (TICK.width(&numbers::grouped(self.scale().0, 0)) + 30.0).ceil()
    }

    /// Returns the baseline of the labels under the panel.
    pub fn draw(&self, svg: &mut Svg, summary: &Summary, across: Range<f64>, mut top: f64) -> f64 {
        let Range { start: left, end: right } = across;
        if self.is_close_up {
            let names: Vec<String> = self.series.iter().map(|one| LABEL.shorten(&one.state.name, 200.0)).collect();
            let names = LABEL.shorten(&names.join(", "), right - left - 160.0);
            svg.text((left, top + 12.0), Align::Left, LABEL, &format!("{names} on a finer scale"));
            top += 24.0;
        }
        let bottom = top + self.height;
        let (most, ticks) = self.scale();
        let x = |day: f64| left + day / summary.days * (right - left);
        let y = |agents: f64| bottom - agents / most * self.height;

        super::periods::shade(svg, summary, left..right, top..bottom);
        for (agents, label) in ticks {
            svg.rule((left, y(agents)), (right, y(agents)), if agents == 0.0 { AXIS } else { GRID });
            svg.text((left - 8.0, y(agents) + 4.0), Align::Right, TICK, &label);
        }
        for (day, label) in summary.day_ticks(((widest_day_label(summary) + 24.0) / (right - left)).max(0.09)) {
            svg.rule((x(day), bottom), (x(day), bottom + 5.0), AXIS);
            svg.text((x(day), bottom + 19.0), Align::Centre, TICK, &label);
        }
        svg.text((30.0, (top + bottom) / 2.0), Align::Upwards, LABEL, "Agents");
        if summary.has_bands() {
            self.draw_bands(svg, |day, agents| (x(day), y(agents)));
        }
        self.draw_lines(svg, |day, agents| (x(day), y(agents)));
        bottom + 19.0
    }

    fn draw_bands(&self, svg: &mut Svg, place: impl Fn(f64, f64) -> (f64, f64)) {
        let outline = |spans: &[Span]| {
            let upper = spans.iter().map(|span| place(span.day, span.high));
            svg::path(upper.chain(spans.iter().rev().map(|span| place(span.day, span.low))))
        };
        for one in &self.series {
            band(svg, one.style.colour, OPACITY_90, &outline(&one.middle_90));
            band(svg, one.style.colour, OPACITY_50, &outline(&one.middle_50));
        }
    }

    fn draw_lines(&self, svg: &mut Svg, place: impl Fn(f64, f64) -> (f64, f64)) {
        let mut infected_on_top = self.series.clone();
        infected_on_top.sort_by_key(|one| one.state.is_infected());
        for one in infected_on_top {
            let points: Vec<_> = one.median.iter().map(|point| place(point.day, point.agents)).collect();
            if let [(x, y)] = points[..] {
                svg.element(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{}"/>"#, one.style.colour));
            } else {
                line(svg, one.style, &svg::path(points));
            }
        }
    }
}
