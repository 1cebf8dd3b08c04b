//! A drawing surface of braille characters, each two dots wide and four high.

use crate::palette::Colour;

/// The bit of each dot in a braille character, by row and column.
const DOTS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    letter: Option<char>,
    colour: Option<Colour>,
}

/// Positions run from (0, 0) at the bottom left to (1, 1) at the top right.
pub struct Braille {
    rows: Vec<Vec<Cell>>,
    columns: usize,
}

impl Braille {
    pub fn new(columns: usize, rows: usize) -> Self {
        Self { rows: vec![vec![Cell::default(); columns]; rows], columns }
    }

    fn dot_at(&self, (x, y): (f64, f64)) -> (usize, usize) {
        let nearest = |share: f64, dots: usize| (share.clamp(0.0, 1.0) * (dots - 1) as f64).round() as usize;
        (nearest(x, self.columns * 2), nearest(1.0 - y, self.rows.len() * 4))
    }

    /// The column and row of the character that holds a position.
    pub fn cell_at(&self, position: (f64, f64)) -> (usize, usize) {
        let (x, y) = self.dot_at(position);
        (x / 2, y / 4)
    }

    pub fn line(&mut self, from: (f64, f64), to: (f64, f64), colour: Option<Colour>) {
        let start = self.dot_at(from);
        let end = self.dot_at(to);
        let length = start.0.abs_diff(end.0).max(start.1.abs_diff(end.1)).max(1);
        for done in 0..=length {
            let between = |start: usize, end: usize| (start * (length - done) + end * done + length / 2) / length;
            let x = between(start.0, end.0);
            let y = between(start.1, end.1);
            let cell = &mut self.rows[y / 4][x / 2];
            cell.dots |= DOTS[y % 4][x % 2];
            cell.colour = colour;
        }
    }

    /// Covers the dots at a position with a letter. Fails if another letter is there.
    pub fn try_letter(&mut self, position: (f64, f64), letter: char, colour: Option<Colour>) -> bool {
        let (column, row) = self.cell_at(position);
        let cell = &mut self.rows[row][column];
        let is_free = cell.letter.is_none();
        if is_free {
            *cell = Cell { dots: 0, letter: Some(letter), colour };
        }
        is_free
    }

    pub fn row(&self, row: usize) -> String {
        let character = |cell: &Cell| match (cell.letter, cell.dots) {
            (Some(letter), _) => letter,
            (None, 0) => ' ',
            (None, dots) => char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' '),
        };
        let runs = self.rows[row].chunk_by(|a, b| a.colour == b.colour);
        runs.map(|run| paint(&run.iter().map(character).collect::<String>(), run[0].colour)).collect()
    }
}

/// In the nearest of the 256 colours that nearly every terminal has. Greys stay plain: black is lost on a dark screen.
pub fn paint(text: &str, colour: Option<Colour>) -> String {
    let level = |channel: u8| if channel < 48 { 0 } else { (channel.max(75) - 35) / 40 };
    match colour.map(|colour| colour.0.map(level)) {
        Some([red, green, blue]) if red != green || green != blue => {
            format!("\x1b[38;5;{}m{text}\x1b[0m", 16 + 36 * red + 6 * green + blue)
        }
        _ => text.to_owned(),
    }
}
