//! Turns a [`Suite`] into cells, plays them on all cores, and saves the results.

mod declares;
mod describe;
mod event;
mod options;
mod plan;
mod play;
mod rank;
mod run;
mod store;
mod suite;
mod summary;

pub use declares::Declares;
pub use describe::describe;
pub use event::Event;
pub use filterduel_keys::{KeyFile, KeyFormat, read_text};
pub use options::Options;
pub use rank::Rank;
pub use run::Run;
pub use store::{load_results, save_results};
pub use suite::Suite;
