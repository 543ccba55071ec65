//! The cells of two audits, side by side.

use filterduel_core::vocabulary::HARM;
use filterduel_report::{counted, number, rate};
use filterduel_results::reading::lost_members;
use filterduel_results::{Cell, SavedFinding, Verdict};
use filterduel_stats::tails;

use crate::Finding;
use crate::checks::meanings;
use crate::words::range;

/// The chance that a fault which only struck other cells this time is said to have spread.
const DOUBT: f64 = 0.001;
/// A fault is at a new size if that is this many times above or below all its old ones.
const FAR: usize = 2;

pub(super) struct Runs<'a> {
    pub(super) earlier: &'a [Cell],
    pub(super) now: &'a [Cell],
}

impl Runs<'_> {
    /// A follow-up that ends otherwise may give the same excess another name.
    pub(super) fn is_same(&self, new: &Finding, old: &SavedFinding) -> bool {
        let is_excess =
            |name: &str| meanings().any(|it| it.goes_by_size && it.cause.to_string() == name);
        let is_old_size = |new: &Cell| {
            (picked(self.earlier, &old.cells)).any(|old| (old.n, old.fpr) == (new.n, new.fpr))
        };
        let name = new.cause.to_string();
        name == old.cause
            || (is_excess(&name)
                && is_excess(&old.cause)
                && picked(self.now, &new.cells).any(is_old_size))
    }

    /// Whether the cells that showed it were played again, and as strictly. Follow-ups need not be.
    pub(super) fn has_cleared(&self, old: &SavedFinding) -> bool {
        let pairs = picked(self.earlier, &old.cells)
            .filter_map(|old| Some((old, namesake(old, self.now)?)));
        let pairs = Vec::from_iter(pairs);
        let is_tested = |(old, new): &(&Cell, &Cell)| {
            // A constructor may mend a fault by refusing its size.
            let is_refused = old.trials == 0 && new.verdict == Verdict::NotApplicable;
            (new.trials > 0 || is_refused) && new.tolerance <= old.tolerance
        };
        !pairs.is_empty() && pairs.iter().all(is_tested)
    }

    /// The cells that the baseline played and that no longer fit the filter, as a line.
    pub(super) fn lapsed(&self) -> Vec<String> {
        let unplayed = (self.now.iter()).filter(|new| new.verdict == Verdict::NotApplicable);
        let was_played = |new: &&Cell| namesake(new, self.earlier).is_some_and(|it| it.trials > 0);
        let lapsed = Vec::from_iter(unplayed.filter(was_played));
        let line = |first: &&Cell| {
            format!(
                "{} that the baseline played, at capacity {}, such as `{}`: {}.",
                counted(lapsed.len(), "cell"),
                range(lapsed.iter().map(|cell| cell.n as f64), number),
                first.game,
                first.reason.trim_end_matches('.'),
            )
        };
        Vec::from_iter(lapsed.first().map(line))
    }

    /// A cell of the finding that has got worse beyond noise, in words.
    pub(super) fn rise(&self, finding: &Finding) -> Option<String> {
        picked(self.now, &finding.cells).find_map(|new| {
            let old = namesake(new, self.earlier)?;
            let harm = |cell: &Cell| HARM.get(&cell.details);
            if harm(old).is_some() && harm(new) > harm(old) {
                return Some(format!("{} now ends in a panic or worse", place(new)));
            }
            let (before, after) = (rate(old.rate), rate(new.rate));
            (new.low? > old.high?)
                .then(|| format!("{} has gone from {before} to {after}", place(new)))
        })
    }

    /// Where it shows in cells that were sound, and not as if chance had only moved it.
    pub(super) fn spread(
        &self,
        finding: &Finding,
        old: &SavedFinding,
        all: &[SavedFinding],
    ) -> Option<String> {
        let faulty = Vec::from_iter(all.iter().flat_map(|it| picked(self.earlier, &it.cells)));
        let was_faulty = |cell: &&Cell| faulty.iter().any(|old| is_namesake(old, cell));
        let fresh = Vec::from_iter(picked(self.now, &finding.cells).filter(|it| !was_faulty(it)));
        let turned = Vec::from_iter(
            fresh
                .iter()
                .filter(|new| namesake(new, self.earlier).is_some_and(|old| old.trials > 0)),
        );
        let is_mended =
            |old: &&Cell| namesake(old, self.now).is_some_and(|new| new.verdict != Verdict::Broken);
        let olds = || picked(self.earlier, &old.cells);
        let mended = olds().filter(is_mended).count() as u64;
        let is_far = |new: &Cell| {
            olds().all(|old| new.n > FAR * old.n) || olds().all(|old| FAR * new.n < old.n)
        };
        let count = turned.len() as u64;
        let is_beyond_chance = count > 0 && tails::at_least(count, count + mended, 0.5) < DOUBT;
        let is_added = |new: &Cell| new.reproducible && mended == 0 && turned.contains(&&new);
        let mut certain = fresh.iter().filter(|new| is_certain(new));
        let shown = (certain.find(|new| is_far(new) || is_added(new)))
            .or(turned.first().copied().filter(|_| is_beyond_chance))?;
        Some(format!("not in {}", place(shown)))
    }
}

/// Whether one wrong answer or one throw broke it, and no statistics.
fn is_certain(cell: &Cell) -> bool {
    lost_members(cell) > 0 || cell.promise == Some(0.0) || cell.trials == 0
}

fn picked<'a>(cells: &'a [Cell], indices: &'a [usize]) -> impl Iterator<Item = &'a Cell> {
    indices.iter().filter_map(|index| cells.get(*index))
}

fn is_namesake(one: &Cell, other: &Cell) -> bool {
    let setting = |cell: &Cell| (cell.n, cell.fpr, cell.queries);
    setting(one) == setting(other) && one.identity()[1..] == other.identity()[1..]
}

fn namesake<'a>(cell: &Cell, among: &'a [Cell]) -> Option<&'a Cell> {
    among.iter().find(|other| is_namesake(cell, other))
}

fn place(cell: &Cell) -> String {
    let (adversary, game, n) = (&cell.adversary, &cell.game, number(cell.n as f64));
    format!("`{adversary}` in `{game}` at capacity {n}")
}
