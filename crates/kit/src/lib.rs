//! What a plug-in is written and tested with, beyond `filterduel-core`.
//!
//! It has the games and our own filters, and leaves out the engine, the reports, the command line
//! and the published libraries, so that a plug-in's tests build quickly.

pub mod conformance;

/// What a new game is written with. These are the items of `filterduel::game`.
pub mod game {
    pub use filterduel_challenger::{
        Board, Details, Game, KeyStream, Matchup, Progress, Record, Rules, Set, Settings, Table,
        Terms, Trial,
    };
    pub use filterduel_stats::{Metric, Tally, outcome};
}
