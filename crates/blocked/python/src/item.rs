//! The bytes that a Python value stands for. The README states these rules, and they never change.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt, PyString};

use crate::errors::wrong_type;

/// An integer outside `u64` takes at least this many bytes, so that no two integers are one item.
pub(crate) const WIDE_INTEGER: usize = 9;

/// Gives `take` the item's bytes.
#[inline]
pub(crate) fn with_bytes<T>(item: &Bound<PyAny>, take: impl FnOnce(&[u8]) -> T) -> PyResult<T> {
    if let Ok(text) = item.cast_exact::<PyString>() {
        return match text.to_str() {
            Ok(text) => Ok(take(text.as_bytes())),
            Err(_) => Ok(take(with_surrogates(text)?.as_bytes())),
        };
    }
    if let Ok(bytes) = item.cast_exact::<PyBytes>() {
        return Ok(take(bytes.as_bytes()));
    }
    match item.cast_exact::<PyInt>() {
        Ok(number) => with_integer(number, take),
        Err(_) => with_other_type(item, take),
    }
}

fn with_integer<T>(number: &Bound<PyInt>, take: impl FnOnce(&[u8]) -> T) -> PyResult<T> {
    // Asking the sign first spares an exception, which costs several lookups.
    let fitting = match number.lt(0)? {
        true => (number.extract::<i64>()).map(|it| (i128::from(it), WIDE_INTEGER)),
        false => (number.extract::<u64>()).map(|it| (i128::from(it), size_of::<u64>())),
    };
    match fitting {
        Ok((number, length)) => Ok(take(&number.to_le_bytes()[..length])),
        Err(_) => Ok(take(twos_complement(number)?.as_bytes())),
    }
}

/// Subclasses and NumPy's scalars, which take longer to recognise.
#[inline(never)]
fn with_other_type<T>(item: &Bound<PyAny>, take: impl FnOnce(&[u8]) -> T) -> PyResult<T> {
    if let Ok(text) = item.cast::<PyString>() {
        return Ok(take(with_surrogates(text)?.as_bytes()));
    }
    match item.cast::<PyBytes>() {
        Ok(bytes) => Ok(take(bytes.as_bytes())),
        Err(_) => with_integer(&as_integer(item)?, take),
    }
}

/// A stranger's JSON can hold half a surrogate pair, and must not make a lookup raise.
fn with_surrogates<'py>(text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyBytes>> {
    let str = text.py().get_type::<PyString>();
    Ok((str.call_method1("encode", (text, "utf-8", "surrogatepass"))?).cast_into()?)
}

/// NumPy's integers are no `int`, but stand for one.
fn as_integer<'py>(item: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyInt>> {
    let (py, index) = (item.py(), pyo3::intern!(item.py(), "__index__"));
    match item.getattr_opt(index)?.map(|index| index.call0()) {
        Some(Ok(integer)) => Ok(integer.cast_into()?),
        Some(Err(error)) if !error.is_instance_of::<PyTypeError>(py) => Err(error),
        _ => Err(wrong_type("an item must be str, bytes or int", item)),
    }
}

/// In the fewest bytes, which for a number beyond 64 bits are at least [`WIDE_INTEGER`].
#[cold]
fn twos_complement<'py>(number: &Bound<'py, PyInt>) -> PyResult<Bound<'py, PyBytes>> {
    let magnitude = match number.lt(0)? {
        true => number.bitnot()?,
        false => number.clone().into_any(),
    };
    let length = magnitude.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let signed = [("signed", true)].into_py_dict(number.py())?;
    Ok((number.call_method("to_bytes", (length, "little"), Some(&signed))?).cast_into()?)
}
