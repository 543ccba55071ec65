//! The saved form of `filterduel-blocked`, whose README gives the layout. Its checksum needs no key.

use filterduel_core::{Error, Result};
use filterduel_mac::{Cpu, Stream};

use crate::found::{Filter, Found};
use crate::input::{Checksum, Input};
use crate::table::split_blocks;
use crate::writer::Writer;

const MAGIC: &[u8; 6] = b"FDKBLK";
const TAG: u64 = 16;

pub(super) fn may_start(head: &[u8]) -> bool {
    head.starts_with(MAGIC)
}

impl Checksum for Stream {
    fn update(&mut self, bytes: &[u8]) {
        Stream::update(self, bytes);
    }

    fn finish(self: Box<Self>) -> u128 {
        Stream::finish(*self).bits()
    }
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    input.sum_with(Stream::new(
        Cpu::best(),
        0,
        input.length().saturating_sub(TAG),
    ))?;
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
