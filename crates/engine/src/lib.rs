//! Plays batches of cells on all cores, for the campaigns that choose them.
//!
//! A [`Run`] turns its [`Suite`] into a plan, and hands that to a campaign. The campaign gives the
//! [`Engine`] one batch of [`Job`]s after another, and a [`Store`] keeps what has been played.

mod campaign;
mod declares;
mod describe;
mod engine;
mod event;
mod files;
mod job;
mod options;
mod plan;
mod run;
mod schedule;
mod store;
mod suite;
mod summary;

pub use campaign::Rank;
pub use declares::Declares;
pub use describe::describe;
pub use engine::Engine;
pub use event::{Event, Listener};
pub use files::write_whole;
pub use job::{Job, Pairing};
pub use options::Options;
pub use plan::Plan;
pub use run::{Run, check};
pub use store::{RESULTS, Store, load_results, save_results};
pub use suite::Suite;
