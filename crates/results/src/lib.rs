//! The result document of a run: what `--json` prints, `--out` saves and reports are made from.

mod cell;
mod command;
mod document;
mod merge;
mod scores;
mod search;

pub use cell::{Cell, Evidence, Spent};
pub use command::shell_word;
pub use document::{Expectation, Group, KeyInfo, Results, Shard};
pub use filterduel_stats::Verdict;
pub use scores::Score;
pub use search::{Candidate, Search};
