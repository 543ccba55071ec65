//! Who takes part.

use std::fmt;

/// Someone who takes part in a protocol, or watches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    /// DO, who owns the arms.
    Owner,
    /// U, who pays for the result.
    User,
    /// BAI, which leads Successive Rejects.
    Bai,
    /// Comp, which finds the lowest sum.
    Comp,
    /// The RP node that pulls the arms in this phase, from 1.
    Rp(usize),
    /// AS, which leads UCB.
    Selector,
    /// The node of this arm in UCB, from 0.
    Arm(usize),
    /// Sees every message with its sender and receiver, and has no secret key.
    Observer,
}

impl fmt::Display for Party {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Owner => f.write_str("DO"),
            Self::User => f.write_str("U"),
            Self::Bai => f.write_str("BAI"),
            Self::Comp => f.write_str("Comp"),
            Self::Rp(phase) => write!(f, "RP{phase}"),
            Self::Selector => f.write_str("AS"),
            Self::Arm(arm) => write!(f, "R{}", arm + 1),
            Self::Observer => f.write_str("the observer"),
        }
    }
}
