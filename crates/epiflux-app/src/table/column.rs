//! One named column, and the types that its cells can have.

use epiflux::table::{Kind, Value};
use epiflux::{Date, Result};
use epiflux_core::internal::memory::{self, Purpose};

use super::Texts;

/// CSV gives a number with an exponent from here on, so that it no longer reads as a whole one.
const LEAST_WITH_EXPONENT: f64 = 1e15;

/// One column.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name in the header.
    pub name: String,
    /// Its cells.
    pub values: Values,
}

/// The cells of a column.
#[derive(Clone, Debug)]
pub enum Values {
    /// Counts and steps. None is missing.
    Count(Vec<u32>),
    /// The numbers of replicates, which take all 64 bits. None is missing.
    Serial(Vec<u64>),
    /// Whole numbers.
    Whole {
        /// 0 where the cell is empty.
        numbers: Vec<i64>,
        /// For each cell, whether it is empty.
        is_missing: Vec<bool>,
    },
    /// Real numbers, with NaN for an empty cell.
    Real(Vec<f64>),
    /// True or false. None is missing.
    Boolean(Vec<bool>),
    /// Text.
    Text(Texts),
    /// Days of the calendar.
    Date(Vec<Option<Date>>),
}

impl Column {
    fn new(name: &str, values: Values) -> Self {
        Self { name: name.to_owned(), values }
    }

    pub(crate) fn counts(name: &str, cells: impl IntoIterator<Item = u32>) -> Self {
        Self::new(name, Values::Count(cells.into_iter().collect()))
    }

    pub(crate) fn serials(name: &str, cells: impl IntoIterator<Item = u64>) -> Self {
        Self::new(name, Values::Serial(cells.into_iter().collect()))
    }

    pub(crate) fn wholes(name: &str, cells: impl IntoIterator<Item = Option<i64>>) -> Self {
        let (numbers, is_missing) = cells.into_iter().map(|cell| (cell.unwrap_or(0), cell.is_none())).unzip();
        Self::new(name, Values::Whole { numbers, is_missing })
    }

    pub(crate) fn reals(name: &str, cells: impl IntoIterator<Item = Option<f64>>) -> Self {
        Self::new(name, Values::Real(cells.into_iter().map(|cell| cell.unwrap_or(f64::NAN)).collect()))
    }

    /// For numbers that have no declared type, such as a trait's: whole if all of them are, and else real.
    pub(crate) fn numbers(name: &str, cells: impl Iterator<Item = f64> + Clone) -> Self {
        if cells.clone().all(|number| number.fract() == 0.0 && number.abs() < LEAST_WITH_EXPONENT) {
            Self::wholes(name, cells.map(|number| Some(number as i64)))
        } else {
            Self::reals(name, cells.map(Some))
        }
    }

    pub(crate) fn dates(name: &str, cells: impl IntoIterator<Item = Option<Date>>) -> Self {
        Self::new(name, Values::Date(cells.into_iter().collect()))
    }

    pub(crate) fn texts(name: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut texts = Texts::default();
        for cell in cells {
            texts.push(cell.as_ref());
        }
        Self::new(name, Values::Text(texts))
    }

    /// Text from the indices of states, places or agents.
    pub(crate) fn indexed<Word: AsRef<str>>(
        name: &str,
        indices: impl Iterator<Item = Option<u32>>,
        word: impl Fn(u32) -> Word,
    ) -> Self {
        let mut texts = Texts::default();
        // Enough for every state, which saves hashing their names.
        let mut known_codes: [Option<i32>; 256] = [None; 256];
        for index in indices {
            let code = index.map_or(Texts::EMPTY, |index| {
                let mut look_up = || texts.code(word(index).as_ref());
                match known_codes.get_mut(index as usize) {
                    Some(known) => *known.get_or_insert_with(look_up),
                    None => look_up(),
                }
            });
            texts.codes.push(code);
        }
        Self::new(name, Values::Text(texts))
    }

    pub(super) fn empty(name: &str, kind: Kind) -> Self {
        match kind {
            Kind::Whole => Self::wholes(name, []),
            Kind::Real => Self::reals(name, []),
            Kind::Boolean => Self::new(name, Values::Boolean(Vec::new())),
            _ => Self::new(name, Values::Text(Texts::default())),
        }
    }

    /// Adds a cell to a column that began as [`Column::empty`].
    pub(super) fn push(&mut self, cell: &Value) {
        match (&mut self.values, cell) {
            (Values::Whole { numbers, is_missing }, Value::Whole(number)) => {
                numbers.push(*number);
                is_missing.push(false);
            }
            (Values::Whole { numbers, is_missing }, Value::Missing) => {
                numbers.push(0);
                is_missing.push(true);
            }
            (Values::Real(numbers), _) => numbers.push(cell.number().unwrap_or(f64::NAN)),
            (Values::Boolean(truths), _) => truths.push(*cell == Value::Boolean(true)),
            (Values::Text(texts), _) => texts.push(&cell.to_string()),
            _ => unreachable!("the column `{}` cannot hold {cell:?}", self.name),
        }
    }

    /// Makes room for this many more cells.
    pub(super) fn reserve(&mut self, cells: usize, purpose: Purpose) -> Result<()> {
        match &mut self.values {
            Values::Count(own) => memory::reserve(own, cells, purpose),
            Values::Serial(own) => memory::reserve(own, cells, purpose),
            Values::Whole { numbers, is_missing } => {
                memory::reserve(numbers, cells, purpose).and_then(|()| memory::reserve(is_missing, cells, purpose))
            }
            Values::Real(own) => memory::reserve(own, cells, purpose),
            Values::Boolean(own) => memory::reserve(own, cells, purpose),
            Values::Text(own) => memory::reserve(&mut own.codes, cells, purpose),
            Values::Date(own) => memory::reserve(own, cells, purpose),
        }
    }

    /// The number of its cells.
    fn cells(&self) -> usize {
        match &self.values {
            Values::Count(own) => own.len(),
            Values::Serial(own) => own.len(),
            Values::Whole { numbers, .. } => numbers.len(),
            Values::Real(own) => own.len(),
            Values::Boolean(own) => own.len(),
            Values::Text(own) => own.codes.len(),
            Values::Date(own) => own.len(),
        }
    }

    pub(super) fn append(&mut self, other: Self, purpose: Purpose) -> Result<()> {
        self.reserve(other.cells(), purpose)?;
        match (&mut self.values, other.values) {
            (Values::Count(own), Values::Count(more)) => own.extend(more),
            (Values::Serial(own), Values::Serial(more)) => own.extend(more),
            (Values::Whole { numbers, is_missing }, Values::Whole { numbers: more, is_missing: gaps }) => {
                numbers.extend(more);
                is_missing.extend(gaps);
            }
            (Values::Real(own), Values::Real(more)) => own.extend(more),
            (Values::Boolean(own), Values::Boolean(more)) => own.extend(more),
            (Values::Text(own), Values::Text(more)) => own.append(&more, purpose)?,
            (Values::Date(own), Values::Date(more)) => own.extend(more),
            _ => unreachable!("the column `{}` has one type in every replicate", self.name),
        }
        Ok(())
    }
}
