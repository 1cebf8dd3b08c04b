//! A plot with its place on the page.

use super::Plot;
use super::axis::Scale;
use super::marks::{Mark, Placement};
use crate::palette::{AXIS, GRID};
use crate::svg::{Align, LABEL, Svg, TICK};

pub struct Panel<'a> {
    plot: &'a Plot,
    x: Scale<'a>,
    y: Scale<'a>,
    y_ticks: Vec<(f64, String)>,
    width: f64,
    height: f64,
}

impl<'a> Panel<'a> {
    pub fn new(plot: &'a Plot, width: f64, usual_height: f64) -> Self {
        let reach: Vec<[f64; 2]> = plot.layers.iter().flat_map(|layer| layer.mark.reach()).collect();
        let only_lines = plot.layers.iter().all(|layer| matches!(layer.mark, Mark::Line(_) | Mark::Band(_)));
        let (xs, ys, margins) = match &plot.heat {
            Some(heat) => (&heat.xs[..], &heat.ys[..], [0.0; 2]),
            None => (&[][..], &[][..], [if only_lines { 0.0 } else { 0.02 }, 0.04]),
        };
        let x = plot.x.around(reach.iter().map(|corner| corner[0]).chain(xs.iter().copied()), margins[0]);
        let y = plot.y.around(reach.iter().map(|corner| corner[1]).chain(ys.iter().copied()), margins[1]);
        let height = plot.height.unwrap_or(usual_height);
        let shortened = |(share, label): (f64, String)| (share, TICK.shorten(&label, width * 0.3));
        let y_ticks = y.ticks(|_| 28.0 / height).into_iter().map(shortened).collect();
        Self { plot, x, y, y_ticks, width, height }
    }

    /// The room that the labels and the title of the upright axis need.
    pub fn indent(&self) -> f64 {
        let title = if self.y.axis.title.is_empty() { 8.0 } else { 30.0 };
        (self.y_ticks.iter().map(|(_, label)| TICK.width(label)).fold(0.0, f64::max) + title).ceil()
    }

    /// Returns the baseline of its last line of text.
    pub fn draw(&self, svg: &mut Svg, edge: f64, indent: f64, mut top: f64) -> f64 {
        let Self { plot, height, .. } = *self;
        let left = edge + indent;
        let end = edge + self.width;
        let right = end - plot.heat.as_ref().map_or(14.0, |heat| heat.bar_width(height));
        if !plot.caption.is_empty() {
            svg.text((left, top + 12.0), Align::Left, LABEL, &LABEL.shorten(&plot.caption, end - left));
            top += 24.0;
        }
        let bottom = top + height;
        let across = right - left;
        for (share, label) in &self.y_ticks {
            let y = bottom - share * height;
            match plot.heat {
                Some(_) => svg.rule((left - 5.0, y), (left, y), AXIS),
                None => svg.rule((left, y), (right, y), GRID),
            }
            svg.text((left - 8.0, y + 4.0), Align::Right, TICK, label);
        }
        svg.rule((left, bottom), (right, bottom), AXIS);
        // A name is better cut short than left out.
        let longest =
            plot.x.own_ticks().map_or(across * 0.3, |ticks| (across / ticks as f64 - 17.0).clamp(84.0, 200.0));
        for (share, label) in self.x.ticks(|label| (TICK.width(label).min(longest) + 16.0) / across) {
            let x = left + share * across;
            let label = TICK.shorten(&label, longest);
            let half = TICK.width(&label) / 2.0;
            svg.rule((x, bottom), (x, bottom + 5.0), AXIS);
            svg.text((x.min(end + 10.0 - half).max(edge + half), bottom + 19.0), Align::Centre, TICK, &label);
        }
        svg.text(
            (edge + 10.0, top + height / 2.0),
            Align::Upwards,
            LABEL,
            &LABEL.shorten(&plot.y.title, height + 20.0),
        );
        svg.text((left + across / 2.0, bottom + 39.0), Align::Centre, LABEL, &LABEL.shorten(&plot.x.title, across));

        let x = |value| left + self.x.share(value) * across;
        let y = |value| bottom - self.y.share(value) * height;
        let placement = Placement { x: &x, y: &y, top, bottom };
        plot.heat.iter().for_each(|heat| heat.draw(svg, &placement, right));
        plot.layers.iter().for_each(|layer| layer.mark.draw(svg, layer.hue, &placement));
        bottom + if plot.x.title.is_empty() { 19.0 } else { 39.0 }
    }
}
