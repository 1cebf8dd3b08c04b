//! Charts of any numbers: lines with bands, dots, bars, intervals and heat maps.

mod axis;
mod heat;
mod legend;
mod marks;
mod panel;

pub use axis::Axis;
use marks::{Layer, Mark};
use panel::Panel;

use crate::chart::{self, MARGIN, WIDTH};
use crate::svg::Svg;
use crate::{Chart, text};

const GUTTER: f64 = 18.0;

/// A colour of a [`Plot`]. Colour-blind readers can tell all of them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hue {
    /// The nth of eight colours, which then repeat.
    Series(usize),
    /// That of text: for data, and for what marks a place.
    Ink,
}

/// One pair of axes and what is drawn on them, in the order given. What has a label gets an entry in the legend.
/// A value that is not finite, or not positive on a logarithmic axis, leaves a gap.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    caption: String,
    x: Axis,
    y: Axis,
    layers: Vec<Layer>,
    heat: Option<heat::Heat>,
    height: Option<f64>,
}

impl Plot {
    /// Empty axes. Each grows to hold what is drawn.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { caption: String::new(), x, y, layers: Vec::new(), heat: None, height: None }
    }

    /// A line of text above it.
    pub fn caption(self, caption: &str) -> Self {
        Self { caption: text::clean(caption), ..self }
    }

    /// The height between its axes, in place of one that suits the layout.
    pub fn height(self, height: u16) -> Self {
        Self { height: Some(height.max(40).into()), ..self }
    }

    /// A line through `[x, y]`.
    pub fn line(self, hue: Hue, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(hue, label, Mark::Line(points.into_iter().collect()))
    }

    /// A translucent band through `[x, low, high]`. Give the wider of two first.
    pub fn band(self, hue: Hue, label: &str, spans: impl IntoIterator<Item = [f64; 3]>) -> Self {
        self.with(hue, label, Mark::Band(spans.into_iter().collect()))
    }

    /// A dot at each `[x, y]`. Many are drawn small and faint.
    pub fn dots(self, hue: Hue, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(hue, label, Mark::Dots(points.into_iter().collect()))
    }

    /// Filled boxes `[left, right, bottom, top]`: the bars of a histogram, or bars that lie flat.
    pub fn bars(self, hue: Hue, label: &str, boxes: impl IntoIterator<Item = [f64; 4]>) -> Self {
        self.with(hue, label, Mark::Bars(boxes.into_iter().collect()))
    }

    /// Level intervals `[left, right, y]`.
    pub fn whiskers(self, hue: Hue, label: &str, intervals: impl IntoIterator<Item = [f64; 3]>) -> Self {
        self.with(hue, label, Mark::Whiskers(intervals.into_iter().collect()))
    }

    /// A dashed upright line at `x`, on a shaded interval.
    pub fn marker(self, hue: Hue, label: &str, x: f64, [low, high]: [f64; 2]) -> Self {
        self.with(hue, label, Mark::Marker([x, low, high]))
    }

    /// A heat map under all else, with a colour bar for `scale`. `values` has a row for each of `ys`, and in it a
    /// value for each of `xs`. Both must rise. A cell with no value is grey.
    pub fn heat(self, scale: Axis, xs: &[f64], ys: &[f64], values: &[f64]) -> Self {
        let heat = heat::Heat { scale, xs: self.x.edges(xs), ys: self.y.edges(ys), values: values.to_vec() };
        Self { heat: Some(heat), ..self }
    }

    fn with(mut self, hue: Hue, label: &str, mark: Mark) -> Self {
        self.layers.push(Layer { hue, label: text::clean(label), mark });
        self
    }
}

impl Chart {
    /// Plots in rows of `columns`, from 1 to 3, above one legend.
    pub fn of(title: &str, subtitle: &str, plots: &[Plot], columns: usize) -> Self {
        let columns = columns.min(plots.len()).clamp(1, 3);
        let width = (WIDTH - 2.0 * MARGIN + GUTTER) / columns as f64;
        let height = match (plots.len(), columns) {
            (1, _) => 360.0,
            (_, 3) => 150.0,
            _ => 200.0,
        };
        let panels: Vec<Panel> = plots.iter().map(|plot| Panel::new(plot, width - GUTTER, height)).collect();
        let indent = |column| panels.iter().skip(column).step_by(columns).map(Panel::indent).fold(0.0, f64::max);
        let mut svg = Svg::default();
        let mut y = chart::headings(&mut svg, MARGIN + indent(0), title, subtitle);
        for row in panels.chunks(columns) {
            let top = y + 16.0;
            for (column, panel) in row.iter().enumerate() {
                y = y.max(panel.draw(&mut svg, MARGIN + column as f64 * width, indent(column), top));
            }
        }
        y = legend::draw(&mut svg, plots, MARGIN + indent(0)..WIDTH - MARGIN, y + 8.0);
        Self(svg.finish(WIDTH, y + MARGIN))
    }
}
