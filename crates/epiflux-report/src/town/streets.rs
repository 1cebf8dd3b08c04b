//! The roads, in as much detail as the scale has room for.

use epiflux_data::town::{RoadClass, Streets};

use super::view::{Pixel, View};
use crate::palette::Colour;
use crate::svg::Svg;

/// Each class with its width, its grey, and the most metres to a pixel at which it is drawn. The least comes first.
const PENS: [(RoadClass, f64, u8, f64); 4] = [
    (RoadClass::Path, 0.6, 0xdc, 12.0),
    (RoadClass::Street, 1.1, 0xc8, 60.0),
    (RoadClass::Main, 1.9, 0xb4, f64::INFINITY),
    (RoadClass::Express, 2.2, 0xb4, f64::INFINITY),
];

pub fn draw(svg: &mut Svg, streets: &Streets, view: &View) {
    let boldness = (2.5 / view.metres_per_pixel).sqrt().clamp(0.6, 2.5);
    for (class, width, grey, coarsest) in PENS {
        let lines = if view.metres_per_pixel <= coarsest { lines(streets, class, view) } else { String::new() };
        if !lines.is_empty() {
            let colour = Colour::grey(grey);
            let width = width * boldness;
            svg.element(format!(
                r#"<path d="{lines}" fill="none" stroke="{colour}" stroke-width="{width:.1}" stroke-linejoin="round"/>"#
            ));
        }
    }
}

/// Bends move to the nearest half pixel, so that the text grows with what can be seen and not with the town.
fn lines(streets: &Streets, class: RoadClass, view: &View) -> String {
    let snapped = |(x, y): Pixel| ((x * 2.0).round() / 2.0, (y * 2.0).round() / 2.0);
    let mut path = String::new();
    let mut pen = None;
    for [from, to] in segments(streets, class, view).map(|ends| ends.map(snapped)).filter(|[from, to]| from != to) {
        if pen.replace(to) != Some(from) {
            path += &format!("M{} {}", from.0, from.1);
        }
        path += &format!("l{} {}", to.0 - from.0, to.1 - from.1);
    }
    path
}

/// The straight pieces of one class of road, as far as they are in view.
pub fn segments(streets: &Streets, class: RoadClass, view: &View) -> impl Iterator<Item = [Pixel; 2]> {
    let pixel = |point: u32| view.pixel(streets.points[point as usize]);
    let roads = streets.roads.iter().filter(move |road| road.class == class);
    roads.flat_map(|road| road.points.windows(2)).filter_map(move |ends| view.clip(pixel(ends[0]), pixel(ends[1])))
}
