//! The regions of sizes in which a high rate is looked into, and the questions asked there.

use crate::Cause;

pub(crate) const LARGEST_SMALL: usize = 100;
pub(crate) const SMALLEST_LARGE: usize = 10_000;
pub(crate) const LOWEST_LOOSE_RATE: f64 = 1e-3;
/// A nearly full table hardly responds to anything.
pub(crate) const SATURATED: f64 = 0.4;

/// Sizes whose excesses are taken to have one cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Region {
    /// Rates so high that a formula gives about one hash, or none. No follow-up tells more there.
    Lax,
    Small,
    Middle {
        loose: bool,
    },
    Large {
        loose: bool,
    },
}

/// How a cell differs from the one whose excess it is to explain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Same,
    HalfLoad,
    /// The same members, in this many times the capacity.
    Roomier(usize),
    /// A full filter, larger by this many percent.
    Larger(usize),
}

/// What the follow-ups showed of one region.
#[derive(Clone)]
pub(crate) struct Explanation {
    /// The cause whose advice fits, or `RateTooHigh` where none was singled out.
    pub(crate) mechanism: Cause,
    /// Whether a slightly larger filter is free of the excess.
    pub(crate) spike: bool,
    /// The measurements, in words.
    pub(crate) measured: String,
}

impl Region {
    pub(crate) const ALL: [Self; 5] = [
        Self::Small,
        Self::Middle { loose: true },
        Self::Middle { loose: false },
        Self::Large { loose: true },
        Self::Large { loose: false },
    ];

    pub(crate) fn of(n: usize, fpr: f64) -> Self {
        let loose = fpr >= LOWEST_LOOSE_RATE;
        match n {
            _ if fpr > SATURATED => Self::Lax,
            ..=LARGEST_SMALL => Self::Small,
            SMALLEST_LARGE.. => Self::Large { loose },
            _ => Self::Middle { loose },
        }
    }
}

impl Question {
    /// The members of its cell, which has this capacity.
    pub(crate) fn members(self, capacity: usize) -> usize {
        match self {
            Self::Same | Self::Larger(_) => capacity,
            Self::HalfLoad => capacity / 2,
            Self::Roomier(times) => capacity / times,
        }
    }
}
