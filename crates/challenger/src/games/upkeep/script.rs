//! A list of operations on a filter, and what goes wrong when they are carried out beside an exact
//! model. The `operations` game draws scripts, and an audit's evidence holds one.
//!
//! The truth comes from the steps alone, so an edited or shrunk script cannot blame a sound filter.

mod names;
mod performance;
mod tracked;

use filterduel_core::referee::Mishap;
use filterduel_core::{Error, Item, Seed};
pub use names::{Occasion, SlipKind};
use serde::{Deserialize, Serialize};
pub(super) use tracked::random_item;

/// A build, and the steps that follow it.
#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    /// The seed of the filter, and of any that it is merged with.
    pub seed: Seed,
    /// The items to build on, which may repeat.
    pub build: Vec<Item>,
    /// The steps, in order.
    pub then: Vec<Step>,
}

/// One operation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    /// Inserts the items.
    Insert(Vec<Item>),
    /// Removes those of the items that were put in.
    Remove(Vec<Item>),
    /// Looks the items up.
    Lookup(Vec<Item>),
    /// Saves the filter, and goes on with what loads.
    Reload,
    /// Takes in a filter built on the items.
    Union(Vec<Item>),
    /// Intersects with a filter built on the items.
    Intersect(Vec<Item>),
    /// Goes on with a copy, and keeps an eye on the source.
    Copy,
    /// Goes on with the source, and keeps an eye on a copy.
    SetCopyAside,
    /// Builds a separate filter on the items, and keeps an eye on it.
    BuildAnother(Vec<Item>),
    /// Empties the filter.
    Clear,
    /// Goes on with a new filter that was given a capacity of 0, if it grows and takes that.
    StartFromZero,
}

/// What a filter did wrong.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Wrong {
    /// A member reads absent. In another try it may be another member.
    Absent(Item),
    /// A non-member reads present, which alone proves nothing.
    Present(Item),
    /// Most of the items that were taken out read present, this one among them.
    Lingers(Item),
    /// A change to one filter shows in another.
    Shared,
    /// The count is beyond any honest error.
    Count {
        /// What the filter said.
        seen: f64,
        /// The distinct members.
        least: usize,
        /// The inserts that may still count.
        most: usize,
    },
    /// An item was refused within the capacity.
    Refused(Item),
    /// The filter threw an exception, panicked or took its process down.
    Throws {
        /// What it was doing.
        operation: Occasion,
        /// What it said.
        message: String,
        /// Which of those it was.
        #[serde(default, skip_serializing_if = "is_plain")]
        mishap: Mishap,
    },
}

/// Something wrong, and where it first showed.
#[derive(Clone, Debug)]
pub struct Slip {
    /// What was wrong.
    pub wrong: Wrong,
    /// How many steps had been started.
    pub steps: usize,
    /// What it followed.
    pub after: Occasion,
}

impl Step {
    /// The items that it names, if it is of a kind that names any.
    pub fn items(&mut self) -> Option<&mut Vec<Item>> {
        match self {
            Self::Insert(items)
            | Self::Remove(items)
            | Self::Lookup(items)
            | Self::Union(items)
            | Self::Intersect(items)
            | Self::BuildAnother(items) => Some(items),
            Self::Reload | Self::Copy | Self::SetCopyAside | Self::Clear | Self::StartFromZero => {
                None
            }
        }
    }
}

impl Wrong {
    /// The throw or the death behind an error, if it was either.
    pub fn thrown(operation: Occasion, error: &Error) -> Option<Self> {
        let mishap = Mishap::of(error).filter(|it| error.is_thrown() || *it == Mishap::Died)?;
        Some(Self::Throws {
            operation,
            message: own_words(error),
            mishap,
        })
    }

    /// Whether the process died.
    pub fn is_crash(&self) -> bool {
        matches!(
            self,
            Self::Throws {
                mishap: Mishap::Died,
                ..
            }
        )
    }

    /// Its kind.
    pub fn kind(&self) -> SlipKind {
        match self {
            Self::Absent(_) => SlipKind::Absent,
            Self::Present(_) => SlipKind::Present,
            Self::Lingers(_) => SlipKind::Lingers,
            Self::Shared => SlipKind::Shared,
            Self::Count { .. } => SlipKind::Count,
            Self::Refused(_) => SlipKind::Refused,
            Self::Throws { .. } => SlipKind::Throws,
        }
    }
}

fn is_plain(mishap: &Mishap) -> bool {
    *mishap == Mishap::Threw
}

/// Whether a panic's words show that nobody meant it. Any other may be a constructor's way to refuse.
pub fn is_blunder(mishap: Mishap, words: &str) -> bool {
    const SIGNS: [&str; 9] = [
        "index out of",
        "indexoutof",
        "bounds out of range",
        "out of range for slice",
        "attempt to ",
        "by zero",
        "nullpointer",
        "nil pointer",
        "properties of undefined",
    ];
    let words = words.to_lowercase();
    mishap == Mishap::Panicked && SIGNS.iter().any(|sign| words.contains(sign))
}

/// What the filter said, without the words of whoever passed it on. Of a process that was lost, it
/// is what became of it, and its last words.
pub(super) fn own_words(error: &Error) -> String {
    let text = error.to_string();
    let mut lines = text.lines().map(str::trim);
    let first = lines.next().unwrap_or_default();
    let first = first.trim_end_matches("; its standard error ends:");
    if error.is_thrown() {
        return first
            .split_once(": ")
            .map_or(first, |(_, said)| said)
            .to_owned();
    }
    // A backtrace may follow the message, with a number or a place on each line.
    let is_trace = |line: &str| {
        line.starts_with(|c: char| c.is_ascii_digit())
            || ["note:", "at ", "stack backtrace"]
                .iter()
                .any(|start| line.starts_with(start))
    };
    match lines.rfind(|line| !line.is_empty() && !is_trace(line)) {
        Some(last) => format!("{first}; its standard error ends: {last}"),
        None => first.to_owned(),
    }
}
