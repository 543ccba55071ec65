//! What a reader finds in one file.

use filterduel_core::Error;

use crate::table::{Rate, Table};
use crate::writer::Writer;

#[derive(Default)]
pub(crate) struct Found {
    pub(crate) filters: Vec<Filter>,
    /// Why some filters could not be read, where the rest of the file could.
    pub(crate) failures: Vec<Error>,
    /// Each place that has no rate, and why.
    pub(crate) omitted: Vec<(String, String)>,
}

pub(crate) struct Filter {
    pub(crate) writer: Writer,
    pub(crate) place: String,
    pub(crate) column: Option<String>,
    /// At least one. An item is present if it is in any.
    pub(crate) tables: Vec<Table>,
    /// The rate that the file says was asked for.
    pub(crate) stored_rate: Option<f64>,
    pub(crate) stored_items: Option<u64>,
}

impl Filter {
    pub(crate) fn new(writer: Writer, tables: Vec<Table>) -> Self {
        Self {
            writer,
            place: String::new(),
            column: None,
            tables,
            stored_rate: None,
            stored_items: None,
        }
    }

    /// The chance that any table says yes, given each one's.
    pub(crate) fn any(&self, rate: impl Fn(&Table) -> f64) -> f64 {
        (self.tables.iter().map(rate)).fold(0.0, |any, rate| any + (1.0 - any) * rate)
    }

    /// Each table was probed apart, so their errors add as squares.
    pub(crate) fn rate(&self) -> Rate {
        let value = self.any(|table| table.rate.value);
        let error = |end: fn(Rate) -> f64| {
            (self.tables.iter()).fold(0.0, |sum: f64, own| {
                sum.hypot(end(own.rate) - own.rate.value)
            })
        };
        let low = (value - error(|rate| rate.low)).max(self.any(|table| table.rate.low));
        let high = (value + error(|rate| rate.high)).min(self.any(|table| table.rate.high));
        Rate { value, low, high }
    }

    pub(crate) fn sum(&self, count: impl Fn(&Table) -> u64) -> u64 {
        self.tables.iter().map(count).sum()
    }

    pub(crate) fn items(&self) -> Option<f64> {
        self.tables.iter().map(Table::items).sum()
    }
}

/// A name from a file, with any bytes that are no UTF-8 spelled out.
pub(crate) fn name(bytes: &[u8]) -> String {
    let spelled =
        |run: std::str::Utf8Chunk| format!("{}{}", run.valid(), run.invalid().escape_ascii());
    bytes.utf8_chunks().map(spelled).collect()
}
