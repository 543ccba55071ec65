//! What Guava's `BloomFilter.writeTo` writes: a strategy, the hashes, a count of words and the words.

use filterduel_core::{Error, Result};

use crate::found::{Filter, Found};
use crate::input::Input;
use crate::table::{Hashing, Layout, Order};
use crate::writer::Writer;

pub(super) fn may_start(head: &[u8]) -> bool {
    matches!(head, [0 | 1, 1..=255, 0..128, a, b, c, ..] if head[2] | a | b | c != 0)
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    let [strategy, hashes] = input.array()?;
    let hashing = match strategy {
        0 => Hashing::Flipped32,
        _ => Hashing::Masked64,
    };
    let words = u32::from_be_bytes(input.array()?);
    let layout = Layout::new(hashing, 64 * u64::from(words), hashes.into(), Order::Big)?;
    // Many other files start so, such as a `DUMP` of a Redis string.
    (input.expect_only(8 * u64::from(words)))
        .map_err(|error| Error::invalid(format!("{error}; or it is no filter at all")))?;
    let tables = vec![layout.measure_rest(input)?];
    found.filters.push(Filter::new(Writer::Guava, tables));
    Ok(())
}
