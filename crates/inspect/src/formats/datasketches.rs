//! The Bloom filter of Apache DataSketches, in any of its languages.

use filterduel_core::{Error, Result};

use crate::found::{Filter, Found};
use crate::input::Input;
use crate::table::{Hashing, Layout, Order, Table};
use crate::writer::Writer;

const FAMILY: u8 = 21;
const EMPTY: u8 = 4;
/// Java stores this in place of a count that it has not kept up.
const UNCOUNTED: u64 = u64::MAX;

pub(super) fn may_start(head: &[u8]) -> bool {
    matches!(head, [3 | 4, _, FAMILY, ..])
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    let [_, version, _, flags] = input.array()?;
    if version != 1 {
        let cause = format!("it has version {version}, and only 1 can be read");
        return Err(Error::invalid(cause));
    }
    let hashes = u16::from_le_bytes(input.array()?);
    let _unused_and_seed: [u8; 10] = input.array()?;
    let words = u32::from_le_bytes(input.array()?);
    let _unused: [u8; 4] = input.array()?;
    let bits = 64 * u64::from(words);
    let layout = Layout::new(Hashing::Halved64, bits, hashes.into(), Order::Little)?;
    let table = if flags & EMPTY != 0 {
        // One that was made in memory of the user's own has its table, which then counts for nothing.
        if input.left() != 8 + bits / 8 {
            input.expect_only(0)?;
        }
        Table::empty(bits, hashes.into())
    } else {
        let stored = u64::from_le_bytes(input.array()?);
        let table = layout.measure_rest(input)?;
        if ![table.set, UNCOUNTED].contains(&stored) {
            let cause = format!("it counts {stored} set bits, and has {}", table.set);
            return Err(input.damaged(cause));
        }
        table
    };
    (found.filters).push(Filter::new(Writer::DataSketches, vec![table]));
    Ok(())
}
