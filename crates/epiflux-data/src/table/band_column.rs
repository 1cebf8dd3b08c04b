//! Reads a column of bands, and checks that they join up.

use super::band::{Band, Label, parse, ranges_behind_date};
use super::{Field, is_gap, is_number};
use crate::DataError;
use crate::error::quoted;

const HOW_TO_WRITE: &str = "write each band as in `7`, `5-9`, `under 1` or `85+`";

/// Bands in rising order, each with its row.
pub(crate) type Bands = Vec<(usize, Band)>;

impl Field<'_> {
    /// Whether these are bands, and not just numbers.
    pub fn holds_bands(&self) -> bool {
        self.cells.iter().any(|cell| !is_number(cell) && parse(cell).is_some())
            && self.mostly(|cell| parse(cell).is_some() || !ranges_behind_date(cell).is_empty())
    }

    pub fn bands(&self, warnings: &mut Vec<String>) -> Result<Bands, DataError> {
        let parsed: Vec<_> = self.cells.iter().map(parse).collect();
        let mut labels: Vec<_> = parsed.iter().enumerate().filter_map(|(row, label)| Some((row, (*label)?))).collect();
        let mut unread: Vec<_> = (0..parsed.len()).filter(|&row| parsed[row].is_none()).collect();
        if let Some(&row) = unread.iter().find(|&&row| ranges_behind_date(self.cell(row)).is_empty()) {
            return Err(self.is_not(row, "a number or a band").help(HOW_TO_WRITE));
        }
        // Only a band that starts with a month's number is ever turned into a date.
        while let Some((index, [from, to])) =
            (unread.len() <= 12).then(|| self.next_mangled(&unread, &labels)).flatten()
        {
            let row = unread.remove(index);
            warnings.push(format!(
                "{} was read as the band {from}-{to}, which a spreadsheet turned into a date",
                self.cite(row)
            ));
            labels.push((row, Label::Range(from, to)));
        }
        if let Some(&row) = unread.first() {
            return Err(self.is_not(row, "a band but a date").help(
                "spreadsheets turn `5-9` into a date; write `5 to 9`, or format the column as text and type it again",
            ));
        }
        self.join(labels, |row| quoted(self.cell(row)))
    }

    /// Among `unread`, a date that hides a band which starts where one of `labels` ends.
    fn next_mangled(&self, unread: &[usize], labels: &[(usize, Label)]) -> Option<(usize, [f64; 2])> {
        let follows = |&[from, _]: &[f64; 2]| {
            labels.iter().any(|(_, label)| match *label {
                Label::Exact(band) => band.to == Some(from),
                Label::Range(_, last) => from == last + 1.0 || from == last,
                Label::Over(_) => false,
            }) && labels.iter().all(|(_, label)| start(label) != from)
        };
        let hidden = |row: usize| ranges_behind_date(self.cell(row)).into_iter().rfind(follows);
        unread.iter().enumerate().find_map(|(index, &row)| Some((index, hidden(row)?)))
    }

    /// The bands that start in this column and end in `ends`, where an empty cell leaves a band open.
    pub fn bands_up_to(&self, ends: &Field, warnings: &mut Vec<String>) -> Result<Bands, DataError> {
        let label = |(row, from): (usize, f64)| match ends.cell(row) {
            end if is_gap(end) || end == "+" || end.parse() == Ok(f64::INFINITY) => {
                Ok((row, Label::Exact(Band { from, to: None })))
            }
            end => match (end.replace(',', ".").parse::<f64>(), parse(end)) {
                (Ok(to), _) => Ok((row, Label::Range(from, to))),
                (_, Some(Label::Exact(Band { to: None, .. }))) => Ok((row, Label::Exact(Band { from, to: None }))),
                _ => Err(ends.is_not(row, "a number").help("leave the cell empty for a band with no end")),
            },
        };
        let labels = self.filled_numbers(warnings)?.into_iter().enumerate().map(label).collect::<Result<_, _>>()?;
        self.join(labels, |row| quoted(&format!("{} to {}", self.cell(row), ends.cell(row))))
    }

    fn join(&self, mut labels: Vec<(usize, Label)>, written: impl Fn(usize) -> String) -> Result<Bands, DataError> {
        let key = |(row, label): &(usize, Label)| (start(label), matches!(label, Label::Over(_)), *row);
        labels.sort_by(|one, other| key(one).partial_cmp(&key(other)).expect("bands start at finite numbers"));
        let touches = labels.windows(2).filter_map(|pair| match pair {
            [(_, Label::Range(..)), (_, Label::Over(_))] => None,
            [(_, Label::Range(from, to)), (_, next)] => Some(from < to && *to == start(next)),
            _ => None,
        });
        let (touching, ranges) =
            touches.fold((0, 0), |(touching, all), touches| (touching + usize::from(touches), all + 1));
        let ends_are_shared = 2 * touching > ranges;

        let mut bands = Bands::new();
        for (row, label) in labels {
            let before = bands.last().copied();
            let band = match label {
                Label::Exact(band) => band,
                Label::Range(from, to) if ends_are_shared || from.fract() != 0.0 || to.fract() != 0.0 => {
                    Band { from, to: Some(to) }
                }
                Label::Range(from, last) => Band { from, to: Some(last + 1.0) },
                Label::Over(from) if before.is_some_and(|(_, band)| band.to == Some(from)) => Band { from, to: None },
                Label::Over(last) => Band { from: last + 1.0, to: None },
            };
            if band.to.is_some_and(|to| to <= band.from) {
                return Err(self
                    .fault(row, format!("the band {} ends before it starts", written(row)))
                    .help(HOW_TO_WRITE));
            }
            if let Some((other, before)) = before.filter(|(_, before)| before.to != Some(band.from)) {
                let this = written(row);
                let other = format!("{} on line {}", written(other), self.lines[other]);
                return Err(match before.to.filter(|&end| end < band.from) {
                    Some(end) => {
                        let gap = Band { from: end, to: Some(band.from) };
                        self.fault(row, format!("there is a gap between {other} and {this}: no row covers {gap}"))
                            .help(format!("add a row for {gap}, or widen a band; a number alone is a band of width 1"))
                    }
                    None => self
                        .fault(row, format!("the band {this} overlaps {other}"))
                        .help("put each value in one band only"),
                });
            }
            bands.push((row, band));
        }
        Ok(bands)
    }
}

fn start(label: &Label) -> f64 {
    let (Label::Exact(Band { from, .. }) | Label::Range(from, _) | Label::Over(from)) = *label;
    from
}
