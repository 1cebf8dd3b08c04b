//! Bands of age or size, as people label them.

use std::fmt;

use super::date::{self, month_named, tokens};

const UNITS: [&str; 16] = [
    "age", "aged", "ages", "y", "yr", "yrs", "year", "years", "old", "of", "person", "persons", "people", "member",
    "members", "yo",
];
const LONGEST: usize = 64;

/// The values from `from` up to, but not including, `to`. The label `5-9` is the band from 5 to 10.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// The least value in the band.
    pub from: f64,
    /// The least value above the band, or `None` if it is open, as in `84+`.
    pub to: Option<f64>,
}

impl Band {
    /// Whether the value lies in the band.
    pub fn contains(&self, value: f64) -> bool {
        value >= self.from && self.to.is_none_or(|to| value < to)
    }
}

/// As a table would label it: `7`, `5-9`, `84+` or `0.5 to under 1`.
impl fmt::Display for Band {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.from, self.to) {
            (from, None) => write!(out, "{from}+"),
            (from, Some(to)) if from.fract() != 0.0 || to.fract() != 0.0 => write!(out, "{from} to under {to}"),
            (from, Some(to)) if to == from + 1.0 => write!(out, "{from}"),
            (from, Some(to)) => write!(out, "{from}-{}", to - 1.0),
        }
    }
}

/// A label, whose meaning may depend on its neighbours.
#[derive(Clone, Copy)]
pub(crate) enum Label {
    Exact(Band),
    /// `5-9` includes 9, but `5-10` does not include 10 if `10-15` follows.
    Range(f64, f64),
    /// `over 65` includes 65, unless the band before does.
    Over(f64),
}

pub(crate) fn parse(cell: &str) -> Option<Label> {
    if cell.len() > LONGEST {
        return None;
    }
    let (shape, numbers) = shape_of(&cell.to_lowercase())?;
    let band = |from: f64, to: Option<f64>| Label::Exact(Band { from, to });
    Some(match (&*shape, &numbers[..]) {
        ("#", &[age]) => band(age, Some(age + 1.0)),
        ("#-#" | "#to#" | "#..#" | "#through#" | "##" | "[#,#]", &[from, to]) => Label::Range(from, to),
        ("[#,#)" | "[#-#)" | "[#;#)" | "#-<#" | "#to<#" | "#tounder#" | "#tolessthan#", &[from, to]) => {
            band(from, Some(to))
        }
        ("(#,#]", &[above, last]) => band(above + 1.0, Some(last + 1.0)),
        ("<#" | "under#" | "below#" | "lessthan#" | "youngerthan#" | "lt#", &[to]) => band(0.0, Some(to)),
        ("<=#" | "≤#" | "#andunder" | "#orunder" | "#orless" | "#oryounger" | "#andyounger", &[last]) => {
            band(0.0, Some(last + 1.0))
        }
        ("#+" | "#plus" | "#-" | ">=#" | "≥#" | "ge#" | "[#,inf)" | "[#,inf]" | "#-inf", &[from]) => band(from, None),
        (">#" | "over#" | "above#" | "morethan#" | "olderthan#" | "(#,inf]", &[from]) => Label::Over(from),
        (_, &[from]) => {
            let word = ["#and", "#or", "#&"].iter().find_map(|start| shape.strip_prefix(start))?;
            ["over", "older", "above", "more", "up"].contains(&word).then_some(band(from, None))?
        }
        _ => return None,
    })
}

/// The label with `#` for each number and without spaces and units, and those numbers.
fn shape_of(label: &str) -> Option<(String, Vec<f64>)> {
    let mut shape = String::new();
    let mut numbers = Vec::new();
    let mut rest = label;
    while let Some(first) = rest.chars().next() {
        let run =
            |text: &str, belongs: fn(char) -> bool| text.find(|character| !belongs(character)).unwrap_or(text.len());
        let mut length = first.len_utf8();
        match first {
            '0'..='9' => {
                length = run(rest, |character| character.is_ascii_digit());
                let fraction = rest[length..].strip_prefix('.').map(|after| run(after, |next| next.is_ascii_digit()));
                length += fraction.filter(|&digits| digits > 0).map_or(0, |digits| digits + 1);
                numbers.push(rest[..length].parse().ok()?);
                shape.push('#');
            }
            'a'..='z' => {
                length = run(rest, |character| character.is_ascii_lowercase());
                shape.push_str(if UNITS.contains(&&rest[..length]) { "" } else { &rest[..length] });
            }
            '‐'..='―' | '−' | '~' => shape.push('-'),
            '#' => return None,
            // Users put `'` first to stop Excel from making a date.
            '_' | '\'' => {}
            _ if first.is_whitespace() => {}
            _ => shape.push(first),
        }
        rest = &rest[length..];
    }
    Some((shape, numbers))
}

/// The ranges that a spreadsheet may have turned into this date, as `5-9` into `5-Sep` and `10-14` into `Oct-14`.
pub(crate) fn ranges_behind_date(cell: &str) -> Vec<[f64; 2]> {
    let lowered = cell.to_lowercase();
    let mut pairs = Vec::new();
    if let [one, other] = tokens(&lowered).take(3).collect::<Vec<_>>()[..] {
        let pair = |month, number: &str| Some([month_named(month)?, number.parse().ok()?]);
        pairs.extend(pair(one, other).or_else(|| pair(other, one)));
    }
    for date in date::parse(cell).into_iter().flat_map(|moment| moment.readings).flatten() {
        pairs.push([date.month(), date.day()]);
        pairs.extend((date.day() == 1).then_some([date.month(), (date.year() % 100) as i8]));
    }
    pairs.into_iter().map(|[one, other]| [one.min(other), one.max(other)].map(f64::from)).collect()
}
