//! The class `KeyedBlocked`.

use std::cmp::Ordering;
use std::ptr;

use blocked::Key;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList};

use crate::batch::{each_batch, numpy_of};
use crate::errors::{exception, wrong_type};
use crate::gauges::Gauges;
use crate::guarded::Guarded;
use crate::item::with_bytes;
use crate::key::key_of;

/// The header and the two tags of the saved form.
const SAVED_FRAME: u64 = 48;

/// A smaller batch is over sooner than the GIL could change hands.
const SMALLEST_WITHOUT_GIL: usize = 512;

/// A Bloom filter for `capacity` items at a false-positive `rate`, under a secret key of 16 bytes.
///
/// With no key, it draws one from the system. Items are str, bytes or int. Threads may share it.
#[pyclass(frozen, module = "filterduel_blocked")]
pub(crate) struct KeyedBlocked(Guarded);

#[pymethods]
impl KeyedBlocked {
    #[new]
    #[pyo3(signature = (capacity, rate, key=None))]
    fn new(capacity: &Bound<PyAny>, rate: f64, key: Option<&Bound<PyAny>>) -> PyResult<Self> {
        let py = capacity.py();
        let capacity = capacity.extract().map_err(|error: PyErr| {
            if error.is_instance_of::<PyOverflowError>(py) {
                let most = usize::MAX;
                PyValueError::new_err(format!("the capacity must be from 0 to {most}"))
            } else {
                wrong_type("the capacity must be an int", capacity)
            }
        })?;
        let key = key.map_or_else(|| Key::random().map_err(exception), key_of)?;
        Self::made(py, || blocked::KeyedBlocked::with_key(capacity, rate, &key))
    }

    /// Adds an item, and says whether it seemed to be present before.
    #[pyo3(signature = (item, /))]
    fn add(&self, item: &Bound<PyAny>) -> PyResult<bool> {
        with_bytes(item, |bytes| self.0.check_and_insert(item.py(), bytes))
    }

    fn __contains__(&self, item: &Bound<PyAny>) -> PyResult<bool> {
        with_bytes(item, |bytes| self.0.contains(item.py(), bytes))
    }

    /// Adds all the items of an iterable or a NumPy array.
    #[pyo3(signature = (items, /))]
    fn update(&self, items: &Bound<PyAny>) -> PyResult<()> {
        let (py, claim) = (items.py(), self.0.claim(items.py()));
        each_batch(items, |batch| match batch.len() < SMALLEST_WITHOUT_GIL {
            true => batch.insert_into(&mut claim.write_with_gil(py)),
            false => py.detach(|| batch.insert_into(&mut claim.write())),
        })
    }

    /// Whether each item seems to be present: an array for a NumPy array, and otherwise a list.
    #[pyo3(signature = (items, /))]
    fn contains_many<'py>(&self, items: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, claim) = (items.py(), self.0.claim(items.py()));
        let mut answers = Vec::new();
        each_batch(items, |batch| {
            answers.extend(match batch.len() < SMALLEST_WITHOUT_GIL {
                true => batch.look_up(&claim.read_with_gil(py)),
                false => py.detach(|| batch.look_up(&claim.read())),
            });
        })?;
        let Some(numpy) = numpy_of(items)? else {
            return Ok(PyList::new(py, answers)?.into_any());
        };
        let bytes = Vec::from_iter(answers.into_iter().map(u8::from));
        numpy.call_method1("frombuffer", (PyByteArray::new(py, &bytes), "bool"))
    }

    fn __or__(&self, py: Python, other: &Self) -> PyResult<Self> {
        let both = self.copy(py)?;
        both.__ior__(py, other)?;
        Ok(both)
    }

    fn __ior__(&self, py: Python, other: &Self) -> PyResult<()> {
        let (ours, theirs) = (self.0.claim(py), other.0.claim(py));
        // Taking the locks in one order lets `a |= b` and `b |= a` run at once.
        let merge = || match ptr::from_ref(self).cmp(&ptr::from_ref(other)) {
            Ordering::Equal => Ok(()),
            Ordering::Less => ours.write().union(&theirs.read()),
            Ordering::Greater => {
                let theirs = theirs.read();
                ours.write().union(&theirs)
            }
        };
        py.detach(merge).map_err(exception)
    }

    /// A filter with the same key and items, which shares no state with this one.
    fn copy(&self, py: Python) -> PyResult<Self> {
        let claim = self.0.claim(py);
        // `clone` would abort where memory runs out.
        Self::made(py, || {
            let filter = claim.read();
            let mut copy = blocked::KeyedBlocked::with_shape(filter.shape(), filter.key())?;
            copy.union(&filter).map(|()| copy)
        })
    }

    fn __copy__(&self, py: Python) -> PyResult<Self> {
        self.copy(py)
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(&self, py: Python, _memo: &Bound<PyAny>) -> PyResult<Self> {
        self.copy(py)
    }

    /// Takes out every item, and keeps the key.
    fn clear(&self, py: Python) {
        let claim = self.0.claim(py);
        py.detach(|| claim.write().clear());
    }

    /// The secret, which `from_bytes` will need. Store it apart from the filter.
    #[getter]
    fn key<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let key = self.0.claim(py).read_with_gil(py).key().clone();
        PyBytes::new(py, &key.to_bytes())
    }

    /// The size of its table.
    #[getter]
    fn bits(&self, py: Python) -> u64 {
        self.0.claim(py).read_with_gil(py).bits()
    }

    /// The most items that it can hold at an expected rate of at most `rate`.
    fn capacity(&self, py: Python, rate: f64) -> PyResult<usize> {
        self.0
            .claim(py)
            .read_with_gil(py)
            .capacity(rate)
            .map_err(exception)
    }

    /// How full it is now. This reads the whole table.
    fn gauges(&self, py: Python) -> Gauges {
        let claim = self.0.claim(py);
        Gauges(py.detach(|| claim.read().gauges()))
    }

    /// The filter without its key, in the form that the Rust crate saves and loads.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let claim = self.0.claim(py);
        let length = (self.bits(py) / 8 + SAVED_FRAME) as usize;
        PyBytes::new_with(py, length, |bytes| {
            Ok(py.detach(|| claim.read().write_to(bytes))?)
        })
    }

    /// Loads what `to_bytes` gave. Another key, or any change to the bytes, raises ValueError.
    #[staticmethod]
    fn from_bytes(data: &Bound<PyAny>, key: &Bound<PyAny>) -> PyResult<Self> {
        let not_bytes = |_| wrong_type("a saved filter must be bytes", data);
        let (bytes, key) = (
            data.cast::<PyBytes>().map_err(not_bytes)?.as_bytes(),
            key_of(key)?,
        );
        Self::made(data.py(), || blocked::KeyedBlocked::from_bytes(bytes, &key))
    }

    fn __reduce__(&self) -> PyResult<()> {
        Err(PyTypeError::new_err(
            "a KeyedBlocked cannot be pickled, since that would write its secret key; pass on \
             `to_bytes()`, and give `from_bytes` the key by another way",
        ))
    }

    fn __repr__(&self, py: Python) -> String {
        format!("<KeyedBlocked of {} bits>", self.bits(py))
    }
}

impl KeyedBlocked {
    fn made(
        py: Python,
        make: impl FnOnce() -> Result<blocked::KeyedBlocked, blocked::Error> + Send,
    ) -> PyResult<Self> {
        Ok(Self(Guarded::new(py.detach(make).map_err(exception)?)))
    }
}
