//! The Python module `filterduel_blocked`. Its doc comments are the docstrings.

mod batch;
mod errors;
mod filter;
mod gauges;
mod guarded;
mod item;
mod key;

/// A Bloom filter with a secret key, for inputs that others choose.
#[pyo3::pymodule]
mod filterduel_blocked {
    #[pymodule_export]
    use crate::filter::KeyedBlocked;
    #[pymodule_export]
    use crate::gauges::Gauges;
    #[pymodule_export]
    use crate::key::derive_key;
}
