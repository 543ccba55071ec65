//! The saved form of `filterduel-blocked`, whose README gives the layout. Its checksum needs no key.

use filterduel_core::{Error, Result};
use filterduel_mac::{Cpu, Stream};

use crate::checksum::{Aside, BATCH};
use crate::found::{Filter, Found};
use crate::input::Input;
use crate::table::split_blocks;
use crate::writer::Writer;

const MAGIC: &[u8; 6] = b"FDKBLK";
const TAG: u64 = 16;

pub(super) fn may_start(head: &[u8]) -> bool {
    head.starts_with(MAGIC)
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    let checksum = || Stream::new(Cpu::best(), 0, input.length().saturating_sub(TAG));
    match (input.length() > BATCH as u64).then(|| Aside::start(checksum())) {
        Some(Ok(aside)) => input.sum_with(aside)?,
        _ => input.sum_with(checksum())?,
    }
    let [.., version, words] = input.array::<8>()?;
    if version != 1 {
        let cause = format!("it has version {version}; use a newer filterduel");
        return Err(Error::invalid(cause));
    }
    let blocks = u64::from_le_bytes(input.array()?);
    let bytes = blocks.saturating_mul(4 * u64::from(words));
    input.expect_only(bytes.saturating_add(2 * TAG))?;
    let table = match words {
        8 => split_blocks::<8>(input, bytes)?,
        16 => split_blocks::<16>(input, bytes)?,
        _ => return Err(input.damaged(format!("a block has {words} words"))),
    };
    input.skip(TAG)?;
    if input.sum() != Some(u128::from_le_bytes(input.array()?)) {
        return Err(Error::invalid("damaged: its checksum is wrong"));
    }
    (found.filters).push(Filter::new(Writer::KeyedBlocked, vec![table]));
    Ok(())
}
