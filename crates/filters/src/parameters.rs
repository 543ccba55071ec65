//! Checks on what users write and on what they load.

use std::fmt::Display;
use std::ops::RangeInclusive;

use filterduel_core::{Error, Result};

/// Gives `value` back if it lies in `range`, and otherwise blames the parameter `name`.
pub(crate) fn within<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    let cause = format!("{value} is not between {least} and {most}");
    Err(Error::invalid(cause).at(format_args!("parameter `{name}`")))
}

/// The error for bytes that no filter of this design and size saved.
pub(crate) fn foreign_state() -> Error {
    Error::invalid("the saved state does not fit this filter")
}
