//! The three uses of a table: to look a value up, to draw from, and as a contact matrix.

use std::sync::Arc;

use epiflux_data::{
    Band, Keys, LookupOptions, Matrix, SharesOptions, TakenAs, read_lookup, read_matrix, read_shares, read_word_shares,
};

use super::source::{Content, Source};
use crate::compiler::calendar::day_number;
use crate::compiler::{Compiler, FormulaId, Need, Scope, Type};
use crate::error::{Place, Result};
use crate::formula::{Expr, Lookup, Lottery, Node, OpenTable, Syntax};
use crate::parameter::Shown;
use crate::random::Salt;
use crate::spec::Item;

/// A contact matrix.
#[derive(Debug)]
pub(crate) struct StatedMatrix {
    /// With the parameters that the run starts with.
    pub first: Matrix,
    /// The cells that read parameters, each with its index among the values.
    pub open: Vec<(usize, FormulaId)>,
}

fn bands_in_words(bands: &[Band]) -> String {
    let end = bands.last().and_then(|band| band.to).map_or("on".into(), |end| format!("to under {}", Shown(end)));
    format!("{} bands from {} {end}", bands.len(), Shown(bands[0].from))
}

fn weights_in_words(taken_as: TakenAs) -> &'static str {
    match taken_as {
        TakenAs::Fractions => "shares that add up to 1",
        TakenAs::Percent => "percentages",
        TakenAs::Counts => "numbers that add up to neither 1 nor 100, and are taken as counts",
    }
}

impl Compiler<'_> {
    fn rows(&mut self, source: &Source) -> Result<epiflux_data::Lookup> {
        self.read_table(source, |column, dates| LookupOptions { column, dates }, read_lookup).map(Arc::unwrap_or_clone)
    }

    /// Compiles `name(key)`.
    pub(in crate::compiler) fn look_up(&mut self, name: &str, key: &Node, place: &Place, scope: Scope) -> Result<Expr> {
        let source = self.source(name, place);
        let (argument, kind) = self.node(key, scope)?;
        let epiflux_data::Lookup { keys, values, .. } = self.rows(&source)?;
        if !matches!(keys, Keys::Words(_)) {
            Type::Number.join(&kind, &key.place)?;
        }
        if matches!(&key.syntax, Syntax::Name(name) if name == "date") && !matches!(keys, Keys::Dates(_)) {
            return Err(key
                .place
                .error(format!("the first column of `{name}` holds no dates"))
                .help("look it up by `day` or `step`"));
        }
        let cells = self.open_cells(&source)?;
        let values = if cells.is_some() { (0..values.len()).map(|row| row as f64).collect() } else { values };
        let onward = |keys| Lookup { keys, values: values.clone(), end: Some(f64::INFINITY) };
        let (table, reading) = match keys {
            Keys::Bands(bands) => {
                let end = bands.last().and_then(|band| band.to).or(Some(f64::INFINITY));
                (Lookup { end, ..onward(bands.iter().map(|band| band.from).collect()) }, bands_in_words(&bands))
            }
            Keys::Numbers(numbers) => (
                onward(numbers.clone()),
                format!("each holding from its key to the next, from {} on", Shown(numbers[0])),
            ),
            Keys::Dates(dates) => (
                onward(dates.iter().copied().map(day_number).collect()),
                format!("each holding from its date to the next, from {} on", dates[0]),
            ),
            Keys::Words(words) => (self.by_word(name, &words, &values, &kind, &key.place)?, "one for each word".into()),
        };
        self.tables.note(&source, &format!("{} values, {reading}", values.len()));
        Ok(match cells {
            Some(cells) => OpenTable::Lookup(table).with_cells(argument, cells),
            None => Expr::Lookup(Arc::new(table), Box::new(argument)),
        })
    }

    /// A table with a row for each word that a value of this type can be.
    pub fn by_word(
        &mut self,
        name: &str,
        words: &[String],
        values: &[f64],
        kind: &Type,
        place: &Place,
    ) -> Result<Lookup> {
        let Type::Word { words: possible, .. } = kind else {
            return Err(place.error(format!("the keys of `{name}` are words, but `{}` is a number", place.text())));
        };
        if let Some(missing) = possible.iter().map(|&word| &self.words[word]).find(|word| !words.contains(word)) {
            return Err(place
                .error(format!("this can be '{missing}', for which `{name}` has no row"))
                .suggest(missing, words));
        }
        let mut rows: Vec<(usize, f64)> =
            words.iter().map(|word| self.word(word)).zip(values.iter().copied()).collect();
        rows.sort_by_key(|row| row.0);
        let (keys, values) = rows.into_iter().map(|(word, value)| (word as f64, value)).unzip();
        Ok(Lookup { keys, values, end: None })
    }

    /// Compiles `draw(table, up_to)`.
    pub(in crate::compiler) fn draw_from(
        &mut self,
        table: &Node,
        up_to: Option<&Node>,
        salt: Salt,
    ) -> Result<(Expr, Type)> {
        let source = match &table.syntax {
            Syntax::Name(name) if self.is_table(name) => self.source(name, &table.place),
            _ => {
                let error = table.place.error(format!("there is no table `{}`", table.place.text()));
                return Err(error.help("declare it under [tables]").suggest(table.place.text(), self.table_names()));
            }
        };
        let keys = self.rows(&source)?.keys;
        if matches!(keys, Keys::Words(_)) && up_to.is_none() {
            let shares = self.read_table(&source, |column, _| SharesOptions { column }, read_word_shares)?;
            self.tables
                .note(&source, &format!("{} words, with {}", shares.words.len(), weights_in_words(shares.taken_as)));
            let words: Vec<usize> = shares.words.iter().map(|word| self.word(word)).collect();
            let ranges = words.iter().map(|&word| (word as f64, 0.0)).collect();
            return Ok((self.lottery(&source, ranges, &shares.weights, salt)?, Type::words(words)));
        }
        let shares = self.read_table(&source, |column, _| SharesOptions { column }, read_shares)?;
        let mut ranges: Vec<(f64, f64)> =
            shares.bands.iter().map(|band| (band.from, band.to.map_or(0.0, |end| end - band.from))).collect();
        let last = ranges.len() - 1;
        let mut rule = String::new();
        if shares.bands[last].to.is_none() {
            let need = Need::Whole { min: ranges[last].0.ceil(), max: 1e9 };
            let highest = up_to.map(|node| self.constant_argument(node, "`up_to`", need)).transpose()?;
            let as_before = last.checked_sub(1).map_or(1.0, |before| ranges[before].1);
            ranges[last].1 = highest.map_or(as_before, |highest| highest + 1.0 - ranges[last].0);
            rule = format!("; the last is drawn under {}", Shown(ranges[last].0 + ranges[last].1));
        } else if let Some(node) = up_to {
            return Err(node
                .place
                .error(format!("`up_to` has no meaning here: `{}` has no open band, such as 84+", source.name)));
        }
        self.tables.note(
            &source,
            &format!("{}, with {}{rule}", bands_in_words(&shares.bands), weights_in_words(shares.taken_as)),
        );
        Ok((self.lottery(&source, ranges, &shares.weights, salt)?, Type::Number))
    }

    fn lottery(&mut self, source: &Source, ranges: Vec<(f64, f64)>, shares: &[f64], salt: Salt) -> Result<Expr> {
        Ok(match self.open_cells(source)? {
            Some(cells) => OpenTable::Lottery(ranges, salt).with_cells(Expr::Constant(0.0), cells),
            None => Expr::Lottery(Arc::new(Lottery::new(ranges.into_iter().zip(shares.iter().copied()))), salt),
        })
    }

    /// The matrix that a key gives: as a list of lists, or by the name of a table or a file.
    pub fn matrix(&mut self, item: &Item) -> Result<StatedMatrix> {
        let Ok(name) = item.text() else { return self.listed_matrix(item) };
        let source = self.source(name, &item.place);
        match &source.content {
            Content::Grid(rows) => self.listed_matrix(rows),
            Content::File { column: None, .. } => self
                .read_table(&source, |_, _| (), |name, bytes, ()| read_matrix(name, bytes))
                .map(|first| StatedMatrix { first: Arc::unwrap_or_clone(first), open: Vec::new() }),
            _ => Err(source
                .place
                .error(format!("`{}` is no matrix", source.name))
                .help("write a list of rows, as in [[4, 1], [2, 3]]")),
        }
    }

    fn listed_matrix(&mut self, item: &Item) -> Result<StatedMatrix> {
        let size = item.list().len();
        let mut values = Vec::new();
        let mut open = Vec::new();
        for (number, row) in (1..).zip(item.list()) {
            if row.list().len() != size {
                let message =
                    format!("row {number} of this matrix has {} values, but there are {size} rows", row.list().len());
                return Err(row.place.error(message).help("give one row and one column for each band"));
            }
            for cell in row.list() {
                let contacts = self.tunable(cell, "the number of contacts", Need::NotNegative)?;
                open.extend(contacts.formula.map(|formula| (values.len(), formula)));
                values.push(contacts.first);
            }
        }
        if size == 0 {
            Err(item.expected("a matrix"))
        } else {
            Ok(StatedMatrix { first: Matrix { size, values, bands: None, warnings: Vec::new() }, open })
        }
    }
}
