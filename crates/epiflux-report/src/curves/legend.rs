//! The chart's key: the states, then what lines and bands mean.

use std::ops::Range;

use super::panel::{self, OPACITY_50, OPACITY_90};
use super::summary::Summary;
use crate::palette::FAINT_INK;
use crate::svg::{self, Align, LABEL, Svg, TextStyle};

const NOTE: TextStyle = TextStyle { size: 12.0, colour: FAINT_INK };
const ROW: f64 = 21.0;
const SAMPLE: f64 = 28.0;
const INDENT: f64 = SAMPLE + 7.0;
const GAP: f64 = 22.0;

/// Returns the baseline of the last row.
pub fn draw(svg: &mut Svg, summary: &Summary, across: Range<f64>, top: f64) -> f64 {
    let room = across.end - across.start;
    let longest_name = room / 2.0 - INDENT - GAP;
    let names: Vec<String> = summary.series.iter().map(|one| LABEL.shorten(&one.state.name, longest_name)).collect();
    let widths: Vec<f64> = names.iter().map(|name| INDENT + LABEL.width(name) + GAP).collect();
    let fits_one_row = widths.iter().sum::<f64>() <= room + GAP;
    let column = widths.iter().copied().fold(0.0, f64::max);

    let mut x = across.start;
    let mut y = top + ROW;
    for ((one, name), own_width) in summary.series.iter().zip(&names).zip(widths) {
        let width = if fits_one_row { own_width } else { column };
        if x + width > across.end + GAP {
            x = across.start;
            y += ROW;
        }
        panel::line(svg, one.style, &svg::path([(x, y - 4.5), (x + SAMPLE, y - 4.5)]));
        svg.text((x + INDENT, y), Align::Left, LABEL, name);
        x += width;
    }

    let Some(meaning) = summary.line_meaning() else { return y };
    x = across.start;
    y += ROW + 2.0;
    svg.rule((x, y - 4.5), (x + SAMPLE, y - 4.5), FAINT_INK);
    svg.text((x + INDENT, y), Align::Left, NOTE, &meaning);
    x += INDENT + NOTE.width(&meaning) + GAP;
    if summary.has_bands() {
        for (label, layers) in [("Middle 50%", &[OPACITY_90, OPACITY_50][..]), ("Middle 90%", &[OPACITY_90])] {
            let outline = svg::path([(x, y - 11.0), (x + SAMPLE, y - 11.0), (x + SAMPLE, y + 2.0), (x, y + 2.0)]);
            layers.iter().for_each(|&opacity| panel::band(svg, FAINT_INK, opacity, &outline));
            svg.text((x + INDENT, y), Align::Left, NOTE, label);
            x += INDENT + NOTE.width(label) + GAP;
        }
    }
    y
}
