//! Checks on what users write and on what they load.

use std::fmt::Display;
use std::ops::RangeInclusive;

use filterduel_core::{Error, Result, Sizing};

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

/// The memory that the parameter `bits` or `bits_per_key` allows, if either is given.
pub(crate) fn budget(
    sizing: &Sizing,
    bits: Option<usize>,
    bits_per_key: Option<f64>,
) -> Result<Option<usize>> {
    let bits = match (bits, bits_per_key) {
        (None, None) => return Ok(None),
        (Some(_), Some(_)) => {
            return Err(Error::invalid("give `bits` or `bits_per_key`, not both"));
        }
        (Some(bits), None) => within("bits", bits, 2..=usize::MAX)?,
        (None, Some(each)) => {
            let bits = within("bits_per_key", each, 0.01..=1e6)? * sizing.n as f64;
            (bits as usize).max(2)
        }
    };
    sizing.check_memory(bits as f64)?;
    Ok(Some(bits))
}
