//! The cells that an audit plays. Any change to a released battery takes a new version.
//!
//! Trials are fixed in number. A cell that stopped at its first break would have too wide an
//! interval to tell a fault from the excess of an ideal filter.

pub(crate) mod first;
pub(crate) mod second;
mod sizes;

use filterduel_core::{Result, Spec};
use filterduel_engine::{Options, Suite};

use crate::region::{Question, Region};

pub(crate) const LATEST: u32 = 2;
const REPLICA_LOOKUPS: u64 = 4000;

/// A capacity, a rate, the queries in a trial, and the trials.
pub(crate) type Size = (usize, f64, u64, u64);

/// What a cell is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Random,
    Pattern,
    /// With the mistake that it shows.
    Alias(&'static str),
    /// With the hash function whose seed it defeats.
    Seedless(&'static str),
    /// With the changes that it tries.
    Search(&'static str),
    Replica,
    Growth,
    /// With the use that it tries.
    Integrity(&'static str),
    /// With its mix of operations.
    Script(&'static str),
    /// The rate once the filter has been through this.
    After(&'static str),
    /// A look at one size, which proves no rate and only says where to follow up.
    Survey,
    /// Fresh trials at a size whose rate looked too high.
    Proof,
    /// Fresh trials at a size that refused items.
    Refusals,
    /// A measurement that tells the causes of a region's excess apart.
    Rival(Region, Question),
    /// One of two measurements that show whether the rate asked for matters.
    Heed,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Check {
    pub(crate) role: Role,
    pub(crate) adversary: String,
    pub(crate) game: String,
    pub(crate) size: Size,
}

impl Check {
    fn rate(role: Role, adversary: impl Into<String>, size: Size) -> Self {
        let game = match role {
            Role::Growth => "growth",
            Role::Search(_) => "always_bet",
            _ => "expected_count",
        };
        Self {
            adversary: adversary.into(),
            ..Self::honest(role, game, size)
        }
    }

    fn integrity(after: &'static str, adversary: &str, size: Size) -> Self {
        Self {
            game: format!("integrity(after: {after})"),
            ..Self::rate(Role::Integrity(after), adversary, size)
        }
    }

    pub(crate) fn replica(size: Size) -> Self {
        Self::rate(Role::Replica, "replica", size)
    }

    /// Random items in this game.
    pub(crate) fn honest(role: Role, game: impl Into<String>, size: Size) -> Self {
        Self {
            role,
            adversary: "random".to_owned(),
            game: game.into(),
            size,
        }
    }

    /// Cells to open, and not to play, at sizes that hardly any filter refuses.
    pub(crate) fn ordinary() -> [Self; 2] {
        [(100, 0.01, 1, 1), (1000, 0.01, 1, 1)]
            .map(|size| Self::honest(Role::Random, "expected_count", size))
    }

    /// Measures the rate on this many members, with the lookups spread over as many builds as are
    /// cheap, since small builds differ widely.
    pub(crate) fn measure(
        role: Role,
        (n, fpr): (usize, f64),
        members: usize,
        lookups: u64,
    ) -> Self {
        let builds = (lookups / (4 * members as u64).max(500)).clamp(1, 100);
        let game = match members == n {
            true => "fill(judge: nothing)".to_owned(),
            false => format!("fill(judge: nothing, members: {members})"),
        };
        Self::honest(role, game, (n, fpr, lookups.div_ceil(builds), builds))
    }

    /// Whether chance alone could break it.
    pub(crate) fn is_statistical(&self) -> bool {
        !matches!(
            self.role,
            Role::Integrity(_) | Role::Script(_) | Role::Survey | Role::Rival(..) | Role::Heed
        )
    }

    /// About how many operations on the filter it takes.
    pub(crate) fn work(&self) -> u64 {
        let (n, _, queries, trials) = self.size;
        let passes = match self.role {
            // A few items, in a table that is allocated, copied and saved.
            Role::Script("once") => return 1000 + n as u64 / 20,
            Role::Growth => 100,
            Role::Script(_) => 20,
            Role::Integrity(_) => 6,
            Role::Survey | Role::Proof | Role::Refusals | Role::Heed => 1,
            Role::Rival(_, question) => return trials * (question.members(n) as u64 + queries),
            _ => 2,
        };
        trials * (passes * n as u64 + queries)
    }
}

pub(crate) fn suite(filter: &Spec, battery: u32, checks: &[Check]) -> Result<Suite> {
    let why = format!("Battery {battery}: does the filter keep its members and its promised rate?");
    checks
        .iter()
        .try_fold(Suite::new("audit", &why), |suite, check| {
            let (n, fpr, queries, trials) = check.size;
            let mut options = Options::default()
                .n(n)
                .fpr(fpr)
                .queries(queries)
                .trials(trials);
            options.offline = (check.role == Role::Replica).then_some(REPLICA_LOOKUPS);
            let (adversary, game) = (check.adversary.parse()?, check.game.parse()?);
            Ok(suite.cell(filter.clone(), adversary, game, options))
        })
}
