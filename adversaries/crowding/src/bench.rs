//! A copy of the filter, on which a crowd is tried before it is sent.

use filterduel_core::{Access, Item, Oracle, Replica, Result};

/// A full table may be slow to refuse, so it is offered this many at a time.
pub(crate) const FILL_BATCH: usize = 16;

/// Makes copies of the half-full filter.
pub(crate) struct Bench<'o, 'a> {
    pub(super) oracle: &'o mut Oracle<'a>,
    pub(super) access: Access,
}

impl Bench<'_, '_> {
    pub(super) fn copy(&mut self) -> Result<Replica> {
        match self.access {
            Access::Reveal => self.oracle.reveal(),
            _ => self.oracle.replica(),
        }
    }

    /// The hashing is public, so a crowd may well exist, and finding none must not pass for a defence.
    pub(super) fn give_up(&mut self) -> Result<Option<Vec<Item>>> {
        self.oracle.want_more_offline();
        Ok(None)
    }

    /// There is no crowd, for this reason.
    pub(super) fn rule_out(&mut self, finding: &str) -> Result<Option<Vec<Item>>> {
        self.oracle.rule_out(finding);
        Ok(None)
    }

    /// Whether a copy refuses any of the items.
    pub(super) fn is_refused(&mut self, items: &[Item]) -> Result<bool> {
        let mut copy = self.copy()?;
        for batch in items.chunks(FILL_BATCH) {
            if !copy.fill(batch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
