//! Colours by role, from the sets of Okabe and Ito and of Paul Tol.

use std::fmt;

use crate::{Role, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub const fn grey(level: u8) -> Self {
        Self([level; 3])
    }

    fn mixed(self, grey: u8, percent: u32) -> Self {
        Self(self.0.map(|own| ((u32::from(own) * (100 - percent) + u32::from(grey) * percent) / 100) as u8))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}

pub const INK: Colour = Colour::grey(0x22);
pub const FAINT_INK: Colour = Colour::grey(0x55);
pub const GRID: Colour = Colour::grey(0xe8);
pub const AXIS: Colour = Colour::grey(0x77);

const SKY: Colour = Colour([0x56, 0xb4, 0xe9]);
const ORANGE: Colour = Colour([0xe6, 0x9f, 0x00]);
const VERMILION: Colour = Colour([0xd5, 0x5e, 0x00]);
const GREEN: Colour = Colour([0x00, 0x9e, 0x73]);
const CHARCOAL: Colour = Colour::grey(0x1a);
const BLUE: Colour = Colour([0x00, 0x72, 0xb2]);
const PINK: Colour = Colour([0xcc, 0x79, 0xa7]);
const WINE: Colour = Colour([0x88, 0x22, 0x55]);
const INDIGO: Colour = Colour([0x33, 0x22, 0x88]);
const SAND: Colour = Colour([0xdd, 0xcc, 0x77]);
const COLOURS: [Colour; 10] = [BLUE, PINK, WINE, INDIGO, SAND, SKY, ORANGE, VERMILION, GREEN, CHARCOAL];
/// For the types of place that are not homes.
pub const PLACE_COLOURS: [Colour; 9] = [BLUE, ORANGE, GREEN, VERMILION, INDIGO, PINK, SKY, WINE, SAND];

/// For series that are not states.
pub const SERIES: [Colour; 8] = [BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, WINE, INDIGO];

/// What a dark page shows in place of each colour that would glare or vanish on it.
pub const IN_THE_DARK: [(Colour, Colour); 9] = [
    (Colour::grey(0xff), Colour([0x16, 0x18, 0x1c])),
    (INK, Colour::grey(0xe8)),
    (FAINT_INK, Colour::grey(0xb0)),
    (GRID, Colour([0x30, 0x33, 0x38])),
    (AXIS, Colour::grey(0x90)),
    (CHARCOAL, Colour::grey(0xf0)),
    (BLUE, Colour([0x2b, 0x7c, 0xd3])),
    (WINE, Colour([0xc0, 0x48, 0x80])),
    (INDIGO, Colour([0x8f, 0x7f, 0xe8])),
];

/// From pale yellow through vermilion to indigo. It darkens all the way, so it reads in any colour vision.
pub fn heat(share: f64) -> Colour {
    const STOPS: [Colour; 6] = [
        Colour([0xfc, 0xf4, 0xcf]),
        Colour([0xf5, 0xc8, 0x62]),
        Colour([0xe8, 0x92, 0x22]),
        Colour([0xcf, 0x54, 0x1e]),
        Colour([0x92, 0x26, 0x54]),
        Colour([0x40, 0x22, 0x70]),
    ];
    let place = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
    let below = (place as usize).min(STOPS.len() - 2);
    Colour(std::array::from_fn(|channel| {
        let from = f64::from(STOPS[below].0[channel]);
        let to = f64::from(STOPS[below + 1].0[channel]);
        (from + (to - from) * (place - below as f64)).round() as u8
    }))
}

/// What sets a reused colour apart: a dash pattern for lines, and for areas a percentage of white or black.
const VARIANTS: [(&str, u8, u32); 6] =
    [("none", 0, 0), ("7 4", 255, 45), ("2 3", 0, 40), ("9 3 2 3", 255, 70), ("14 4", 0, 65), ("7 3 2 3 2 3", 255, 22)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub colour: Colour,
    variant: usize,
}

impl Style {
    pub fn dashes(self) -> &'static str {
        VARIANTS[self.variant].0
    }

    pub fn fill(self) -> Colour {
        let (_, grey, percent) = VARIANTS[self.variant];
        self.colour.mixed(grey, percent)
    }
}

/// The colour of a role's first state, and those that suit its further states. The five first colours are never lent
/// undashed to another role, so a solid black line always means the dead.
fn colours_of(role: Role) -> (Colour, [Colour; 5]) {
    match role {
        Role::Susceptible => (SKY, [BLUE, INDIGO, SAND, PINK, WINE]),
        Role::Exposed => (ORANGE, [PINK, SAND, WINE, INDIGO, BLUE]),
        Role::Infectious => (VERMILION, [WINE, PINK, SAND, INDIGO, BLUE]),
        Role::Dead => (CHARCOAL, [INDIGO, WINE, SAND, BLUE, PINK]),
        Role::Other => (GREEN, [BLUE, INDIGO, SAND, PINK, WINE]),
    }
}

/// One style for each state. Styles repeat only beyond 55 states.
pub fn styles(states: &[State]) -> Vec<Style> {
    let is_recovered = |state: &State| {
        state.role == Role::Other && ["r", "recovered", "removed"].contains(&state.name.to_lowercase().as_str())
    };
    let recovered = states.iter().position(is_recovered);
    let mut taken = Vec::new();
    let mut reused = 0;
    let mut styles = Vec::new();
    for (index, state) in states.iter().enumerate() {
        let (first, further) = colours_of(state.role);
        let may_be_first = state.role != Role::Other || recovered.is_none_or(|recovered| recovered == index);
        let free = may_be_first.then_some(first).into_iter().chain(further).find(|colour| !taken.contains(colour));
        styles.push(if let Some(colour) = free {
            taken.push(colour);
            Style { colour, variant: 0 }
        } else {
            let round = reused / COLOURS.len();
            let place = reused % COLOURS.len();
            reused += 1;
            Style { colour: COLOURS[place], variant: 1 + round % (VARIANTS.len() - 1) }
        });
    }
    styles
}

#[cfg(test)]
mod tests {
    use super::*;

    type Matrix = [[f64; 3]; 3];

    // Viénot, Brettel and Mollon's projections for dichromats, on linear RGB.
    const PROTANOPIA: Matrix = [[0.11238, 0.88762, 0.0], [0.11238, 0.88762, 0.0], [0.00401, -0.00401, 1.0]];
    const DEUTERANOPIA: Matrix = [[0.29275, 0.70725, 0.0], [0.29275, 0.70725, 0.0], [-0.02234, 0.02234, 1.0]];
    const TO_XYZ_OVER_WHITE: Matrix = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]];

    fn cielab_as_seen(colour: Colour, vision: Matrix) -> [f64; 3] {
        let apply = |matrix: Matrix, v: [f64; 3]| matrix.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2]);
        let linear = |v: f64| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
        let seen = apply(vision, colour.0.map(|v| linear(f64::from(v) / 255.0))).map(|v| v.clamp(0.0, 1.0));
        let compress = |v: f64| if v > 0.008856 { v.cbrt() } else { 7.787 * v + 16.0 / 116.0 };
        let [x, y, z] = apply(TO_XYZ_OVER_WHITE, seen).map(compress);
        [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
    }

    fn least_distance(colours: &[Colour], vision: Matrix) -> f64 {
        let seen: Vec<_> = colours.iter().map(|&colour| cielab_as_seen(colour, vision)).collect();
        let distance = |a: [f64; 3], b: [f64; 3]| (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]);
        let pairs = (0..seen.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.map(|(a, b)| distance(seen[a], seen[b])).fold(f64::MAX, f64::min)
    }

    #[test]
    fn colour_blind_readers_can_tell_all_colours_apart() {
        for vision in [PROTANOPIA, DEUTERANOPIA] {
            let distance = least_distance(&COLOURS, vision);
            assert!(distance > 15.0, "{distance}");
        }
        let confusable = [Colour([0xc0, 0x50, 0x30]), Colour([0x60, 0x88, 0x28])];
        assert!(least_distance(&confusable, DEUTERANOPIA) < 15.0);
    }

    #[test]
    fn colours_follow_roles_in_any_order() {
        let named = [("V", Role::Other), ("D", Role::Dead), ("R", Role::Other), ("I", Role::Infectious)];
        let styles = styles(&named.map(|(name, role)| State::new(name, role)));
        assert_eq!(styles.iter().map(|style| style.fill()).collect::<Vec<_>>(), [BLUE, CHARCOAL, GREEN, VERMILION]);
    }

    #[test]
    fn many_states_differ_as_lines_and_as_areas() {
        let styles = styles(&vec![State::new("I", Role::Infectious); 55]);
        for (index, a) in styles.iter().enumerate() {
            for b in &styles[..index] {
                assert_ne!((a.colour, a.dashes()), (b.colour, b.dashes()));
                assert_ne!(a.fill(), b.fill());
            }
        }
    }
}
