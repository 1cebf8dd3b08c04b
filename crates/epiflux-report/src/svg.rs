//! Writes SVG, and turns it into pixels.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Resolvers, Tree};

use crate::palette::{Colour, FAINT_INK, INK};
use crate::{Error, font, text};

pub const LABEL: TextStyle = TextStyle { size: 13.0, colour: INK };
pub const TICK: TextStyle = TextStyle { size: 12.0, colour: FAINT_INK };

#[derive(Clone, Copy)]
pub struct TextStyle {
    pub size: f64,
    pub colour: Colour,
}

impl TextStyle {
    pub fn width(self, text: &str) -> f64 {
        font::width(text, self.size)
    }

    pub fn shorten(self, text: &str, room: f64) -> String {
        text::shorten(text, room, |part| self.width(part))
    }

    pub fn wrap(self, text: &str, room: f64, max_lines: usize) -> Vec<String> {
        text::wrap(&text::clean(text), room, max_lines, |part| self.width(part))
    }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from bottom to top.
    Upwards,
}

#[derive(Default)]
pub struct Svg {
    body: String,
}

impl Svg {
    /// Takes markup as it is: users' text goes through [`Svg::text`] and [`Svg::title`].
    pub fn element(&mut self, markup: String) {
        self.body += &markup;
        self.body.push('\n');
    }

    /// Names the picture for screen readers.
    pub fn title(&mut self, title: &str) {
        self.element(format!("<title>{}</title>", text::escape(&text::clean(title))));
    }

    pub fn text(&mut self, (x, baseline): (f64, f64), align: Align, style: TextStyle, content: &str) {
        let placement = match align {
            Align::Left => String::new(),
            Align::Centre => r#" text-anchor="middle""#.into(),
            Align::Right => r#" text-anchor="end""#.into(),
            Align::Upwards => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {baseline:.1})""#),
        };
        let TextStyle { size, colour } = style;
        let content = text::escape(content);
        self.element(format!(
            r#"<text x="{x:.1}" y="{baseline:.1}" font-size="{size}" fill="{colour}"{placement}>{content}</text>"#
        ));
    }

    pub fn rule(&mut self, from: (f64, f64), to: (f64, f64), colour: Colour) {
        self.element(format!(r#"<path d="{}" stroke="{colour}"/>"#, path([from, to])));
    }

    /// Discs, as the round ends of lines of no length, which takes less than half the text of circles.
    pub fn dots(&mut self, middles: impl Iterator<Item = (f64, f64)>, diameter: f64, colour: Colour) {
        // A renderer's time grows faster than the length of a path.
        const PER_PATH: usize = 500;
        let dots: Vec<String> = middles.map(|(x, y)| format!("M{x:.1} {y:.1}h0")).collect();
        for path in dots.chunks(PER_PATH).map(<[String]>::concat) {
            self.element(format!(
                r#"<path d="{path}" stroke="{colour}" stroke-width="{diameter:.1}" stroke-linecap="round"/>"#
            ));
        }
    }

    pub fn finish(self, width: f64, height: f64) -> String {
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" {size} viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"{}\">\n<rect {size} fill=\"#ffffff\"/>\n{}</svg>\n",
            font::FAMILIES,
            self.body
        )
    }
}

/// The `d` attribute of a path through the points.
pub fn path(points: impl IntoIterator<Item = (f64, f64)>) -> String {
    let command = |index| if index == 0 { 'M' } else { 'L' };
    points.into_iter().enumerate().map(|(index, (x, y))| format!("{}{x:.1} {y:.1}", command(index))).collect()
}

pub fn rasterise(svg: &str, scale: f32) -> Result<Pixmap, Error> {
    let resolvers = Resolvers { font: &font::BuiltIn, ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(Error::drawing)?;
    let mut pixmap = blank((tree.size().width() * scale) as u32, (tree.size().height() * scale) as u32)?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok(pixmap)
}

pub fn blank(width: u32, height: u32) -> Result<Pixmap, Error> {
    Pixmap::new(width, height).ok_or_else(|| Error::drawing(format!("no picture can have {width} × {height} pixels")))
}
