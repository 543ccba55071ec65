use std::sync::Arc;
use std::time::Duration;

/// News of a run, for a progress display.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something that the user should know, such as what the key file held.
    Notice(&'a str),
    /// Play starts on this many cells.
    Started(usize),
    /// A cell has played this many trials.
    #[non_exhaustive]
    Trials {
        /// The cell's filter, adversary and game.
        cell: &'a str,
        /// The trials so far.
        done: u64,
        /// The most that it may play.
        most: u64,
    },
    /// A long trial has taken `done` of its `total` steps.
    #[non_exhaustive]
    Steps {
        /// The steps so far.
        done: u64,
        /// All the steps.
        total: u64,
    },
    /// About this much of a ranking is left, at its pace so far.
    Left(Duration),
    /// A cell has ended.
    Finished,
}

/// Hears of a run, from any thread.
pub type Listener = Arc<dyn Fn(Event) + Send + Sync>;
