//! A check that fails with a message.

use filterduel_core::{Error, Result};

pub(super) fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::failed(otherwise))
    }
}
