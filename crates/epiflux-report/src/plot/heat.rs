//! A heat map and its colour bar.

use super::axis::{Axis, Scale};
use super::marks::{Placement, fill};
use crate::palette::{self, Colour};
use crate::svg::{Align, LABEL, Svg, TICK};

const NO_VALUE: Colour = Colour::grey(0xa0);
const BAR_GAP: f64 = 16.0;
const BAR_WIDTH: f64 = 14.0;
const BAR_STEPS: u8 = 64;

#[derive(Clone, Debug)]
pub struct Heat {
    pub scale: Axis,
    /// The borders of the cells.
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    pub values: Vec<f64>,
}

impl Heat {
    fn scale(&self) -> Scale<'_> {
        self.scale.around(self.values.iter().copied(), 0.0)
    }

    /// The room that the colour bar takes.
    pub fn bar_width(&self, height: f64) -> f64 {
        let widest = self.scale().ticks(|_| 32.0 / height).iter().map(|tick| TICK.width(&tick.1)).fold(0.0, f64::max);
        (BAR_GAP + BAR_WIDTH + widest + 30.0).ceil()
    }

    pub fn draw(&self, svg: &mut Svg, &Placement { x, y, top, bottom }: &Placement, right: f64) {
        let scale = self.scale();
        let height = bottom - top;
        // Smoothed edges would show as seams between the cells.
        svg.element(r#"<g shape-rendering="crispEdges">"#.into());
        let cells = self.ys.windows(2).flat_map(|row| self.xs.windows(2).map(move |column| (column, row)));
        for ((column, row), &value) in cells.zip(&self.values) {
            let place = [x(column[0]), x(column[1]), y(row[0]), y(row[1])];
            let share = scale.share(value);
            if place.iter().all(|edge| edge.is_finite()) {
                fill(svg, place, if share.is_finite() { palette::heat(share) } else { NO_VALUE }, 1.0);
            }
        }
        let left = right + BAR_GAP;
        for step in 0..BAR_STEPS {
            let [low, middle, high] = [0.0, 0.5, 1.0].map(|part| (f64::from(step) + part) / f64::from(BAR_STEPS));
            let place = [left, left + BAR_WIDTH, bottom - low * height, bottom - high * height];
            fill(svg, place, palette::heat(middle), 1.0);
        }
        svg.element("</g>".into());
        for (share, label) in scale.ticks(|_| 32.0 / height) {
            svg.text((left + BAR_WIDTH + 6.0, bottom - share * height + 4.0), Align::Left, TICK, &label);
        }
        let title = LABEL.shorten(&self.scale.title, height);
        svg.text((right + self.bar_width(height) - 4.0, top + height / 2.0), Align::Upwards, LABEL, &title);
    }
}
