//! The result document of a run: what `--json` prints, `--out` saves and reports are made from.

mod attacks;
mod audit;
mod cell;
mod command;
mod document;
mod gaps;
mod idle;
mod merge;
mod ranking;
mod scores;
mod search;
mod standing;
mod streams;
mod summaries;

pub use attacks::AttackCost;
pub use audit::{Audited, SavedFinding};
pub use cell::{Cell, Evidence, Spent};
pub use command::shell_word;
pub use document::{Expectation, Group, KeyInfo, Results, Shard};
pub use filterduel_stats::Verdict;
pub use gaps::Gap;
pub use idle::Idle;
pub use scores::Score;
pub use search::{Candidate, Search};
pub use standing::{Cost, Part, Standing, StreamStanding};
pub use summaries::Summaries;
