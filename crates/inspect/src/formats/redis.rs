//! RedisBloom's filters: the joined chunks of `BF.SCANDUMP`, a `DUMP`, or an RDB file.

mod chain;
mod encoding;
mod lzf;
mod rdb;
mod scandump;
mod skip;
mod value;

use filterduel_core::Result;

use crate::found::Found;
use crate::input::Input;

pub(super) fn may_start(head: &[u8]) -> bool {
    rdb::may_start(head) || scandump::may_start(head)
}

pub(super) fn read(input: &mut Input, found: &mut Found) -> Result<()> {
    let head = input.take(input.length().min(rdb::HEAD) as usize)?;
    if rdb::may_start(head) {
        rdb::read(input, found)
    } else {
        input.seek(0)?;
        found.filters.push(scandump::read(input)?);
        Ok(())
    }
}
