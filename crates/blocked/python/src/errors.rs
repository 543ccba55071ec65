//! The exceptions that the module raises.

use blocked::Error;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::TooLarge => PyMemoryError::new_err(message),
        Error::NoRandomness(_) => PyOSError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Names the type alone, since the value may be a secret.
#[cold]
pub(crate) fn wrong_type(rule: &str, value: &Bound<PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{rule}, not {name}")),
        Err(error) => error,
    }
}
