//! The weaker `held`, for counts at sizes where too few builds can be played to meet a rare one.
//!
//! A trial's count is capped at a few times its promised mean. Trials below the cap have a mean of
//! at most that of the capped counts, so two bounds make the claim: one on that mean, and one on
//! the share of trials at the cap. They share the half of `alpha` that a false `broken` does not use.

use super::Claim;
use crate::interval::{mean, trials_to_rule_out};
use crate::{Interval, Judgement, Standard, Tally, Verdict};

/// `held` covers at least this share of the builds.
pub(super) const LEAST_COVERED: f64 = 0.9;

/// Looks are this far apart, so a claim may need this much more than its fewest trials.
const BETWEEN_LOOKS: f64 = 1.5;

/// A rate this many standard errors below the tolerated one will not be broken by more trials.
const SAFE_LEAD: f64 = -3.0;

impl Claim {
    /// The trials after which a filter that keeps its promise can first be held on most builds,
    /// where that is the only claim within reach.
    pub fn trials_for_most_builds(&self, standard: &Standard) -> Option<u64> {
        let applies = matches!(self.metric, super::Metric::Share(_)) && self.rate > 0.0;
        let alpha = chance_for(0, standard.alpha / 4.0);
        applies.then(|| (alpha.ln() / LEAST_COVERED.ln()).floor() as u64 + 1)
    }

    /// Whether the trials within reach are too few to rule out a `share` of bad builds.
    pub(super) fn is_beyond_reach(&self, share: f64, alpha: f64) -> bool {
        BETWEEN_LOOKS * trials_to_rule_out(share, alpha) > self.reach as f64
    }

    /// `held` on most builds, if the tally shows that and no more can be had.
    pub(super) fn judge_most_builds(
        &self,
        whole: u64,
        tally: &Tally,
        standard: &Standard,
        on_all: Judgement,
    ) -> Option<Judgement> {
        let (limit, estimate) = (self.limit(standard.margin), on_all.rate?);
        // Bad builds that were seen, and that lift the mean beyond the margin, are not passed over.
        if estimate > limit || !self.is_beyond_reach(limit - self.rate, standard.alpha) {
            return None;
        }
        let cap = cap(self.rate * whole as f64, standard.margin).min(whole);
        let at_cap = tally.iter().filter(|(count, _)| *count >= cap);
        let at_cap: u64 = at_cap.map(|(_, trials)| trials).sum();
        let allowed = chance_for(at_cap, standard.alpha / 4.0);
        let covered = 1.0 - Interval::of_wins(at_cap, tally.trials(), 2.0 * allowed).high;
        if covered < LEAST_COVERED {
            return None;
        }

        let capped = |(count, trials): (u64, u64)| (count.min(cap) as f64 / cap as f64, trials);
        let capped: Vec<_> = tally.iter().map(capped).collect();
        let (alpha, unit) = (
            self.share_of(standard.alpha / 2.0),
            cap as f64 / whole as f64,
        );
        let on_pool = Interval {
            low: unit * mean(&capped)?,
            high: unit * Interval::of_mean(&capped, alpha).high,
        };
        let high = self.widen(on_pool, alpha).high;
        let settled = estimate <= self.rate || self.lead(tally, standard) < SAFE_LEAD;
        (high < 1.0 && high <= limit).then_some(Judgement {
            verdict: Verdict::Held,
            builds_covered: Some(covered),
            ceiling: Some(high),
            settled: settled || on_all.settled,
            ..on_all
        })
    }
}

/// High enough that a filter within the margin all but never reaches it, and no higher, since the
/// trials needed grow with it.
fn cap(promised_mean: f64, margin: f64) -> u64 {
    let most = margin * promised_mean;
    (2.0 * most).max(most + 3.0 * most.sqrt() + 1.0).ceil() as u64
}

/// The part of `alpha` for the bound after this many trials at the cap. The parts sum to `alpha`,
/// and each bound can first fail at only one number of trials, so it holds at every look.
fn chance_for(at_cap: u64, alpha: f64) -> f64 {
    alpha / ((at_cap + 1) as f64 * (at_cap + 2) as f64)
}
