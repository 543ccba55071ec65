//! Checks of parameters.

use std::fmt::Display;
use std::ops::RangeInclusive;

use filterduel::{Error, Result};

const MAX_ARMS: usize = 1000;
const MAX_BUDGET: usize = 1_000_000_000;

pub(crate) fn within<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = range.into_inner();
    let cause = format!("`{name}` must be from {low} to {high}, not {value}");
    Err(Error::invalid(cause))
}

/// Both algorithms need a choice of arms, and more than one pull for each.
pub(crate) fn check_size(arms: usize, budget: usize) -> Result<()> {
    within("arms", arms, 2..=MAX_ARMS)?;
    within("budget", budget, arms + 1..=MAX_BUDGET)
}
