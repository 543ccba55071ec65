//! A key in Python is 16 `bytes`.

use blocked::Key;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::errors::{exception, wrong_type};

pub(crate) fn key_of(key: &Bound<PyAny>) -> PyResult<Key> {
    let bytes = key.cast::<PyBytes>();
    let bytes = bytes
        .map_err(|_| wrong_type("the key must be bytes", key))?
        .as_bytes();
    let wrong_length = |_| {
        PyValueError::new_err(format!(
            "the key must have 16 bytes, and has {}; `derive_key` makes one from a longer secret",
            bytes.len()
        ))
    };
    Ok(Key::from_bytes(bytes.try_into().map_err(wrong_length)?))
}

/// The key for one purpose, from a secret that you already keep.
///
/// The secret must hold 128 random bits, in any encoding. A password will not do.
#[pyfunction]
pub(crate) fn derive_key<'py>(
    secret: &Bound<'py, PyAny>,
    purpose: &str,
) -> PyResult<Bound<'py, PyBytes>> {
    let bytes = match (secret.cast::<PyBytes>(), secret.cast::<PyString>()) {
        (Ok(bytes), _) => bytes.as_bytes(),
        (_, Ok(text)) => text.to_str()?.as_bytes(),
        _ => return Err(wrong_type("the secret must be bytes or str", secret)),
    };
    let key = Key::derive(bytes, purpose).map_err(exception)?;
    Ok(PyBytes::new(secret.py(), &key.to_bytes()))
}
