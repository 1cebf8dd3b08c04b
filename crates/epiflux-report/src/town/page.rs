//! The layout round a map, from top to bottom.

use super::symbols::Symbols;
use super::view::Pixel;
use super::{TownMap, streets};
use crate::numbers::{Ticks, count, grouped};
use crate::palette::{self, Colour, FAINT_INK, INK};
use crate::raster::lettering::line_height;
use crate::svg::{self, Align, Svg, TextStyle};
use crate::{State, text};

const MARGIN: f64 = 20.0;
const TITLE: TextStyle = TextStyle { size: 19.0, colour: INK };
const LABEL: TextStyle = TextStyle { size: 14.0, colour: INK };
pub const NUMBER: TextStyle = TextStyle { size: 14.0, colour: FAINT_INK };
const SMALL: TextStyle = TextStyle { size: 12.0, colour: FAINT_INK };
const FRAME: Colour = Colour::grey(0xb4);
const SWATCH: f64 = 14.0;
const SPACE: f64 = 7.0;
const MIN_SCALE_BAR: f64 = 60.0;

/// Text is placed by the top left corner of its line.
pub struct Page {
    pub svg: Svg,
    /// The map's top left corner.
    pub origin: Pixel,
    pub step_at: Pixel,
    pub counts_at: Vec<Pixel>,
    width: f64,
    y: f64,
}

impl Page {
    pub fn of_places(map: &TownMap, symbols: &Symbols) -> Self {
        let mut page = Self::headed(map);
        page.map(map, symbols);
        page.key(symbols);
        page.notes(map, &[&symbols.note]);
        page
    }

    /// Leaves room for the step and the counts.
    pub fn of_agents(map: &TownMap, symbols: &Symbols, states: &[State], agents: usize, note: &str) -> Self {
        let mut page = Self::headed(map);
        page.step_at = (MARGIN + NUMBER.width("Step ").round(), page.y);
        page.paragraph("Step", NUMBER, 1);
        page.map(map, symbols);
        let entries = page.legend(states.iter().map(|state| state.name.as_str()), agents.saturating_mul(10));
        for (((x, y), count_at), style) in entries.into_iter().zip(palette::styles(states)) {
            let y = y + 2.0;
            let fill = style.fill();
            page.svg.element(format!(r#"<rect x="{x}" y="{y}" width="{SWATCH}" height="{SWATCH}" fill="{fill}"/>"#));
            page.counts_at.push(count_at);
        }
        page.key(symbols);
        page.notes(map, &[note, &symbols.note]);
        page
    }

    pub fn write_numbers(&mut self, step: u32, counts: &[usize]) {
        self.write(self.step_at, NUMBER, &count(step as usize));
        for (at, &number) in self.counts_at.clone().into_iter().zip(counts) {
            self.write(at, NUMBER, &count(number));
        }
    }

    pub fn finish(self) -> String {
        self.svg.finish(self.width + 2.0 * MARGIN, self.y + MARGIN - 4.0)
    }

    fn headed(map: &TownMap) -> Self {
        let svg = Svg::default();
        let width = map.view.width;
        let nowhere = (0.0, 0.0);
        let mut page = Self { svg, origin: nowhere, step_at: nowhere, counts_at: Vec::new(), width, y: MARGIN - 4.0 };
        page.svg.title(&map.title);
        page.paragraph(&map.title, TITLE, 2);
        page
    }

    fn write(&mut self, (x, top): Pixel, style: TextStyle, text: &str) {
        self.svg.text((x, top + style.size), Align::Left, style, text);
    }

    fn paragraph(&mut self, text: &str, style: TextStyle, max_lines: usize) {
        for line in style.wrap(text, self.width, max_lines) {
            self.write((MARGIN, self.y), style, &line);
            self.y += line_height(style) as f64;
        }
    }

    /// With the scale bar and the credit below it.
    fn map(&mut self, TownMap { plan, view, .. }: &TownMap, symbols: &Symbols) {
        let top = self.y + 6.0;
        let width = view.width;
        let height = view.height;
        self.origin = (MARGIN, top);
        self.svg.element(format!(r#"<g transform="translate({MARGIN} {top})">"#));
        streets::draw(&mut self.svg, &plan.streets, view);
        symbols.draw(&mut self.svg);
        self.svg.element(format!(r#"<path d="M-.5-.5H{width}.5V{height}.5H-.5z" fill="none" stroke="{FRAME}"/></g>"#));
        self.y = top + height + 6.0;

        let metres = Ticks::spaced(MIN_SCALE_BAR * view.metres_per_pixel).spacing;
        let end = MARGIN + metres / view.metres_per_pixel;
        let y = self.y + 11.0;
        let bar = svg::path([(MARGIN, y - 6.0), (MARGIN, y), (end, y), (end, y - 6.0)]);
        self.svg.element(format!(r#"<path id="scale" d="{bar}" fill="none" stroke="{INK}" stroke-width="1.5"/>"#));
        let (length, unit) = if metres < 1000.0 { (metres, "m") } else { (metres / 1000.0, "km") };
        self.write((end + SPACE, self.y), SMALL, &format!("{} {unit}", grouped(length, 0)));
        if let Some(credit) = &plan.credit {
            let credit = SMALL.shorten(&text::clean(credit), width - end - 50.0);
            self.svg.text((MARGIN + width, self.y + SMALL.size), Align::Right, SMALL, &credit);
        }
        self.y += line_height(SMALL) as f64 + 10.0;
    }

    /// Writes the names in columns. Gives where each one's sample goes, and its count, which may be up to `most`.
    fn legend<'a>(&mut self, names: impl Iterator<Item = &'a str>, most: usize) -> Vec<(Pixel, Pixel)> {
        let beside_name = SWATCH + 5.0 * SPACE + NUMBER.width(&count(most)).ceil();
        let names: Vec<String> =
            names.map(|name| LABEL.shorten(&text::clean(name), self.width / 2.0 - beside_name - 10.0) + ":").collect();
        let column_width = beside_name + names.iter().map(|name| LABEL.width(name).ceil()).fold(0.0, f64::max);
        let rows = names.len().div_ceil(((self.width / column_width) as usize).max(1));
        let columns = names.len().div_ceil(rows.max(1));
        let row_height = line_height(LABEL) as f64 + 2.0;
        let mut entries = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let x = MARGIN + (index % columns) as f64 * column_width;
            let y = self.y + (index / columns) as f64 * row_height;
            self.write((x + SWATCH + SPACE, y), LABEL, name);
            entries.push(((x, y), (x + SWATCH + 2.0 * SPACE + LABEL.width(name).ceil(), y)));
        }
        self.y += rows as f64 * row_height + 3.0;
        entries
    }

    /// The legend of the types of place.
    fn key(&mut self, symbols: &Symbols) {
        let most = symbols.groups.iter().map(|group| group.places.len()).max().unwrap_or(0);
        let entries = self.legend(symbols.groups.iter().map(|group| group.label), most);
        for (((x, y), count_at), group) in entries.into_iter().zip(&symbols.groups) {
            group.symbol.draw(&mut self.svg, (x + SWATCH / 2.0, y + 2.0 + SWATCH / 2.0), 11, "");
            self.write(count_at, NUMBER, &count(group.places.len()));
        }
    }

    fn notes(&mut self, map: &TownMap, notes: &[&str]) {
        let outside = match map.plan.places.iter().filter(|place| map.view.shown(place.at).is_none()).count() {
            0 => String::new(),
            1 => "1 far-off place lies outside the frame.".to_owned(),
            places => format!("{} far-off places lie outside the frame.", count(places)),
        };
        self.paragraph(&format!("{} {outside}", notes.join(" ")), SMALL, 4);
    }
}
