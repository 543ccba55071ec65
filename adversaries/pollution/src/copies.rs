//! How the attack gets a copy of the filter.

use filterduel_core::{Oracle, Replica, Result};

pub(crate) type MakeCopy = dyn Fn(&mut Oracle) -> Result<Replica>;

/// What it finds under a long secret key.
pub(crate) const DISAGREE: &str = "its copies disagree";
