//! The name under which these games are scored.

pub(super) const FAMILY: &str = "changing";
