//! How the attack gets a copy of the filter.

use filterduel_core::{Oracle, Replica, Result};

pub(crate) type MakeCopy = dyn Fn(&mut Oracle) -> Result<Replica>;
