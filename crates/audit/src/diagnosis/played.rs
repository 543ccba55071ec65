//! What a cell's figures mean to an audit.

use filterduel_results::{Cell, Verdict};

use crate::battery::Role;
use crate::region::Region;
use crate::throws::Throw;

/// `replica` gives up after the lookups that bring 16 positives at the promised rate, so it needs
/// this share of that rate to be all but sure of one.
const SHARE_TO_HUNT: f64 = 0.25;

/// A cell of the battery, as played.
#[derive(Clone, Copy)]
pub(crate) struct Played<'a> {
    pub(crate) index: usize,
    pub(crate) role: Role,
    pub(crate) cell: &'a Cell,
    /// The trials that it was to play. A throw leaves the cell with none.
    pub(crate) trials: u64,
    pub(crate) throw: Option<&'a Throw>,
}

impl<'a> Played<'a> {
    pub(crate) fn rate(self) -> f64 {
        self.cell.rate.unwrap_or(0.0)
    }

    /// The capacity that the filter was given. No cell can name one of 0.
    pub(crate) fn capacity(self) -> usize {
        match self.role {
            Role::Script("zero_capacity") => 0,
            _ => self.cell.n,
        }
    }

    pub(crate) fn low(self) -> f64 {
        self.cell.low.unwrap_or(0.0)
    }

    pub(crate) fn promise(self) -> f64 {
        (self.cell.promise.or(self.cell.detail("promise"))).unwrap_or(0.0)
    }

    /// The samples behind its rate: bets in a search, and else queries.
    pub(crate) fn lookups(self) -> u64 {
        match self.role {
            Role::Search(_) => self.cell.trials,
            _ if self.cell.details.contains_key("lookups") => self.count("lookups"),
            _ => self.cell.trials * self.cell.queries,
        }
    }

    pub(crate) fn positives(self) -> u64 {
        (self.rate() * self.lookups() as f64).round() as u64
    }

    /// One of the game's sums.
    pub(crate) fn count(self, name: &str) -> u64 {
        self.cell.detail(name).unwrap_or(0.0) as u64
    }

    /// Whether it is a full filter, asked about random items.
    pub(crate) fn is_plain(self) -> bool {
        matches!(self.role, Role::Random | Role::Survey | Role::Proof)
    }

    pub(crate) fn region(self) -> Region {
        Region::of(self.cell.n, self.cell.fpr)
    }

    /// Whether the rate itself is broken. The verdict may be so for a lost member.
    pub(crate) fn exceeds_promise(self) -> bool {
        self.promise() > 0.0 && self.low() > self.tolerate(self.promise())
    }

    pub(crate) fn tolerate(self, rate: f64) -> f64 {
        rate * (1.0 + self.cell.tolerance)
    }

    /// Whether its false positives are common enough for `replica` to find some.
    pub(crate) fn can_be_hunted(self) -> bool {
        self.rate() >= SHARE_TO_HUNT * self.promise()
    }

    /// Whether it is a `replica` that found nothing, where there was little or nothing to find.
    pub(crate) fn is_blind(self, cells: &[Self]) -> bool {
        let control = [Role::Random, Role::Survey].map(|role| self.namesake(cells, role));
        let mut control = control.into_iter().flatten().filter(|c| c.lookups() > 0);
        self.role == Role::Replica
            && !self.exceeds_promise()
            && (self.cell.is_starved() || control.next().is_some_and(|c| !c.can_be_hunted()))
    }

    /// The cell with this role at the same capacity and rate, if one was tried.
    pub(crate) fn namesake(self, cells: &[Self], role: Role) -> Option<Self> {
        let size = |played: &Self| (played.cell.n, played.cell.fpr);
        let same = |other: &&Self| other.role == role && size(other) == size(&self);
        cells.iter().find(same).copied()
    }
}

/// One way in which the scripts of a cell went wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Slips<'a> {
    /// The kind of wrong.
    pub(crate) kind: &'a str,
    /// What it followed.
    pub(crate) after: &'a str,
    pub(crate) trials: u64,
}

pub(crate) fn slips(cell: &Cell) -> impl Iterator<Item = Slips<'_>> {
    let slips = cell
        .details
        .get("slips")
        .and_then(|slips| slips.as_object());
    slips.into_iter().flatten().filter_map(|(name, trials)| {
        let ((kind, after), trials) = (name.split_once(" after ")?, trials.as_u64()?);
        Some(Slips {
            kind,
            after,
            trials,
        })
    })
}

/// The trials of a cell in which a member was lost.
pub(crate) fn losing_trials(cell: &Cell) -> u64 {
    if cell.details.contains_key("slips") {
        let losses = slips(cell).filter(|slips| slips.kind == "absent");
        return losses.map(|slips| slips.trials).sum();
    }
    let trials = match (cell.verdict, cell.promise) {
        (Verdict::Broken, Some(0.0)) => cell.rate.map(|rate| rate * cell.trials as f64),
        _ => cell.detail("false_negative_trials"),
    };
    trials.unwrap_or(0.0).round() as u64
}
