//! One key for all the plots of a chart.

use std::ops::Range;

use super::Plot;
use super::marks::{Mark, Placement};
use crate::svg::{Align, Svg, TICK};

const ROW: f64 = 21.0;
const SAMPLE: f64 = 26.0;
const INDENT: f64 = SAMPLE + 7.0;
const GAP: f64 = 20.0;

/// Returns the baseline of the last row.
pub fn draw(svg: &mut Svg, plots: &[Plot], across: Range<f64>, top: f64) -> f64 {
    let mut listed = vec![""];
    let mut left = across.end;
    let mut baseline = top;
    for plot in plots {
        for (index, layer) in plot.layers.iter().enumerate() {
            if listed.contains(&layer.label.as_str()) || layer.mark.reach().is_empty() {
                continue;
            }
            listed.push(&layer.label);
            let label = TICK.shorten(&layer.label, across.end - across.start - INDENT);
            if left + INDENT + TICK.width(&label) > across.end {
                left = across.start;
                baseline += ROW;
            }
            let x = |share| left + share * SAMPLE;
            let y = |share| baseline + 2.0 - share * 13.0;
            let placement = Placement { x: &x, y: &y, top: y(1.0), bottom: y(0.0) };
            // A band on another is darker.
            let is_band = |mark: &Mark| matches!(mark, Mark::Band(_));
            let beneath = plot.layers[..index].iter().filter(|other| other.hue == layer.hue && is_band(&other.mark));
            for layer in beneath.filter(|_| is_band(&layer.mark)).chain([layer]) {
                layer.mark.sample().draw(svg, layer.hue, &placement);
            }
            svg.text((left + INDENT, baseline), Align::Left, TICK, &label);
            left += INDENT + TICK.width(&label) + GAP;
        }
    }
    baseline
}
