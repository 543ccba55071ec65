//! Audits one filter with a battery of cells, and explains what broke.
//!
//! An [`Audit`] plays the battery on the engine, round by round, and gives a [`Report`]. That groups
//! the broken cells into a [`Finding`] for each [`Cause`], each with [`Evidence`] that replays.

mod audit;
mod baseline;
mod battery;
mod case;
mod cause;
mod check;
mod checks;
mod closures;
mod controls;
mod diagnosis;
mod evidence;
mod explain;
mod follow_up;
mod played;
mod probe;
mod region;
mod report;
mod rivals;
mod rounds;
mod session;
mod sizes;
mod stairs;
mod summary;
mod throws;
mod untested;
mod words;

pub use audit::Audit;
pub use cause::Cause;
pub use closures::Closures;
pub use evidence::{Evidence, Replay, replay_cell};
pub use report::{Finding, Report};
