//! What `KeyedBlocked.gauges` returns.

use pyo3::prelude::*;

/// How full a filter is, as its bits show.
#[pyclass(frozen, module = "filterduel_blocked")]
pub(crate) struct Gauges(pub(crate) blocked::Gauges);

#[pymethods]
impl Gauges {
    /// About how many distinct items it holds. It is infinite once every bit is set.
    #[getter]
    fn estimated_count(&self) -> f64 {
        self.0.estimated_count
    }

    /// The share of its bits that are set.
    #[getter]
    fn fill(&self) -> f64 {
        self.0.fill
    }

    /// The chance that a fresh item reads present in this very filter.
    #[getter]
    fn rate(&self) -> f64 {
        self.0.rate
    }

    fn __repr__(&self) -> String {
        let (count, fill, rate) = (self.0.estimated_count, self.0.fill, self.0.rate);
        format!("Gauges(estimated_count={count:.0}, fill={fill:.4}, rate={rate:.3e})")
    }
}
