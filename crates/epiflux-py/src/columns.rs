//! Typed columns on their way to Python, as the bytes of NumPy arrays.

use epiflux::Date;
use epiflux_app::table::{self, Table, Values};
use epiflux_core::internal::memory::{self, Purpose};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::failure::Failure;

const EPOCH: Date = Date::constant(1970, 1, 1);
/// What NumPy takes for "not a time".
const NO_DATE: i64 = i64::MIN;

/// It becomes a list of columns, each as `_native.pyi` describes it.
pub struct Columns(pub Table);

#[derive(IntoPyObject)]
struct Column<'py> {
    name: String,
    kind: &'static str,
    values: Bound<'py, PyBytes>,
    missing: Option<Bound<'py, PyBytes>>,
    words: Vec<String>,
}

impl<'py> IntoPyObject<'py> for Columns {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let columns = self.0.into_columns().into_iter().map(|each| column(py, each));
        columns.collect::<PyResult<Vec<_>>>()?.into_pyobject(py)
    }
}

fn column(py: Python<'_>, table::Column { name, values }: table::Column) -> PyResult<Column<'_>> {
    let truths = |cells: &[bool]| array(py, cells, |truth| [truth.into()]);
    let days = |date: Option<Date>| date.map_or(NO_DATE, |date| date.duration_since(EPOCH).as_hours() / 24);
    let (kind, bytes) = match &values {
        Values::Count(cells) => ("count", array(py, cells, u32::to_ne_bytes)?),
        Values::Serial(cells) => ("serial", array(py, cells, u64::to_ne_bytes)?),
        Values::Whole { numbers, .. } => ("whole", array(py, numbers, i64::to_ne_bytes)?),
        Values::Real(cells) => ("real", array(py, cells, f64::to_ne_bytes)?),
        Values::Boolean(cells) => ("boolean", truths(cells)?),
        Values::Text(texts) => ("text", array(py, &texts.codes, i32::to_ne_bytes)?),
        Values::Date(cells) => ("date", array(py, cells, |date| days(date).to_ne_bytes())?),
    };
    let missing = match &values {
        Values::Whole { is_missing, .. } if is_missing.contains(&true) => Some(truths(is_missing)?),
        _ => None,
    };
    let words = match &values {
        Values::Text(texts) => texts.words.iter().map(ToString::to_string).collect(),
        _ => Vec::new(),
    };
    Ok(Column { name, kind, values: bytes, missing, words })
}

fn array<'py, T: Copy, const WIDTH: usize>(
    py: Python<'py>,
    cells: &[T],
    encode: impl Fn(T) -> [u8; WIDTH],
) -> PyResult<Bound<'py, PyBytes>> {
    let _room = memory::claim((cells.len() * WIDTH) as f64, Purpose::Results).map_err(Failure::from)?;
    PyBytes::new_with(py, cells.len() * WIDTH, |bytes| {
        for (slot, &cell) in bytes.as_chunks_mut().0.iter_mut().zip(cells) {
            *slot = encode(cell);
        }
        Ok(())
    })
}
