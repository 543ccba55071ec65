//! What a cell's figures mean to an audit.

use filterduel_challenger::Misfit;
use filterduel_challenger::upkeep::{Occasion, SlipKind, Slips};
use filterduel_core::vocabulary::{
    COLLISION_AMONG, Detail, LOOKUPS, PROMISE, ROUNDS_TO_CROWD, RULED_OUT, SEED_BITS,
    SEED_BITS_RULED_OUT,
};
use filterduel_results::reading::{lost_members, shortages};
use filterduel_results::{Cell, Verdict};
use filterduel_stats::Interval;

use crate::Cause;
use crate::case::Case;
use crate::probe::{Probe, Role};
use crate::region::Region;

const CEILING_ALPHA: f64 = 0.002;

/// A cell of the battery, as played.
pub(crate) struct Played {
    pub(crate) index: usize,
    pub(crate) probe: Probe,
    pub(crate) cell: Cell,
    /// Whether the filter has a rate of its own, so that the rate asked for tells nothing.
    pub(crate) goes_by_promise: bool,
    pub(crate) misfit: Option<Misfit>,
    pub(crate) throw: Option<Throw>,
}

/// A throw that is the library's fault.
pub(crate) struct Throw {
    /// Before edge inputs are told from ordinary ones.
    pub(crate) cause: Cause,
    pub(crate) operation: Occasion,
    pub(crate) message: String,
    /// Whether the operation failed on every plain input too, as a mistake in a runner makes it.
    pub(crate) is_constant: bool,
    pub(crate) case: Case,
}

impl Throw {
    /// Whether both are in the same words, whatever index or size they name.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let words = |throw: &Self| throw.message.replace(|c: char| c.is_ascii_digit(), "");
        words(self) == words(other)
    }
}

/// How a cell went wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symptom {
    Loss,
    /// With the rate that it was shown to exceed.
    Excess(f64),
    /// With the share of builds that it was shown to exceed.
    Refusals(f64),
    /// With about how many bits the seed has.
    Twins(u64),
    Throw,
    Slips(Slips),
    /// A strain that was not borne, which the cell tells in words.
    Strain,
}

impl Played {
    pub(crate) fn rate(&self) -> f64 {
        self.cell.rate.unwrap_or(0.0)
    }

    /// The capacity that the filter was given. No cell can name one of 0.
    pub(crate) fn capacity(&self) -> usize {
        match self.probe.edge {
            Some(Cause::ZeroCapacityFails) => 0,
            _ if self.probe.loss == Some(Cause::ZeroCapacityFails) => 0,
            _ => self.cell.n,
        }
    }

    pub(crate) fn low(&self) -> f64 {
        self.cell.low.unwrap_or(0.0)
    }

    /// A bound on the rate of the builds that were played, with each lookup as a sample. The cell's
    /// own bound also covers a rare build that is all positives, and so says little at a low rate.
    pub(crate) fn ceiling(&self) -> f64 {
        let seen = Interval::of_wins(self.positives(), self.lookups(), CEILING_ALPHA).high;
        seen.min(self.cell.high.unwrap_or(1.0))
    }

    pub(crate) fn promise(&self) -> f64 {
        (self.cell.promise.or(PROMISE.get(&self.cell.details))).unwrap_or(0.0)
    }

    /// The samples behind its rate: bets in a search, and else queries.
    pub(crate) fn lookups(&self) -> u64 {
        match self.probe.game.as_str() {
            "always_bet" => self.cell.trials,
            _ => (LOOKUPS.get(&self.cell.details)).unwrap_or(self.cell.trials * self.cell.queries),
        }
    }

    pub(crate) fn positives(&self) -> u64 {
        (self.rate() * self.lookups() as f64).round() as u64
    }

    /// One of the game's sums.
    pub(crate) fn count(&self, sum: Detail<u64>) -> u64 {
        sum.get(&self.cell.details).unwrap_or(0)
    }

    /// Whether it is a full filter, asked about random items.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self.probe.role, Role::Random | Role::Survey | Role::Proof)
    }

    /// Whether it was played, and gave no answer that is wrong by itself.
    pub(crate) fn is_flawless(&self) -> bool {
        let is_wrong = match self.probe.is_statistical() {
            true => losing_trials(&self.cell) > 0,
            false => self.cell.verdict == Verdict::Broken,
        };
        self.cell.trials > 0 && !is_wrong
    }

    /// The cause of too high a rate, if random items do not explain it. A study that did not see
    /// what it looks for has played random items, or the finds of a fixed hash.
    pub(crate) fn cause_of_excess(&self) -> Option<Cause> {
        let details = &self.cell.details;
        let signs = [SEED_BITS, ROUNDS_TO_CROWD, COLLISION_AMONG];
        if !self.probe.is_study() || signs.iter().any(|sign| sign.get(details).is_some()) {
            return self.probe.excess;
        }
        let played_at_random = RULED_OUT.get(details).is_some() || self.cell.is_starved();
        (!played_at_random).then_some(Cause::FixedHashing)
    }

    /// Why a study's silence means nothing, if it does not.
    pub(crate) fn doubt(&self) -> Option<String> {
        let details = &self.cell.details;
        let is_untelling = SEED_BITS_RULED_OUT.get(details) == Some(0);
        let untelling = RULED_OUT.get(details).filter(|_| is_untelling);
        // The remedies are flags of `play`, which an audit lacks.
        let shortage = shortages(&self.cell).and_then(|all| all.split(": raise ").next());
        shortage.map(str::to_owned).or(untelling)
    }

    pub(crate) fn region(&self) -> Region {
        match self.goes_by_promise && self.promise() > 0.0 {
            true => Region::of(self.cell.n, self.promise()),
            false => Region::of(self.cell.n, self.cell.fpr),
        }
    }

    /// Whether the rate itself is broken. The verdict may be so for a lost member.
    pub(crate) fn exceeds_promise(&self) -> bool {
        self.promise() > 0.0 && self.low() > self.tolerate(self.promise())
    }

    pub(crate) fn tolerate(&self, rate: f64) -> f64 {
        rate * (1.0 + self.cell.tolerance)
    }

    /// The cell with this role at the same capacity and rate, if one was tried.
    pub(crate) fn namesake<'a>(&self, cells: &'a [Self], role: Role) -> Option<&'a Self> {
        let size = |played: &Self| (played.cell.n, played.cell.fpr);
        let same = |other: &&Self| other.probe.role == role && size(other) == size(self);
        cells.iter().find(same)
    }
}

/// The trials of a cell's scripts that slipped in this way, or `None` if it played no scripts.
pub(crate) fn slipping_trials(cell: &Cell, kind: SlipKind) -> Option<u64> {
    let slips = Slips::among(&cell.details)?.into_iter();
    Some(slips.filter(|s| s.kind == kind).map(|s| s.trials).sum())
}

/// The trials of a cell in which a member was lost.
pub(crate) fn losing_trials(cell: &Cell) -> u64 {
    slipping_trials(cell, SlipKind::Absent).unwrap_or(match (cell.verdict, cell.promise) {
        (Verdict::Broken, Some(0.0)) => {
            (cell.rate.unwrap_or(0.0) * cell.trials as f64).round() as u64
        }
        _ => lost_members(cell),
    })
}
