//! The result document of a run: what `--json` prints, `--out` saves and reports are made from.
//!
//! Users get its types, and none of its free functions.

pub mod assumptions;
mod attacks;
mod audit;
mod cell;
mod command;
mod document;
pub mod gaps;
mod idle;
mod inspection;
mod load;
mod merge;
mod outcome;
pub mod ranking;
pub mod reading;
mod recommendation;
mod scores;
mod search;
pub mod skips;
mod standing;
mod streams;
mod summaries;

pub use attacks::{AttackCost, attack_costs};
pub use audit::{Audited, SavedFinding};
pub use cell::{Cell, Evidence, Spent};
pub use command::shell_word;
pub use document::{Expectation, Group, KeyInfo, Results, Shard};
pub use filterduel_stats::Verdict;
pub use gaps::Gap;
pub use idle::{Idle, idle};
pub use inspection::{Inspection, Layer, Omission, SavedFilter, Stretch, Warning};
pub use outcome::{GRID, Outcome};
pub use recommendation::SOUND;
pub use scores::{Score, scores};
pub use search::{Candidate, Search, candidate, screening};
pub use standing::{Cost, Part, Recommendation, Standing, StreamStanding};
pub use summaries::Summaries;
