//! How many members and non-members a range of scores holds, allowing for chance.

use std::ops::Range;

/// The standard deviations by which a share of non-members may exceed its estimate. It covers the
/// sampling error, and the luck of the best among many thresholds.
const SHARE_DEVIATIONS: f64 = 3.5;
/// The standard deviations by which a drawn set may exceed its mean count in a region.
const COUNT_DEVIATIONS: f64 = 4.0;
/// Each threshold tried leaves about this many times as many keys beyond it as the last.
const RANK_GROWTH: f64 = 1.3;

/// Scores in rising order.
pub(super) struct Scores(Vec<f64>);

impl Scores {
    pub(super) fn new(mut scores: Vec<f64>) -> Self {
        scores.sort_unstable_by(f64::total_cmp);
        Self(scores)
    }

    fn count(&self, range: &Range<f64>) -> usize {
        let below = |cut| self.0.partition_point(|score| *score < cut);
        below(range.end) - below(range.start)
    }

    pub(super) fn share(&self, range: &Range<f64>) -> f64 {
        self.count(range) as f64 / self.0.len().max(1) as f64
    }

    /// Wilson's upper bound on the share of keys like these that score in the range.
    fn share_bound(&self, range: &Range<f64>) -> f64 {
        if range.is_empty() {
            return 0.0;
        }
        let (count, all, z) = (
            self.count(range) as f64,
            self.0.len() as f64,
            SHARE_DEVIATIONS,
        );
        let spread = z * (count * (1.0 - count / all) + z * z / 4.0).sqrt();
        ((count + z * z / 2.0 + spread) / (all + z * z)).min(1.0)
    }

    /// A count that `n` of these keys, drawn at random, hardly ever exceed in the range.
    fn count_bound(&self, range: &Range<f64>, n: usize) -> usize {
        let (count, all) = (self.count(range), self.0.len());
        if n >= all {
            return count;
        }
        let (share, drawn) = (self.share(range), n as f64);
        let variance = drawn * share * (1.0 - share) * (all - n) as f64 / (all - 1) as f64;
        // The normal tail is too thin for small counts.
        let bound = drawn * share + COUNT_DEVIATIONS * variance.sqrt() + 3.0;
        (bound as usize).min(count).min(n)
    }

    fn ranks(&self) -> impl Iterator<Item = usize> {
        let next = |rank: &usize| Some((*rank as f64 * RANK_GROWTH) as usize + 1);
        std::iter::successors(Some(0), next).take_while(|rank| *rank < self.0.len())
    }
}

/// A range of scores, which one backup serves.
#[derive(Clone)]
pub(super) struct Region {
    pub(super) scores: Range<f64>,
    /// The members to make room for. At least 1, so that any set can be stored.
    pub(super) members: usize,
    /// A bound on the share of benign queries that come here.
    pub(super) traffic: f64,
}

/// All that the choice of thresholds may look at.
pub(super) struct Census<'a> {
    pub(super) n: usize,
    pub(super) members: &'a Scores,
    pub(super) non_members: &'a Scores,
}

impl Census<'_> {
    pub(super) fn region(&self, scores: Range<f64>) -> Region {
        Region {
            members: self.members.count_bound(&scores, self.n).max(1),
            traffic: self.non_members.share_bound(&scores),
            scores,
        }
    }

    /// The regions into which rising cuts divide all scores.
    pub(super) fn regions(&self, cuts: &[f64]) -> Vec<Region> {
        let starts = [f64::NEG_INFINITY].iter().chain(cuts);
        let ends = cuts.iter().chain(&[f64::INFINITY]);
        let region = |(start, end): (&f64, &f64)| self.region(*start..*end);
        starts.zip(ends).map(region).collect()
    }

    /// Rising thresholds worth trying. They are dense among the lowest members and the highest
    /// non-members, where the classes meet.
    pub(super) fn candidates(&self) -> Vec<f64> {
        let (members, others) = (self.members, self.non_members);
        let at_members = members.ranks().map(|rank| members.0[rank]);
        let above_others =
            (others.ranks()).map(|rank| others.0[others.0.len() - 1 - rank].next_up());
        let mut cuts: Vec<f64> = at_members.chain(above_others).collect();
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        cuts
    }
}
