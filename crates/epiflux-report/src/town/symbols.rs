//! A symbol for each type of place, and the places that have room for theirs.

use epiflux_data::town::{Place, Plan};

use super::view::{Pixel, Squares, View};
use crate::palette::{Colour, INK, PLACE_COLOURS};
use crate::svg::{self, Svg};
use crate::text;

const HOME: usize = 0;
const HOME_COLOUR: Colour = Colour::grey(0x90);
const WHITE: Colour = Colour::grey(0xff);
/// Smaller symbols have no outline and no name, and are drawn many to a path.
const MIN_DETAILED: usize = 7;
const PLAIN_SIZE: usize = 9;
/// Among agents there is at most one symbol for two settled squares of this side, within the limits.
const SETTLED_SIDE: usize = 16;
const PLAIN_LIMITS: (usize, usize) = (80, 400);

/// Corners, in halves of the size. Homes have the first, and all types past the last share it.
#[rustfmt::skip]
const SHAPES: [&[Pixel]; 10] = [
    &[(-0.4, -1.0), (0.4, -1.0), (1.0, -0.4), (1.0, 0.4), (0.4, 1.0), (-0.4, 1.0), (-1.0, 0.4), (-1.0, -0.4)],
    &[(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8)],
    &[(0.0, -1.1), (1.1, 0.0), (0.0, 1.1), (-1.1, 0.0)],
    &[(0.0, -1.1), (1.15, 0.9), (-1.15, 0.9)],
    &[(-0.4, -1.1), (0.4, -1.1), (0.4, -0.4), (1.1, -0.4), (1.1, 0.4), (0.4, 0.4), (0.4, 1.1), (-0.4, 1.1), (-0.4, 0.4),
      (-1.1, 0.4), (-1.1, -0.4), (-0.4, -0.4)],
    &[(0.0, 1.1), (-1.15, -0.9), (1.15, -0.9)],
    &[(1.1, 0.0), (-0.9, 1.1), (-0.9, -1.1)],
    &[(-1.1, 0.0), (0.9, -1.1), (0.9, 1.1)],
    &[(-1.0, -1.0), (1.0, -1.0), (0.3, 0.0), (1.0, 1.0), (-1.0, 1.0), (-0.3, 0.0)],
    &[(-1.1, -0.5), (1.1, -0.5), (1.1, 0.5), (-1.1, 0.5)],
];

/// The corners of the symbol for the type of place at this index, around (0, 0) and with y growing downwards.
pub fn place_symbol(kind: usize) -> &'static [(f64, f64)] {
    SHAPES[kind.min(SHAPES.len() - 1)]
}

#[derive(Clone, Copy)]
pub struct Symbol {
    shape: usize,
    fill: Colour,
    outline: Colour,
}

/// The places of one type.
pub struct Group<'a> {
    pub label: &'a str,
    pub symbol: Symbol,
    pub places: Vec<&'a Place>,
    size: usize,
    drawn: Vec<(Pixel, &'a Place)>,
}

pub struct Symbols<'a> {
    pub groups: Vec<Group<'a>>,
    /// What the reader must know about those that are not drawn.
    pub note: String,
}

impl Symbol {
    fn path(self, (x, y): Pixel, size: usize) -> String {
        let half = size as f64 / 2.0;
        svg::path(SHAPES[self.shape].iter().map(|(right, down)| (x + right * half, y + down * half))) + "z"
    }

    /// A browser shows the name when the pointer is on the symbol.
    pub fn draw(self, svg: &mut Svg, at: Pixel, size: usize, name: &str) {
        let path = self.path(at, size);
        let Self { fill, outline, .. } = self;
        let name = text::escape(&text::clean(name));
        let ending = if name.is_empty() { "/>".to_owned() } else { format!("><title>{name}</title></path>") };
        svg.element(format!(r#"<path d="{path}" fill="{fill}" stroke="{outline}" stroke-width="0.9"{ending}"#));
    }
}

impl<'a> Symbols<'a> {
    /// Every type in its colour. The more places a type has, the smaller they are.
    pub fn coloured(plan: &'a Plan, view: &View) -> Self {
        let mut groups = groups(plan, |shape| {
            let fill = if shape == HOME { HOME_COLOUR } else { PLACE_COLOURS[shape - 1] };
            Symbol { shape, fill, outline: WHITE }
        });
        let mut note = "";
        for group in &mut groups {
            let sizes = if group.symbol.shape == HOME { [8, 7, 6, 4, 2] } else { [11, 9, 7, 5, 3] };
            let limits = if group.symbol.shape == HOME { [60, 150, 400, 2000] } else { [60, 150, 400, 600] };
            group.size = sizes[limits.partition_point(|&limit| limit < group.places.len())];
            if !group.place(view, &mut Squares::new(view, group.size.div_ceil(2).max(2))) {
                note = "Places of one type that lie close together share a symbol.";
            }
        }
        Self { groups, note: note.to_owned() }
    }

    /// Black and white, since colours are for states. The rarest types are taken, while they leave room for agents.
    pub fn plain(plan: &'a Plan, view: &View) -> Self {
        let mut settled = Squares::new(view, SETTLED_SIDE);
        let shown = plan.places.iter().filter_map(|place| view.shown(place.at));
        let squares = shown.filter(|&at| settled.take(settled.at(at))).count();
        let room = (squares / 2).clamp(PLAIN_LIMITS.0, PLAIN_LIMITS.1);
        let mut groups = groups(plan, |shape| Symbol { shape, fill: WHITE, outline: INK });
        groups.retain(|group| group.symbol.shape != HOME);
        let ranks: Vec<_> = groups.iter().map(|group| (group.places.len(), group.symbol.shape)).collect();
        let (mut groups, left_out): (Vec<Group>, Vec<Group>) = groups.into_iter().partition(|group| {
            let rarer = ranks.iter().filter(|&&rank| rank <= (group.places.len(), group.symbol.shape));
            rarer.map(|(places, _)| places).sum::<usize>() <= room
        });
        for group in &mut groups {
            group.place(view, &mut Squares::new(view, 2));
        }
        let left_out = left_out.iter().map(|group| group.label).collect::<Vec<_>>().join(", ");
        Self { groups, note: if left_out.is_empty() { left_out } else { format!("Too many to mark: {left_out}.") } }
    }

    /// The middle of each symbol, and its size.
    pub fn spots(&self) -> impl Iterator<Item = (Pixel, usize)> {
        self.groups.iter().flat_map(|group| group.drawn.iter().map(|&(at, _)| (at, group.size)))
    }

    /// Homes go at the bottom, and the rarest type on top.
    pub fn draw(&self, svg: &mut Svg) {
        let mut groups: Vec<&Group> = self.groups.iter().collect();
        groups.sort_by_key(|group| (group.symbol.shape != HOME, std::cmp::Reverse(group.places.len())));
        for Group { symbol, size, drawn, .. } in groups {
            if *size >= MIN_DETAILED {
                drawn.iter().for_each(|(at, place)| symbol.draw(svg, *at, *size, &place.name));
            } else if symbol.shape == HOME {
                svg.dots(drawn.iter().map(|&(at, _)| at), *size as f64 * 0.85, symbol.fill);
            } else {
                let paths: String = drawn.iter().map(|&(at, _)| symbol.path(at, *size)).collect();
                svg.element(format!(r#"<path d="{paths}" fill="{}"/>"#, symbol.fill));
            }
        }
    }
}

impl Group<'_> {
    /// Draws one place in each square. Whether that is all of those in view.
    fn place(&mut self, view: &View, squares: &mut Squares) -> bool {
        self.drawn = self.places.iter().filter_map(|&place| Some((view.shown(place.at)?, place))).collect();
        let in_view = self.drawn.len();
        self.drawn.retain(|&(at, _)| squares.take(squares.at(at)));
        self.drawn.len() == in_view
    }
}

/// One for each shape that has places.
fn groups(plan: &Plan, symbol: impl Fn(usize) -> Symbol) -> Vec<Group<'_>> {
    let last = SHAPES.len() - 1;
    let group = |(shape, name)| {
        let label = if shape == last && plan.types.len() > SHAPES.len() { "other types" } else { String::as_str(name) };
        Group { label, symbol: symbol(shape), places: Vec::new(), size: PLAIN_SIZE, drawn: Vec::new() }
    };
    let mut groups: Vec<Group> = plan.types.iter().take(SHAPES.len()).enumerate().map(group).collect();
    plan.places.iter().for_each(|place| groups[usize::from(place.kind).min(last)].places.push(place));
    groups.retain(|group| !group.places.is_empty());
    groups
}
