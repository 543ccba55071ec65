//! An iterable or an array, copied out a batch at a time, so that it can be hashed without the GIL.

use blocked::KeyedBlocked;
use filterduel_mac::Encoded;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyByteArray, PyBytes, PySlice, PyString};

use crate::errors::wrong_type;
use crate::item::{WIDE_INTEGER, with_bytes};

/// Taking the GIL back can cost milliseconds, so batches are as large as the caches allow.
const BATCH_ITEMS: usize = 1 << 16;
const BATCH_BYTES: usize = 1 << 22;

pub(crate) enum Batch<'a> {
    Unsigned(&'a [[u8; 8]]),
    Signed(&'a [[u8; 8]]),
    Bytes(&'a [&'a [u8]]),
}

impl Batch<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Unsigned(items) | Self::Signed(items) => items.len(),
            Self::Bytes(items) => items.len(),
        }
    }

    pub(crate) fn insert_into(&self, filter: &mut KeyedBlocked) {
        match self {
            Self::Unsigned(items) => filter.insert_batch(items),
            Self::Signed(items) => filter.insert_batch_by(items, encode_signed),
            Self::Bytes(items) => filter.insert_batch(items),
        }
    }

    pub(crate) fn look_up(&self, filter: &KeyedBlocked) -> Vec<bool> {
        match self {
            Self::Unsigned(items) => filter.contains_batch(items),
            Self::Signed(items) => {
                let mut answers = vec![false; items.len()];
                filter.contains_batch_by(items, encode_signed, &mut answers);
                answers
            }
            Self::Bytes(items) => filter.contains_batch(items),
        }
    }
}

/// What [`with_bytes`] gives, with no branch on the sign.
#[inline]
fn encode_signed(bytes: &[u8; 8]) -> Encoded<'_> {
    let sign = (i64::from_le_bytes(*bytes) >> 63) as u8;
    let mut block = [0; 16];
    block[..8].copy_from_slice(bytes);
    (block[8], block[15]) = (sign, WIDE_INTEGER as u8 - 1 + (sign & 1));
    Encoded::block(&block)
}

/// NumPy, if `items` is one of its arrays. Whoever has an array has imported it already.
pub(crate) fn numpy_of<'py>(items: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let modules = items.py().import("sys")?.getattr("modules")?;
    let numpy = modules.call_method1("get", ("numpy",))?;
    match numpy.getattr_opt("ndarray")? {
        Some(ndarray) if items.is_instance(&ndarray)? => Ok(Some(numpy)),
        _ => Ok(None),
    }
}

/// Gives `take` all the items in order, or all those before one that raises.
pub(crate) fn each_batch(items: &Bound<PyAny>, take: impl FnMut(Batch)) -> PyResult<()> {
    if items.is_instance_of::<PyString>()
        || items.is_instance_of::<PyBytes>()
        || items.is_instance_of::<PyByteArray>()
    {
        return Err(wrong_type("a batch must be a collection of items", items));
    }
    if numpy_of(items)?.is_some() {
        let dimensions: usize = items.getattr("ndim")?.extract()?;
        if dimensions != 1 {
            let cause = format!("an array must have one dimension, and has {dimensions}");
            return Err(PyValueError::new_err(cause));
        }
        let kind: char = items.getattr("dtype")?.getattr("kind")?.extract()?;
        // The bytes of a masked array hold fillers, which are no items.
        if matches!(kind, 'i' | 'u') && !items.hasattr("mask")? {
            return each_of_integers(items, kind == 'i', take);
        }
    }
    each_of_iterable(items, take)
}

/// NumPy sees to widths, strides and byte order, and no other thread can change the `bytes` it gives.
fn each_of_integers(
    array: &Bound<PyAny>,
    is_signed: bool,
    mut take: impl FnMut(Batch),
) -> PyResult<()> {
    let py = array.py();
    let dtype = if is_signed { "<i8" } else { "<u8" };
    let no_copy = [("copy", false)].into_py_dict(py)?;
    for start in (0..array.len()?).step_by(BATCH_ITEMS) {
        let slice = PySlice::new(py, start as isize, (start + BATCH_ITEMS) as isize, 1);
        let wide = (array.get_item(slice)?).call_method("astype", (dtype,), Some(&no_copy))?;
        let bytes = wide.call_method0("tobytes")?.cast_into::<PyBytes>()?;
        take(match is_signed {
            true => Batch::Signed(bytes.as_bytes().as_chunks().0),
            false => Batch::Unsigned(bytes.as_bytes().as_chunks().0),
        });
        py.check_signals()?;
    }
    Ok(())
}

fn each_of_iterable(items: &Bound<PyAny>, mut take: impl FnMut(Batch)) -> PyResult<()> {
    let (mut joined, mut places) = (Vec::new(), Vec::new());
    let mut iterator = items.try_iter()?;
    loop {
        let has_more = loop {
            let Some(item) = iterator.next() else {
                break Ok(false);
            };
            let start = joined.len();
            let copy = |item| with_bytes(&item, |bytes| joined.extend_from_slice(bytes));
            if let Err(error) = item.and_then(copy) {
                break Err(error);
            }
            places.push(start..joined.len());
            if places.len() == BATCH_ITEMS || joined.len() >= BATCH_BYTES {
                break Ok(true);
            }
        };
        let batch = Vec::from_iter(places.drain(..).map(|place| &joined[place]));
        take(Batch::Bytes(&batch));
        if !has_more? {
            return Ok(());
        }
        joined.clear();
        items.py().check_signals()?;
    }
}
