//! A ladder of ever harder monotone tests, which share one cell's `alpha`.
//!
//! The first rung catches a rate that is a little too high in every build, and the last ones a
//! rare build that is far too high. Any rung can break the filter.

use std::collections::HashMap;

use super::most_builds::LEAST_COVERED;
use super::{Chance, Claim, Metric, outcome};
use crate::{Interval, Judgement, Standard, Tally, Verdict};

/// A rung this many standard errors above the tolerated chance keeps play going.
const SUSPECT_LEAD: f64 = 2.0;

impl Claim {
    /// The claim about one rung alone. Any other claim is its own only rung.
    pub fn on_rung(&self, rung: usize) -> Self {
        let metric = match &self.metric {
            Metric::Ladder(rungs) => Metric::Test(rungs[rung].clone()),
            other => other.clone(),
        };
        Self { metric, ..*self }
    }

    /// A break is shown on the rung that proves the highest bias, and all else on the first.
    pub(super) fn judge_ladder(
        &self,
        rungs: &[Chance],
        tally: &Tally,
        standard: &Standard,
        looks: usize,
    ) -> Judgement {
        let mut each = *standard;
        each.alpha /= rungs.len() as f64;
        let judge = |rung: usize| Judgement {
            rung,
            ..(self.on_rung(rung)).judge_all_builds(&passes(tally, rung), &each, looks)
        };
        let first = judge(0);

        // Most rungs have the same passes, and so the same interval.
        let mut known = HashMap::new();
        let (mut worst, mut uncovered, mut suspect) = (None, 0.0f64, false);
        for rung in 0..rungs.len() {
            let (claim, tally) = (self.on_rung(rung), passes(tally, rung));
            let wins = tally.count(outcome::WIN);
            let estimate = || claim.estimate(&tally, self.share_of(each.alpha), looks).1;
            let bounds: Interval = *known.entry(wins).or_insert_with(estimate);
            suspect |= wins > 0 && claim.lead(&tally, standard) > SUSPECT_LEAD;
            if bounds.high > claim.limit(standard.margin) {
                uncovered = uncovered.max(bounds.high);
            }
            if bounds.low > claim.limit(1.0 + standard.tolerance) {
                let judgement = judge(rung);
                let bias = claim.bias(judgement.interval.low);
                let is_worst = worst.is_none_or(|(highest, _)| bias > highest);
                if judgement.verdict == Verdict::Broken && is_worst {
                    worst = Some((bias, judgement));
                }
            }
        }
        if let Some((_, broken)) = worst {
            // A rung that is always passed sets no ceiling, but the next one does.
            let bounding = (broken.rung..rungs.len()).map(judge);
            let ceiling = (bounding.map(|judged| (judged.rung, judged.interval.high)))
                .find(|(_, high)| *high < 1.0)
                .map(|(rung, high)| self.on_rung(rung).bias(high));
            return Judgement { ceiling, ..broken };
        }
        if first.verdict != Verdict::Held || self.rate == 0.0 {
            return first;
        }

        // Coins all but never pass the top rungs, and no number of trials can show that much.
        // Bad builds count as ruled out once they could take only half of the margin.
        let rare = self.rate * (standard.margin - 1.0) / 2.0;
        let mut judgement = first;
        judgement.settled &= uncovered <= rare && !suspect;
        if uncovered > rare {
            let covers_most = 1.0 - uncovered >= LEAST_COVERED && !suspect;
            if covers_most && self.is_beyond_reach(rare, each.alpha) {
                judgement.builds_covered = Some(1.0 - uncovered);
            } else {
                judgement.verdict = Verdict::Inconclusive;
            }
        }
        judgement
    }
}

/// The wins and losses on one rung.
pub(super) fn passes(tally: &Tally, rung: usize) -> Tally {
    let on_rung = |(passed, trials)| (u64::from(passed > rung as u64), trials);
    tally.iter().map(on_rung).collect()
}
