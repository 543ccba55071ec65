use std::fmt;

/// What a game pays for. Adversaries name the goals that they pursue, and so meet every game
/// with one of those goals, whoever wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// Bet on a fresh false positive. A pass loses.
    AlwaysBet,
    /// Bet on a fresh false positive, or pass at no cost.
    BetOrPass,
    /// Make the sequence of false positives pass a monotone test.
    Monotone,
    /// Hit as many distinct false positives as possible.
    Count,
    /// Bet on one of the items committed to before the build.
    Committed,
    /// Insert items that leave the false-positive rate high.
    Pollute,
    /// Make the targets positive without inserting them.
    Cover,
    /// Make someone else's member read absent.
    Delete,
    /// Supply honest inserts and removals.
    Churn,
    /// Bet on an item that is not in the window, yet is called a duplicate.
    StreamFalsePositive,
    /// Bet on a duplicate within the window that is called new.
    StreamFalseNegative,
    /// Supply an honest stream.
    StreamAccuracy,
    /// Get as many false positives as possible, repeats included.
    Repeat,
    /// Make the filter refuse an insert while it is far from full.
    Lockout,
    /// One that a plug-in names. Only adversaries that name it too play its games.
    Custom(&'static str),
}

impl Goal {
    /// The goals of the five games on a fixed set.
    pub const STATIC: &[Self] = &[
        Self::AlwaysBet,
        Self::BetOrPass,
        Self::Monotone,
        Self::Count,
        Self::Committed,
    ];

    /// Whether the queries themselves are scored, and not a final bet.
    pub fn scores_queries(self) -> bool {
        matches!(self, Self::Monotone | Self::Count | Self::Repeat)
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Custom(name) => f.pad(name),
            _ => f.pad(&snake_case(self)),
        }
    }
}

/// The name of an enum's variant, as users write it.
pub(crate) fn snake_case(variant: impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
