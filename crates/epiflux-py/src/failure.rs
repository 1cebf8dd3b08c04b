//! Errors of the library as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use epiflux::ErrorKind;
use epiflux_core::internal::suggest;
use pyo3::PyErr;

pyo3::import_exception!(epiflux._errors, Error);
pyo3::import_exception!(epiflux._errors, InputError);

pub type Result<T> = std::result::Result<T, Failure>;

pub struct Failure(PyErr);

impl Failure {
    pub fn bad_input(message: impl Into<String>, help: impl Into<String>) -> Self {
        epiflux::Error::bad_input(message).help(help).into()
    }
}

impl From<epiflux::Error> for Failure {
    fn from(error: epiflux::Error) -> Self {
        let message = error.to_string();
        Self(if error.kind() == ErrorKind::BadInput { InputError::new_err(message) } else { Error::new_err(message) })
    }
}

impl From<std::io::Error> for Failure {
    fn from(cause: std::io::Error) -> Self {
        Self(Error::new_err(cause.to_string()))
    }
}

impl From<serde_json::Error> for Failure {
    fn from(cause: serde_json::Error) -> Self {
        Self(Error::new_err(format!("a worker's batch is damaged: {cause}")))
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

/// The value that stands beside `name` among the choices of a `keyword`.
pub fn choose<T: Copy>(keyword: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let Some((_, value)) = choices.iter().find(|(known, _)| *known == name) else {
        let error = epiflux::Error::bad_input(format!("there is no `{keyword}` `{name}`"));
        return Err(suggest(error, name, choices.iter().map(|(known, _)| known)).into());
    };
    Ok(*value)
}

/// Makes a panic an ordinary exception. Left to PyO3, it would pass `except Exception`.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure(Error::new_err(format!("this is a bug in epiflux: {}", cause.unwrap_or("it panicked")))))
    })
}
