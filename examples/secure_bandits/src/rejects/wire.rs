//! The messages.

use crate::crypto::Number;

/// What a message says. Lists within a phase are in that phase's shuffled order.
#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// Step 0, from DO to each RP.
    Arms {
        /// The arms' values, for Comp.
        values: Vec<Number>,
        /// ε, for that RP.
        spread: Number,
    },
    /// Step 1, from U to BAI.
    Budget(usize),
    /// Step 2, from BAI to the phase's RP.
    Pull {
        /// The candidates' sums so far, for Comp.
        sums: Vec<Number>,
        /// The arm in each place, for that RP.
        order: Vec<Number>,
        /// The pulls of each candidate.
        pulls: i64,
    },
    /// Step 3, from RP to BAI and to Comp: the new sums, for Comp.
    Sums(Vec<Number>),
    /// Step 4, from Comp to BAI: the place of the lowest sum.
    Lowest(usize),
    /// Step 5, from BAI to U: the best arm, for U.
    Best(Number),
    /// BAI's note of the arm in each place.
    Shuffle(Vec<usize>),
    /// An RP's note of the noise that it added in each place.
    Noise(Vec<i64>),
}
