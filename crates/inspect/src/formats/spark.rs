//! What Spark's `BloomFilter.writeTo` writes: a version, the hashes, a seed in version 2, a count
//! of words and the words.

use filterduel_core::{Error, Result};

use crate::found::{Filter, Found};
use crate::input::Input;
use crate::table::{Hashing, Layout, Order};
use crate::writer::Writer;

/// A few versions to come are let in, so that they are refused by name.
pub(super) fn may_start(head: &[u8]) -> bool {
    matches!(head, [0, 0, 0, 1..8, ..])
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    let mut number = || input.array().map(u32::from_be_bytes);
    let (version, hashes) = (number()?, number()?);
    let hashing = match version {
        1 => Hashing::Flipped32,
        // A seed changes which items collide, and not how many.
        2 => number().map(|_seed| Hashing::Stretched32)?,
        _ => {
            let cause = format!("it has version {version}, and only 1 and 2 can be read");
            return Err(Error::invalid(cause));
        }
    };
    let layout = Layout::new(hashing, 64 * u64::from(number()?), hashes, Order::Big)?;
    let tables = vec![layout.measure_rest(input)?];
    found.filters.push(Filter::new(Writer::Spark, tables));
    Ok(())
}
