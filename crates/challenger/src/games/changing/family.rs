//! The name under which these games are scored.

use filterduel_core::vocabulary::Family;

pub(super) const FAMILY: &str = Family::Changing.name();
